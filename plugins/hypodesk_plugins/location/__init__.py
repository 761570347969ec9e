"""Locating: the origin that follows the picks, its panels and layers, and `hypodesk locate`."""

from typing import Any

from hypodesk.core import (
    Column,
    Command,
    Example,
    Gauge,
    Locator,
    MapLayer,
    MapTool,
    Panel,
    Plugin,
    Service,
    Subcommand,
    Topic,
    TraceMarks,
    Workspace,
)
from hypodesk.model import Event, Origin, Pick, Setting, Station
from hypodesk.model.sub_networks import SubNetwork
from hypodesk_plugins.location.records import DrawnLine

_PANELS, _EDITS = f"{__name__}.panels", f"{__name__}.edits"
_DRAWN = (Origin, Pick, Station, Setting, SubNetwork, DrawnLine, Topic.DERIVED, Topic.EVENT)


def _locator(id: str, title: str) -> Locator:
    methods = "hypodesk.methods.location"
    return Locator(
        id, title, f"{methods}:locate_{id}", parameters=f"{methods}:{id.capitalize()}Parameters"
    )


def _layer(id: str, title: str, code: str, order: int, *watches: Any, **options: Any) -> MapLayer:
    return MapLayer(
        id,
        title,
        f"{__name__}.{code}",
        order=order,
        watches=watches,
        hidden_in=("design",),
        **options,
    )


def _tool(id: str, title: str, icon: str, hint: str = "") -> MapTool:
    code = f"{__name__}.tools:{id.capitalize()}Tool"
    return MapTool(id, title, code, icon=f"mdi6.{icon}", hint=hint, workspaces=("locate",))


def _command(id: str, title: str, code: str, group: int, **options: Any) -> Command:
    options.setdefault("enabled", lambda session: session.event())
    return Command(id, title, f"{__name__}.{code}", menu="Locate", group=group, **options)


_HERE: dict[str, Any] = {"workspaces": ("locate",)}
_HAS_LINE, _HAS_GROUP = f"{__name__}.records:selected_line", f"{__name__}.records:selected_group"

