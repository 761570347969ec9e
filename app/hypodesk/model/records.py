"""What a project holds. Records never change: `dataclasses.replace` makes the next version."""

import hashlib
import uuid
from dataclasses import dataclass, field
from typing import Any, ClassVar, Literal

from hypodesk.earth.velocity import VelocityModel

LIVE_ORIGIN = "live"

Polarity = Literal["", "positive", "negative", "undecidable"]
Onset = Literal["", "impulsive", "emergent", "questionable"]


def new_id() -> str:
    return uuid.uuid4().hex[:16]


def content_id(*parts: object) -> str:
    """An id that is the same whenever the same thing is read."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def station_label(network: str, code: str) -> str:
    return f"{network}.{code}" if network else code


def component_of(channel: str) -> str:
    """The last letter of a channel code, with "Z", "N" and "E" standing for their kin.

    >>> [component_of(code) for code in ("sz", "HH1", "BHT", "XX.A..")]
    ['Z', 'N', 'E', 'Z']
    """
    last = channel.rpartition(".")[2][-1:].upper()
    return next(
        (own for own, kin in (("Z", "3VL"), ("N", "1RQ"), ("E", "2T")) if last in kin), last
    )


@dataclass(frozen=True, kw_only=True)
class Record:
    """Anything that a project stores. A plugin may subclass it, with a `kind` of its own.

    A record with an `event_id` belongs to that event and is deleted with it. An id need only be
    unique among the records of one kind and one event.
    """

    kind: ClassVar[str]
    replaced_on_import: ClassVar[bool] = False  # by a record of the same id from a file
    is_model: ClassVar[bool] = False  # of the Earth, and so of use with an example's data too
    id: str = field(default_factory=new_id)
    event_id: str = ""


@dataclass(frozen=True, kw_only=True)
class Channel:
    """One sensor component in one epoch. Dip is downwards from the horizontal."""

    location: str = ""
    code: str
    start_ns: int | None = None
    end_ns: int | None = None
    azimuth_deg: float | None = None
    dip_deg: float | None = None
    sensitivity: float | None = None
    sensitivity_unit: str = ""


@dataclass(frozen=True, kw_only=True)
class Station(Record):
    """One epoch of a site. `source` is the file it came from, which may hold its responses."""

    kind = "station"
    network: str = ""
    code: str
    latitude: float
    longitude: float
    elevation_m: float = 0.0
    start_ns: int | None = None
    end_ns: int | None = None
    channels: tuple[Channel, ...] = ()
    source: str = ""

    @property
    def label(self) -> str:
        return station_label(self.network, self.code)


@dataclass(frozen=True, kw_only=True)
class Waveform(Record):
    """Where one channel's samples lie on disk. The samples themselves stay there.

    `calibration` is the file's own figure for ground motion a count, as CSS and GSE give it.
    """

    kind = "waveform"
    replaced_on_import = True
    path: str
    format: str
    network: str = ""
    station: str
    location: str = ""
    channel: str = ""
    start_ns: int
    end_ns: int
    rate_hz: float
    calibration: float | None = None

    @property
    def seed_id(self) -> str:
        return f"{self.network}.{self.station}.{self.location}.{self.channel}"


@dataclass(frozen=True, kw_only=True)
class Event(Record):
    """`time_ns` places it in lists and among waveforms; the times that count are its origins'."""

    kind = "event"
    name: str
    time_ns: int
    description: str = ""
    event_type: str = ""
    preferred_origin_id: str = ""
    preferred_magnitude_id: str = ""
    synthetic: bool = False
    reviewed: bool = False


@dataclass(frozen=True, kw_only=True)
class Pick(Record):
    """A reading. `phase` is kept as it was written; an origin's arrival says how it was used.

    Uncertainties are standard deviations. `weight_code` is HYPO71's, from 0 (best) to 4.
    """

    kind = "pick"
    network: str = ""
    station: str
    location: str = ""
    channel: str = ""
    phase: str = ""
    time_ns: int
    uncertainty_s: float | None = None
    weight_code: int | None = None
    polarity: Polarity = ""
    onset: Onset = ""
    mode: Literal["", "manual", "automatic"] = ""
    author: str = ""
    filter: str = ""
    backazimuth_deg: float | None = None
    backazimuth_uncertainty_deg: float | None = None
    slowness_s_per_deg: float | None = None
    slowness_uncertainty_s_per_deg: float | None = None
    use_time: bool = True
    use_backazimuth: bool = True
    use_slowness: bool = True

    @property
    def station_label(self) -> str:
        return station_label(self.network, self.station)


