"""The trace viewer: it feeds the canvas with rows, and keeps them true to the session."""

import contextlib

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QHBoxLayout, QMenu, QScrollBar

from hypodesk.core import Session, Topic, Update
from hypodesk.core.waveform_bank import TraceRequest
from hypodesk.methods.signal import Band
from hypodesk.methods.signal.filters import FilterError
from hypodesk.methods.signal.pyramid import Pyramid
from hypodesk.model import NS, Event, Origin, Pick, Setting, Station, Waveform
from hypodesk.ui import PanelWidget
from hypodesk.ui.trace_canvas import Axes, Ruler, TraceCanvas, TraceRow
from hypodesk_plugins.traces.arrangement import (
    Arrangement,
    Placed,
    arrange,
    data_window,
    event_window,
)
from hypodesk_plugins.traces.lanes import Lane, Site, channel_lanes, gather_sites
from hypodesk_plugins.traces.options import ViewOptions, view_options
from hypodesk_plugins.traces.panels.pick_tool import PickTool
from hypodesk_plugins.traces.panels.toolbar import TraceToolBar

_PICK_MENU = (
    "pick.use",
    "pick.up",
    "pick.down",
    "pick.impulsive",
    "pick.emergent",
    "pick.rename",
    "pick.delete",
)
_TRACE_MENU = ("pick.p", "pick.s", "pick.chosen", "event.new", "traces.event", "traces.all")


