"""Synthetic analogues of two of Jih's events, whose picks are not published with his paper.

The sources are where he gives them. The stations, the crusts and the times are invented.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hypodesk.earth import RADIUS_KM, destination, layered_model, separation
from hypodesk.model import NS, Event, Origin, Pick, Record, SavedModel, Setting, Station, parse_time
from hypodesk.model.sub_networks import SubNetwork
from hypodesk_plugins.location.case import LOCATOR_SETTING
from hypodesk_plugins.location.records import reference_setting

_VP_VS = 1.75
# Latitudes and longitudes, all on land.
_MAINLAND = (
    (23.42, 116.62), (23.75, 117.42), (24.12, 117.60), (24.45, 118.08), (24.52, 117.10),
    (24.93, 118.58), (25.10, 117.02), (25.35, 118.25), (25.45, 119.00), (25.97, 117.38),
    (26.08, 119.28), (24.30, 116.15),
)  # fmt: skip
_ISLAND = (
    (22.02, 120.75), (22.37, 120.63), (22.75, 121.10), (22.82, 120.35), (23.02, 120.22),
    (23.10, 121.33), (23.50, 120.43), (23.52, 120.81), (23.88, 120.90), (23.98, 121.58),
)  # fmt: skip


@dataclass(frozen=True)
class _Crust:
    moho_km: float
    vp_km_s: float
    pn_km_s: float

    def times_s(self, distance_km: float, depth_km: float) -> dict[str, float]:
        """Of the direct wave, and of the head wave along the Moho of a round Earth."""
        along = (1 - self.moho_km / RADIUS_KM) / self.pn_km_s
        delay = (2 * self.moho_km - depth_km) * (self.vp_km_s**-2 - along**2) ** 0.5
        direct = float(np.hypot(distance_km, depth_km)) / self.vp_km_s
        return {"Pg": direct, "Pn": distance_km * along + delay}

    def saved(self, name: str) -> SavedModel:
        vp = [self.vp_km_s, self.pn_km_s]
        return SavedModel(
            id=name, model=layered_model(name, [0, self.moho_km], vp, [v / _VP_VS for v in vp])
        )


def _event(id: str, name: str, truth: Origin, method: str) -> Iterator[Record]:
    description = "Invented stations and times"
    yield Event(id=id, name=name, time_ns=truth.time_ns, description=description, synthetic=True)
    yield truth
    yield reference_setting(id, truth.id)
    yield Setting(id=LOCATOR_SETTING, event_id=id, values={"id": method})
    yield Setting(id=f"locator:{method}", event_id=id, values={"depth_km": truth.depth_km})


def _truth(event_id: str, time: str, latitude: float, longitude: float, depth_km: float) -> Origin:
    return Origin(
        id="truth",
        event_id=event_id,
        time_ns=parse_time(time),
        latitude=latitude,
        longitude=longitude,
        depth_km=depth_km,
        depth_fixed=True,
        author="Truth",
    )


def _pick(truth: Origin, station: Station, crust: _Crust, error_s: float) -> Pick:
    apart = separation(truth.latitude, truth.longitude, station.latitude, station.longitude)
    times = crust.times_s(float(apart.distance_km), truth.depth_km or 0.0)
    phase, travel = min(times.items(), key=lambda item: item[1])
    return Pick(
        id=station.code,
        event_id=truth.event_id,
        network=station.network,
        station=station.code,
        phase=phase,
        time_ns=truth.time_ns + round((travel + error_s) * 100) * NS // 100,
    )


def salmon(folder: Path) -> Iterator[Record]:
    """An explosion with stations on the land side, under a crust that varies with direction."""
    random = np.random.default_rng(1964)
    truth = _truth("salmon", "1964-10-22T16:00:00", 31.1421, -89.5699, 0.8)
    yield from _event("salmon", "Salmon analogue (synthetic)", truth, "yzx")
    for number in range(36):
        azimuth = -85 + 170 * (number * 0.618 % 1)
        distance_km = 130 + 900 * (number / 35) ** 1.3
        latitude, longitude = map(
            float, destination(truth.latitude, truth.longitude, distance_km, azimuth)
        )
        code = f"S{number + 1:02d}"
        station = Station(id=code, network="SY", code=code, latitude=latitude, longitude=longitude)
        crust = _Crust(40, 6.2, 8.2 + 0.04 * np.sin(np.radians(2 * azimuth)))
        yield station
        yield _pick(truth, station, crust, random.normal(0, 0.3))


def taiwan_strait(folder: Path) -> Iterator[Record]:
    """Two networks: one on a fast crust, and one on a slow crust whose clock is a second late."""
    random = np.random.default_rng(1994)
    truth = _truth("taiwan-strait", "1994-09-16T06:20:18", 22.52, 118.75, 13.0)
    yield from _event(truth.event_id, "Taiwan Strait analogue (synthetic)", truth, "geiger")
    sides = (
        ("FA", "fast side", _MAINLAND, _Crust(30, 6.3, 8.25), 0.0),
        ("SL", "slow side", _ISLAND, _Crust(38, 5.7, 7.7), 1.0),
    )
    for order, (network, name, places, crust, clock_s) in enumerate(sides):
        stations = [
            Station(
                id=f"{network}{n}",
                network=network,
                code=f"{network[0]}{n:02d}",
                latitude=a,
                longitude=b,
            )
            for n, (a, b) in enumerate(places, start=1)
        ]
        labels = tuple(station.label for station in stations)
        yield crust.saved(name)
        yield SubNetwork(
            id=network, event_id=truth.event_id, name=network, stations=labels, order=order
        )
        for station in stations:
            yield station
            yield _pick(truth, station, crust, clock_s + random.normal(0, 0.1))
