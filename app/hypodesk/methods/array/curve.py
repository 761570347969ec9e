"""The travel-time curve from many events at one array (Ram Datt 1979)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hypodesk.earth import VelocityModel
from hypodesk.earth.branches import leg_above
from hypodesk.earth.geodesy import Floats, floats, separation
from hypodesk.methods.array.gathering import ArrayData
from hypodesk.methods.array.geometry import ArrayError
from hypodesk.methods.array.lags import vertex
from hypodesk.methods.array.scans import Tap, Vespagram, detect_arrivals, slowness_vespagram
from hypodesk.model import NS, Origin

REDUCTION_S_PER_DEG = 9.67
LEAST_EVENTS = 4
BEFORE_S, AFTER_S = 15.0, 30.0  # of the predicted P, searched for arrivals

_SLOWNESS = floats(np.arange(3.0, 16.01, 0.1))
_LATEST_FIRST_S = 8.0
_FAINTEST = 0.04  # of the largest arrival's amplitude
_STRAY_S = 3.0  # or six times the usual shift, whichever is more
_DROP_REACH_DEG, _LEAST_DROP_S_PER_DEG, _DROP_SIGMAS = 2.5, 0.4, 5.0
_SAME_BRANCH_S_PER_DEG = 0.5


@dataclass(frozen=True)
class Slant:
    """An arrival, referred to a surface focus. `energy` is a share of the event's greatest."""

    distance_deg: float
    time_s: float
    slowness_s_per_deg: float
    energy: float


@dataclass(frozen=True)
class EventArrivals:
    """The first of `arrivals` is the first arrival."""

    event_id: str
    backazimuth_deg: float
    arrivals: tuple[Slant, ...]


def read_event(
    data: ArrayData, tap: Tap, origin: Origin, predicted_ns: int, model: VelocityModel
) -> EventArrivals:
    """Steer along the catalogue's back-azimuth, and read the arrivals around the predicted P."""
    apart = separation(
        origin.latitude, origin.longitude, data.geometry.latitude, data.geometry.longitude
    )
    backazimuth = float(apart.backazimuth_deg)
    stretch = (predicted_ns - round(BEFORE_S * NS), predicted_ns + round(AFTER_S * NS))
    scan = slowness_vespagram(data, tap, *stretch, backazimuth, _SLOWNESS)
    found = detect_arrivals(data, scan, backazimuth)
    found = [one for one in found if one.onset_ns > predicted_ns - _LATEST_FIRST_S * NS]
    found = [one for one in found if one.amplitude > _FAINTEST * max(o.amplitude for o in found)]
    if not found or found[0].onset_ns > predicted_ns + _LATEST_FIRST_S * NS:
        raise ArrayError("no arrival stands above the noise near the predicted P")
    found[0] = replace(
        found[0], slowness_s_per_deg=_slowness_at_onset(scan, found[0].onset_ns, tap)
    )
    largest, slants = max(one.amplitude for one in found), []
    for one in found:
        leg = leg_above(model, origin.depth_km or 0.0, one.slowness_s_per_deg)
        if leg and _SLOWNESS[0] < one.slowness_s_per_deg < _SLOWNESS[-1]:
            place = (
                float(apart.distance_deg) + leg[0],
                (one.onset_ns - origin.time_ns) / NS + leg[1],
            )
            slants.append(Slant(*place, one.slowness_s_per_deg, (one.amplitude / largest) ** 2))
        elif not slants:
            raise ArrayError("its first arrival has a slowness that no P from its depth has")
    return EventArrivals(origin.event_id, backazimuth, tuple(slants))


def _slowness_at_onset(scan: Vespagram, onset_ns: int, tap: Tap) -> float:
    """From the first average behind the onset, before a later branch can join in."""
    column = np.abs(scan.time_s - (onset_ns - scan.start_ns) / NS - tap.average_s / 4).argmin()
    place = vertex(scan.amplitude[None, :, column])[0]
    return float(np.interp(place, np.arange(scan.steering.size), scan.steering))


@dataclass(frozen=True)
class SlownessBin:
    """First arrivals within one degree. One alone has no standard error."""

    distance_deg: float
    slowness_s_per_deg: float
    standard_error: float | None
    count: int


@dataclass(frozen=True)
class Drop:
    """A triplication's crossover. `later_arrivals` counts those that continue its two branches."""

    distance_deg: float
    before_s_per_deg: float
    after_s_per_deg: float
    later_arrivals: int


@dataclass(frozen=True, eq=False)
class TravelTimeCurve:
    """Slownesses are multiplied by the factor that the curve was built with.

    `shift_s` moves each event's base line onto the least-squares curve, `fitted_s` at
    `distance_deg`. `integrated_s` is the integral of `slowness_s_per_deg`, at the fitted curve's
    level. `suggested_factor` would bring the raw slownesses to the fitted curve's slope.
    """

    events: tuple[EventArrivals, ...]
    shift_s: Floats
    bins: tuple[SlownessBin, ...]
    drops: tuple[Drop, ...]
    distance_deg: Floats
    fitted_s: Floats
    slowness_s_per_deg: Floats
    integrated_s: Floats
    suggested_factor: float


def build_curve(events: Sequence[EventArrivals], factor: float = 1.0) -> TravelTimeCurve:
    """An event whose first arrival lies far off the others' curve is left out as misread."""
    curve = _curve_through(events, factor)
    off = np.abs(curve.shift_s)
    reach = max(_STRAY_S, 6 * float(np.median(off)))
    strays = {event.event_id for event, s in zip(curve.events, off, strict=True) if s > reach}
    kept = [event for event in events if event.event_id not in strays]
    return _curve_through(kept, factor) if strays and len(kept) >= LEAST_EVENTS else curve


