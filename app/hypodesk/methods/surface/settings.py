"""How a synthetic is made and compared."""

from dataclasses import dataclass
from typing import Literal

from hypodesk.model.parameters import ParameterError, parameter


@dataclass(frozen=True)
class RayleighSettings:
    arc: Literal["minor", "major"] = parameter(
        "minor", "Arc", help="the short way round (R1) or the long way (R2)"
    )
    crossings: Literal["exact", "segments"] = parameter(
        "exact", "Crossings", help="cut the path at the borders, or into the paper's 5° segments"
    )
    low_hz: float = parameter(
        0.0045, "Band from", unit="Hz", minimum=0.001, maximum=1, help="the band's lower end"
    )
    high_hz: float = parameter(
        0.03, "Band to", unit="Hz", minimum=0.001, maximum=1, help="the band's upper end"
    )
    bands: int = parameter(
        11, "Bands in eq. 5", minimum=1, maximum=200, help="the number of wave packets summed"
    )
    instrument: Literal["none", "80-90", "15-80", "periods", "station"] = parameter(
        "none",
        "Instrument",
        help="none (ground displacement), the paper's two seismographs by their periods in s, "
        "one of any two periods, or the station's own response",
    )
    seismometer_s: float = parameter(
        30.0, "Seismometer", unit="s", minimum=0.01, maximum=1000, help="its free period"
    )
    galvanometer_s: float = parameter(
        100.0, "Galvanometer", unit="s", minimum=0.01, maximum=1000, help="its free period"
    )
    gain: bool = parameter(
        False,
        "Apply its gain too",
        help="shape the spectrum by the instrument's gain; the paper applies only its delay",
    )
    record_is: Literal["counts", "displacement", "velocity", "acceleration"] = parameter(
        "counts",
        "Record is in",
        help="counts are corrected by the station's response, and without one are taken as "
        "displacement; the others are already corrected",
    )
    fastest_km_s: float = parameter(
        4.5, "Window from", unit="km/s", minimum=0.5, maximum=15, help="opens the window compared"
    )
    slowest_km_s: float = parameter(
        3.0, "Window to", unit="km/s", minimum=0.5, maximum=15, help="closes the window compared"
    )

    def require_sound(self) -> None:
        if self.high_hz < 1.05 * self.low_hz:
            raise ParameterError("The band's upper end must be at least 5% above its lower end.")
        if self.fastest_km_s <= self.slowest_km_s:
            raise ParameterError("The window must open at a higher velocity than it closes.")

    @property
    def step_s(self) -> float:
        """One second, or the power of two below it that samples the band well."""
        step = 1.0
        while step * self.high_hz > 1 / 8:
            step /= 2
        return step
