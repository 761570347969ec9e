"""What the Array workspace keeps in a project."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from hypodesk.core import parameter
from hypodesk.earth.tabulate import MAX_DEPTH_KM
from hypodesk.methods.array import Arms, Calibration, Slowness, Uncertainty
from hypodesk.methods.signal import Band
from hypodesk.model import Record
from hypodesk.model.records import station_label

Arm = Literal["", "R", "B"]


@dataclass(frozen=True)
class Element:
    """A station of an array. With `use` None it is in use unless it is flagged."""

    label: str
    arm: Arm = ""
    use: bool | None = None
    flipped: bool = False


@dataclass(frozen=True, kw_only=True)
class SeismicArray(Record):
    """`network` and `code` name the station at its centre, which its beams and picks belong to.

    An array that was found from the stations is stored only once it is edited or read.
    """

    kind = "array"
    network: str = ""
    code: str
    latitude: float
    longitude: float
    elevation_m: float = 0.0
    elements: tuple[Element, ...] = ()
    straight_arms: bool = False
    calibration: Calibration = field(default_factory=Calibration)

    def arms(self, labels: Sequence[str]) -> Arms:
        arm_of = {element.label: element.arm for element in self.elements}
        red, blue = (np.array([arm_of.get(label) == arm for label in labels]) for arm in "RB")
        return Arms(red, blue, self.straight_arms)

    @property
    def label(self) -> str:
        return station_label(self.network, self.code)


@dataclass(frozen=True, kw_only=True)
class Reading(Record):
    """What lies behind the direction on the pick of the same id: its window, before calibration."""

    kind = "array_reading"
    array_id: str
    start_ns: int
    end_ns: int
    slowness: Slowness
    uncertainty: Uncertainty


@dataclass(frozen=True)
class Processing:
    low_hz: float = parameter(0.5, "Band from", unit="Hz", minimum=0.001, maximum=500)
    high_hz: float = parameter(2.0, "Band to", unit="Hz", minimum=0.002, maximum=1000)
    zero_phase: bool = parameter(
        False, "Zero-phase filter", help="It keeps the shape of a pulse, but rings before an onset"
    )
    equalise: bool = parameter(
        False, "Equalise amplitudes", help="Scale the elements to one size in the main arrival"
    )
    elevations: bool = parameter(False, "Allow for elevations", help="Delay the higher elements")
    rock_km_s: float = parameter(
        5.0,
        "Rock velocity",
        help="Under the array; it turns the elements' heights into delays",
        unit="km/s",
        minimum=0.2,
        maximum=10,
    )
    average_s: float = parameter(
        1.0,
        "TAP average",
        help="The time over which the product of the partial sums is averaged",
        unit="s",
        minimum=0.01,
        maximum=100,
    )
    site_s_per_deg: float = parameter(
        0.5,
        "Site error",
        help="How far structure under the array may bend a wave. It widens what Accept stores.",
        unit="s/deg",
        minimum=0,
        maximum=20,
    )
    match_responses: bool = parameter(
        True,
        "Match responses",
        help="Correct unlike instruments to the commonest one, where their responses are known",
    )

    def __post_init__(self) -> None:
        Band(self.low_hz, self.high_hz)

    @property
    def surface_km_s(self) -> float | None:
        return self.rock_km_s if self.elevations else None

    @property
    def band(self) -> Band:
        return Band(self.low_hz, self.high_hz, self.zero_phase)


@dataclass(frozen=True)
class DepthChoice:
    depth_km: float | None = parameter(
        None,
        "Fix depth",
        help="Otherwise the catalogue's depth is used, or later phases give one",
        unit="km",
        minimum=0,
        maximum=MAX_DEPTH_KM,
    )
    solve: bool = parameter(
        False, "Solve for depth", help="From later phases, even if the catalogue has a depth"
    )


@dataclass(frozen=True)
class AzimuthRange:
    """Clockwise from the first to the second.

    >>> 5 in AzimuthRange(350, 20), 180 in AzimuthRange(350, 20), 180 in AzimuthRange()
    (True, False, True)
    """

    from_deg: float = parameter(0.0, "Back-azimuth from", unit="°", minimum=0, maximum=360)
    to_deg: float = parameter(360.0, "to", unit="°", minimum=0, maximum=360)

    def __contains__(self, backazimuth_deg: float) -> bool:
        width = (self.to_deg - self.from_deg) % 360 or 360
        return (backazimuth_deg - self.from_deg) % 360 <= width
