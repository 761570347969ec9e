"""The distances at which a velocity model has a given slowness."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from hypodesk.earth import KM_PER_DEG, TravelTimes
from hypodesk.earth.branches import p_rays
from hypodesk.earth.geodesy import Floats, floats
from hypodesk.earth.phases import PHASE_INDEX

DISTANCES_DEG = floats(np.arange(1, 3600) * 0.05)
OTHER_PHASES = ("PcP", "ScP", "PP", "PKPdf", "PKPbc", "PKPab", "PKiKP", "S", "ScS", "SKS")

_JUMP_S_PER_DEG = 0.1
_FLAT_S_PER_DEG = 0.15  # across the Pn branch, which is too little to measure


@dataclass(frozen=True)
class DistanceFit:
    phase: str
    distance_deg: float
    note: str = ""


@lru_cache(maxsize=256)
def slowness_curve(tables: TravelTimes, phase: str, depth_km: float) -> Floats:
    """The slowness of a phase's earliest arrival at each of `DISTANCES_DEG`; NaN in its shadow."""
    found = tables.predict(phase, DISTANCES_DEG, depth_km)
    diffracted = found.branch_index == PHASE_INDEX.get(f"{phase}diff", -1)
    return np.where(diffracted | ~np.isfinite(found.time_s), np.nan, found.slowness_s_per_deg)


def phase_distances(
    tables: TravelTimes, phase: str, s_per_deg: float, depth_km: float = 0.0
) -> list[DistanceFit]:
    """Where the earliest arrival of a phase has a slowness, the furthest first.

    From a buried source a steep ray fits twice, once leaving upwards. A slowness that the curve
    jumps over is put at the jump, where a mixture of the two branches arrives.
    """
    curve = slowness_curve(tables, phase, depth_km)
    off = curve - s_per_deg
    fits: list[DistanceFit] = []
    for i in np.flatnonzero((off[:-1] * off[1:] <= 0) & (off[:-1] != off[1:]))[::-1].tolist():
        distance = float(
            np.interp(off[i] / (off[i] - off[i + 1]), [0, 1], DISTANCES_DEG[i : i + 2])
        )
        note = ""
        if curve[i + 1] > curve[i] and phase in ("P", "S"):
            note = "leaves the source upwards"
        elif curve[i] - curve[i + 1] > _JUMP_S_PER_DEG:
            note = "where one branch overtakes another"
        elif phase == "P" and distance < 17:
            alike = DISTANCES_DEG[np.abs(off) < _FLAT_S_PER_DEG]
            note = f"poorly fixed: {alike[0]:.0f}° to {alike[-1]:.0f}° fit as well"
        if not fits or fits[-1].distance_deg - distance > 0.5:
            fits.append(DistanceFit(phase, distance, note))
    return fits


def p_distance(tables: TravelTimes, s_per_deg: float, depth_km: float = 0.0) -> DistanceFit | None:
    """The distance of a first P. One that leaves upwards counts only if it is nearly level.

    A steep one would put the source under the array, and any slowness at all fits such a ray.
    """
    fits = phase_distances(tables, "P", s_per_deg, depth_km)
    curve = slowness_curve(tables, "P", depth_km)
    grazing = curve[np.isfinite(curve)][-1]
    return fits[0] if fits and s_per_deg >= grazing else None


def p_distance_error_deg(
    tables: TravelTimes, s_per_deg: float, error_s_per_deg: float, depth_km: float = 0.0
) -> float | None:
    """How far an error of slowness moves P's distance: the mean over the sides where P exists."""
    fit, *ends = (
        p_distance(tables, s_per_deg + side * error_s_per_deg, depth_km) for side in (0, -1, 1)
    )
    moves = [abs(end.distance_deg - fit.distance_deg) for end in ends if end and fit]
    return float(np.mean(moves)) if moves else None


def why_no_p(tables: TravelTimes, s_per_deg: float, depth_km: float = 0.0) -> str:
    curve = slowness_curve(tables, "P", depth_km)
    curve = curve[np.isfinite(curve)]
    start = f"No P wave from {depth_km:g} km in {tables.model.name} has {s_per_deg:.2f} s/deg: "
    if s_per_deg < curve[-1]:
        return start + (
            f"the least, at the edge of the core, is {curve[-1]:.2f} "
            f"({KM_PER_DEG / curve[-1]:.1f} km/s). "
            "It may be a core phase, or be bent by structure under the array."
        )
    return start + (
        f"the most is {curve.max():.2f} ({KM_PER_DEG / curve.max():.1f} km/s). "
        "It may be an S or a surface wave."
    )


def all_distances(
    tables: TravelTimes, s_per_deg: float, depth_km: float = 0.0
) -> list[DistanceFit]:
    """Every phase and distance that fits: first P, its later branches, then the other phases."""
    fits = phase_distances(tables, "P", s_per_deg, depth_km)
    rays = p_rays(tables.model, depth_km)
    slowness = rays.slowness_s_per_deg[::-1]
    if slowness.size and slowness[0] <= s_per_deg <= slowness[-1]:
        distance = float(np.interp(s_per_deg, slowness, rays.distance_deg[::-1]))
        first = tables.predict("P", distance, depth_km).slowness_s_per_deg
        if abs(first - s_per_deg) > _JUMP_S_PER_DEG:
            fits.append(DistanceFit("P", distance, "a later branch of a triplication"))
    for phase in OTHER_PHASES:
        fits += phase_distances(tables, phase, s_per_deg, depth_km)[:1]
    return fits
