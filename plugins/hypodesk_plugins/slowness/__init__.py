"""Seismic arrays: beams, the slowness picker, location from one array, the travel-time curve."""

from typing import Any

from hypodesk.core import (
    Column,
    Command,
    Example,
    Gauge,
    MapLayer,
    Panel,
    Plugin,
    Service,
    Stack,
    Subcommand,
    Topic,
    TraceSource,
    Workspace,
)

_STACKS = "hypodesk.methods.array.stacks"
_HERE = ("array",)


def _panel(id: str, title: str, code: str) -> Panel:
    return Panel(id, title, f"{__name__}.panels.{code}")


def _command(id: str, title: str, code: str, group: int, *keys: str, **options: Any) -> Command:
    if "checked" in options:
        options["checked"] = f"{__name__}.{options['checked']}"
    if "panel" not in options:
        options["enabled"] = f"{__name__}.edits:has_array"
    options.setdefault("menu", "Array")
    return Command(f"array.{id}", title, f"{__name__}.{code}", group=group, keys=keys, **options)


def _option(name: str, value: Any, title: str, menu: str = "Array/Picker") -> Command:
    id = name if value is True else f"{name}.{value}"
    state = {"arguments": (name, value), "checked": "edits:has_option", "menu": menu}
    return _command(id, title, "edits:toggle_option", 40, **state)


def _row(id: str, title: str) -> Command:
    state = {"arguments": (id,), "checked": "edits:shows_row", "menu": "Array/Beams"}
    return _command(f"row.{id}", title, "edits:toggle_row", 40, **state)


def _nudge(id: str, title: str, key: str, degrees: float, s_per_deg: float) -> Command:
    state = {"arguments": (degrees, s_per_deg), "panel": "slowness", "menu": "Array/Steer"}
    return _command(id, title, "panels.picker:PickerPanel.nudge", 20, key, **state)


def _subcommand(id: str, title: str, **options: Any) -> Subcommand:
    module = f"{__name__}.subcommands"
    parameters = f"{module}:{id.capitalize()}Parameters"
    return Subcommand(id, title, f"{module}:{id}", parameters=parameters, **options)


def _example(id: str, title: str, name: str, summary: str) -> Example:
    return Example(id, title, f"{__name__}.examples:{name}", summary=summary, workspace="array")


