"""An epicentre from one array: direction from back-azimuth, distance from slowness and times."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from hypodesk.earth import KM_PER_DEG, TravelTimes, destination
from hypodesk.earth.geodesy import Floats, floats, wrap_azimuth, wrap_longitude
from hypodesk.earth.phases import PHASE_INDEX, PHASES, interpret
from hypodesk.methods.array.distance import DISTANCES_DEG, p_distance, why_no_p
from hypodesk.methods.array.geometry import ArrayError
from hypodesk.model import NS, Pick

LATER_PHASES = ("pP", "sP", "PcP", "ScP", "PP", "S", "ScS", "PKiKP")

_CHI2_90 = 4.605  # two degrees of freedom
_MODEL_ERROR_S = 0.7  # of first P; other phases have their multiples of it
_SIGMA_DEG, _SIGMA_S_PER_DEG, _SIGMA_S = 5.0, 1.0, 0.3  # for a pick that states none
_DEPTHS_KM = floats(np.r_[0:100:4, 100:701:10])
_NEAREST_DEG = 10.0
_WIDEST_DEG = 60.0


@dataclass(frozen=True, eq=False)
class Region:
    """One piece of the 90% region: the distances that it spans, and its outline."""

    near_deg: float
    far_deg: float
    latitude: Floats
    longitude: Floats


@dataclass(frozen=True, eq=False)
class ArrayLocation:
    """`regions` starts with the piece that holds the epicentre. Residuals are by pick id."""

    latitude: float
    longitude: float
    time_ns: int
    distance_deg: float
    backazimuth_deg: float
    backazimuth_sigma_deg: float
    depth_km: float
    depth_range_km: tuple[float, float] | None
    regions: tuple[Region, ...]
    residual_s: dict[str, float]
    phases: tuple[str, ...]
    warnings: tuple[str, ...]

    @property
    def half_width_km(self) -> float:
        across = math.radians(min(self.backazimuth_sigma_deg * _CHI2_90**0.5, _WIDEST_DEG))
        return math.degrees(across * math.sin(math.radians(self.distance_deg))) * KM_PER_DEG


def _phase(pick: Pick) -> str:
    return interpret(pick.phase).phase


def resolves_depth(picks: Sequence[Pick]) -> bool:
    """Whether the times hold a depth phase, or enough phases for both distance and depth."""
    timed = {_phase(pick) for pick in picks if pick.use_time} - {""}
    return len(timed) >= 3 or (len(timed) == 2 and any(name[0] in "ps" for name in timed))


@lru_cache(maxsize=24)
def _grid(tables: TravelTimes, phase: str, depth_km: float | None) -> tuple[Floats, Floats]:
    """Times and slownesses on (depths, distances)."""
    depths = _DEPTHS_KM if depth_km is None else floats([depth_km])
    found = tables.predict(phase, DISTANCES_DEG, depths[:, None])
    return found.time_s, np.abs(found.slowness_s_per_deg)


def _time_sigma_s(pick: Pick) -> float:
    spread = PHASES[PHASE_INDEX[_phase(pick)]].spread
    return math.hypot(pick.uncertainty_s or _SIGMA_S, _MODEL_ERROR_S * spread)


def _misfit(
    picks: Sequence[Pick], tables: TravelTimes, depth_km: float | None
) -> tuple[Floats, Floats]:
    """Chi-squared on (depths, distances), and the best origin time after the first pick's."""
    timed = [pick for pick in picks if pick.use_time] or [picks[0]]
    weights = [_time_sigma_s(pick) ** -2 for pick in timed]
    starts = [
        (p.time_ns - picks[0].time_ns) / NS - _grid(tables, _phase(p), depth_km)[0] for p in timed
    ]
    origin = floats(np.average(starts, axis=0, weights=weights))
    misfit = floats(sum(w * (s - origin) ** 2 for w, s in zip(weights, starts, strict=True)))
    for pick in picks:
        if pick.use_slowness and pick.slowness_s_per_deg is not None:
            off = _grid(tables, _phase(pick), depth_km)[1] - pick.slowness_s_per_deg
            misfit += (off / (pick.slowness_uncertainty_s_per_deg or _SIGMA_S_PER_DEG)) ** 2
    return np.where(np.isfinite(misfit), misfit, np.inf), origin


def _direction(picks: Sequence[Pick]) -> tuple[float, float]:
    """All phases cross the same ground, so together they are no surer than the best."""
    aimed = [p for p in picks if p.use_backazimuth and p.backazimuth_deg is not None]
    if not aimed:
        raise ArrayError("No reading has a back-azimuth in use, so the direction is unknown.")
    sigma = floats([pick.backazimuth_uncertainty_deg or _SIGMA_DEG for pick in aimed])
    angles = floats([pick.backazimuth_deg or 0 for pick in aimed])
    surest = angles[sigma.argmin()]
    mean = surest + np.average(wrap_longitude(angles - surest), weights=sigma**-2)
    return float(wrap_azimuth(mean)), float(sigma.min())


