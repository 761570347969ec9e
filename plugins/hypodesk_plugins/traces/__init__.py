"""The trace viewer, where picks are made."""

from typing import Any

from hypodesk.core import Column, Command, KeyMap, Panel, Plugin, Workspace
from hypodesk_plugins.traces.options import ALIGNMENTS, COMPONENTS, MOTIONS, ORDERS, ROTATIONS

_PANEL = f"{__name__}.panels.viewer:TraceViewer"


def _command(
    id: str, title: str, code: str, menu: str, group: int, *keys: str, **options: Any
) -> Command:
    module, _, name = code.partition(".")
    address = f"{__name__}.panels.{module}_commands:{name}"
    return Command(id, title, address, menu=menu, group=group, keys=keys, panel="traces", **options)


def _pick(id: str, title: str, name: str, group: int, argument: Any, *keys: str) -> Command:
    arguments = () if argument is None else (argument,)
    return _command(f"pick.{id}", title, f"pick.{name}", "Pick", group, *keys, arguments=arguments)


def _round(id: str, title: str, name: str, argument: Any, *keys: str) -> Command:
    arguments = () if argument is None else (argument,)
    return _command(id, title, f"round.{name}", "Pick", 15, *keys, arguments=arguments)


def _view(id: str, title: str, name: str, group: int, argument: Any, *keys: str) -> Command:
    arguments = () if argument is None else (argument,)
    return _command(
        f"traces.{id}", title, f"view.{name}", "Traces", group, *keys, arguments=arguments
    )


def _option(name: str, value: Any, title: str, menu: str, *keys: str) -> Command:
    return _command(
        f"traces.{name}" + ("" if value is True else f".{value or 'all'}"),
        title,
        "view.toggle_option",
        menu,
        30,
        *keys,
        arguments=(name, value),
        checked=f"{__name__}.panels.view_commands:has_option",
    )