def _curve_through(events: Sequence[EventArrivals], factor: float) -> TravelTimeCurve:
    scaled = (
        replace(
            e,
            arrivals=tuple(
                replace(a, slowness_s_per_deg=a.slowness_s_per_deg * factor) for a in e.arrivals
            ),
        )
        for e in events
    )
    events = sorted(scaled, key=lambda event: event.arrivals[0].distance_deg)
    firsts = [event.arrivals[0] for event in events]
    x, t, p = (
        floats([(a.distance_deg, a.time_s, a.slowness_s_per_deg) for a in firsts]).reshape(-1, 3).T
    )
    if x.size < LEAST_EVENTS or np.ptp(x) < 1:
        raise ArrayError("A curve needs four events or more, over at least a degree of distance.")
    later = [arrival for event in events for arrival in event.arrivals[1:]]
    drops = _find_drops(x, p, later)
    knots = [drop.distance_deg for drop in drops]
    grid = floats(np.linspace(x[0], x[-1], int(np.ptp(x) / 0.05) + 2))
    fitted = _fit_times(x, t, knots, grid)
    slowness = _through_bins(x, p, knots, grid)
    integrated = np.r_[0, np.cumsum((slowness[1:] + slowness[:-1]) / 2 * np.diff(grid))]
    integrated += np.median(t - np.interp(x, grid, integrated))
    slope = np.interp(x, grid, np.gradient(fitted, grid))
    return TravelTimeCurve(
        tuple(events),
        floats(np.interp(x, grid, fitted) - t),
        tuple(_bins(x, p)),
        tuple(drops),
        grid,
        fitted,
        slowness,
        integrated,
        float(factor * slope.sum() / p.sum()),
    )


def _bins(x: Floats, p: Floats) -> list[SlownessBin]:
    bins = []
    for degree in np.unique(np.floor(x)).tolist():
        own = p[np.floor(x) == degree]
        error = float(own.std(ddof=1) / own.size**0.5) if own.size > 1 else None
        bins.append(SlownessBin(degree + 0.5, float(own.mean()), error, own.size))
    return bins


def _find_drops(x: Floats, p: Floats, later: Sequence[Slant]) -> list[Drop]:
    """Between each two events, fit a sloping line with a step; keep the steps that stand out.

    The line takes up the steady fall of slowness, which differences between bins would not.
    """
    candidates = []
    for split in ((x[1:] + x[:-1]) / 2).tolist():
        near = np.abs(x - split) <= _DROP_REACH_DEG
        beyond = x[near] > split
        if min(beyond.sum(), (~beyond).sum()) < 3:
            continue
        design = np.column_stack([np.ones(beyond.size), x[near] - split, beyond])
        inverse = np.linalg.pinv(design.T @ design)
        level, _, step = solution = inverse @ design.T @ p[near]
        variance = ((p[near] - design @ solution) ** 2).sum() / (beyond.size - 3)
        sigmas = -step / np.sqrt(max(variance, 1e-4) * inverse[2, 2])
        if -step >= _LEAST_DROP_S_PER_DEG and sigmas >= _DROP_SIGMAS:
            candidates.append((float(sigmas), split, float(level), float(level + step)))
    drops: list[Drop] = []
    for _, split, before, after in sorted(candidates, reverse=True):
        if all(abs(split - drop.distance_deg) > _DROP_REACH_DEG for drop in drops):
            # Short of the crossover the faster branch comes second, and beyond it the slower.
            continuing = sum(
                abs(a.slowness_s_per_deg - (after if a.distance_deg < split else before))
                < _SAME_BRANCH_S_PER_DEG
                for a in later
                if abs(a.distance_deg - split) <= _DROP_REACH_DEG
            )
            drops.append(Drop(split, before, after, continuing))
    return sorted(drops, key=lambda drop: drop.distance_deg)


def _fit_times(x: Floats, t: Floats, knots: Sequence[float], grid: Floats) -> Floats:
    """A parabola with a corner at each crossover, by least squares that gives way to strays."""

    def design(at: Floats) -> Floats:
        corners = [np.maximum(at - knot, 0) for knot in knots]
        return np.column_stack([np.ones(at.size), at - x.mean(), (at - x.mean()) ** 2, *corners])

    weight = np.ones(x.size)
    for _ in range(4):
        solution = np.linalg.lstsq(design(x) * weight[:, None], t * weight, rcond=None)[0]
        off = np.abs(t - design(x) @ solution)
        weight = 1 / np.sqrt(np.maximum(off / max(3 * np.median(off), 1e-6), 1))
    return floats(design(grid) @ solution)


def _through_bins(x: Floats, p: Floats, knots: Sequence[float], grid: Floats) -> Floats:
    """Lines between the bins' means, which never reach across a crossover."""
    branch, of_grid = np.searchsorted(knots, x), np.searchsorted(knots, grid)
    slowness = np.empty(grid.size)
    for number in range(len(knots) + 1):
        own = branch == number
        _, place, count = np.unique(np.floor(x[own]), return_inverse=True, return_counts=True)
        means = (np.bincount(place, values[own]) / count for values in (x, p))
        slowness[of_grid == number] = np.interp(grid[of_grid == number], next(means), next(means))
    return slowness
