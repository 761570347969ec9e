"""Where a branch does not exist, the first arrival of its kind keeps the misfit continuous."""

from collections.abc import Callable

import numpy as np

from hypodesk.earth.envelope import Indices
from hypodesk.earth.geodesy import Floats
from hypodesk.earth.phases import PHASE_INDEX, PHASE_NAMES
from hypodesk.earth.traveltimes import Prediction

_CORE_SHADOW_DEG = 110.0


def _stand_in(name: str) -> str:
    if name in ("PKPdf", "PKPbc", "PKPab"):
        return "PKP"
    return name[0] if name[1:] in ("g", "b", "n", "diff") and name != "Lg" else name


STAND_IN = np.array([PHASE_INDEX[_stand_in(name)] for name in PHASE_NAMES])


def beyond_shadow(phase: Indices, distance_deg: Floats) -> Indices:
    """A first P that is read far into the core's shadow is nearly always PKP."""
    if not np.count_nonzero(far := distance_deg > _CORE_SHADOW_DEG):
        return phase
    return np.where(far & (phase == PHASE_INDEX["P"]), PHASE_INDEX["PKP"], phase)


def arrival_or_stand_in(
    arrive: Callable[[Indices], Prediction], phase: Indices, distance_deg: Floats
) -> tuple[Indices, Prediction]:
    """The phases that are taken, and their arrivals."""
    phase = beyond_shadow(phase, distance_deg)
    arrival = arrive(phase)
    absent = np.isnan(arrival.time_s)
    if np.count_nonzero(absent) and (absent := absent & (STAND_IN[phase] != phase)).any():
        phase = np.where(absent, STAND_IN[phase], phase)
        arrival = arrive(phase)
    return phase, arrival
