"""Stations as the event sees them: their picks, their place and their predicted arrivals."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from hypodesk.core import Mark, Session, TraceMarks
from hypodesk.earth import KM_PER_DEG, TravelTimes, separation
from hypodesk.earth.phases import PHASE_INDEX, interpret, wave_type
from hypodesk.methods.location import predicted_times_s
from hypodesk.model import NS, Origin, Pick, Station, Suggestion
from hypodesk_plugins.traces.lanes import Lane

# The phases worth marking, and between what distances in degrees.
_MARKED = {
    "P": (0, 130),
    "S": (0, 120),
    "Pg": (1.6, 8),
    "Lg": (1.6, 20),
    "pP": (15, 105),
    "sP": (15, 105),
    "PcP": (20, 80),
    "ScP": (20, 62),
    "ScS": (20, 80),
    "PP": (30, 180),
    "SS": (30, 180),
    "SKS": (80, 180),
    "PKPdf": (110, 180),
    "PKPbc": (140, 160),
    "PKPab": (140, 180),
    "pPKP": (110, 180),
}
# Most redraws, such as those of a beam being steered, leave the origin where it is.
_predicted_times_s = lru_cache(maxsize=2)(predicted_times_s)


@dataclass
class Site:
    """`predicted` holds times by phase. `incidence_deg` is that of the first P, by the model."""

    station: Station | None
    picks: list[Pick] = field(default_factory=list)
    suggestions: list[Pick] = field(default_factory=list)
    distance_deg: float | None = None
    azimuth_deg: float | None = None
    backazimuth_deg: float | None = None
    incidence_deg: float | None = None
    predicted: dict[str, int] = field(default_factory=dict)
    marks: list[Mark] = field(default_factory=list)

    def picked(self, wave: str) -> int | None:
        return next((pick.time_ns for pick in self.picks if wave_type(pick.phase) == wave), None)

    def expected(self, wave: str) -> int | None:
        names = ("P", "PKPdf") if wave == "P" else ("S", "SKS")
        return next((self.predicted[name] for name in names if name in self.predicted), None)

    def holds(self, pick: Pick) -> bool:
        return any(own.id == pick.id for own in (*self.picks, *self.suggestions))


def gather_sites(session: Session, channels: Sequence[Lane]) -> tuple[list[Lane], dict[str, Site]]:
    """A lane for each station that has picks alone; and all the sites, by label."""
    index, event = session.stations(), session.event()
    bare, sites = [], dict[str, Site]()
    by_code: dict[str, dict[str, Lane]] = defaultdict(dict)
    for lane in channels:
        by_code[lane.station.upper()][lane.site] = lane
        if lane.site not in sites:
            time_ns = event.time_ns if event else min(lane.extents, default=(0, 0))[0]
            sites[lane.site] = Site(index.find(lane.network, lane.station, time_ns).station)
    suggestions = session.project.all(Suggestion, event.id) if event else []
    for pick in (*session.picks(), *suggestions):
        label = session.station_label(pick.network, pick.station, pick.time_ns)
        # A blank network code on either side must not part a pick from its waveform.
        alike = by_code[pick.station.upper()].values()
        homes = [
            lane.site for lane in alike if not pick.network or lane.network in ("", pick.network)
        ]
        if label not in sites and len(homes) == 1:
            label = homes[0]
        if label not in sites:
            sites[label] = Site(index.find(pick.network, pick.station, pick.time_ns).station)
            bare.append(Lane(label, pick.network, pick.station))
        site = sites[label]
        (site.suggestions if isinstance(pick, Suggestion) else site.picks).append(pick)

    placed = [site for site in sites.values() if site.station]
    stations = [site.station for site in placed if site.station]
    if placed and (origin := session.origin()):
        _place(origin, placed, stations, session.models.tables(origin.model))
    for marker in session.registry.all(TraceMarks):
        if marker.belongs_in(session.workspace):
            with session.guard(marker):
                for mark in session.call(marker, session, stations):
                    if mark.station_label in sites:
                        sites[mark.station_label].marks.append(mark)
    return bare, sites


def _place(
    origin: Origin, sites: list[Site], stations: list[Station], tables: TravelTimes | None
) -> None:
    places = [s.latitude for s in stations], [s.longitude for s in stations]
    apart = separation(origin.latitude, origin.longitude, *places)
    for site, *figures in zip(
        sites, *(array.tolist() for array in vars(apart).values()), strict=True
    ):
        site.distance_deg, site.azimuth_deg, site.backazimuth_deg = figures
    if not tables:
        return
    first = np.array(PHASE_INDEX["P"])
    ray = tables.look_up(
        first, apart.distance_deg, np.clip(np.array(origin.depth_km or 0.0), 0, 750)
    )
    sine = np.nan_to_num(ray.slowness_s_per_deg) / KM_PER_DEG * tables.surface_velocity_km_s(first)
    for site, angle in zip(sites, np.degrees(np.arcsin(np.clip(sine, 0, 1))).tolist(), strict=True):
        site.incidence_deg = angle
    picked = [{interpret(pick.phase).phase for pick in site.picks} for site in sites]
    phases = [*_MARKED, *sorted(set().union(*picked) - {"", *_MARKED})]
    times = _predicted_times_s(origin, tuple(stations), tuple(phases), tables)
    for phase, row in zip(phases, times, strict=True):
        near, far = _MARKED.get(phase, (0, -1))
        usual = (apart.distance_deg >= near) & (apart.distance_deg <= far)
        for place in np.flatnonzero(np.isfinite(row)).tolist():
            if usual[place] or phase in picked[place]:
                sites[place].predicted[phase] = origin.time_ns + round(row[place] * NS)