class TraceViewer(PanelWidget):
    watches = (
        *(Waveform, Station, Event, Pick, Origin, Setting),
        *(Topic.SELECTION, Topic.SAMPLES, Topic.TRAVEL_TIMES),
    )

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.options = ViewOptions()
        self.arrangement = Arrangement()
        self.lanes: dict[str, Lane] = {}
        self.sites: dict[str, Site] = {}
        self.current_key = ""
        self.keep_window = False  # set for the change of event that a pick itself brings about
        self._band: Band | None = None
        self._channels: list[Lane] = []
        self._base_ns = 0
        self._fitted: tuple[float, float] | None = None
        self._shown_selection = session.selection
        self._requests: list[TraceRequest | None] = []
        self._first_row = -1
        self._pyramids: dict[str, Pyramid] = {}

        self.canvas, self.bar, self.scroll_bar = TraceCanvas(), TraceToolBar(session), QScrollBar()
        self.canvas.tool = self.tool = PickTool(self)
        self.canvas.moved.connect(self._moved)
        self.canvas.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.canvas.customContextMenuRequested.connect(self._context_menu)
        self.bar.finished.connect(self.canvas.setFocus)
        self.scroll_bar.actionTriggered.connect(
            lambda: self.canvas.change(scroll_pixels=self.scroll_bar.sliderPosition())
        )
        self.setFocusProxy(self.canvas)
        row = QHBoxLayout()
        row.addWidget(self.canvas, 1)
        row.addWidget(self.scroll_bar)
        self.body.addWidget(self.bar)
        self.body.addLayout(row, 1)

    @property
    def phase(self) -> str:
        return self.bar.phase.currentText().strip()

    @property
    def band_text(self) -> str:
        return str(self._band or "")

    def refresh(self, update: Update) -> None:
        session, before = self.session, self.options
        self.options = view_options(session)
        self.bar.show_options(self.options)
        self._band = None
        with contextlib.suppress(FilterError):
            self._band = Band.parse(self.options.band) if self.options.filtered else None
        fresh = update.touches(Topic.EVENT, Waveform) and not self.keep_window
        self.keep_window = False
        if update.touches(Waveform, Station, Topic.EVENT):
            self._channels = channel_lanes(session)
        if update.subjects != {Topic.SAMPLES}:
            lanes, self.sites = gather_sites(session, self._channels)
            self.lanes = {lane.key: lane for lane in lanes}
        if fresh:
            event, starts = session.event(), (lane.waveforms[0].start_ns for lane in self._channels)
            self._base_ns = (event.time_ns if event else min(starts, default=0)) // NS * NS
            self._pyramids.clear()
        self._arrange(hold=not fresh and before == self.options)
        if fresh or before.align != self.options.align or self._untouched():
            self.show_event()
        if update.touches(Topic.THEME):
            self.canvas.redraw()
        self._follow_selection()
        self.canvas.update()
        hint = "Drop waveforms here: miniSEED, SAC, GSE2, SEISAN or any other format of ObsPy's."
        self.show_hint("" if self.lanes else hint, "Open files…", "file.open")

    def show_event(self) -> None:
        window = event_window(self.arrangement, self.sites) or data_window(self.arrangement)
        if window:
            self.canvas.change(start_s=window[0], span_s=window[1])
            # Fit once more when the first predictions come, unless the user has moved on by then.
            settled = any(site.predicted for site in self.sites.values())
            self._fitted = (
                None if settled else (self.canvas.frame.start_s, self.canvas.frame.span_s)
            )

    def choose(self, row: TraceRow, pick_id: str) -> None:
        """Select from within the viewer, which then need not scroll to what was selected."""
        self.current_key, self._fitted = row.key, None
        self.session.select(
            **({"pick_id": pick_id} if pick_id else {"station": row.group, "pick_id": ""})
        )
        self._shown_selection = self.session.selection
        self.canvas.light(row.group)

    def pointer_left(self) -> None:
        self._arrange(hold=False)

    def row_of(self, pick: Pick) -> TraceRow | None:
        rows = [
            row
            for row in self.canvas.frame.rows
            if any(p.id == pick.id for p in self.sites[row.group].picks)
        ]
        own = (row for row in rows if self.lanes[row.key].channel == pick.channel)
        current = (row for row in rows if row.key == self.current_key)
        return next(own, None) or next(current, None) or next(iter(rows), None)

    def reveal(self, row: TraceRow, time_ns: int | None = None) -> None:
        self.canvas.scroll_to(row)
        frame = self.canvas.frame
        if (
            time_ns is not None
            and not frame.left + 10 < frame.x_of(row, time_ns) < frame.width - 10
        ):
            self.canvas.change(start_s=(time_ns - row.reference_ns) / NS - frame.span_s / 2)

    def _untouched(self) -> bool:
        frame = self.canvas.frame
        return self._fitted == (frame.start_s, frame.span_s)

    def _arrange(self, hold: bool) -> None:
        """Under a drag nothing moves; under the mouse, the order stays until it leaves."""
        session, old = self.session, self.arrangement.rows
        if not (
            session.project.previewing and old and all(row.lane.key in self.lanes for row in old)
        ):
            held = [row.lane.site for row in old] if hold and self.canvas.pointer else []
            lanes = list(self.lanes.values())
            self.arrangement = arrange(
                lanes, self.sites, self.options, session.origin(), self._base_ns, held
            )
        self._first_row = -1
        self._show_rows()

    def _moved(self) -> None:
        frame = self.canvas.frame
        self.scroll_bar.setRange(
            0, max(round(frame.extent_rows * frame.row_pixels) - frame.plot_height, 0)
        )
        self.scroll_bar.setPageStep(frame.plot_height)
        self.scroll_bar.setSingleStep(round(frame.row_pixels))
        self.scroll_bar.setValue(round(frame.scroll_pixels))
        self._show_rows()

    def _request(self, placed: Placed) -> TraceRequest | None:
        """The files in sight and a page to either side; a channel's only file, always."""
        frame, files = self.canvas.frame, placed.lane.waveforms
        if len(files) > 1:
            start_ns = placed.reference_ns + round((frame.start_s - frame.span_s) * NS)
            end_ns = start_ns + round(3 * frame.span_s * NS)
            files = tuple(w for w in files if w.start_ns <= end_ns and w.end_ns >= start_ns)
        return TraceRequest(files, self._band) if files else None

    def _show_rows(self) -> None:
        frame, bank, placed = self.canvas.frame, self.session.waveforms, self.arrangement.rows
        first = round(frame.scroll_pixels / frame.row_pixels)
        requests = [self._request(row) for row in placed]
        if requests == self._requests and first == self._first_row:
            return
        self._requests, self._first_row = requests, first
        by_urgency = sorted(
            range(len(placed)),
            key=lambda i: (placed[i].position < first - 1, abs(placed[i].position - first)),
        )
        granted = set(bank.want("traces", [r for i in by_urgency if (r := requests[i])]))
        rows, kept = [], {}
        for row, request in zip(placed, requests, strict=True):
            lane, remark = row.lane, ""
            pyramid = bank.get(request) if request else None
            if request and not pyramid:
                if problem := bank.problem(request):
                    remark = problem
                elif request not in granted:
                    remark = "Too much to hold at once: zoom in, or scroll this trace to the top"
                else:  # what was there stays until its successor is ready
                    pyramid = self._pyramids.get(lane.key)
            if pyramid:
                kept[lane.key] = pyramid
                remark = next((entry for entry in pyramid.trace.log if entry.startswith("not")), "")
            rows.append(
                TraceRow(
                    lane.key,
                    lane.site,
                    lane.title,
                    row.detail,
                    row.position,
                    row.reference_ns,
                    pyramid,
                    remark,
                )
            )
        self._pyramids = kept
        section = self.arrangement.section
        self.canvas.set_rows(
            rows, Axes(self.arrangement.axis_title, Ruler(*section) if section else None)
        )
        self.canvas.change(common_scale=self.options.common_scale)

    def _follow_selection(self) -> None:
        """Bring what was selected in another panel into sight."""
        selection, pick = self.session.selection, self.session.pick()
        at_station = [row for row in self.canvas.frame.rows if row.group == selection.station]
        row = self.row_of(pick) if pick else next(iter(at_station), None)
        self.canvas.light(row.group if row else "")
        if row and selection != self._shown_selection:
            self.current_key = row.key
            self.reveal(row, pick.time_ns if pick else None)
        self._shown_selection = selection

    def _context_menu(self, at: QPoint) -> None:
        hit = self.tool.pick_at(at.toPointF())
        if hit:
            self.choose(hit[0], hit[1].id)
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addActions(self.command_actions(_PICK_MENU if hit else _TRACE_MENU))
        menu.popup(self.canvas.mapToGlobal(at))