plugin = Plugin(
    "Location",
    description="Five locators, their constructions on the map, and the subcommand locate",
    contributions=(
        _locator("correlated", "Correlated errors"),
        _locator("geiger", "Geiger"),
        _locator("j0", "J0"),
        _locator("yzx", "Bisectors (YZX)"),
        _locator("burmin", "Linear (Burmin)"),
        Service("live-location", "Live location", f"{__name__}.live:LiveLocation"),
        Service("location-studies", "Location studies", f"{__name__}.studies:Studies"),
        Panel("location", "Location", f"{_PANELS}.location:LocationPanel"),
        Panel("arrivals", "Arrivals", f"{_PANELS}.arrivals:ArrivalsPanel"),
        Panel("residuals", "Residuals", f"{_PANELS}.residuals:ResidualsPanel"),
        Panel("origins", "Origins", f"{_PANELS}.origins:OriginsPanel"),
        Panel("sub-networks", "Sub-networks", f"{_PANELS}.groups:GroupsPanel"),
        Panel("lines", "Lines", f"{_PANELS}.lines:LinesPanel"),
        Panel("calibration", "Calibration", f"{_PANELS}.calibration:CalibrationPanel"),
        Panel("depth", "Depth", f"{_PANELS}.studies:DepthPanel"),
        Panel("jackknife", "Jackknife", f"{_PANELS}.studies:JackknifePanel"),
        Panel("sensitivity", "Sensitivity", f"{_PANELS}.studies:SensitivityPanel"),
        _layer(
            "misfit", "Misfit", "constructions:misfit", 5, Topic.DERIVED, visible=False, **_HERE
        ),
        _layer(
            "events", "Other events", "layers:other_events", 20, Event, Topic.EVENT, Topic.DERIVED
        ),
        _layer(
            "paths",
            "Paths to the stations",
            "layers:paths",
            30,
            Origin,
            Pick,
            Station,
            Topic.SELECTION,
        ),
        _layer(
            "circles",
            "S − P circles",
            "constructions:circles",
            35,
            *_DRAWN,
            Topic.TRAVEL_TIMES,
            visible=False,
        ),
        _layer("j0", "Sub-networks and their rays", "constructions:j0", 40, *_DRAWN, **_HERE),
        _layer("lines", "Bisectors and drawn lines", "constructions:lines", 45, *_DRAWN, **_HERE),
        _layer(
            "inspection",
            "1,000 km² around the reference",
            "layers:inspection_circle",
            70,
            Origin,
            Setting,
            Topic.EVENT,
            **_HERE,
        ),
        _layer(
            "scatter",
            "Jackknife and other crusts",
            "constructions:scatter",
            75,
            Topic.DERIVED,
            **_HERE,
        ),
        _layer("origins", "Origins and ellipses", "layers:origins", 80, Origin, Topic.SELECTION),
        _tool("trial", "Drag a trial epicentre", "star-four-points-outline"),
        _tool(
            "lasso",
            "Lasso a sub-network",
            "lasso",
            "Draw around stations; with Shift they join the selected sub-network",
        ),
        _tool(
            "bisector",
            "Draw a bisector",
            "angle-right",
            "Click three stations, or two with equal P times",
        ),
        _tool("hyperbola", "Draw a hyperbola", "vector-curve", "Click two stations"),
        _tool("ray", "Draw a ray", "ray-start-arrow", "Drag from the observer towards the source"),
        TraceMarks("corrected-times", "Corrected times", f"{__name__}.marks:corrected_times"),
        _command("groups.propose", "Propose sub-networks", "drawing:propose", 10),
        _command("groups.by_network", "Group by network code", "drawing:group_by_network", 10),
        _command(
            "groups.share", "Use these sub-networks for every event", "drawing:share_groups", 10
        ),
        _command(
            "groups.delete",
            "Delete the selected sub-network",
            "drawing:delete_group",
            10,
            enabled=_HAS_GROUP,
        ),
        _command(
            "lines.toggle",
            "Hide or show the selected line",
            "drawing:toggle_line",
            20,
            enabled=_HAS_LINE,
        ),
        _command(
            "lines.delete", "Delete the selected line", "drawing:delete_line", 20, enabled=_HAS_LINE
        ),
        _command(
            "origin.keep_trial",
            "Keep the trial epicentre",
            "edits:keep_trial",
            30,
            enabled=f"{_EDITS}:trial_in_view",
        ),
        _command(
            "origin.compare",
            "Locate with every method",
            "edits:locate_with_all",
            30,
            keys=("Shift+F5",),
        ),
        _command(
            "origin.reference",
            "Measure from this origin",
            "edits:toggle_reference",
            30,
            checked=f"{_EDITS}:is_reference",
        ),
        _command(
            "origin.calibrate",
            "Take as ground truth for nearby events",
            "edits:take_as_truth",
            30,
            enabled=lambda session: session.origin(),
        ),
        _command(
            "locate.sensitivity",
            "Try other crusts",
            "edits:toggle_sensitivity",
            40,
            checked=f"{__name__}.records:wants_sensitivity",
        ),
        Example(
            "salmon",
            "Salmon analogue (synthetic)",
            f"{__name__}.examples:salmon",
            summary="Bisectors from 36 invented regional stations",
            workspace="locate",
        ),
        Example(
            "taiwan-strait",
            "Taiwan Strait analogue (synthetic)",
            f"{__name__}.examples:taiwan_strait",
            summary="A fast side and a slow side: Geiger fails, J0 does not",
            workspace="locate",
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
            "event.locate_all",
            "Locate all events",
            f"{__name__}.locate_all:locate_all",
            menu="Event",
            group=10,
            enabled=lambda session: session.event(),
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
        *(
            Gauge(id, title, f"{__name__}.gauges:{id}")
            for id, title in (
                ("method", "The locator of the origin in view, such as geiger"),
                ("origin", "Which origin is in view: live, trial or kept"),
                ("miss", "Its distance in km from the reference, or from LAT LON"),
                ("lines", "The lines drawn, or those of a shape: bisector, hyperbola, ray"),
                ("groups", "The number of sub-networks"),
            )
        ),
        Workspace(
            "locate",
            "Locate",
            order=30,
            columns=(
                Column(0.2, [(0.78, ["location"]), (0.22, ["events", "stations"])]),
                Column(
                    0.42,
                    [(0.75, ["map"]), (0.25, ["origins", "sub-networks", "lines", "calibration"])],
                ),
                Column(
                    0.38,
                    [
                        (0.6, ["arrivals", "traces"]),
                        (0.4, ["residuals", "depth", "jackknife", "sensitivity"]),
                    ],
                ),
            ),
            tool="trial",
        ),
    ),
)
