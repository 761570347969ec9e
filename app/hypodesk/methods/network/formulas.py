"""Each score from its pairs: as it stands, with one station more, and with one fewer.

Values are NaN where a score is not defined.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from hypodesk.earth.geodesy import RADIUS_KM, Floats, floats
from hypodesk.methods.network.sight import Sight
from hypodesk.methods.network.stations import Mask, Scenario

USELESS_KM = 2000.0
UNRESOLVED_DEPTH_KM = 100.0
_DEPTH_PRIOR_KM = 200.0  # as in the locator, so that an unresolved depth spoils nothing else
_CHI_SQUARED_90 = -2 * np.log(0.1)
_FLAT = 1e-3  # width over length, below which stations lie on one great circle

Terms = Sequence[Floats]


class Formula(ABC):
    """`terms` are arrays of (points, stations), and hold all that the other methods need."""

    @abstractmethod
    def terms(self, sight: Sight) -> Terms: ...

    @abstractmethod
    def value(self, terms: Terms, scenario: Scenario) -> Floats:
        """The score at each point."""

    @abstractmethod
    def adder(self, terms: Terms, scenario: Scenario) -> Callable[[Terms], Floats]:
        """A function of other stations' terms: the scores with each of them added alone."""

    @abstractmethod
    def without_each(self, terms: Terms, scenario: Scenario) -> Floats:
        """The scores with each station left out alone."""


@dataclass(frozen=True)
class Summed(Formula):
    """A score that is a function of sums over the stations."""

    make: Callable[[Sight], Terms]
    finish: Callable[[Terms, Scenario], Floats]

    def terms(self, sight: Sight) -> Terms:
        return self.make(sight)

    def value(self, terms: Terms, scenario: Scenario) -> Floats:
        return self.finish(totals(terms), scenario)

    def adder(self, terms: Terms, scenario: Scenario) -> Callable[[Terms], Floats]:
        sums = [total[:, None] for total in totals(terms)]
        return lambda more: self.finish([a + b for a, b in zip(sums, more, strict=True)], scenario)

    def without_each(self, terms: Terms, scenario: Scenario) -> Floats:
        return self.adder(terms, scenario)([-term for term in terms])


def totals(terms: Terms) -> Terms:
    ones = np.ones(terms[0].shape[1])
    return [term @ ones for term in terms]


def geiger_terms(sight: Sight) -> Terms:
    """The normal matrix of east, north, depth and origin time; then stations and readings."""
    used = floats(sight.used)
    weight = used * sight.weight
    scale = -1 / np.sqrt(sight.east**2 + sight.north**2 + 1e-30)
    x, y = sight.east * scale, sight.north * scale
    pp, pq, p, qq, q, one = (weight * row.take(sight.node) for row in sight.curves.moments)
    readings, ppx = used * sight.curves.readings.take(sight.node), pp * x
    return ppx * x, ppx * y, pp * y * y, pq * x, pq * y, qq, p * x, p * y, q, one, used, readings


def _without_origin_time(sums: Terms, unknowns: int) -> Terms:
    xx, xy, yy, xz, yz, zz, xt, yt, zt, tt, stations, readings = sums
    tt = np.where((stations > 2.5) & (readings > unknowns - 0.5), tt, np.nan)
    x, y, z = xt / tt, yt / tt, zt / tt
    zz = zz - z * zt + _DEPTH_PRIOR_KM**-2
    return xx - x * xt, xy - x * yt, yy - y * yt, xz - x * zt, yz - y * zt, zz


def epicentre_error_km(sums: Terms, scenario: Scenario) -> Floats:
    """The semi-major axis of the 90% ellipse."""
    xx, xy, yy, xz, yz, zz = _without_origin_time(sums, 3 if scenario.depth_known else 4)
    if not scenario.depth_known:
        xx, xy, yy = xx - xz * xz / zz, xy - xz * yz / zz, yy - yz * yz / zz
    least = (xx + yy) / 2 - np.sqrt((xx - yy) ** 2 / 4 + xy * xy)
    least[~(least > _CHI_SQUARED_90 / USELESS_KM**2)] = np.nan
    return floats(np.sqrt(_CHI_SQUARED_90 / least))


def depth_error_km(sums: Terms, scenario: Scenario) -> Floats:
    """The standard deviation of the depth, when it is solved for."""
    xx, xy, yy, xz, yz, zz = _without_origin_time(sums, 4)
    across = xx * yy - xy * xy
    across[~(across > 1e-12 * (xx + yy) ** 2)] = np.nan
    information = zz - (yy * xz * xz - 2 * xy * xz * yz + xx * yz * yz) / across
    information[~(information > UNRESOLVED_DEPTH_KM**-2)] = np.nan
    return floats(information**-0.5)


def burmin_terms(sight: Sight) -> Terms:
    """KᵀK in each point's own frame, which keeps a small network's digits; then ‖ρ sin ψ / α‖²."""
    used = floats(sight.used)
    x, y, z = used * sight.east, used * sight.north, used * sight.up
    lever = used * sight.curves.lever.take(sight.node) ** 2 / sight.weight
    return x * x, x * y, x * z, y * y, y * z, z * z, lever, used


