"""Designing networks and arrays: the Design workspace, and `hypodesk network`."""

from typing import Any

from hypodesk.core import (
    Column,
    Command,
    Example,
    Gauge,
    MapLayer,
    MapTool,
    Panel,
    Plugin,
    Service,
    StationSets,
    Subcommand,
    Topic,
    Workspace,
)
from hypodesk.model import Setting, Station

GENERATOR_TITLES = {
    "icosahedron": "Icosahedron",
    "octahedron": "Octahedron",
    "tetrahedron": "Tetrahedron",
    "hexagons": "Hexagonal cover of the target",
    "rings": "Rings",
    "l": "L array",
    "cross": "Cross array",
    "concentric": "Concentric array",
    "spiral": "Spiral array",
}
EXPORT_TITLES = {".xml": "StationXML", ".csv": "CSV", ".geojson": "GeoJSON", ".kml": "KML"}
GRID_TITLES = {".nc": "netCDF", ".csv": "CSV"}

_HERE = ("design",)
_A_DESIGN, _A_STATION = f"{__name__}.state:has_design", f"{__name__}.state:has_selected_station"
_NEW, _REGIONS, _EXPORT = "Design/New design", "Design/Regions and sites", "Design/Export"
_DRAW = "Drag out a box, or click the corners and press Enter"
_TOOLS = (
    (
        *("edit", "Edit stations", "tools:EditTool", "cursor-move"),
        "Drag to move, double-click to add, Shift+click to lock, Ctrl+click to switch off",
    ),
    ("add", "Add stations", "tools:AddTool", "map-marker-plus-outline", "Click each new site"),
    (
        *("rotate", "Rotate the design", "tools:RotateTool", "rotate-orbit"),
        "Drag to carry all unlocked stations along; with Shift, to turn them",
    ),
    ("target", "Draw the target region", "zone_tool:target_tool", "vector-polygon", _DRAW),
    ("allowed", "Draw an allowed region", "zone_tool:allowed_tool", "check-circle-outline", _DRAW),
    ("forbidden", "Draw a forbidden region", "zone_tool:forbidden_tool", "cancel", _DRAW),
    (
        *(
            "candidates",
            "Mark candidate sites",
            "tools:CandidateTool",
            "map-marker-question-outline",
        ),
        "Click to mark a site for the optimiser, and again to remove it",
    ),
    ("try", "Try an event", "tools:TryTool", "flask-outline", "Click its epicentre"),
)


def _command(
    id: str, title: str, code: str, group: int, *arguments: Any, **options: Any
) -> Command:
    options = {"menu": "Design", "group": group, "arguments": arguments, **options}
    return Command(f"design.{id}", title, f"{__name__}.{code}", **options)


def _layer(id: str, title: str, order: int, *watches: Any) -> MapLayer:
    code = f"{__name__}.layers:{id}"
    return MapLayer(f"design.{id}", title, code, order=order, workspaces=_HERE, watches=watches)


def _panel(id: str, title: str, name: str) -> Panel:
    return Panel(f"design-{id}", title, f"{__name__}.panels.{id}:{name}")


