"""Curves on which the epicentre must lie: S − P circles, and the hyperbola of two P times."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hypodesk.earth.geodesy import Floats, distance_azimuth, travel
from hypodesk.earth.phases import interpret
from hypodesk.earth.traveltimes import TravelTimes
from hypodesk.methods.location.onsets import Curve, Onset, first_onsets, time_curve
from hypodesk.model import NS, Pick, StationIndex


@dataclass(frozen=True)
class Circle:
    label: str
    centre: Floats
    radius_deg: float

    def outline(self) -> Floats:
        return travel(self.centre, self.radius_deg, np.linspace(0, 360, 361))


def s_minus_p_circles(
    picks: Sequence[Pick], stations: StationIndex, tables: TravelTimes, depth_km: float
) -> list[Circle]:
    """One for each station with a P and a later S that the model has a distance for."""
    first_p, circles = first_onsets(picks, stations), []
    curves: dict[tuple[str, str], Curve] = {}
    for label, s in first_onsets(picks, stations, "S").items():
        if not (p := first_p.get(label)):
            continue
        names = _branch(s.pick, "S"), _branch(p.pick, "P")
        if names not in curves:
            curves[names] = time_curve(tables, depth_km, *names)
        curve, lag = curves[names], np.array((s.pick.time_ns - p.pick.time_ns) / NS)
        if curve.time_s.size and 0 < lag <= curve.time_s[-1]:
            circles.append(Circle(label, p.vector, float(curve.distance_at(lag))))
    return circles


def _branch(pick: Pick, wave: str) -> str:
    """The crustal wave may be picked where it is not the first; the others stand for the first."""
    phase = interpret(pick.phase).phase
    return phase if phase == f"{wave}g" else wave


def hyperbola(one: Onset, other: Onset, curve: Curve) -> Floats:
    """Unit vectors along the places from which P reaches two stations as far apart as it did.

    It is empty if the difference is more than the wave needs from one station to the other.
    """
    early, late = sorted((one, other), key=lambda onset: onset.pick.time_ns)
    apart_deg, towards = distance_azimuth(early.vector, late.vector)
    lag, base = (late.pick.time_ns - early.pick.time_ns) / NS, np.radians(apart_deg)
    if base < 1e-7:
        return np.empty((0, 3))
    near_deg = np.geomspace(1e-3 * float(apart_deg), min(30 * float(apart_deg), 90), 3000)
    far = np.radians(curve.distance_at(curve.time_at(near_deg) + lag))
    near = np.radians(near_deg)
    # The spherical law of cosines gives the angle at the early station.
    cosine = (np.cos(far) - np.cos(near) * np.cos(base)) / (np.sin(near) * np.sin(base))
    meets = np.flatnonzero(np.abs(cosine) <= 1)
    if not meets.size:
        return np.empty((0, 3))
    meets = meets[: np.append(np.diff(meets) > 1, True).argmax() + 1]
    meets = meets[np.unique(np.geomspace(1, meets.size, 150).astype(np.intp) - 1)]
    turn, reach = np.degrees(np.arccos(cosine[meets])), near_deg[meets]
    return travel(
        early.vector, np.append(reach[::-1], reach), towards + np.append(-turn[::-1], turn)
    )
