"""Which phase each reading is, given where the source lies."""

import numpy as np

from hypodesk.earth.envelope import Indices
from hypodesk.earth.geodesy import Floats, distance_azimuth
from hypodesk.earth.phases import PHASE_INDEX, PHASE_NAMES
from hypodesk.methods.location.forward import Earth, Fit, Sources
from hypodesk.methods.location.readings import NO_PHASE, Mask, Readings
from hypodesk.methods.location.stand_ins import STAND_IN, beyond_shadow
from hypodesk.methods.location.weights import model_sigma_s, time_sigma_s

_DOUBT_SIGMAS = 3.5  # a name is questioned beyond this residual
_FIT_SIGMAS = 2.0  # and another is accepted within this one


def _among(*names: str) -> Mask:
    return np.isin(PHASE_NAMES, names)


_FIRST_ONSETS = _among("P", "Pg", "Pb", "Pn", "PKP", "PKPbc", "PKPab")
_DIRECT_S = _among("S", "Sg", "Sb", "Sn", "Lg", "SKS")
_RARE = _among("PmP", "SmS", "pS", "PcS", "PKiKP", "SP", "PKS", "Pdiff", "Sdiff", "PKPdf")
# Of two phases that fit alike, the one that is more often seen wins.
_ODDS = np.where(_among("P", "S", "PKP"), 0.0, np.where(_FIRST_ONSETS | _DIRECT_S, 0.5, 1.5))


def first_guess(readings: Readings) -> Indices:
    """Before there is a location: the names as given, and P for a nameless first onset."""
    nameless = (readings.named == NO_PHASE) & readings.is_onset
    if not np.count_nonzero(nameless):
        return readings.named.copy()
    return np.where(nameless & readings.first_at_site, PHASE_INDEX["P"], readings.named)


def misfit_as_named(
    readings: Readings, phase: Indices, fit: Fit, model_s: Floats, excess: float
) -> tuple[Floats, Indices] | None:
    """Each residual in sigmas and its branch, if a fit is that of the names as they were given."""
    # A fit may have put another phase in the place of one that does not arrive.
    itself = (STAND_IN[phase] == phase) | (fit.branch[0] == phase)
    itself &= beyond_shadow(phase, fit.distance_deg[0]) == phase
    if not (itself & (phase == first_guess(readings))).all():
        return None
    sigma = time_sigma_s(readings, phase, model_s, max(excess, 1.0))
    return np.abs(fit.residual[0, : len(readings)]) / sigma, fit.branch[0]


def identify(
    earth: Earth,
    readings: Readings,
    source: Sources,
    excess: float,
    as_named: tuple[Floats, Indices] | None = None,
) -> Indices:
    """Keep each name that fits. Give the others a phase that fits and is free at the station.

    A named reading that nothing fits keeps its name, and will be an outlier.
    """
    phase = first_guess(readings)
    z, branch = as_named or _misfit(earth, readings, np.maximum(phase, 0), source, excess)[:2]
    settled = (phase != NO_PHASE) & (z <= _DOUBT_SIGMAS)
    doubtful = np.flatnonzero(readings.is_onset & ~settled)
    if not doubtful.size:
        return phase

    taken = set(zip(readings.site[settled].tolist(), branch[settled].tolist(), strict=True))
    pair = np.nonzero(_plausible(readings, doubtful))
    z, branch, sigma = _misfit(earth, readings[doubtful[pair[0]]], pair[1], source, excess)
    if not np.count_nonzero(z <= _FIT_SIGMAS):
        return phase
    score = np.full((doubtful.size, len(PHASE_NAMES)), np.inf)
    branches = np.zeros(score.shape, dtype=np.intp)
    score[pair] = np.where(z <= _FIT_SIGMAS, z * z / 2, np.inf) + (np.log(sigma) + _ODDS[pair[1]])
    branches[pair] = branch
    for row in np.argsort(score.min(axis=1), kind="stable"):
        site = int(readings.site[doubtful[row]])
        for candidate in np.argsort(score[row], kind="stable")[: np.isfinite(score[row]).sum()]:
            if (site, branches[row, candidate]) not in taken:
                taken.add((site, branches[row, candidate]))
                phase[doubtful[row]] = candidate
                break
    return phase


def _plausible(readings: Readings, rows: Indices) -> Mask:
    """The phases that each reading could have been mistaken for.

    A late first onset is a poor pick far more often than a depth phase or a reflection, and
    renaming it to one would turn its error into a depth.
    """
    named, first = readings.named[rows], readings.first_at_site[rows]
    direct = _FIRST_ONSETS | _DIRECT_S
    narrow = first | ((named != NO_PHASE) & direct[named])
    return np.where(narrow[:, None], direct, ~_RARE)


def _misfit(
    earth: Earth, readings: Readings, phase: Indices, source: Sources, excess: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The size of each residual in sigmas, the branch that arrives, and the sigma."""
    distance, azimuth = distance_azimuth(source.vector[:, None], readings.vector)
    arrival = earth.arrive(phase, source, distance, azimuth, readings.elevation_m, readings.group)
    model = model_sigma_s(phase, distance, source.depth_km)
    sigma = time_sigma_s(readings, phase, model, max(excess, 1.0))[0]
    residual = readings.time_s - source.time_s[0] - arrival.time_s[0]
    return np.abs(residual) / sigma, arrival.branch_index[0], sigma
