"""Picking from the keyboard."""

from dataclasses import replace

from PySide6.QtCore import QPointF

from hypodesk.model import NS, Pick
from hypodesk.model.records import Onset, Polarity
from hypodesk_plugins.traces import picking
from hypodesk_plugins.traces.panels.viewer import TraceViewer

_RATE_WITHOUT_SAMPLES_HZ = 100.0


def _selected(viewer: TraceViewer) -> Pick | None:
    if viewer.session.project.previewing:
        return None
    if not (pick := viewer.session.pick()):
        viewer.session.notify("Select a pick first: click it, or press Tab.")
    return pick


def pick_phase(viewer: TraceViewer, phase: str) -> None:
    viewer.tool.cancel()
    at = viewer.canvas.pointer
    if not (at and viewer.tool.set_pick(at, phase or viewer.phase)):
        viewer.session.notify("Point at the onset on a trace, then press the key.")


def new_event(viewer: TraceViewer) -> None:
    frame = viewer.canvas.frame
    at = viewer.canvas.pointer or QPointF(frame.left + frame.plot_width / 2, 0)
    if row := frame.row_at(at.y()) or next(iter(frame.rows), None):
        event, viewer.keep_window = picking.new_event(frame.time_at(row, at.x())), True
        viewer.session.edit("New event", event)
        viewer.session.select(event_id=event.id)
        viewer.session.notify(f"The next picks go to the new event {event.name}.")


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
    if (pick := _selected(viewer)) and (row := viewer.row_of(pick)):
        rate_hz = viewer.lanes[row.key].rate_hz or _RATE_WITHOUT_SAMPLES_HZ
        time_ns = pick.time_ns + round(samples * NS / rate_hz)
        viewer.session.edit(
            f"Move {picking.name(pick)}", picking.moved(pick, time_ns, viewer.band_text)
        )


def uncertainty_to_pointer(viewer: TraceViewer) -> None:
    at = viewer.canvas.pointer
    if (pick := _selected(viewer)) and (row := viewer.row_of(pick)) and at:
        label = f"Set the uncertainty of {picking.name(pick)}"
        viewer.session.edit(label, viewer.tool.spread(pick, row, at.x()))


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
    if pick := _selected(viewer):
        viewer.session.edit(f"Delete {picking.name(pick)}", delete=(pick,))


def cancel(viewer: TraceViewer) -> None:
    if not viewer.tool.cancel():
        viewer.session.select(pick_id="", station="")
    viewer.canvas.setFocus()
