"""Induced perpendicular bisectors: the "Yin Zhong Xian" (YZX) method, as Jih describes it.

Of three arrivals t1 < t2 < t3, the wave passes some point S4 between S1 and S3 at t2. S2 and S4
are then equally far from the source, which lies on their perpendicular bisector.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from hypodesk.earth.envelope import Indices
from hypodesk.earth.geodesy import (
    KM_PER_DEG,
    Floats,
    distance_azimuth,
    geocentric_vector,
    normalised,
    wrap_longitude,
)
from hypodesk.earth.phases import PHASE_INDEX
from hypodesk.earth.traveltimes import TravelTimes
from hypodesk.methods.location.context import NO_CONTEXT, Context
from hypodesk.methods.location.forward import Earth, Sources
from hypodesk.methods.location.geiger import DEFAULT_DEPTH_KM, GeigerParameters, locate_geiger
from hypodesk.methods.location.onsets import Curve, Onset, first_onsets, time_curve
from hypodesk.methods.location.readings import LocationError
from hypodesk.methods.location.trial import Trials
from hypodesk.methods.location.triangulation import Crossing, intersect, shallow_warning
from hypodesk.methods.location.weights import model_sigma_s
from hypodesk.model import NS, Origin, Pick, StationIndex
from hypodesk.model.parameters import parameter

_EQUAL_S = 0.05
_READING_S = 0.1
_MOST_STATIONS = 60
_RADIAL_DEG = (30.0, 60.0, 180.0)  # the spread of S1 and S3 that is good, and that will do
_ASIDE_DEG = 30.0
_LATER_BRANCH_S = 0.5
_MOST_ROUNDS = 20
_SAME_PLACE = 1e-7  # radians


@dataclass(frozen=True)
class YzxParameters(GeigerParameters):
    triples: Literal["given", "automatic"] = parameter(
        "given", "Triples", help="Those drawn (automatic ones if there are none), or automatic ones"
    )
    interpolation: Literal["model", "linear"] = parameter(
        "model",
        "Interpolation",
        help="Find S4 along the model's travel-time curve, or in proportion",
    )
    most_triples: int = parameter(40, "Most triples", minimum=2, maximum=500)


@dataclass(frozen=True)
class Bisector:
    """`labels` and `sites` are S1, S2 and S3 by time; for two stations, S3 is S1, and so is S4."""

    labels: tuple[str, ...]
    sites: Floats
    induced: Floats

    @property
    def pole(self) -> Floats:
        return normalised(self.sites[1] - self.induced)


@dataclass(frozen=True)
class Yzx:
    """`drawn` has, for each of the `triples` that were given, its bisector or why it has none."""

    triples: tuple[tuple[str, ...], ...]
    drawn: tuple[Bisector | str, ...]
    automatic: tuple[Bisector, ...] = ()
    warnings: tuple[str, ...] = ()
    crossing: Crossing | None = None
    origin: Origin | None = None
    problem: str = ""


def equal_times(one: Pick, other: Pick) -> bool:
    """Whether two picks are simultaneous within their uncertainties."""
    allowed = max(np.hypot(one.uncertainty_s or 0, other.uncertainty_s or 0), _EQUAL_S)
    return bool(abs(one.time_ns - other.time_ns) / NS <= allowed)


def induced_points(
    sites: Floats, times_s: Floats, epicentre: Floats | None = None, curve: Curve | None = None
) -> Floats:
    """S4 of each triple, from `sites` of (triples, 3, 3) and `times_s` of (triples, 3), in order.

    With an epicentre and a curve, S4 is as far along the curve as t2 is from t1 to t3. Only the
    shape of the curve counts, so an error in the origin time or the overall speed does nothing.
    """
    first, last = sites[:, 0], sites[:, 2]
    share = (times_s[:, 1] - times_s[:, 0]) / np.maximum(times_s[:, 2] - times_s[:, 0], 1e-9)
    cosine = (first * last).sum(axis=1)
    onward = last - first * cosine[:, None]
    sine = np.linalg.norm(onward, axis=1)
    onward, arc = onward / np.maximum(sine, 1e-15)[:, None], np.arctan2(sine, cosine)
    along = share * arc
    if epicentre is not None and curve is not None:
        near, far = (curve.time_at(distance_azimuth(epicentre, s)[0]) for s in (first, last))
        wanted = np.cos(np.radians(curve.distance_at(near + share * (far - near))))
        a, b = first @ epicentre, onward @ epicentre
        past_nearest = np.arccos(np.clip(wanted / np.maximum(np.hypot(a, b), 1e-15), -1, 1))
        along = np.where(far > near, np.clip(np.arctan2(b, a) + past_nearest, 0, arc), along)
    return np.asarray(first * np.cos(along)[:, None] + onward * np.sin(along)[:, None])


def locate_yzx(
    picks: Sequence[Pick],
    stations: StationIndex,
    tables: TravelTimes,
    parameters: YzxParameters = YzxParameters(),
    start: Origin | None = None,
    context: Context = NO_CONTEXT,
) -> Origin:
    made = construct_yzx(picks, stations, tables, parameters, start, context)
    if made.origin is None:
        raise LocationError(made.problem)
    return made.origin


def construct_yzx(
    picks: Sequence[Pick],
    stations: StationIndex,
    tables: TravelTimes,
    parameters: YzxParameters = YzxParameters(),
    start: Origin | None = None,
    context: Context = NO_CONTEXT,
) -> Yzx:
    """Geiger's solution gives the depth, and the directions by which triples are chosen."""
    first, problem = (
        None,
        "YZX needs two bisectors, and so a first P at four stations that lie apart.",
    )
    try:
        first = locate_geiger(picks, stations, tables, parameters, start, context)
    except LocationError as error:
        problem = f"{problem} {error}"
    held = DEFAULT_DEPTH_KM if parameters.depth_km is None else max(parameters.depth_km, 0.0)
    depth = (first.depth_km or 0.0) if first else held
    onsets = first_onsets(picks, stations)
    if not onsets:
        return Yzx(
            context.triples, tuple("no P is picked" for _ in context.triples), problem=problem
        )
    field = _Field(onsets, Earth(tables, parameters.ellipticity, parameters.elevation), depth)
    given = [field.rows(labels) for labels in context.triples]
    rows = [found for found in given if not isinstance(found, str)]
    drawn_count, warnings = len(rows), list[str]()
    automatic = parameters.triples == "automatic" or not context.triples
    if automatic and first:
        chosen, warnings = field.well_shaped(first, parameters.most_triples)
        rows += chosen
    triples = np.array(rows, dtype=np.intp).reshape(-1, 3)
    counted = slice(drawn_count if automatic else 0, None)

    point = geocentric_vector(first.latitude, first.longitude) if first else None
    by_model, crossing = parameters.interpolation == "model", None
    for _ in range(_MOST_ROUNDS):
        bisectors = field.bisectors(triples, point if by_model else None)
        try:
            crossing = field.cross(bisectors[counted], point, settled=crossing is not None)
        except LocationError as error:
            crossing, problem = None, str(error)
        if crossing is None:
            break
        before, point = point, crossing.vector
        if before is not None and np.linalg.norm(point - before) < 10 * _SAME_PLACE:
            break
    made = iter(bisectors)
    drawn = tuple(found if isinstance(found, str) else _checked(next(made)) for found in given)
    result = Yzx(context.triples, drawn, tuple(b for b in made if _has_pole(b)))
    if crossing is None:
        return replace(result, problem=problem)
    warnings += shallow_warning(crossing, "bisectors")
    try:
        trials = Trials(picks, stations, tables, first, context)
        origin = trials.origin_at(crossing.latitude, crossing.longitude, depth)
    except LocationError as error:
        return replace(result, problem=str(error))
    origin = replace(origin, method="yzx", ellipse=crossing.ellipse, warnings=tuple(warnings))
    return replace(result, warnings=tuple(warnings), crossing=crossing, origin=origin)


