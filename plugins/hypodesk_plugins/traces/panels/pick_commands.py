"""Picking from the keyboard."""

from dataclasses import replace

from PySide6.QtCore import QPointF

from hypodesk.model import NS, Pick
from hypodesk.model.records import Onset, Polarity
from hypodesk_plugins.traces import picking
from hypodesk_plugins.traces.panels.pick_tool import PickTool
from hypodesk_plugins.traces.panels.round_commands import aim_at
from hypodesk_plugins.traces.panels.viewer import TraceViewer

_RATE_WITHOUT_SAMPLES_HZ = 100.0


def _selected(viewer: TraceViewer) -> Pick | None:
    if viewer.session.project.previewing:
        return None
    if not (pick := viewer.session.pick()):
        viewer.session.notify("Select a pick first: click it, or press Tab.")
    return pick


def _pointing(viewer: TraceViewer) -> PickTool | None:
    return next((tool for tool in viewer.tools if tool.canvas.pointer), None)


def pick_phase(viewer: TraceViewer, phase: str) -> None:
    """At the pointer. With the mouse elsewhere, the close-up's cursor goes to the phase."""
    if tool := _pointing(viewer):
        tool.cancel()
        if tool.canvas.pointer and tool.set_pick(tool.canvas.pointer, phase or viewer.phase):
            return
    aim_at(viewer, phase or viewer.phase)


def new_event(viewer: TraceViewer) -> None:
    """From the selected window, or else at the pointer or in the middle of the view."""
    session, canvas = viewer.session, (_pointing(viewer) or viewer.tools[0]).canvas
    frame = canvas.frame
    at = canvas.pointer or QPointF(frame.left + frame.plot_width / 2, 0)
    if row := frame.row_at(at.y()) or next(iter(frame.rows), None):
        event = picking.new_event(
            session.window.start_ns if session.window else frame.time_at(row, at.x())
        )
        viewer.keep_window = True
        session.edit("New event", event)
        session.select(event_id=event.id)
        viewer.passed.clear()
        if window := session.window:
            start_s, length_s = (
                (window.start_ns - row.reference_ns) / NS,
                (window.end_ns - window.start_ns) / NS,
            )
            viewer.canvas.change(start_s=start_s - length_s / 10, span_s=1.2 * length_s)
        session.notify(f"The next picks go to the new event {event.name}.")


def rename(viewer: TraceViewer) -> None:
    if pick := _selected(viewer):
        viewer.session.edit(f"Rename {picking.name(pick)}", replace(pick, phase=viewer.phase))


def step(viewer: TraceViewer, by: int) -> None:
    """Through the picks in the order of the rows, from the selected pick or station."""
    groups = dict.fromkeys(row.group for row in viewer.canvas.frame.rows)
    ordered = [(group, pick.id) for group in groups for pick in viewer.sites[group].picks][::by]
    selection = viewer.session.selection
    after = [place + 1 for place, (_, id) in enumerate(ordered) if id == selection.pick_id]
    at = [place for place, (group, _) in enumerate(ordered) if group == selection.station]
    if ordered:
        viewer.session.select(pick_id=ordered[(after or at or [0])[0] % len(ordered)][1])


def nudge(viewer: TraceViewer, samples: int) -> None:
    """The selected pick, or else the close-up's cursor."""
    session, close_up, pick = viewer.session, viewer.close_up, viewer.session.pick()
    time_ns, rows = pick.time_ns if pick else close_up.settled_cursor(), close_up.canvas.frame.rows
    if not (time_ns and rows and session.selection.station) or session.project.previewing:
        _selected(viewer)
        return
    row = (pick and viewer.row_of(pick)) or rows[0]
    time_ns += round(samples * NS / (viewer.lanes[row.key].rate_hz or _RATE_WITHOUT_SAMPLES_HZ))
    if pick:
        session.edit(f"Move {picking.name(pick)}", picking.moved(pick, time_ns, viewer.band_text))
    else:
        viewer.choose(row)
    close_up.set_cursor(time_ns)


def uncertainty_to_pointer(viewer: TraceViewer) -> None:
    pick, tool = _selected(viewer), _pointing(viewer)
    if pick and tool and (at := tool.canvas.pointer):
        for row in [row for row in tool.canvas.frame.rows if viewer.sites[row.group].holds(pick)][
            :1
        ]:
            label = f"Set the uncertainty of {picking.name(pick)}"
            viewer.session.edit(label, tool.spread(pick, row, at.x()))


def toggle_polarity(viewer: TraceViewer, polarity: Polarity) -> None:
    if pick := _selected(viewer):
        changed = replace(pick, polarity="" if pick.polarity == polarity else polarity)
        viewer.session.edit(f"Set the first motion of {picking.name(pick)}", changed)


def toggle_onset(viewer: TraceViewer, onset: Onset) -> None:
    if pick := _selected(viewer):
        changed = replace(pick, onset="" if pick.onset == onset else onset)
        viewer.session.edit(f"Set the onset of {picking.name(pick)}", changed)


def toggle_use(viewer: TraceViewer) -> None:
    if pick := _selected(viewer):
        label = f"Switch {picking.name(pick)} {'off' if pick.use_time else 'on'}"
        viewer.session.edit(label, replace(pick, use_time=not pick.use_time))


def delete(viewer: TraceViewer) -> None:
    """The selected pick or suggestion, or the suggestion under the cursor."""
    session, site = viewer.session, viewer.sites.get(viewer.close_up.label)
    under = (
        s for s in (site.suggestions if site else ()) if s.time_ns == viewer.close_up.cursor_ns
    )
    if not session.pick() and (proposal := session.suggestion() or next(under, None)):
        session.edit(f"Reject {picking.name(proposal)}", delete=(proposal,))
    elif pick := _selected(viewer):
        session.edit(f"Delete {picking.name(pick)}", delete=(pick,))


def cancel(viewer: TraceViewer) -> None:
    """One thing at a time: the drag, the selected pick, the window, the station."""
    session = viewer.session
    viewer.canvas.setFocus()
    if any(tool.cancel() for tool in viewer.tools):
        return
    if session.pick() or session.suggestion():
        session.select(pick_id="")
    elif session.window:
        session.select_window(None)
    else:
        session.select(pick_id="", station="")