def _determinant_and_least_eigenvalue(sums: Terms) -> tuple[Floats, Floats]:
    """The eigenvalue comes from the greatest of the adjugate, which is well conditioned."""
    xx, xy, xz, yy, yz, zz, _, count = sums
    a, b, c = yy * zz - yz * yz, xx * zz - xz * xz, xx * yy - xy * xy
    d, e, f = xz * yz - xy * zz, xy * yz - xz * yy, xy * xz - xx * yz
    determinant, mean = xx * a + xy * d + xz * e, (a + b + c) / 3
    a, b, c = a - mean, b - mean, c - mean
    spread = np.sqrt((a * a + b * b + c * c + 2 * (d * d + e * e + f * f)) / 6) + 1e-60
    skew = a * (b * c - f * f) - d * (d * c - f * e) + e * (d * f - b * e)
    angle = np.arccos(np.clip(skew / (2 * spread * spread * spread), -1, 1)) / 3
    greatest = mean + 2 * spread * np.cos(angle)
    sound = (count > 2.5) & (greatest > 1e-14) & (determinant * count > (_FLAT * greatest) ** 2)
    determinant = np.where(sound, determinant, np.nan)
    return determinant, determinant / greatest


def is_degenerate(sums: Terms) -> Mask:
    return np.isnan(_determinant_and_least_eigenvalue(sums)[0])


def determinant(sums: Terms, scenario: Scenario) -> Floats:
    return _determinant_and_least_eigenvalue(sums)[0]


def j1_over_bound(sums: Terms, scenario: Scenario) -> Floats:
    return floats(np.sqrt(sums[-1] / 3 / _determinant_and_least_eigenvalue(sums)[1]))


def guaranteed_error_km(sums: Terms, scenario: Scenario) -> Floats:
    """Burmin's eq. 8, times the Earth's radius."""
    least = _determinant_and_least_eigenvalue(sums)[1]
    error = RADIUS_KM * scenario.timing_s * np.sqrt(np.abs(sums[-2]) / least)
    return np.where(error < USELESS_KM, error, np.nan)


def _defined(values: Floats) -> Floats:
    return np.where(np.isfinite(values), values, np.nan)


class Threshold(Formula):
    """The kth lowest of the stations' thresholds."""

    def terms(self, sight: Sight) -> Terms:
        return (sight.threshold,)

    def value(self, terms: Terms, scenario: Scenario) -> Floats:
        return _defined(self._ranked(terms, scenario.seen_by)[:, 0])

    def adder(self, terms: Terms, scenario: Scenario) -> Callable[[Terms], Floats]:
        before, last = (self._ranked(terms, scenario.seen_by - back) for back in (1, 0))
        return lambda more: _defined(np.clip(more[0], before, last))

    def without_each(self, terms: Terms, scenario: Scenario) -> Floats:
        last, following = (self._ranked(terms, scenario.seen_by + on) for on in (0, 1))
        return _defined(np.where(terms[0] <= last, following, last))

    @staticmethod
    def _ranked(terms: Terms, rank: int) -> Floats:
        points, stations = terms[0].shape
        if not 1 <= rank <= stations:
            return np.full((points, 1), np.inf if rank else -np.inf)
        return np.partition(terms[0], rank - 1, axis=1)[:, rank - 1 : rank]


class Gap(Formula):
    """The widest sector without a station that detects the event."""

    def terms(self, sight: Sight) -> Terms:
        return (np.where(sight.used, np.degrees(np.arctan2(sight.east, sight.north)), np.inf),)

    def value(self, terms: Terms, scenario: Scenario) -> Floats:
        return floats(self._sectors(terms[0])[1].max(axis=1))

    def adder(self, terms: Terms, scenario: Scenario) -> Callable[[Terms], Floats]:
        starts, widths = self._sectors(terms[0])
        order = np.argsort(widths, axis=1)
        second, widest = np.take_along_axis(widths, order[:, -2:], axis=1).T[..., None]
        start = np.take_along_axis(starts, order[:, -1:], axis=1)
        empty = np.isinf(terms[0]).all(axis=1, keepdims=True)

        def add(more: Terms) -> Floats:
            into = more[0] - start
            into += 360 * (into < 0)
            split = np.maximum(second, np.maximum(into, widest - into))
            return floats(np.where((into < widest) & ~empty, split, widest))

        return add

    def without_each(self, terms: Terms, scenario: Scenario) -> Floats:
        widths = self._sectors(terms[0])[1][:, :-1]
        last = np.isfinite(terms[0]).sum(axis=1, keepdims=True) - 1
        before = np.roll(widths, 1, axis=1)
        before[:, :1] = np.take_along_axis(widths, np.maximum(last, 0), axis=1)
        joined = np.where(np.arange(widths.shape[1]) <= last, np.minimum(widths + before, 360), 0)
        rank = np.argsort(np.argsort(terms[0], axis=1), axis=1)
        widest = self.value(terms, scenario)[:, None]
        return floats(np.maximum(widest, np.take_along_axis(joined, rank, axis=1)))

    @staticmethod
    def _sectors(azimuth: Floats) -> tuple[Floats, Floats]:
        """Where each sector starts, in order, and its width. Spare columns have no width."""
        ordered = np.full((len(azimuth), max(azimuth.shape[1], 1) + 2), np.inf)
        ordered[:, : azimuth.shape[1]] = np.sort(azimuth, axis=1)
        ordered[np.isinf(ordered[:, 0]), 0] = 0
        ordered = np.minimum(ordered, ordered[:, :1] + 360)
        return ordered[:, :-1], np.diff(ordered, axis=1)