def _has_pole(bisector: Bisector) -> bool:
    return math.dist(bisector.sites[1].tolist(), bisector.induced.tolist()) > _SAME_PLACE


def _checked(bisector: Bisector) -> Bisector | str:
    return bisector if _has_pole(bisector) else "S4 falls on S2: the stations are in line"


class _Field:
    """The first P times over the stations, earliest first."""

    def __init__(self, onsets: dict[str, Onset], earth: Earth, depth_km: float) -> None:
        self.labels, self.picks = list(onsets), [onset.pick for onset in onsets.values()]
        sites = [onset.station for onset in onsets.values()]
        self.vector = geocentric_vector([s.latitude for s in sites], [s.longitude for s in sites])
        self.elevation_m = np.array([site.elevation_m for site in sites])
        self.time_s = np.array([(p.time_ns - self.picks[0].time_ns) / NS for p in self.picks])
        self.earth, self.depth_km = earth, np.array([depth_km])
        self.curve = time_curve(earth.tables, depth_km)

    def rows(self, labels: Sequence[str]) -> tuple[int, ...] | str:
        if lacking := [label for label in labels if label not in self.labels]:
            return f"{lacking[0]} has no P in use"
        rows = sorted(self.labels.index(label) for label in labels)
        if len(rows) == 3:
            return tuple(rows)
        if equal_times(*(self.picks[row] for row in rows)):
            return rows[0], rows[1], rows[0]
        return f"the times differ by {self.time_s[rows[1]] - self.time_s[rows[0]]:.2f} s"

    def bisectors(self, triples: Indices, epicentre: Floats | None) -> list[Bisector]:
        times = self.time_s
        if epicentre is not None:
            distance, azimuth = distance_azimuth(epicentre[None, None], self.vector)
            source = Sources(epicentre[None], self.depth_km, np.zeros(1))
            phase = np.array(PHASE_INDEX["P"])
            full = self.earth.arrive(phase, source, distance, azimuth, self.elevation_m).time_s
            plain = self.earth.tables.look_up(phase, distance, self.depth_km).time_s
            times = times - np.nan_to_num(full - plain)[0]
        sites = self.vector[triples]
        induced = induced_points(sites, times[triples], epicentre, self.curve)
        return [
            Bisector(tuple(dict.fromkeys(self.labels[i] for i in rows)), own, point)
            for rows, own, point in zip(triples.tolist(), sites, induced, strict=True)
        ]

    def cross(
        self, bisectors: Sequence[Bisector], near: Floats | None, settled: bool
    ) -> Crossing | None:
        if len(bisectors := [b for b in bisectors if _has_pole(b)]) < 2:
            return None
        second = np.array([bisector.sites[1] for bisector in bisectors])
        induced = np.array([bisector.induced for bisector in bisectors])
        ends = np.array([second, induced])

        def sigma_km(point: Floats) -> Floats:
            distance, azimuth = distance_azimuth(point, ends)
            return self._sigma_km(distance[0], azimuth[0] - azimuth[1])

        used = {label for bisector in bisectors for label in bisector.labels}
        redundancy = max(3 * len(bisectors) / len(used), 1.0)
        near = self.vector[0] if near is None else near
        return intersect(normalised(second - induced), sigma_km, near, redundancy, settled)

    def well_shaped(self, first: Origin, most: int) -> tuple[list[tuple[int, ...]], list[str]]:
        """The best triples whose S1 and S3 lie in one direction, with S2 well aside."""
        epicentre = geocentric_vector(first.latitude, first.longitude)
        distance, azimuth = distance_azimuth(epicentre, self.vector)
        fitted = {a.pick_id: a for a in first.arrivals if a.weight > 0 and a.phase in PHASE_INDEX}
        branch = [fitted[p.id].phase if p.id in fitted else "P" for p in self.picks]
        phase = np.array([PHASE_INDEX[name] for name in branch])
        own = self.earth.tables.look_up(phase, distance, self.depth_km).time_s
        # Where Pn was missed, the first pick is Pg, which is not on the curve of the others.
        leads = np.abs(own - self.curve.time_at(distance)) < _LATER_BRANCH_S
        rows = np.flatnonzero(leads & [pick.id in fitted for pick in self.picks])[:_MOST_STATIONS]
        one, three = (rows[side] for side in np.triu_indices(rows.size, 2))
        apart = wrap_longitude(azimuth[three] - azimuth[one])
        aside = wrap_longitude(azimuth[rows] - (azimuth[one] + apart / 2)[:, None])
        between = (one[:, None] < rows) & (rows < three[:, None]) & (np.abs(aside) > _ASIDE_DEG)
        # The error of a bisector, raised where S4 is far from the stations that it is found from.
        gap = np.minimum(
            distance[rows] - distance[one, None], distance[three, None] - distance[rows]
        )
        cost = self._sigma_km(distance[rows], aside) * (1 + np.abs(apart[:, None]) / _RADIAL_DEG[0])
        cost = cost * (1 + np.abs(gap) / np.maximum(distance[rows], 1e-3))
        for limit in _RADIAL_DEG:
            pair, two = np.nonzero(between & (np.abs(apart) <= limit)[:, None])
            if np.unique(two).size >= 3:
                break
        chosen: list[tuple[int, ...]] = []
        uses = np.zeros(len(self.labels))
        triples, costs = np.column_stack([one[pair], rows[two], three[pair]]), cost[pair, two]
        course = np.radians(azimuth[rows[two]] - aside[pair, two] / 2)
        across, normal = np.column_stack([np.cos(course), -np.sin(course)]), 1e-9 * np.eye(2)
        for _ in range(min(most, len(triples))):
            # The next should fix the direction that is least known, from stations little used.
            unknown = ((across @ np.linalg.inv(normal)) * across).sum(axis=1)
            worth = 1 / (costs**2 * (1 + uses[triples].sum(axis=1)))
            best = int((unknown * worth).argmax())
            normal += worth[best] * np.outer(across[best], across[best])
            chosen.append(tuple(triples[best].tolist()))
            uses[triples[best]] += 1
            costs[best] = np.inf
        poor = "Few stations lie one behind another, so the triples are poorly shaped."
        return chosen, [poor] * (limit > _RADIAL_DEG[0])

    def _sigma_km(self, distance_deg: Floats, subtended_deg: Floats) -> Floats:
        """How far an error in time moves a bisector: far, if S2 and S4 lie close together."""
        model = model_sigma_s(np.array(PHASE_INDEX["P"]), distance_deg[None], self.depth_km)[0]
        step = np.maximum(0.1 * distance_deg, 0.05)
        rise = self.curve.time_at(distance_deg + step) - self.curve.time_at(distance_deg)
        speed = step * KM_PER_DEG / np.maximum(rise, 1e-3)
        lever = np.maximum(np.abs(2 * np.sin(np.radians(subtended_deg) / 2)), 1e-3)
        return np.asarray(2**0.5 * np.hypot(model, _READING_S) * speed / lever)
