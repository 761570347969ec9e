"""What a scan can be told."""

from dataclasses import dataclass

from hypodesk.core import parameter
from hypodesk.methods.signal import Band


@dataclass(frozen=True)
class ScanSettings:
    low_hz: float = parameter(0.5, "Band from", unit="Hz", minimum=0.001, maximum=500)
    high_hz: float = parameter(2.0, "Band to", unit="Hz", minimum=0.002, maximum=1000)
    max_slowness: float = parameter(
        36.0,
        "Greatest slowness",
        help="36 takes in Lg; sound in air has 330",
        unit="s/deg",
        minimum=0.1,
        maximum=1000,
    )
    false_alarms: float = parameter(
        0.1,
        "False alarms",
        help="The most that steady Gaussian noise should raise; it sets the thresholds",
        unit="a day",
        minimum=1e-6,
        maximum=1e4,
    )
    length: float = parameter(
        0.0,
        "Window (0: auto)",
        help="With 0, its length follows from the band and the array's aperture",
        unit="s",
        minimum=0,
        maximum=300,
    )

    def __post_init__(self) -> None:
        Band(self.low_hz, self.high_hz)
