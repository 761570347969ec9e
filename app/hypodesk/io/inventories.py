"""Station metadata in any of ObsPy's formats."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from hypodesk import __version__, lazy
from hypodesk.io.atomic import replacing
from hypodesk.io.bundle import Bundle
from hypodesk.io.obspy_bridge import literal, nanoseconds, number, obspy_session, utc
from hypodesk.model import Channel, Station
from hypodesk.model.stations import station_id

_UNKNOWN_ELEVATION_M = 123456.0  # ObsPy's mark for a format that has no coordinates


def read_inventory(path: Path, format: str, bundle: Bundle) -> None:
    with obspy_session() as said:
        inventory = lazy.load("obspy").read_inventory(literal(path), format=format)
    for text in said:
        bundle.warn(text)
    for station in stations_from_inventory(inventory, str(bundle.path.resolve())):
        if station.elevation_m == _UNKNOWN_ELEVATION_M:
            bundle.warn(f"{station.label} has no coordinates in this format, and is left out")
        else:
            bundle.records.append(station)


def stations_from_inventory(inventory: Any, source: str = "") -> list[Station]:
    """A record for each station epoch of an ObsPy Inventory."""
    return [
        Station(
            id=station_id(network.code, site.code, nanoseconds(site.start_date)),
            network=network.code,
            code=site.code,
            latitude=float(site.latitude),
            longitude=float(site.longitude),
            elevation_m=number(site.elevation) or 0.0,
            start_ns=nanoseconds(site.start_date),
            end_ns=nanoseconds(site.end_date),
            channels=tuple(_channel(channel) for channel in site),
            source=source,
        )
        for network in inventory
        for site in network
    ]


def _channel(channel: Any) -> Channel:
    sensitivity = channel.response.instrument_sensitivity if channel.response else None
    return Channel(
        location=channel.location_code,
        code=channel.code,
        start_ns=nanoseconds(channel.start_date),
        end_ns=nanoseconds(channel.end_date),
        azimuth_deg=number(channel.azimuth),
        dip_deg=number(channel.dip),
        sensitivity=number(sensitivity.value) if sensitivity else None,
        sensitivity_unit=(sensitivity.input_units or "") if sensitivity else "",
    )


def write_stationxml(stations: Iterable[Station], path: Path) -> None:
    """Sites and their epochs. Channels and responses stay in the files they came from."""
    classes = lazy.load("obspy.core.inventory")
    networks: dict[str, list[Any]] = {}
    for station in sorted(stations, key=lambda station: station.label):
        site = classes.Station(
            station.code, station.latitude, station.longitude, station.elevation_m
        )
        site.site = classes.Site(name=station.code)
        site.start_date = None if station.start_ns is None else utc(station.start_ns)
        site.end_date = None if station.end_ns is None else utc(station.end_ns)
        networks.setdefault(station.network, []).append(site)
    inventory = classes.Inventory(
        [classes.Network(code, sites) for code, sites in networks.items()],
        source=f"Hypodesk {__version__}",
    )
    with replacing(path) as draft, obspy_session():
        inventory.write(str(draft), format="STATIONXML")
