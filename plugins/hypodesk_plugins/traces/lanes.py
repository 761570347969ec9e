"""Which channels are shown, and what is known of each station: its place, picks and predictions."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from hypodesk.core import DerivedTrace, Mark, Session, TraceMarks, TraceSource
from hypodesk.core.waveform_bank import TraceRequest
from hypodesk.earth import separation
from hypodesk.earth.phases import interpret, wave_type
from hypodesk.io.merging import overlaps
from hypodesk.methods.location import predicted_times_s
from hypodesk.methods.signal import Band
from hypodesk.model import NS, Origin, Pick, Station, Waveform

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
_COMPONENT_OF = {"1": "N", "2": "E", "3": "Z", "": "Z", "V": "Z"}


@dataclass(frozen=True)
class Lane:
    """One row: a channel, a plugin's derived trace, or a station that has only picks."""

    site: str
    network: str
    station: str
    location: str = ""
    channel: str = ""
    waveforms: tuple[Waveform, ...] = ()
    derived: DerivedTrace | None = None
    remark: str = ""

    @property
    def key(self) -> str:
        seed_id = f"{self.network}.{self.station}.{self.location}.{self.channel}"
        return f"{seed_id} {self.derived.title}" if self.derived else seed_id

    @property
    def extents(self) -> list[tuple[int, int]]:
        """The first and last time of each file or derived segment."""
        pieces = self.derived.trace.segments if self.derived else self.waveforms
        return [(piece.start_ns, piece.end_ns) for piece in pieces]

    @property
    def rate_hz(self) -> float | None:
        pieces = self.derived.trace.segments if self.derived else self.waveforms
        return pieces[0].rate_hz if pieces else None

    def request(self, band: Band | None) -> TraceRequest:
        return TraceRequest(self.waveforms, band)

    @property
    def component(self) -> str:
        last = self.channel[-1:].upper()
        return _COMPONENT_OF.get(last, last)

    @property
    def title(self) -> str:
        if self.derived:
            return self.derived.title
        return " ".join(filter(None, (self.site, self.location, self.channel)))


@dataclass
class Site:
    """A station as the event sees it. `predicted` holds times by phase."""

    station: Station | None
    picks: list[Pick] = field(default_factory=list)
    distance_deg: float | None = None
    azimuth_deg: float | None = None
    predicted: dict[str, int] = field(default_factory=dict)
    marks: list[Mark] = field(default_factory=list)

    def picked(self, wave: str) -> int | None:
        return next((pick.time_ns for pick in self.picks if wave_type(pick.phase) == wave), None)

    def expected(self, wave: str) -> int | None:
        names = ("P", "PKPdf") if wave == "P" else ("S", "SKS")
        return next((self.predicted[name] for name in names if name in self.predicted), None)


def channel_lanes(session: Session) -> list[Lane]:
    """The channels that recorded the event; all of them if none did and it has no picks."""
    event, channels = session.event(), defaultdict(list)
    for waveform in sorted(session.project.all(Waveform), key=lambda waveform: waveform.start_ns):
        channels[waveform.seed_id].append(waveform)
    groups = list(channels.values())
    if event:
        during = [group for group in groups if any(overlaps(event, waveform) for waveform in group)]
        groups = during if during or session.picks() else groups
    lanes = []
    for group in groups:
        w = group[0]
        site = session.station_label(w.network, w.station, event.time_ns if event else w.start_ns)
        lanes.append(Lane(site, w.network, w.station, w.location, w.channel, tuple(group)))
    return lanes


def derived_lanes(session: Session) -> list[Lane]:
    """One that cannot be picked belongs to no station, and so shows no picks."""
    lanes = []
    for source in session.registry.all(TraceSource):
        with session.guard(source):
            for item in (
                session.call(source, session) if source.belongs_in(session.workspace) else ()
            ):
                network, code, location, channel = item.trace.seed_id.split(".")
                if item.pickable and item.trace.segments:
                    site = session.station_label(network, code, item.trace.segments[0].start_ns)
                    lanes.append(Lane(site, network, code, location, channel, derived=item))
                else:
                    lanes.append(Lane(f"({item.title})", "", "", derived=item))
    return lanes


def gather_sites(session: Session, channels: Sequence[Lane]) -> tuple[list[Lane], dict[str, Site]]:
    """All lanes, with one more for each station that has picks alone; and the sites by label."""
    index, event, lanes = session.stations(), session.event(), list(channels)
    sites: dict[str, Site] = {}
    by_code: dict[str, dict[str, Lane]] = defaultdict(dict)
    for lane in channels:
        by_code[lane.station.upper()][lane.site] = lane
        if lane.site not in sites:
            time_ns = event.time_ns if event else min(lane.extents, default=(0, 0))[0]
            sites[lane.site] = Site(index.find(lane.network, lane.station, time_ns).station)
    for pick in session.picks():
        label = session.station_label(pick.network, pick.station, pick.time_ns)
        # A blank network code on either side must not part a pick from its waveform.
        alike = by_code[pick.station.upper()].values()
        homes = [
            lane.site
            for lane in alike
            if lane.network == pick.network or not (lane.network and pick.network)
        ]
        if label not in sites and len(homes) == 1:
            label = homes[0]
        if label not in sites:
            sites[label] = Site(index.find(pick.network, pick.station, pick.time_ns).station)
            lanes.append(Lane(label, pick.network, pick.station))
        sites[label].picks.append(pick)
    if origin := session.origin():
        _place(session, origin, [site for site in sites.values() if site.station])
    placed = [site.station for site in sites.values() if site.station]
    for marker in session.registry.all(TraceMarks):
        with session.guard(marker):
            for mark in (
                session.call(marker, session, placed)
                if marker.belongs_in(session.workspace)
                else ()
            ):
                if mark.station_label in sites:
                    sites[mark.station_label].marks.append(mark)
    return lanes, sites


def _place(session: Session, origin: Origin, sites: list[Site]) -> None:
    stations = [site.station for site in sites if site.station]
    if not stations:
        return
    places = [s.latitude for s in stations], [s.longitude for s in stations]
    apart = separation(origin.latitude, origin.longitude, *places)
    for site, distance, azimuth in zip(
        sites, apart.distance_deg.tolist(), apart.azimuth_deg.tolist(), strict=True
    ):
        site.distance_deg, site.azimuth_deg = distance, azimuth
    if not (tables := session.models.tables(origin.model)):
        return
    picked = [{interpret(pick.phase).phase for pick in site.picks} for site in sites]
    phases = [*_MARKED, *sorted(set().union(*picked) - {"", *_MARKED})]
    times = predicted_times_s(origin, stations, phases, tables)
    for phase, row in zip(phases, times, strict=True):
        near, far = _MARKED.get(phase, (0, -1))
        usual = (apart.distance_deg >= near) & (apart.distance_deg <= far)
        for place in np.flatnonzero(np.isfinite(row)).tolist():
            if usual[place] or phase in picked[place]:
                sites[place].predicted[phase] = origin.time_ns + round(row[place] * NS)