plugin = Plugin(
    "Traces",
    description="The trace viewer, with picking by mouse and by keys",
    contributions=(
        Panel("traces", "Traces", _PANEL),
        _pick("p", "Pick P at the pointer", "pick_phase", 10, "P", "F1"),
        _pick("s", "Pick S at the pointer", "pick_phase", 10, "S", "F2"),
        _pick("chosen", "Pick the toolbar's phase at the pointer", "pick_phase", 10, "", "F3"),
        _pick("rename", "Give the pick the toolbar's phase", "rename", 10, None, "R"),
        _round("pick.aim_p", "Go to P at this station", "aim_at", "P", "P"),
        _round("pick.aim_s", "Go to S at this station", "aim_at", "S", "S"),
        _round("pick.set", "Pick or accept at the cursor", "set_here", None, "Shift+Return"),
        _round("pick.go_on", "Pick or accept, and go on", "set_and_go_on", None, "Return", "Enter"),
        *(
            _command(
                f"pick.class_{number}",
                f"Pick with ± {sigma:g} s, and go on",
                "round.set_and_go_on",
                "Pick/With an uncertainty",
                15,
                str(number),
                arguments=(sigma,),
            )
            for number, sigma in enumerate((0.02, 0.05, 0.1, 0.2, 0.5, 1.0), start=1)
        ),
        _round("traces.row_up", "Previous station", "step_station", -1, "Up"),
        _round("traces.row_down", "Next station", "step_station", 1, "Down"),
        _round("pick.snap", "Snap to the onset", "snap", None, "O"),
        _round(
            "pick.reference",
            "Make it the reference for correlation",
            "make_reference",
            None,
            "Shift+X",
        ),
        _round("pick.correlate", "Align by correlation with the reference", "correlate", None, "X"),
        _pick("next", "Next pick", "step", 20, 1, "Tab"),
        _pick("previous", "Previous pick", "step", 20, -1, "Shift+Tab"),
        _pick("earlier", "Nudge one sample earlier", "nudge", 20, -1, "Left"),
        _pick("later", "Nudge one sample later", "nudge", 20, 1, "Right"),
        _pick("earlier_10", "Nudge ten samples earlier", "nudge", 20, -10, "Shift+Left"),
        _pick("later_10", "Nudge ten samples later", "nudge", 20, 10, "Shift+Right"),
        _pick(
            "uncertainty", "Uncertainty out to the pointer", "uncertainty_to_pointer", 30, None, "U"
        ),
        _pick("up", "First motion up", "toggle_polarity", 30, "positive", "Shift+Up"),
        _pick("down", "First motion down", "toggle_polarity", 30, "negative", "Shift+Down"),
        _pick("impulsive", "Impulsive onset", "toggle_onset", 30, "impulsive", "I"),
        _pick("emergent", "Emergent onset", "toggle_onset", 30, "emergent", "M"),
        _pick("use", "Switch the pick on or off", "toggle_use", 30, None, "Space"),
        _pick(
            "delete",
            "Delete the pick, or reject the suggestion",
            "delete",
            40,
            None,
            "Backspace",
            "Del",
        ),
        _pick("cancel", "Cancel the drag, or select nothing", "cancel", 40, None, "Esc"),
        _command(
            "event.new", "New event from the window", "pick.new_event", "Event", 70, "Ctrl+Shift+N"
        ),
        _view("event", "Show the event", "show_event", 10, None, "Home"),
        _view("all", "Show all the data", "show_all", 10, None, "End"),
        _view("zoom_in", "Zoom in", "zoom", 10, 2.0, "+", "="),
        _view("zoom_out", "Zoom out", "zoom", 10, 0.5, "-"),
        _view("back", "Half a page earlier", "pan", 10, -0.5, "Ctrl+Left"),
        _view("forward", "Half a page later", "pan", 10, 0.5, "Ctrl+Right"),
        _view("gain_up", "More gain", "amplify", 10, 2.0, "Ctrl+Up"),
        _view("gain_down", "Less gain", "amplify", 10, 0.5, "Ctrl+Down"),
        _view("page_up", "Previous page of traces", "page", 20, -1, "PgUp"),
        _view("page_down", "Next page of traces", "page", 20, 1, "PgDown"),
        _view("taller", "Taller traces", "zoom_rows", 20, 1.5, "]"),
        _view("shorter", "Shorter traces", "zoom_rows", 20, 1 / 1.5, "["),
        _view("all_rows", "Fit all traces on the page", "fit_rows", 20, None, "0"),
        _option("filtered", True, "Filter, or the raw trace", "Traces", "F"),
        _view("next_filter", "Next filter", "next_filter", 30, 1, "G"),
        _view("previous_filter", "Previous filter", "next_filter", 30, -1, "Shift+G"),
        _view("next_rotation", "Next rotation", "next_rotation", 30, None, "T"),
        _option("close_up", True, "Close-up", "Traces", "C"),
        _option("section", True, "Record section", "Traces"),
        _option("predicted", True, "Predicted arrivals", "Traces"),
        _option("common_scale", True, "One scale for all traces", "Traces"),
        *(
            _option("component", value, title, "Traces/Component", value or "A")
            for value, title in COMPONENTS.items()
        ),
        *(_option("rotation", value, title, "Traces/Rotate") for value, title in ROTATIONS.items()),
        *(_option("motion", value, title, "Traces/Units") for value, title in MOTIONS.items()),
        *(_option("order", value, title, "Traces/Sort") for value, title in ORDERS.items()),
        *(_option("align", value, title, "Traces/Align") for value, title in ALIGNMENTS.items()),
        KeyMap("snuffler", "Snuffler's keys", f"{__name__}.key_maps:snuffler"),
        KeyMap("scolv", "scolv's keys", f"{__name__}.key_maps:scolv"),
        Workspace(
            "pick",
            "Pick",
            order=10,
            columns=(
                Column(
                    0.69,
                    [
                        (0.73, ["traces"]),
                        (
                            0.27,
                            [
                                "arrivals",
                                "residuals",
                                "checks",
                                "suggestions",
                                "spectrum",
                                "motion",
                                "magnitudes",
                                "origins",
                            ],
                        ),
                    ],
                ),
                Column(0.31, [(0.57, ["map"]), (0.43, ["location", "events", "stations"])]),
            ),
        ),
    ),
)
