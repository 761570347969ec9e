"""Surface waves: regions, their dispersion, and Rayleigh synthetics for mixed paths."""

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
    Reader,
    Service,
    Subcommand,
    Topic,
    TraceMarks,
    Workspace,
)
from hypodesk.model import Setting
from hypodesk.model.regions import RegionMap

WORKSPACE = "surface"
_HERE = (WORKSPACE,)
_TITLE = "Surface waves"


def _panel(id: str, title: str, code: str) -> Panel:
    return Panel(f"surface-{id}", title, f"{__name__}.panels.{code}")


def _tool(id: str, title: str, code: str, icon: str, hint: str) -> MapTool:
    address = f"{__name__}.{code}"
    return MapTool(f"surface-{id}", title, address, icon=icon, hint=hint, workspaces=_HERE)


def _layer(id: str, title: str, order: int, *watches: Any) -> MapLayer:
    code = f"{__name__}.layers:{id}"
    return MapLayer(f"surface-{id}", title, code, order=order, watches=watches, workspaces=_HERE)


def _command(id: str, title: str, code: str, group: int, **options: Any) -> Command:
    address = f"{__name__}.{code}"
    return Command(f"surface.{id}", title, address, menu=_TITLE, group=group, **options)


_REGIONS = "panels.regions:RegionsPanel"

plugin = Plugin(
    _TITLE,
    description="The region editor, Rayleigh synthetics and their fit, and the subcommand rayleigh",
    contributions=(
        Service("surface-waves", _TITLE, f"{__name__}.live:LiveWaves"),
        _panel("regions", "Regions", "regions:RegionsPanel"),
        _panel("path", "Path", "path:PathPanel"),
        _panel("synthetic", "Synthetic", "synthetic:SyntheticPanel"),
        _panel("dispersion", "Dispersion", "dispersion:DispersionPanel"),
        _panel("delays", "Delays", "spectra:DelaysPanel"),
        _panel("layered", "Layered model", "layered:LayeredPanel"),
        _panel("groups", "Group velocity", "spectra:GroupsPanel"),
        _panel("source", "Source", "spectra:SourcePanel"),
        _panel("table", "All paths", "stations:PathsPanel"),
        _panel("section", "Section", "stations:SectionPanel"),
        _panel("fit", "Fit", "fit:FitPanel"),
        _layer("regions", "Regions", 5, RegionMap, Setting),
        _layer("paths", "Rayleigh paths", 70, Topic.STATUS),
        _layer("vertices", "Vertices of the regions", 6, RegionMap, Topic.WORKSPACE),
        _tool(
            "reshape",
            "Reshape regions",
            "reshape_tool:Reshape",
            "mdi6.vector-polyline-edit",
            "Drag a vertex, a border or a path's end. A double click adds or deletes a vertex",
        ),
        _tool(
            "draw",
            "Draw an outline",
            "tools:Draw",
            "mdi6.vector-polygon",
            "Click corners, then Enter or a double click: the chosen region gains what is inside",
        ),
        _tool(
            "paint",
            "Paint cells",
            "tools:Paint",
            "mdi6.brush",
            "Drag to give cells to the chosen region. Ctrl+click chooses a region",
        ),
        _tool(
            "split",
            "Split the chosen region",
            "tools:Split",
            "mdi6.content-cut",
            "Click two points of a great circle, or corners around a part; then Enter",
        ),
        _tool(
            "place",
            "Place a path",
            "tools:PlacePath",
            "mdi6.map-marker-path",
            "Drag from an epicentre to a station",
        ),
        TraceMarks("rayleigh", "Rayleigh waves", f"{__name__}.layers:marks", workspaces=_HERE),
        _command("place", "Place a path on the map", "edits:take_place_tool", 10),
        _command(
            "restore_ends",
            "Put the path back on the origin and the station",
            "edits:restore_ends",
            10,
            enabled=f"{__name__}.state:moved_ends",
        ),
        _command("add", "Add a region", "edits:add_region", 20, icon="mdi6.plus"),
        _command("rename", "Rename the region", f"{_REGIONS}.rename", 20, panel="surface-regions"),
        _command(
            "merge", "Merge the region into…", f"{_REGIONS}.merge", 20, panel="surface-regions"
        ),
        _command(
            "contour", "Use the three regions of the 2 km contour", "edits:use_default_regions", 30
        ),
        _command(
            "cells",
            "Use the three regions on 5° cells",
            "edits:use_default_regions",
            30,
            arguments=(True,),
        ),
        _command("default_curves", "Use the default curves", "edits:use_default_curves", 30),
        _command(
            "apply_fit",
            "Use the fitted curves",
            "edits:apply_fit",
            30,
            enabled=f"{__name__}.edits:current_fit",
        ),
        _command(
            "import_regions", "Import regions (GeoJSON)…", "panels.dialogs:import_regions", 40
        ),
        _command("import_curves", "Import a dispersion table…", "panels.dialogs:import_curves", 40),
        _command(
            "export_regions", "Export the regions (GeoJSON)…", "panels.dialogs:export_regions", 50
        ),
        _command(
            "export_curves", "Export the dispersion table…", "panels.dialogs:export_curves", 50
        ),
        *(
            _command(
                f"export_{suffix}",
                f"Export the synthetic as {name}…",
                "panels.dialogs:export_synthetic",
                50,
                arguments=(f".{suffix}",),
            )
            for suffix, name in (("mseed", "miniSEED"), ("sac", "SAC"))
        ),
        Reader("regions", "Regions (GeoJSON)", f"{__name__}.readers:regions"),
        Reader("dispersion", "Dispersion table", f"{__name__}.readers:dispersion"),
        Subcommand(
            "rayleigh",
            "Make a mixed path's Rayleigh wave, and compare it with a record",
            f"{__name__}.subcommand:rayleigh",
            parameters=f"{__name__}.subcommand:RayleighParameters",
        ),
        Example(
            "rayleigh",
            "Rayleigh waves to Pasadena (synthetic)",
            f"{__name__}.example:build",
            summary="A Pacific, an Atlantic and a continental path",
            workspace=WORKSPACE,
        ),
        *(
            Gauge(id, title, f"{__name__}.gauges:{id}")
            for id, title in (
                ("correlation", "Of the synthetic Rayleigh wave with the record"),
                ("lag", "By how many seconds the record is late"),
                ("path", "The length of the path in km, or of its part in a region"),
            )
        ),
        Workspace(
            WORKSPACE,
            _TITLE,
            order=50,
            tool="surface-reshape",
            columns=(
                Column(
                    0.21,
                    [(0.3, ["surface-regions"]), (0.7, ["surface-path", "events", "stations"])],
                ),
                Column(
                    0.38,
                    [
                        (0.6, ["map"]),
                        (0.4, ["surface-dispersion", "surface-delays", "surface-layered"]),
                    ],
                ),
                Column(
                    0.41,
                    [
                        (0.62, ["surface-synthetic", "surface-section", "traces"]),
                        (
                            0.38,
                            ["surface-groups", "surface-source", "surface-table", "surface-fit"],
                        ),
                    ],
                ),
            ),
        ),
    ),
)