def locate_from_array(
    picks: Sequence[Pick],
    latitude: float,
    longitude: float,
    tables: TravelTimes,
    depth_km: float | None,
) -> ArrayLocation:
    """Search all distances, and all depths if `depth_km` is None, for one array's picks."""
    backazimuth, sigma = _direction(picks)
    named = sorted((pick for pick in picks if _phase(pick)), key=lambda pick: pick.time_ns)
    slow = [p for p in named if p.use_slowness and p.slowness_s_per_deg is not None]
    timed = [pick for pick in named if pick.use_time]
    by_times = len({_phase(pick) for pick in timed}) > 1
    if not (slow or by_times):
        raise ArrayError("The distance needs the slowness of a named phase, or the times of two.")
    alone = None
    if not by_times and len(slow) == 1 and _phase(slow[0]) == "P" and depth_km is not None:
        s_per_deg = slow[0].slowness_s_per_deg or 0.0
        if not (alone := p_distance(tables, s_per_deg, depth_km)):
            raise ArrayError(why_no_p(tables, s_per_deg, depth_km))
    misfit, origin = _misfit(named, tables, depth_km)
    phases = tuple(dict.fromkeys(map(_phase, named)))
    if not np.isfinite(misfit).any():
        raise ArrayError(f"There is no distance at which {', '.join(phases)} all arrive.")
    # Of two distances that fit alike, that of the ray which leaves downwards is the likelier.
    leaning = misfit + 0.5 * (DISTANCES_DEG < _NEAREST_DEG)
    level, place = map(int, np.unravel_index(leaning.argmin(), misfit.shape))
    if alone:
        place = int(np.abs(DISTANCES_DEG - alone.distance_deg).argmin())
    distance = alone.distance_deg if alone else float(DISTANCES_DEG[place])
    depth = float(_DEPTHS_KM[level]) if depth_km is None else depth_km
    excess = misfit - misfit.min()
    regions = _regions(latitude, longitude, backazimuth, sigma, excess.min(axis=0), distance)
    depths = _DEPTHS_KM[excess.min(axis=1) <= 2.706] if depth_km is None else None
    origin_ns = named[0].time_ns + round(origin[level, place] * NS)
    residuals = {
        p.id: float(
            (p.time_ns - origin_ns) / NS - _grid(tables, _phase(p), depth_km)[0][level, place]
        )
        for p in timed
    }
    warnings = [f"The distance is {alone.note}."] if alone and alone.note else []
    if len(regions) > 1:
        others = ", ".join(
            "–".join(dict.fromkeys(f"{d:.0f}" for d in (r.near_deg, r.far_deg))) + "°"
            for r in regions[1:]
        )
        warnings.append(f"Other distances fit too: {others}.")
    if misfit.min() > 6 + 2 * (len(slow) + len(timed)):
        warnings.append("The readings fit no distance well: check the phase names and the depth.")
    place_of = destination(latitude, longitude, distance * KM_PER_DEG, backazimuth)
    return ArrayLocation(
        float(place_of[0]),
        float(place_of[1]),
        origin_ns,
        distance,
        backazimuth,
        sigma,
        depth,
        None if depths is None else (float(depths[0]), float(depths[-1])),
        regions,
        residuals,
        phases,
        tuple(warnings),
    )


def _regions(
    latitude: float,
    longitude: float,
    backazimuth: float,
    sigma: float,
    excess: Floats,
    best_deg: float,
) -> tuple[Region, ...]:
    edges = np.flatnonzero(np.diff(excess <= _CHI2_90, prepend=False, append=False)).reshape(-1, 2)
    regions = []
    for first, stop in edges.tolist():
        # Close steps at the ends, where the outline turns.
        share = (1 - np.cos(np.linspace(0, np.pi, 41))) / 2
        near, far = DISTANCES_DEG[first] - 0.025, DISTANCES_DEG[stop - 1] + 0.025
        distance = near + (far - near) * share
        room = _CHI2_90 - np.interp(distance, DISTANCES_DEG[first:stop], excess[first:stop])
        half = np.minimum(sigma * np.sqrt(room), _WIDEST_DEG)
        outline = destination(
            latitude,
            longitude,
            np.r_[distance, distance[::-1]] * KM_PER_DEG,
            backazimuth + np.r_[half, -half[::-1]],
        )
        regions.append(Region(float(near), float(far), *outline))
    return tuple(sorted(regions, key=lambda r: max(r.near_deg - best_deg, best_deg - r.far_deg)))


def name_later_phase(
    pick: Pick, earlier: Sequence[Pick], tables: TravelTimes, depth_km: float | None
) -> str:
    """The phase that best explains a pick beside those already named; empty if none does."""
    named = [other for other in earlier if _phase(other)]
    scores = {
        phase: float(_misfit([*named, replace(pick, phase=phase)], tables, depth_km)[0].min())
        for phase in LATER_PHASES
        if named and phase not in map(_phase, named)
    }
    best = min(scores, key=scores.__getitem__, default="")
    return best if best and scores[best] < _misfit(named, tables, depth_km)[0].min() + 12 else ""