@dataclass(frozen=True, kw_only=True)
class Suggestion(Pick):
    """A pick that a picker proposes. No locator and no export sees it until it is accepted."""

    kind = "suggestion"

    def accepted(self) -> Pick:
        return Pick(**vars(self))


@dataclass(frozen=True, kw_only=True)
class Arrival:
    """How a pick fits an origin. A weight of 0 means that the reading was not used."""

    pick_id: str
    phase: str = ""
    distance_deg: float | None = None
    azimuth_deg: float | None = None
    residual_s: float | None = None
    weight: float = 0.0
    backazimuth_residual_deg: float | None = None
    backazimuth_weight: float = 0.0
    slowness_residual_s_per_deg: float | None = None
    slowness_weight: float = 0.0
    note: str = ""


@dataclass(frozen=True)
class Ellipse:
    """Semi-axes of an epicentre's confidence region, and the azimuth of the longer."""

    major_km: float
    minor_km: float
    azimuth_deg: float
    confidence: float | None = 0.9


@dataclass(frozen=True, kw_only=True)
class Origin(Record):
    """A hypocentre. The one with the id `LIVE_ORIGIN` follows the picks.

    `basis` is a digest of all that the live origin was computed from. Uncertainties of depth and
    time are standard deviations. `order` is the place in the event's list.
    """

    kind = "origin"
    time_ns: int
    latitude: float
    longitude: float
    depth_km: float | None = None
    depth_fixed: bool = False
    depth_uncertainty_km: float | None = None
    time_uncertainty_s: float | None = None
    ellipse: Ellipse | None = None
    rms_s: float | None = None
    n_used: int | None = None
    gap_deg: float | None = None
    method: str = ""
    model: str = ""
    ellipticity_corrected: bool = True
    elevation_corrected: bool = True
    author: str = ""
    arrivals: tuple[Arrival, ...] = ()
    warnings: tuple[str, ...] = ()
    basis: str = ""
    order: int = 0

    @property
    def label(self) -> str:
        if self.id == LIVE_ORIGIN:
            return "Live"
        return self.author or f"{self.method.capitalize() or 'Origin'} {self.order + 1}"


@dataclass(frozen=True, kw_only=True)
class Amplitude(Record):
    """A reading under its IASPEI name, "IAML" or "IAMs_20". `time_ns` is the swing's middle."""

    kind = "amplitude"
    network: str = ""
    station: str
    location: str = ""
    channel: str = ""
    name: str
    time_ns: int
    amplitude_nm: float
    period_s: float | None = None
    mode: Literal["", "manual", "automatic"] = ""
    use: bool = True


@dataclass(frozen=True, kw_only=True)
class StationMagnitude:
    """What one amplitude gives; where it gives nothing, `note` says why."""

    amplitude_id: str
    value: float | None = None
    used: bool = False
    note: str = ""


@dataclass(frozen=True, kw_only=True)
class Magnitude(Record):
    """One that is computed from the event's amplitudes has `readings`, and follows them."""

    kind = "magnitude"
    value: float
    magnitude_type: str = ""
    uncertainty: float | None = None
    n_stations: int | None = None
    readings: tuple[StationMagnitude, ...] = ()
    origin_id: str = ""
    author: str = ""


@dataclass(frozen=True, kw_only=True)
class Original(Record):
    """An event as it was imported, so that an export keeps what no record has a field for."""

    kind = "original"
    quakeml: str


@dataclass(frozen=True, kw_only=True)
class SavedModel(Record):
    """A user's velocity model, copied into the project. Its id is the model's name."""

    kind = "velocity_model"
    replaced_on_import = is_model = True
    model: VelocityModel


@dataclass(frozen=True, kw_only=True)
class Setting(Record):
    """Named JSON values, such as the parameters of a method."""

    kind = "setting"
    values: dict[str, Any]
