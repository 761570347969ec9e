"""The rows of the viewer: recorded channels, their rotations, and what plugins derive."""

from dataclasses import dataclass, replace

from hypodesk.core import DerivedTrace, Session, TraceRequest, TraceSource
from hypodesk.core.sensors import Sensor
from hypodesk.methods.signal import Band
from hypodesk.methods.signal.components import ComponentError
from hypodesk.model import Waveform
from hypodesk.model.records import component_of


@dataclass(frozen=True)
class Lane:
    """One row: a channel, a plugin's derived trace, or a station that has only picks."""

    site: str
    network: str
    station: str
    location: str = ""
    channel: str = ""
    source: TraceRequest | None = None
    derived: DerivedTrace | None = None
    remark: str = ""

    @property
    def waveforms(self) -> tuple[Waveform, ...]:
        return self.source.waveforms if self.source else ()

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

    def request(self, band: Band | None) -> TraceRequest | None:
        return self.source and replace(self.source, band=band)

    @property
    def component(self) -> str:
        return component_of(self.channel)

    @property
    def title(self) -> str:
        if self.derived:
            return self.derived.title
        return " ".join(filter(None, (self.site, self.location, self.channel)))


def sensor_lanes(
    sensor: Sensor,
    motion: str = "",
    system: str = "",
    backazimuth_deg: float | None = None,
    incidence_deg: float | None = None,
) -> list[Lane]:
    """As recorded, or rotated into a system; where that cannot be done, the first row says why.

    The angles are taken to the degree, so that not every small move of the origin is a reload.
    """
    requests, remark = sensor.requests(motion), ""
    try:
        if system and system != "ZNE" and backazimuth_deg is None:
            raise ComponentError("it needs an origin and the station's position")
        if system:
            angles = round(backazimuth_deg or 0), round(incidence_deg or 0)
            requests = sensor.rotated(system, *angles, motion)
            remark = "orientation assumed from the channel codes" * sensor.orientation_is_assumed
    except ComponentError as error:
        remark = f"not rotated: {error}"
    lanes: list[Lane] = []
    for request in requests:
        head = request.waveforms[0]
        channel = request.name.rpartition(".")[2] or head.channel
        codes = head.network, head.station, head.location, channel
        lanes.append(Lane(sensor.label, *codes, request, remark="" if lanes else remark))
    return lanes


def derived_lanes(session: Session) -> list[Lane]:
    """One that cannot be picked belongs to no station, and so shows no picks."""
    lanes = []
    for source in session.registry.all(TraceSource):
        if not source.belongs_in(session.workspace):
            continue
        with session.guard(source):
            for item in session.call(source, session):
                network, code, location, channel = item.trace.seed_id.split(".")
                if item.pickable and item.trace.segments:
                    site = session.station_label(network, code, item.trace.segments[0].start_ns)
                    lanes.append(Lane(site, network, code, location, channel, derived=item))
                else:
                    lanes.append(Lane(f"({item.title})", "", "", derived=item))
    return lanes