_COMMANDS = (
    _command("new.project", "From the project's stations", "edits:new_from_project", 10, menu=_NEW),
    _command("new.file", "From a file of stations…", "panels.dialogs:open_design", 10, menu=_NEW),
    _command("new.empty", "Empty design", "edits:new_empty", 10, menu=_NEW),
    *(
        _command(f"new.{id}", title, "edits:new_generated", 11 + (n > 2) + (n > 4), id, menu=_NEW)
        for n, (id, title) in enumerate(GENERATOR_TITLES.items())
    ),
    _command("duplicate", "Duplicate the design", "edits:duplicate", 15, enabled=_A_DESIGN),
    _command(
        "rename", "Rename the design", "panels.layout:LayoutPanel.rename", 15, panel="design-layout"
    ),
    _command("delete", "Delete the design", "edits:delete_design", 15, enabled=_A_DESIGN),
    _command("lock", "Lock or unlock the station", "edits:toggle_lock", 20, enabled=_A_STATION),
    _command("switch", "Switch the station on or off", "edits:toggle_on", 20, enabled=_A_STATION),
    _command("remove", "Delete the station", "edits:delete_stations", 20, enabled=_A_STATION),
    _command("lock_all", "Lock or unlock all stations", "edits:lock_all", 20, enabled=_A_DESIGN),
    *(
        _command(
            f"rows.{id}",
            title,
            f"panels.stations:StationsPanel.{id}_selected",
            21,
            keys=keys,
            panel="design-stations",
        )
        for id, title, keys in (
            ("lock", "Lock or unlock the selected rows", ("L",)),
            ("switch", "Switch the selected rows on or off", ("Space",)),
            ("delete", "Delete the selected rows", ("Backspace", "Del")),
        )
    ),
    *(
        _command(
            id, title, "edits:rotate_best", 30, land, enabled=f"{__name__}.edits:is_polyhedral"
        )
        for id, title, land in (
            ("rotate_nearest", "Rotate nearest to the existing sites", False),
            ("rotate_land", "Rotate most stations onto land", True),
        )
    ),
    *(
        _command(f"open.{role}", title, "panels.dialogs:open_zones", 40, role, menu=_REGIONS)
        for role, title in (
            ("target", "Target region from GeoJSON…"),
            ("allowed", "Allowed regions from GeoJSON…"),
            ("forbidden", "Forbidden regions from GeoJSON…"),
        )
    ),
    _command(
        "open.candidates",
        "Candidate sites from a file…",
        "panels.dialogs:open_candidates",
        40,
        menu=_REGIONS,
    ),
    *(
        _command(f"clear.{id}", title, code, 41, *roles, menu=_REGIONS)
        for id, title, code, *roles in (
            ("target", "Clear the target region", "edits:clear_zones", "target"),
            ("allowed", "Clear the allowed regions", "edits:clear_zones", "allowed"),
            ("forbidden", "Clear the forbidden regions", "edits:clear_zones", "forbidden"),
            ("candidates", "Clear the candidate sites", "edits:clear_candidates"),
        )
    ),
    _command("score", "Score the design again", "scoring:score_again", 50, enabled=_A_DESIGN),
    _command("optimise", "Optimise", "optimising:optimise", 50, enabled=_A_DESIGN, keys=("F10",)),
    _command(
        "stop",
        "Stop the optimiser",
        "optimising:stop",
        50,
        enabled=f"{__name__}.optimising:is_running",
    ),
    _command(
        "trial", "Try it: simulate an event", "trial:try_in_the_middle", 50, enabled=_A_DESIGN
    ),
    *(
        _command(
            f"{id}{suffix}",
            f"{what} as {title}…",
            f"panels.dialogs:{id}",
            group,
            suffix,
            menu=_EXPORT,
            enabled=_A_DESIGN,
        )
        for id, what, group, titles in (
            ("export_stations", "The design's stations", 60, EXPORT_TITLES),
            ("export_scores", "The score grids", 61, GRID_TITLES),
        )
        for suffix, title in titles.items()
    ),
)

plugin = Plugin(
    "Network design",
    description="Layouts, their scores, the optimiser, array response, and the subcommand network",
    contributions=(
        Service("design-scores", "Scores of a design", f"{__name__}.scoring:Scoring"),
        _panel("layout", "Design", "LayoutPanel"),
        _panel("event", "Event to score", "EventPanel"),
        _panel("scores", "Scores", "ScoresPanel"),
        _panel("optimiser", "Optimiser", "OptimiserPanel"),
        _panel("stations", "Sites", "StationsPanel"),
        _panel("array", "Array response", "ArrayPanel"),
        _panel("compare", "Side by side", "ComparePanel"),
        _layer("scores", "Score map", 5, Setting, Topic.DERIVED),
        _layer("real_sites", "Real stations", 20, Station, Setting),
        _layer("triangles", "Triangles and corners", 30),
        _layer("zones", "Regions and candidate sites", 40),
        _layer("stations", "Stations of the design", 60),
        *(
            MapTool(
                f"design.{id}",
                title,
                f"{__name__}.{code}",
                icon=f"mdi6.{icon}",
                hint=hint,
                workspaces=_HERE,
            )
            for id, title, code, icon, hint in _TOOLS
        ),
        *_COMMANDS,
        *(
            Example(id, title, f"{__name__}.examples:{code}", summary=summary, workspace="design")
            for id, title, code, summary in (
                (
                    "burmin",
                    "Burmin's 2,562 stations",
                    "burmin",
                    "An icosahedron, halved four times",
                ),
                (
                    *("kara-network", "Improving the Kara Sea network", "kara_sea"),
                    "17 stations, and money for five more",
                ),
                ("array-design", "The YKA and WRA arrays", "arrays", "Geometry and response"),
            )
        ),
        Subcommand(
            "network",
            "Make, score and improve a network of stations",
            f"{__name__}.subcommand:network",
            parameters=f"{__name__}.subcommand:NetworkParameters",
        ),
        *(
            Gauge(id, title, f"{__name__}.gauges:{id.replace('-', '_')}")
            for id, title in (
                ("generator", "What laid the design out, such as icosahedron"),
                ("sites", "The number of its stations that are on"),
                ("on-land", "The number of those on land"),
                ("spacing", "The greatest distance between neighbours in km"),
                ("balance", "J1 over its bound"),
                ("worst", "The worst of a score: threshold, epicentre, depth, gap"),
                ("optimised", "Whether the optimiser made the design"),
            )
        ),
        StationSets("designs", "Designs", f"{__name__}.gauges:station_sets"),
        Workspace(
            "design",
            "Design",
            order=40,
            tool="design.edit",
            columns=(
                Column(0.2, [(0.55, ["design-layout"]), (0.45, ["design-event"])]),
                Column(0.5, [(1.0, ["map", "design-compare"])]),
                Column(
                    0.3,
                    [
                        (0.4, ["design-scores"]),
                        (0.6, ["design-optimiser", "design-stations", "design-array"]),
                    ],
                ),
            ),
        ),
    ),
)
