"""The map panel, with the layer of stations and a tool to measure with."""

from typing import Any

from hypodesk.core import Command, MapLayer, MapTool, Panel, Plugin, Topic
from hypodesk.model import Origin, Pick, Station, Waveform

PROJECTION_TITLES = {"equidistant": "Equidistant", "globe": "Globe", "world": "World"}
_PANEL = f"{__name__}.panels.map:MapPanel"


def _command(id: str, title: str, method: str, group: int, *keys: str, **options: Any) -> Command:
    code = f"{_PANEL}.{method}"
    return Command(
        f"map.{id}", title, code, menu="Map", group=group, keys=keys, panel="map", **options
    )


plugin = Plugin(
    "Map",
    description="An offline map that draws the layers and tools of all plugins",
    contributions=(
        Panel("map", "Map", _PANEL),
        MapLayer(
            "all-stations",
            "Other stations",
            f"{__name__}.stations:other_stations",
            order=10,
            hidden_in=("design",),
            watches=(Station, Topic.EVENT),
        ),
        MapLayer(
            "stations",
            "Stations of the event",
            f"{__name__}.stations:event_stations",
            order=60,
            hidden_in=("design",),
            watches=(Station, Pick, Origin, Waveform, Topic.SELECTION),
        ),
        MapTool(
            "measure",
            "Measure",
            f"{__name__}.measure:Measure",
            icon="mdi6.ruler",
            hint="Drag from one point to another",
        ),
        _command("fit", "Fit the stations and origins", "fit", 10, "Home"),
        _command("epicentre", "Zoom to the epicentre", "zoom_to_epicentre", 10, "E"),
        _command("centre", "Centre on the pointer", "centre_on_pointer", 10, "C"),
        _command("zoom_in", "Zoom the map in", "zoom", 10, "+", "=", arguments=(1.5,)),
        _command("zoom_out", "Zoom the map out", "zoom", 10, "-", arguments=(1 / 1.5,)),
        *(
            _command(
                kind,
                f"{title} map",
                "set_projection",
                20,
                arguments=(kind,),
                checked=f"{_PANEL}.has_projection",
            )
            for kind, title in PROJECTION_TITLES.items()
        ),
    ),
)
