"""Phase velocity against period, and the group velocity that follows from it."""

from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hypodesk import lazy
from hypodesk.earth.geodesy import Floats, floats
from hypodesk.errors import HypodeskError

SLOWEST_KM_S, FASTEST_KM_S = 0.05, 15.0


class DispersionError(HypodeskError):
    """A curve that is not physical, or a frequency that it does not reach."""


@dataclass(frozen=True)
class Dispersion:
    """Control points, between which slowness is a cubic spline in frequency.

    Where phase velocity rises with period, the groups fall behind:

    >>> curve = Dispersion((20.0, 50.0, 100.0), (3.6, 3.9, 4.1))
    >>> print(f"{1 / curve.phase_slowness(0.02):.2f} {1 / curve.group_slowness(0.02):.2f}")
    3.90 3.59
    """

    period_s: tuple[float, ...]
    phase_km_s: tuple[float, ...]

    def __post_init__(self) -> None:
        if len(self.period_s) != len(self.phase_km_s) or len(self.period_s) < 2:
            raise DispersionError("a curve needs a phase velocity at two periods or more")
        for shorter, longer in pairwise((0.0, *self.period_s)):
            if not shorter < longer < np.inf:
                raise DispersionError(f"the period {longer:g} s cannot follow {shorter:g} s")
        for period, velocity in zip(self.period_s, self.phase_km_s, strict=True):
            if not SLOWEST_KM_S <= velocity <= FASTEST_KM_S:
                raise DispersionError(f"the velocity at {period:g} s is {velocity:g}; use km/s")

    def covers(self, frequency_hz: ArrayLike) -> bool:
        period = 1 / floats(frequency_hz)
        low, high = self.period_s[0] * (1 - 1e-9), self.period_s[-1] * (1 + 1e-9)
        return bool(low <= period.min() and period.max() <= high)

    def phase_slowness(self, frequency_hz: ArrayLike) -> Floats:
        """In s/km."""
        if not self.covers(frequency_hz):
            first, last = self.period_s[0], self.period_s[-1]
            raise DispersionError(f"the curve runs only from {first:g} to {last:g} s")
        return floats(_spline(self)(frequency_hz))

    def group_slowness(self, frequency_hz: ArrayLike) -> Floats:
        """The derivative of wavenumber by angular frequency, in s/km."""
        slope = floats(_spline(self)(frequency_hz, 1))
        return self.phase_slowness(frequency_hz) + floats(frequency_hz) * slope

    def sampled_periods(self, count: int = 200) -> Floats:
        return np.geomspace(self.period_s[0], self.period_s[-1], count)

    def checked(self) -> "Dispersion":
        """Itself, unless it is so steep that its groups would outrun any wave or run backwards."""
        period = np.union1d(self.sampled_periods(400), self.period_s)
        slowness = np.minimum(self.group_slowness(1 / period), self.phase_slowness(1 / period))
        if slowness.min() < 1 / FASTEST_KM_S:
            where = period[slowness.argmin()]
            raise DispersionError(f"the curve is too steep near {where:.3g} s for a group velocity")
        return self

    def bent(self, point: int, phase_km_s: float, reach: float = 0.0) -> "Dispersion":
        """Move a control point. Others follow by a Gaussian of `reach` in log period."""
        apart = np.log(floats(self.period_s) / self.period_s[point])
        share = np.exp(-0.5 * (apart / reach) ** 2) if reach else apart == 0
        moved = floats(self.phase_km_s) + share * (phase_km_s - self.phase_km_s[point])
        return Dispersion(self.period_s, tuple(moved.round(6).tolist())).checked()

    def through(self, period_s: ArrayLike) -> "Dispersion":
        """The curve with other control points."""
        period = np.unique(floats(period_s))
        velocity = 1 / self.phase_slowness(1 / period)
        return Dispersion(tuple(period.tolist()), tuple(velocity.round(6).tolist()))


@lru_cache(maxsize=256)
def _spline(curve: Dispersion) -> Any:
    frequency, slowness = (1 / floats(part)[::-1] for part in (curve.period_s, curve.phase_km_s))
    return _interpolate().CubicSpline(frequency, slowness)


@cache
def _interpolate() -> Any:
    """Asked for once, since a drag must not wait while a job imports something else."""
    return lazy.load("scipy.interpolate")
