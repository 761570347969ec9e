"""Correcting slownesses for the structure under an array, from events whose places are known."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hypodesk.earth.geodesy import floats
from hypodesk.methods.array.steering import Slowness

_REACH_S_PER_DEG = 1.5
_PRIOR = 0.05  # the weight of "no correction", beside 1 for a reference at the very slowness


@dataclass(frozen=True)
class Mislocation:
    """What the array measured for a reference event, and what the model says that it should."""

    measured: Slowness
    expected: Slowness
    name: str = ""


@dataclass(frozen=True)
class Calibration:
    """One factor for all directions (Ram Datt 1979), then whatever mislocation vectors remain."""

    factor: float = 1.0
    vectors: tuple[Mislocation, ...] = ()

    def corrected(self, measured: Slowness) -> Slowness:
        """Nearby vectors are averaged, and fade out away from the slownesses they were seen at.

        >>> Calibration(0.98).corrected(Slowness(0.0, 10.0))
        Slowness(east=0.0, north=9.8)
        """
        here = floats([measured.east, measured.north])
        result = here * self.factor
        if self.vectors:
            seen = floats([(v.measured.east, v.measured.north) for v in self.vectors])
            true = floats([(v.expected.east, v.expected.north) for v in self.vectors])
            weights = np.exp(-((seen - here) ** 2).sum(axis=1) / (2 * _REACH_S_PER_DEG**2))
            result += weights @ (true - seen * self.factor) / (weights.sum() + _PRIOR)
        return Slowness(float(result[0]), float(result[1]))


def slowness_factor(references: Sequence[Mislocation]) -> float:
    """The median of expected over measured slowness."""
    ratios = [
        r.expected.s_per_deg / r.measured.s_per_deg for r in references if r.measured.s_per_deg
    ]
    return float(np.median(ratios)) if ratios else 1.0
