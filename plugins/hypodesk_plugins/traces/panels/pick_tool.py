"""Picking with the mouse."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from PySide6.QtCore import QLineF, QPoint, QPointF, Qt
from PySide6.QtGui import QPainter, QPen
from PySide6.QtWidgets import QMenu

from hypodesk.model import NS, Pick, Record, Suggestion
from hypodesk.model.time import format_moment
from hypodesk.ui import colour
from hypodesk.ui.trace_canvas import Frame, TraceRow, TraceTool
from hypodesk_plugins.traces import picking
from hypodesk_plugins.traces.panels import markers
from hypodesk_plugins.traces.panels.pane import Pane
from hypodesk_plugins.traces.panels.window_tool import WindowTool

if TYPE_CHECKING:
    from hypodesk_plugins.traces.panels.viewer import TraceViewer

_REACH_PIXELS = 5
_Keys = Qt.KeyboardModifier
_PICK_MENU = (
    "pick.use pick.up pick.down pick.impulsive pick.emergent pick.rename "
    "pick.snap pick.reference pick.correlate pick.delete"
)
_SUGGESTION_MENU = "pick.set pick.delete"
_TRACE_MENU = "pick.p pick.s pick.chosen event.new traces.event traces.all"


@dataclass(frozen=True)
class Hit:
    """A pick or a suggestion within reach; `on_edge` if it is the edge of its uncertainty."""

    row: TraceRow
    pick: Pick
    on_edge: bool = False


@dataclass
class _Drag:
    """`grip` is how far from the pick it was taken, so that it does not jump to the mouse."""

    label: str
    row: TraceRow
    pick: Pick
    spreads: bool = False
    grip: float = 0.0
    extra: tuple[Record, ...] = ()


class PickTool(TraceTool):
    """Double-click to pick or to accept a suggestion, and drag a pick to move it.

    With Shift, a drag from a pick sets its uncertainty; from anywhere else it sets a pick and
    its uncertainty in one stroke.
    """

    def __init__(self, viewer: "TraceViewer", pane: Pane) -> None:
        self._viewer, self._session, self._pane = viewer, viewer.session, pane
        self.canvas = pane.canvas
        self._window = WindowTool(viewer.session, pane.canvas)
        self._drag: _Drag | None = None
        self.canvas.tool = self
        self.canvas.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.canvas.customContextMenuRequested.connect(self._context_menu)

    def hit(self, at: QPointF) -> Hit | None:
        frame = self.canvas.frame
        if at.x() < frame.left or not (row := frame.row_at(at.y())):
            return None
        site, near = self._viewer.sites[row.group], []
        for pick in (*site.picks, *site.suggestions):
            away = abs(at.x() - frame.x_of(row, pick.time_ns))
            chosen = pick.id == self._session.selection.pick_id
            near.append((away - 0.5 * chosen, Hit(row, pick)))
            if chosen and (reach := markers.half_width(frame, pick)) > _REACH_PIXELS:
                near.append((abs(away - reach), Hit(row, pick, on_edge=True)))
        away, best = min(near, key=lambda item: item[0], default=(0, None))
        return best if away <= _REACH_PIXELS else None

    def time_at(self, row: TraceRow, x: float) -> int:
        """On a sample where there are samples, and otherwise to the millisecond."""
        time_ns = round(self.canvas.frame.time_at(row, x), -3)
        return row.trace.nearest_sample_ns(time_ns) if row.trace else round(time_ns, -6)

    def set_pick(self, at: QPointF, phase: str) -> bool:
        if made := self._new_pick(at, phase):
            self._commit(made)
        return made is not None

    def place(self, row: TraceRow, time_ns: int, phase: str, uncertainty_s: float | None) -> None:
        """Pick at a time. Without an uncertainty, a pick that is moved keeps its own."""
        if made := self._placed(row, time_ns, phase):
            made.pick = replace(made.pick, uncertainty_s=uncertainty_s or made.pick.uncertainty_s)
            self._commit(made)

    def spread(self, pick: Pick, row: TraceRow, x: float) -> Pick:
        seconds = abs(self.canvas.frame.time_at(row, x) - pick.time_ns) / NS
        return replace(pick, uncertainty_s=max(float(f"{seconds:.2g}"), 1e-5))

    def cancel(self) -> bool:
        """Give up a drag. False if there was none."""
        busy, self._drag = self._drag is not None or self._window.is_dragging, None
        self._window.cancel()
        self.canvas.abandon_drag()
        if busy:
            self._session.project.preview()
        return busy

    # What the canvas asks

    def press(self, at: QPointF, keys: _Keys) -> bool:
        shift, control = _Keys.ShiftModifier in keys, _Keys.ControlModifier in keys
        if control or self._window.part_at(at) == "bar":
            if control and (row := self.canvas.frame.row_at(at.y())):
                self._select(row, self.time_at(row, at.x()))
            return self._window.press(at, anew=control)
        if hit := self.hit(at):
            pick = hit.pick.accepted() if isinstance(hit.pick, Suggestion) else hit.pick
            spreads, grip = (
                shift or hit.on_edge,
                at.x() - self.canvas.frame.x_of(hit.row, pick.time_ns),
            )
            verb = "Set the uncertainty of" if spreads else "Move"
            self._drag = _Drag(f"{verb} {picking.name(pick)}", hit.row, pick, spreads, grip)
            self._select(hit.row, pick.time_ns, pick.id)
        elif shift and (made := self._new_pick(at, self._viewer.phase)):
            self._drag, made.spreads = made, True
            self._session.project.preview(made.pick)
        return self._drag is not None or self._window.press(at, anew=False)

    def drag(self, at: QPointF) -> None:
        if not (drag := self._drag):
            self._window.drag(at)
            return
        if drag.spreads:
            drag.pick = self.spread(drag.pick, drag.row, at.x())
        else:
            lane, time_ns = (
                self._viewer.lanes[drag.row.key],
                self.time_at(drag.row, at.x() - drag.grip),
            )
            band = lane.derived.band if lane.derived else self._viewer.band_text
            drag.pick = picking.moved(drag.pick, time_ns, band)
        self._session.project.preview(drag.pick)

    def release(self) -> None:
        self._window.release()
        drag, self._drag = self._drag, None
        if drag and self._session.project.previewing:
            self._commit(drag)

    def click(self, at: QPointF) -> None:
        if row := self.canvas.frame.row_at(at.y()):
            self._select(row, self.time_at(row, at.x()))
            if at.x() < self.canvas.frame.left:
                self._viewer.aim()

    def double_click(self, at: QPointF) -> None:
        if not (hit := self.hit(at)):
            self.set_pick(at, self._viewer.phase)
        elif isinstance(hit.pick, Suggestion):
            self._commit(_Drag(f"Accept {picking.name(hit.pick)}", hit.row, hit.pick.accepted()))

    def hover(self, at: QPointF | None) -> None:
        drag, hit, text = self._drag, self.hit(at) if at else None, ""
        row = drag.row if drag else self.canvas.frame.row_at(at.y()) if at else None
        if at and row and at.x() >= self.canvas.frame.left:
            pick = drag.pick if drag else hit.pick if hit else None
            time_ns = pick.time_ns if pick else self.time_at(row, at.x())
            about = (
                markers.describe(pick, self._session.origin())
                if pick
                else markers.value_at(row, time_ns)
            )
            text = f"{row.title}   {format_moment(time_ns, 3)}   {about}"
        self._session.readout.emit(text)
        takes = hit or drag or (at and self._window.part_at(at))
        self.canvas.setCursor(Qt.CursorShape.SizeHorCursor if takes else Qt.CursorShape.CrossCursor)
        if at is None and not drag and self._pane is self._viewer.overview:
            self._viewer.pointer_left()

    def paint(self, painter: QPainter, frame: Frame) -> None:
        viewer, chosen = self._viewer, self._session.selection.pick_id
        self._window.paint(painter, frame)
        shown: dict[str, list[TraceRow]] = {}
        for row in frame.visible:
            if row.key in viewer.lanes:
                shown.setdefault(row.group, []).append(row)
        named: dict[str, QPointF] = {}
        for label, rows in shown.items():
            site = viewer.sites[label]
            for row in rows:
                markers.paint_marks(painter, frame, row, site, named=row is rows[-1])
                if viewer.options.predicted:
                    names = named if row is rows[-1] else None
                    markers.paint_predictions(painter, frame, row, site, names)
            for pick in (*site.suggestions, *site.picks):
                own = [row for row in rows if viewer.lanes[row.key].channel == pick.channel] or rows
                for row in rows:
                    markers.paint_pick(painter, frame, row, pick, pick.id == chosen, row is own[0])
        cursor_ns, selection = viewer.close_up.cursor_ns, self._session.selection
        if (
            self._pane is viewer.close_up
            and cursor_ns
            and frame.rows
            and selection.station
            and not chosen
        ):
            markers.paint_cursor(painter, frame, frame.x_of(frame.rows[0], cursor_ns), viewer.phase)
        if (pointer := self.canvas.pointer) and not self._drag:
            painter.setPen(QPen(colour("muted", 0.45), 0))
            painter.drawLine(QLineF(pointer.x(), 0, pointer.x(), frame.plot_height))

    def _new_pick(self, at: QPointF, phase: str) -> _Drag | None:
        frame = self.canvas.frame
        row = frame.row_at(at.y()) if at.x() >= frame.left else None
        return self._placed(row, self.time_at(row, at.x()), phase) if row else None

    def _placed(self, row: TraceRow, time_ns: int, phase: str) -> _Drag | None:
        viewer, lane = self._viewer, self._viewer.lanes[row.key]
        if not lane.station:
            return None
        pick, extra = picking.placed(
            self._session, lane, viewer.sites[row.group], phase, time_ns, viewer.band_text
        )
        return _Drag(f"Pick {picking.name(pick)}", row, pick, extra=tuple(extra))

    def _select(self, row: TraceRow, time_ns: int, pick_id: str = "") -> None:
        """The close-up goes to what is chosen in the overview, and holds still under the mouse."""
        self._viewer.choose(row, pick_id)
        self._viewer.close_up.set_cursor(time_ns, centred=self._pane is self._viewer.overview)

    def _commit(self, drag: _Drag) -> None:
        self._viewer.keep_window = bool(drag.extra)
        settled = picking.settled_by(drag.pick, self._viewer.sites[drag.row.group])
        self._session.edit(drag.label, *drag.extra, drag.pick, delete=settled)
        self._session.select(event_id=drag.pick.event_id)
        self._select(drag.row, drag.pick.time_ns, drag.pick.id)

    def _context_menu(self, at: QPoint) -> None:
        ids = _TRACE_MENU
        if hit := self.hit(at.toPointF()):
            self._select(hit.row, hit.pick.time_ns, hit.pick.id)
            ids = _SUGGESTION_MENU if isinstance(hit.pick, Suggestion) else _PICK_MENU
        menu = QMenu(self.canvas)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addActions(self._viewer.command_actions(ids.split()))
        menu.popup(self.canvas.mapToGlobal(at))
