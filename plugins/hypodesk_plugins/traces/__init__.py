"""The trace viewer, where picks are made."""

from typing import Any

from hypodesk.core import Column, Command, Panel, Plugin, Workspace
from hypodesk_plugins.traces.options import ALIGNMENTS, COMPONENTS, ORDERS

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
        _pick("p", "Pick P at the pointer", "pick_phase", 10, "P", "F1", "P"),
        _pick("s", "Pick S at the pointer", "pick_phase", 10, "S", "F2", "S"),
        _pick("chosen", "Pick the toolbar's phase at the pointer", "pick_phase", 10, "", "F3"),
        _pick("rename", "Give the pick the toolbar's phase", "rename", 10, None, "R"),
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
        _pick("delete", "Delete the pick", "delete", 40, None, "Backspace", "Del"),
        _pick("cancel", "Cancel the drag, or select nothing", "cancel", 40, None, "Esc"),
        _command(
            "event.new", "New event at the pointer", "pick.new_event", "Event", 70, "Ctrl+Shift+N"
        ),
        _view("event", "Show the event", "show_event", 10, None, "Home"),
        _view("all", "Show all the data", "show_all", 10, None, "End"),
        _view("zoom_in", "Zoom in", "zoom", 10, 2.0, "+", "="),
        _view("zoom_out", "Zoom out", "zoom", 10, 0.5, "-"),
        _view("back", "Half a page earlier", "pan", 10, -0.5, "Ctrl+Left"),
        _view("forward", "Half a page later", "pan", 10, 0.5, "Ctrl+Right"),
        _view("gain_up", "More gain", "amplify", 10, 2.0, "Ctrl+Up"),
        _view("gain_down", "Less gain", "amplify", 10, 0.5, "Ctrl+Down"),
        _view("row_up", "Previous station", "step_row", 20, -1, "Up"),
        _view("row_down", "Next station", "step_row", 20, 1, "Down"),
        _view("page_up", "Previous page of traces", "page", 20, -1, "PgUp"),
        _view("page_down", "Next page of traces", "page", 20, 1, "PgDown"),
        _view("taller", "Taller traces", "zoom_rows", 20, 1.5, "]"),
        _view("shorter", "Shorter traces", "zoom_rows", 20, 1 / 1.5, "["),
        _view("all_rows", "Fit all traces on the page", "fit_rows", 20, None, "0"),
        _option("filtered", True, "Filter", "Traces", "F"),
        _option("section", True, "Record section", "Traces"),
        _option("predicted", True, "Predicted arrivals", "Traces"),
        _option("common_scale", True, "One scale for all traces", "Traces"),
        *(
            _option("component", value, title, "Traces/Component", value or "A")
            for value, title in COMPONENTS.items()
        ),
        *(_option("order", value, title, "Traces/Sort") for value, title in ORDERS.items()),
        *(_option("align", value, title, "Traces/Align") for value, title in ALIGNMENTS.items()),
        Workspace(
            "pick",
            "Pick",
            order=10,
            columns=(
                Column(
                    0.69,
                    [
                        (0.72, ["traces"]),
                        (0.28, ["arrivals", "residuals", "origins", "events", "stations"]),
                    ],
                ),
                Column(0.31, [(0.6, ["map"]), (0.4, ["location"])]),
            ),
        ),
    ),
)
