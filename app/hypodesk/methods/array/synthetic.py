"""Synthetic plane waves across an array, with onsets and slownesses that are known exactly."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hypodesk.earth import destination
from hypodesk.earth.geodesy import Floats, floats
from hypodesk.methods.array.geometry import Geometry
from hypodesk.methods.array.steering import Slowness, delays_s
from hypodesk.methods.signal.synthetic import coloured_noise, onset_pulse
from hypodesk.model import Station


@dataclass(frozen=True)
class PlaneWave:
    """`onset_s` is at the array's centre."""

    onset_s: float
    slowness: Slowness
    amplitude: float = 1.0
    frequency_hz: float = 1.5


def l_shaped_array(
    latitude: float, longitude: float, prefix: str = "GB", count: int = 10, spacing_km: float = 2.5
) -> list[Station]:
    """Two square arms from a corner, as at Gauribidanur. The stations are invented."""
    stations = []
    for arm, azimuth in (("R", 122.0), ("B", 32.0)):
        for number in range(1, count + 1):
            place = destination(latitude, longitude, number * spacing_km, azimuth)
            stations.append(
                Station(
                    id=f"synthetic-{prefix}{arm}{number}",
                    network="XX",
                    code=f"{prefix}{arm}{number:02d}",
                    latitude=round(float(place[0]), 6),
                    longitude=round(float(place[1]), 6),
                )
            )
    return stations


def plane_waves(
    geometry: Geometry,
    waves: Sequence[PlaneWave],
    time_s: Floats,
    noise: float,
    random: np.random.Generator,
    surface_km_s: float | None = None,
) -> Floats:
    """(elements, times), with noise of this deviation that no two elements share."""
    rate_hz = 1 / (time_s[1] - time_s[0])
    samples = noise * floats(
        [coloured_noise(time_s.size, rate_hz, 0.4, 3.0, random) for _ in geometry.names]
    )
    for wave in waves:
        delays = delays_s(geometry, wave.slowness.east, wave.slowness.north, surface_km_s)
        samples += wave.amplitude * onset_pulse(
            time_s - wave.onset_s - delays[:, None], wave.frequency_hz
        )
    return samples
