"""Seismographs, as functions from frequency in Hz to their response to displacement."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hypodesk.earth.geodesy import Floats
from hypodesk.errors import HypodeskError
from hypodesk.methods.surface.settings import RayleighSettings

Complexes = NDArray[np.complex128]
Response = Callable[[Floats], Complexes]

_PAPER_PERIODS_S = {"80-90": (80.0, 90.0), "15-80": (15.0, 80.0)}


def galvanometric(seismometer_s: float, galvanometer_s: float) -> Response:
    """Both parts critically damped and not coupled: the paper gives no damping.

    With equal periods, the trace leads the ground by a quarter of a cycle at that period:

    >>> print(np.angle(galvanometric(80, 80)(np.array([1 / 80])), deg=True).round())
    [90.]
    """

    def response(frequency_hz: Floats) -> Complexes:
        s = 1j * frequency_hz
        return np.asarray(s**3 / ((s + 1 / seismometer_s) * (s + 1 / galvanometer_s)) ** 2)

    return response


@dataclass(frozen=True, eq=False)
class Instrument:
    """A response across a band: its phase lag in radians, and its gain, which peaks at 1."""

    frequency_hz: Floats
    lag: Floats
    gain: Floats

    def lag_at(self, frequency_hz: Floats) -> Floats:
        return np.interp(frequency_hz, self.frequency_hz, self.lag)

    def gain_at(self, frequency_hz: Floats) -> Floats:
        return np.interp(frequency_hz, self.frequency_hz, self.gain)

    def group_delay_s(self, frequency_hz: Floats) -> Floats:
        slope = np.gradient(self.lag, 2 * np.pi * self.frequency_hz, edge_order=2)
        return np.interp(frequency_hz, self.frequency_hz, slope)


def chosen_instrument(settings: RayleighSettings, station: Response | None = None) -> Instrument:
    frequency = np.geomspace(settings.low_hz, settings.high_hz, 256)
    if settings.instrument == "none":
        values = np.ones(frequency.size, dtype=complex)
    elif settings.instrument != "station":
        own = settings.seismometer_s, settings.galvanometer_s
        values = galvanometric(*_PAPER_PERIODS_S.get(settings.instrument, own))(frequency)
    elif station:
        values = station(frequency)
    else:
        raise HypodeskError(
            "The station's response is not known: give its StationXML, or take another instrument."
        )
    if not (np.isfinite(values).all() and values.all()):
        raise HypodeskError("The instrument has no response in this band.")
    gain = np.abs(values) / np.abs(values).max() if settings.gain else np.ones(frequency.size)
    return Instrument(frequency, -np.unwrap(np.angle(values)), gain)
