"""The examples of the Design workspace."""

from dataclasses import replace
from pathlib import Path

from hypodesk.io import read_file
from hypodesk.methods.network import Scenario
from hypodesk.model import Record, Setting, Station
from hypodesk_plugins.network.generators import Icosahedron, generate
from hypodesk_plugins.network.records import design_of, zone_of
from hypodesk_plugins.network.state import VIEW, Aim, Band, setting_of
from hypodesk_resources import resource


def _stations(name: str) -> list[Station]:
    return read_file(resource(name)).of(Station)


def burmin(folder: Path) -> list[Record]:
    design = replace(
        generate(Icosahedron(level=4, latitude=35, longitude=30)), name="Burmin's 2,562 stations"
    )
    view = Setting(id=VIEW, values={"opening": "globe"})
    return [design, view, setting_of(Scenario(magnitude=4.5, timing_s=1.0))]


def kara_sea(folder: Path) -> list[Record]:
    """The stations that recorded the event of 1997. Their noise is assumed, not measured."""
    stations = _stations("kara_sea_1997_stations.csv")
    return [
        *stations,
        design_of("Stations of 1997", stations),
        zone_of("target", [(70.2, 53.0), (69.8, 66.0), (73.6, 79.0), (77.3, 71.0), (74.5, 52.0)]),
        setting_of(Scenario(magnitude=4.5, depth_km=0.0, depth_known=True, timing_s=1.0)),
        setting_of(Aim(land_only=True, spacing_km=100.0)),
        Setting(id=VIEW, values={"score": "epicentre"}),
    ]


def arrays(folder: Path) -> list[Record]:
    names = {"yka": "Yellowknife (YKA)", "wra": "Warramunga (WRA)", "eka": "Eskdalemuir (EKA)"}
    designs = (
        replace(design_of(name, _stations(f"array_{code}.csv")), id=code, order=order)
        for order, (code, name) in enumerate(names.items())
    )
    return [
        *designs,
        setting_of(Band(0.5, 2.0, 0.3)),
        setting_of(Scenario(magnitude=1.5, depth_km=5.0, timing_s=0.05)),
        Setting(id=VIEW, values={"current": "yka", "opening": "array"}),
    ]