plugin = Plugin(
    "Arrays",
    description="Beams, the slowness picker, location from one array, and the travel-time curve",
    contributions=(
        Service("array", "Array processing", f"{__name__}.service:ArrayService"),
        Stack("linear", "Beam", f"{_STACKS}:linear_stack"),
        Stack(
            "nth-root",
            "Nth root",
            f"{_STACKS}:nth_root_stack",
            parameters=f"{_STACKS}:RootParameters",
        ),
        Stack(
            "phase-weighted",
            "Phase-weighted",
            f"{_STACKS}:phase_weighted_stack",
            parameters=f"{_STACKS}:PhaseWeightParameters",
        ),
        TraceSource("array-beams", "Beams", f"{__name__}.layers:beam_rows", workspaces=_HERE),
        MapLayer(
            "array-ray",
            "The array's ray and epicentre",
            f"{__name__}.layers:ray_and_epicentre",
            order=70,
            workspaces=_HERE,
            watches=(Topic.STATUS,),
        ),
        _panel("array-elements", "Array", "elements:ElementsPanel"),
        _panel("array-processing", "Processing", "processing:ProcessingPanel"),
        _panel("array-detector", "Scan", "detector:DetectorPanel"),
        _panel("slowness", "Slowness", "picker:PickerPanel"),
        _panel("array-scan", "Along the trace", "scan:ScanPanel"),
        _panel("array-ladder", "Ladder", "ladder:LadderPanel"),
        _panel("array-lags", "Lags", "lags:LagsPanel"),
        _panel("array-location", "Epicentre", "epicentre:EpicentrePanel"),
        _panel("array-distance", "Velocity to distance", "distance:DistancePanel"),
        _panel("array-curve", "Travel-time curve", "curve:CurvePanel"),
        _command(
            "accept",
            "Accept the slowness",
            "accepting:accept",
            10,
            "Ctrl+Shift+A",
        ),
        _command("keep", "Keep the array's epicentre", "edits:keep_origin", 10),
        _command(
            "peak",
            "Steer to the peak",
            "edits:follow_peak",
            20,
            "Ctrl+K",
            checked="edits:follows_peak",
        ),
        _nudge("clockwise", "Clockwise", "Right", 0.5, 0),
        _nudge("anticlockwise", "Anticlockwise", "Left", -0.5, 0),
        _nudge("slower", "Slower", "Up", 0, 0.05),
        _nudge("faster", "Faster", "Down", 0, -0.05),
        _command("window", "Put the window on the main arrival", "edits:reset_window", 20),
        _command("new", "New array from all stations with waveforms", "edits:new_from_all", 30),
        _command("arms", "Find the arms again", "edits:refind_arms", 30),
        _command("forget", "Forget this array and its edits", "edits:delete_array", 30),
        _command("reset", "Leave the elements to their flags", "edits:reset_elements", 30),
        *(_row(*row) for row in (("linear", "Beam"), ("nth-root", "Nth root"))),
        _row("phase-weighted", "Phase-weighted"),
        _row("sums", "Partial sums ΣR and ΣB"),
        _row("tap", "Time-averaged product"),
        _row("root-tap", "Nth-root TAP"),
        _row("aligned", "Aligned elements"),
        _option("estimator", "fk", "FK power"),
        _option("estimator", "capon", "Capon power"),
        _option("estimator", "tap", "Nth-root TAP power"),
        _option("rings", "slowness", "Rings in s/deg"),
        _option("rings", "velocity", "Rings in km/s"),
        _option("response", True, "The array's response"),
        *(
            _command(
                f"calibrate.{kind}",
                title,
                "calibrating:calibrate",
                40,
                arguments=(kind,),
                menu="Array/Calibration",
            )
            for kind, title in (
                ("factor", "Learn one slowness factor"),
                ("vectors", "Learn mislocation vectors"),
                ("none", "Remove the calibration"),
            )
        ),
        _command(
            "export.beams", "Export the beams as miniSEED…", "panels.exports:export_beams", 60
        ),
        _command(
            "export.curve", "Export the travel-time curve…", "panels.exports:export_curve", 60
        ),
        _subcommand("slowness", "Measure back-azimuth and slowness across an array"),
        _subcommand("beam", "Write an array's beams as miniSEED", flags_of=Stack),
        Subcommand(
            "scan",
            "Detect arrivals in an array's continuous record",
            f"{__name__}.scan_subcommand:scan",
            parameters=f"{__name__}.scan_subcommand:ScanParameters",
        ),
        Command(
            "array.scan",
            "Scan the record for arrivals",
            f"{__name__}.scan_command:scan",
            menu="Array",
            group=50,
        ),
        Command(
            "array.scan.settings",
            "Scan settings…",
            lambda session: session.run_command("panel.array-detector"),
            menu="Array",
            group=50,
        ),
        _subcommand("distance", "Turn an apparent velocity into a distance"),
        _example(
            "teleseism",
            "Teleseism at an L-shaped array (synthetic)",
            "teleseism",
            "P and six later phases, as at Gauribidanur",
        ),
        _example(
            "six-signals",
            "Six signals in noise (synthetic)",
            "six_signals",
            "Parted by slowness with the Nth-root process",
        ),
        _example(
            "triplications",
            "A travel-time curve from 150 events (synthetic)",
            "triplications",
            "From 14° to 46°, through the triplications of iasp91",
        ),
        *(
            Gauge(id, title, f"{__name__}.gauges:{id}")
            for id, title in (
                ("backazimuth", "The beams' back-azimuth in degrees"),
                ("slowness", "Their slowness in s/deg"),
                ("velocity", "Their apparent velocity in km/s"),
                ("steered", "Whether they are steered by hand"),
                ("distance", "The distance of the array's epicentre in degrees"),
                ("factor", "The array's calibration factor"),
            )
        ),
        Workspace(
            "array",
            "Array",
            order=20,
            columns=(
                Column(
                    0.2,
                    [
                        (0.55, ["array-elements", "events"]),
                        (0.45, ["array-processing", "array-detector"]),
                    ],
                ),
                Column(
                    0.52,
                    [
                        (0.63, ["traces", "array-curve", "array-distance"]),
                        (
                            0.37,
                            [
                                "array-scan",
                                "array-ladder",
                                "array-lags",
                                "array-location",
                                "arrivals",
                            ],
                        ),
                    ],
                ),
                Column(0.28, [(0.63, ["slowness"]), (0.37, ["map"])]),
            ),
        ),
    ),
)
