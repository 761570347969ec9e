"""Locating: the origin that follows the picks, its panels and layers, and `hypodesk locate`."""

from hypodesk.core import (
    Column,
    Command,
    Locator,
    MapLayer,
    Panel,
    Plugin,
    Service,
    Subcommand,
    Topic,
    Workspace,
)
from hypodesk.model import Event, Origin, Pick, Station

_PANELS, _EDITS = f"{__name__}.panels", f"{__name__}.edits"

plugin = Plugin(
    "Location",
    description="Geiger's locator, the arrivals, residuals and origins, and the subcommand locate",
    contributions=(
        Locator(
            "geiger",
            "Geiger",
            "hypodesk.methods.location:locate_geiger",
            parameters="hypodesk.methods.location:GeigerParameters",
        ),
        Service("live-location", "Live location", f"{__name__}.live:LiveLocation"),
        Panel("location", "Location", f"{_PANELS}.location:LocationPanel"),
        Panel("arrivals", "Arrivals", f"{_PANELS}.arrivals:ArrivalsPanel"),
        Panel("residuals", "Residuals", f"{_PANELS}.residuals:ResidualsPanel"),
        Panel("origins", "Origins", f"{_PANELS}.origins:OriginsPanel"),
        MapLayer(
            "events",
            "Other events",
            f"{__name__}.layers:other_events",
            order=20,
            watches=(Event, Topic.EVENT),
        ),
        MapLayer(
            "paths",
            "Paths to the stations",
            f"{__name__}.layers:paths",
            order=30,
            watches=(Origin, Pick, Station, Topic.SELECTION),
        ),
        MapLayer(
            "origins",
            "Origins and ellipses",
            f"{__name__}.layers:origins",
            order=80,
            watches=(Origin, Topic.SELECTION),
        ),
        Command(
            "event.locate",
            "Locate, and keep the origin",
            f"{_EDITS}:locate_and_keep",
            menu="Event",
            group=10,
            keys=("F5",),
            icon="mdi6.crosshairs-gps",
        ),
        Command(
            "origin.prefer",
            "Make this origin the preferred one",
            f"{_EDITS}:prefer_origin",
            menu="Event",
            group=10,
            enabled=lambda session: session.origin(),
        ),
        Command(
            "origin.delete",
            "Delete this origin",
            f"{_EDITS}:delete_origin",
            menu="Event",
            group=10,
            enabled=f"{_EDITS}:kept_origin",
        ),
        Command(
            "location.default",
            "Make these location settings the default",
            f"{_EDITS}:make_default",
            menu="Event",
            group=20,
            enabled=lambda session: session.event(),
        ),
        Command(
            "arrivals.toggle",
            "Switch the selected arrivals on or off",
            f"{_PANELS}.arrivals:ArrivalsPanel.toggle_selected",
            menu="Event",
            group=30,
            keys=("Space",),
            panel="arrivals",
        ),
        Command(
            "arrivals.delete",
            "Delete the selected arrivals' picks",
            f"{_PANELS}.arrivals:ArrivalsPanel.delete_selected",
            menu="Event",
            group=30,
            keys=("Backspace", "Del"),
            panel="arrivals",
        ),
        Subcommand(
            "locate",
            "Locate events from their picks",
            f"{__name__}.subcommand:locate",
            parameters=f"{__name__}.subcommand:LocateParameters",
            flags_of=Locator,
        ),
        Workspace(
            "locate",
            "Locate",
            order=30,
            columns=(
                Column(0.2, [(0.7, ["location"]), (0.3, ["events", "stations"])]),
                Column(0.36, [(0.72, ["map"]), (0.28, ["origins"])]),
                Column(0.44, [(0.62, ["arrivals", "traces"]), (0.38, ["residuals"])]),
            ),
        ),
    ),
)
