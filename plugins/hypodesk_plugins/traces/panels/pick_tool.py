"""Picking with the mouse."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QPainter, QPen

from hypodesk.model import NS, Pick, Record
from hypodesk.model.time import format_moment
from hypodesk.ui import colour
from hypodesk.ui.trace_canvas import Frame, TraceCanvas, TraceRow, TraceTool
from hypodesk_plugins.traces import picking
from hypodesk_plugins.traces.panels import markers
from hypodesk_plugins.traces.panels.window_tool import WindowTool

if TYPE_CHECKING:
    from hypodesk_plugins.traces.panels.viewer import TraceViewer

_REACH_PIXELS = 5
_Keys = Qt.KeyboardModifier


@dataclass
class _Drag:
    """`grip` is how far from the pick it was taken, so that it does not jump to the mouse."""

    label: str
    row: TraceRow
    pick: Pick
    spreads: bool
    grip: float = 0.0
    extra: tuple[Record, ...] = ()


class PickTool(TraceTool):
    """Double-click to pick, and drag a pick to move it.

    With Shift, a drag from a pick sets its uncertainty; from anywhere else it sets a pick and
    its uncertainty in one stroke.
    """

    def __init__(self, viewer: "TraceViewer", canvas: TraceCanvas) -> None:
        self._viewer, self._canvas, self._session = viewer, canvas, viewer.session
        self._window = WindowTool(viewer.session, canvas)
        self._drag: _Drag | None = None

    def pick_at(self, at: QPointF) -> tuple[TraceRow, Pick, bool] | None:
        """The pick within reach, and whether it is the edge of its uncertainty that is."""
        frame = self._canvas.frame
        if at.x() < frame.left or not (row := frame.row_at(at.y())):
            return None
        near = []
        for pick in self._viewer.sites[row.group].picks:
            away, chosen = (
                abs(at.x() - frame.x_of(row, pick.time_ns)),
                pick.id == self._session.selection.pick_id,
            )
            near.append((away - 0.5 * chosen, False, pick))
            if chosen and (reach := markers.half_width(frame, pick)) > _REACH_PIXELS:
                near.append((abs(away - reach), True, pick))
        best = min(near, key=lambda item: item[0], default=None)
        return (row, best[2], best[1]) if best and best[0] <= _REACH_PIXELS else None

    def time_at(self, row: TraceRow, x: float) -> int:
        """On a sample where there are samples, and otherwise to the millisecond."""
        time_ns = round(self._canvas.frame.time_at(row, x), -3)
        snapped = row.pyramid.trace.nearest_sample_ns(time_ns) if row.pyramid else time_ns
        return snapped if row.pyramid else round(time_ns, -6)

    def new_pick(self, at: QPointF, phase: str) -> tuple[TraceRow, Pick, tuple[Record, ...]] | None:
        viewer, frame = self._viewer, self._canvas.frame
        if at.x() < frame.left or not (row := frame.row_at(at.y())):
            return None
        lane, site = viewer.lanes[row.key], viewer.sites[row.group]
        if not lane.station:
            return None
        pick, extra = picking.placed(
            self._session, lane, site, phase, self.time_at(row, at.x()), viewer.band_text
        )
        return row, pick, tuple(extra)

    def set_pick(self, at: QPointF, phase: str) -> bool:
        if made := self.new_pick(at, phase):
            self._commit(_Drag(f"Pick {picking.name(made[1])}", *made[:2], False, extra=made[2]))
        return made is not None

    def cancel(self) -> bool:
        """Give up a drag. False if there was none."""
        busy, self._drag = self._drag is not None or self._window.is_dragging, None
        self._window.cancel()
        self._canvas.abandon_drag()
        if busy:
            self._session.project.preview()
        return busy

    def press(self, at: QPointF, keys: _Keys) -> bool:
        shift = _Keys.ShiftModifier in keys
        if _Keys.ControlModifier in keys or self._window.part_at(at) == "bar":
            return self._window.press(at, anew=_Keys.ControlModifier in keys)
        if hit := self.pick_at(at):
            row, pick, on_edge = hit
            spreads, name = shift or on_edge, picking.name(pick)
            label = f"Set the uncertainty of {name}" if spreads else f"Move {name}"
            self._drag = _Drag(
                label, row, pick, spreads, at.x() - self._canvas.frame.x_of(row, pick.time_ns)
            )
            self._viewer.choose(row, pick.id)
        elif shift and (made := self.new_pick(at, self._viewer.phase)):
            self._drag = _Drag(f"Pick {picking.name(made[1])}", *made[:2], True, extra=made[2])
            self._session.project.preview(made[1])
        return self._drag is not None or self._window.press(at, anew=False)

    def drag(self, at: QPointF) -> None:
        if not (drag := self._drag):
            self._window.drag(at)
            return
        if drag.spreads:
            drag.pick = self.spread(drag.pick, drag.row, at.x())
        else:
            time_ns = self.time_at(drag.row, at.x() - drag.grip)
            drag.pick = picking.moved(drag.pick, time_ns, self._viewer.band_text)
        self._session.project.preview(drag.pick)

    def spread(self, pick: Pick, row: TraceRow, x: float) -> Pick:
        seconds = abs(self._canvas.frame.time_at(row, x) - pick.time_ns) / NS
        return replace(pick, uncertainty_s=max(float(f"{seconds:.2g}"), 1e-5))

    def release(self) -> None:
        self._window.release()
        drag, self._drag = self._drag, None
        if drag and (self._session.project.previewing):
            self._commit(drag)

    def click(self, at: QPointF) -> None:
        if row := self._canvas.frame.row_at(at.y()):
            self._viewer.choose(row, "")

    def double_click(self, at: QPointF) -> None:
        if not self.pick_at(at):
            self.set_pick(at, self._viewer.phase)

    def hover(self, at: QPointF | None) -> None:
        frame, text = self._canvas.frame, ""
        row = self._drag.row if self._drag else frame.row_at(at.y()) if at else None
        hit = self.pick_at(at) if at else None
        if at and row and at.x() >= frame.left:
            pick = self._drag.pick if self._drag else hit[1] if hit else None
            time_ns = pick.time_ns if pick else self.time_at(row, at.x())
            text = f"{row.title}   {format_moment(time_ns, 3)}"
            text += f"   {self._describe(pick)}" if pick else ""
        self._session.readout.emit(text)
        self._canvas.setCursor(
            Qt.CursorShape.SizeHorCursor
            if hit or self._drag or (at and self._window.part_at(at))
            else Qt.CursorShape.CrossCursor
        )
        if at is None and not self._drag:
            self._viewer.pointer_left()

    def paint(self, painter: QPainter, frame: Frame) -> None:
        viewer, chosen = self._viewer, self._session.selection.pick_id
        self._window.paint(painter, frame)
        shown: dict[str, list[TraceRow]] = {}
        for row in frame.visible:
            shown.setdefault(row.group, []).append(row)
        for label, rows in shown.items():
            if not (site := viewer.sites.get(label)):
                continue
            for row in rows if viewer.options.predicted else ():
                markers.paint_marks(painter, frame, row, site, named=row is rows[-1])
                markers.paint_predictions(painter, frame, row, site, named=row is rows[-1])
            for pick in site.picks:
                own = [row for row in rows if viewer.lanes[row.key].channel == pick.channel] or rows
                for row in rows:
                    markers.paint_pick(painter, frame, row, pick, pick.id == chosen, row is own[0])
        if (pointer := self._canvas.pointer) and not self._drag:
            painter.setPen(QPen(colour("muted", 0.45), 0))
            painter.drawLine(QLineF(pointer.x(), 0, pointer.x(), frame.plot_height))

    def _describe(self, pick: Pick) -> str:
        origin = self._session.origin()
        residuals = (
            [a.residual_s for a in origin.arrivals if a.pick_id == pick.id] if origin else []
        )
        parts = [
            markers.flag_text(pick),
            f"± {pick.uncertainty_s:g} s" if pick.uncertainty_s else "",
        ]
        parts += [f"residual {residual:+.2f} s" for residual in residuals if residual is not None]
        return "   ".join(filter(None, parts))

    def _commit(self, drag: _Drag) -> None:
        if drag.extra:
            self._viewer.keep_window = True
        self._session.edit(drag.label, *drag.extra, drag.pick)
        self._session.select(event_id=drag.pick.event_id)
        self._viewer.choose(drag.row, drag.pick.id)
