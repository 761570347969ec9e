"""What stations would record of an invented event: true onsets, noisy picks and waveforms."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from hypodesk.earth import KM_PER_DEG, TravelTimes, separation
from hypodesk.methods.location import predicted_times_s
from hypodesk.methods.network.detection import station_threshold
from hypodesk.methods.network.sight import S_ERROR_RATIO
from hypodesk.methods.network.stations import Scenario
from hypodesk.methods.signal.synthetic import (
    BodyWaves,
    coloured_noise,
    strike_slip_motion,
    three_components,
)
from hypodesk.model import NS, Origin, Pick, Segment, Station, Trace

_LOCAL_KM = 600.0
_READABLE = 0.75  # P's height over the noise from peak to peak
_GRID_S = 10  # records start on it, so that their start says little of the origin time


@dataclass(frozen=True)
class Onsets:
    """At one station. The times are by its own clock, which is `clock_s` late."""

    station: str
    p_ns: int
    s_ns: int
    clock_s: float
    distance_km: float
    azimuth_deg: float
    p_nm: float


def true_onsets(
    truth: Origin,
    magnitude: float,
    stations: Sequence[Station],
    clocks_s: Sequence[float],
    tables: TravelTimes,
    faster: float = 1.0,
) -> list[Onsets]:
    """The first P and S, in the model with all its velocities times `faster`.

    Sizes follow the magnitude scales of the detection maps, so stations beyond 100° have none.
    """
    times_s = predicted_times_s(truth, stations, ("P", "S"), tables) / faster + clocks_s
    places = [s.latitude for s in stations], [s.longitude for s in stations]
    apart = separation(truth.latitude, truth.longitude, *places)
    unit = Scenario(depth_km=truth.depth_km or 0.0, snr=1.0)
    height_nm = 10 ** (magnitude - station_threshold(apart.distance_km, 1.0, unit)) / 2
    height_nm /= np.where(apart.distance_km < _LOCAL_KM, 2, 1)  # ML rests on S, and mb on P
    return [
        Onsets(
            stations[n].code,
            p_ns=truth.time_ns + round(times_s[0, n] * NS),
            s_ns=truth.time_ns + round(times_s[1, n] * NS),
            clock_s=clocks_s[n],
            distance_km=float(apart.distance_km[n]),
            azimuth_deg=float(apart.azimuth_deg[n]),
            p_nm=float(height_nm[n]),
        )
        for n in np.flatnonzero(np.isfinite(times_s).all(axis=0) & (height_nm > 0)).tolist()
    ]


def is_readable(onsets: Onsets, noise_nm: float) -> bool:
    return onsets.p_nm > _READABLE * noise_nm


def noisy_picks(
    onsets: Onsets, network: str, event_id: str, error_s: float, random: np.random.Generator
) -> Iterator[Pick]:
    """P with a Gaussian error of `error_s`, and S with a larger one."""
    for phase, time_ns, sigma in (
        ("P", onsets.p_ns, error_s),
        ("S", onsets.s_ns, S_ERROR_RATIO * error_s),
    ):
        yield Pick(
            event_id=event_id,
            network=network,
            station=onsets.station,
            phase=phase,
            time_ns=round(time_ns + round(random.normal(0, sigma) * NS), -6),
            uncertainty_s=sigma or None,
            mode="automatic",
            author="synthetic",
        )


def seismograms(
    onsets: Onsets,
    seed_stem: str,
    strike_deg: float,
    noise_nm: float,
    random: np.random.Generator,
) -> Iterator[Trace]:
    """Three components in nm, whose periods grow with the distance.

    `seed_stem` is the SEED id up to the channel; `noise_nm` is from peak to peak.
    """
    stretch = float(np.clip(np.sqrt(onsets.distance_km / 60), 1, 8))
    band, rate_hz = ("HH", 100.0) if stretch < 2.5 else ("BH", 40.0 if stretch < 5 else 20.0)
    start_ns = (onsets.p_ns - round(12 * stretch * NS)) // (_GRID_S * NS) * (_GRID_S * NS)
    p_s, s_s = (onsets.p_ns - start_ns) / NS, (onsets.s_ns - start_ns) / NS
    time_s = np.arange(round((s_s + 25 * stretch) * rate_hz)) / rate_hz
    azimuth = float(np.radians(onsets.azimuth_deg))
    incidence = np.radians(35 - 20 * min(onsets.distance_km / (90 * KM_PER_DEG), 1))
    motion = strike_slip_motion(azimuth, np.radians(strike_deg))
    waves = BodyWaves(p_s, s_s, azimuth, incidence, motion, stretch)
    for letter, own in zip("ZNE", three_components(waves, time_s, rate_hz, random), strict=True):
        noise = coloured_noise(time_s.size, rate_hz, 0.3 / stretch, 20 / stretch, random)
        samples = (onsets.p_nm * own + noise_nm / 4 * noise).astype(np.float32)
        yield Trace(f"{seed_stem}{band}{letter}", (Segment(start_ns, rate_hz, samples),))
