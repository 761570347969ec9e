"""The trace viewer: it feeds the canvas with rows, and keeps them true to the session."""

import contextlib
from dataclasses import replace

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QHBoxLayout, QMenu, QScrollBar

from hypodesk.core import Session, Topic, Update
from hypodesk.methods.signal import Band
from hypodesk.methods.signal.filters import FilterError
from hypodesk.model import NS, Event, Origin, Pick, Setting, Station, Waveform
from hypodesk.ui import PanelWidget
from hypodesk.ui.trace_canvas import TraceRow
from hypodesk_plugins.traces.arrangement import (
    Arrangement,
    arrange,
    data_window,
    event_window,
)
from hypodesk_plugins.traces.lanes import Lane, Site, channel_lanes, derived_lanes, gather_sites
from hypodesk_plugins.traces.options import ViewOptions, view_options
from hypodesk_plugins.traces.panels.pane import Pane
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
        *(Topic.DERIVED, Topic.WINDOW, Topic.WORKSPACE, Topic.PLUGINS),
    )

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.options = ViewOptions()
        self.lanes: dict[str, Lane] = {}
        self.sites: dict[str, Site] = {}
        self.current_key = ""
        self.keep_window = False  # set for the change of event that a pick itself brings about
        self._band: Band | None = None
        self._channels: list[Lane] = []
        self._base_ns = 0
        self._fitted: tuple[float, float] | None = None
        self._shown_selection = session.selection

        self.overview = Pane("traces", session)
        self.canvas, self.bar, self.scroll_bar = (
            self.overview.canvas,
            TraceToolBar(session),
            QScrollBar(),
        )
        self.canvas.tool = self.tool = PickTool(self, self.canvas)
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
    def arrangement(self) -> Arrangement:
        return self.overview.arrangement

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
        if update.subjects - {Topic.SAMPLES, Topic.WINDOW}:
            lanes, self.sites = gather_sites(session, derived_lanes(session) + self._channels)
            self.lanes = {lane.key: lane for lane in lanes}
        if fresh:
            event, starts = session.event(), (lane.waveforms[0].start_ns for lane in self._channels)
            self._base_ns = (event.time_ns if event else min(starts, default=0)) // NS * NS
            self.overview.forget()
        self._arrange(hold=not fresh and before == self.options)
        if fresh or before.align != self.options.align or self._untouched():
            self.show_event()
        if update.touches(Topic.THEME):
            self.canvas.redraw()
        self._follow_selection()
        if update.touches(Topic.WINDOW):
            self._follow_window()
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

    def _untouched(self) -> bool:
        frame = self.canvas.frame
        return self._fitted == (frame.start_s, frame.span_s)

    def _arrange(self, hold: bool) -> None:
        """Under a drag nothing moves; under the mouse, the order stays until it leaves."""
        session, arrangement = self.session, self.arrangement
        if session.project.previewing and arrangement.rows:
            kept = (row for row in arrangement.rows if row.lane.key in self.lanes)
            rows = [replace(row, lane=self.lanes[row.lane.key]) for row in kept]
            arrangement = replace(arrangement, rows=rows)
        else:
            held = (
                [row.lane.site for row in arrangement.rows] if hold and self.canvas.pointer else []
            )
            lanes = list(self.lanes.values())
            arrangement = arrange(
                lanes, self.sites, self.options, session.origin(), self._base_ns, held
            )
        self.overview.show(arrangement, self._band)
        self.canvas.change(common_scale=self.options.common_scale)

    def _moved(self) -> None:
        frame = self.canvas.frame
        overflow = round(frame.extent_rows * frame.row_pixels) - frame.plot_height
        self.scroll_bar.setRange(0, max(overflow, 0))
        self.scroll_bar.setPageStep(frame.plot_height)
        self.scroll_bar.setSingleStep(round(frame.row_pixels))
        self.scroll_bar.setValue(round(frame.scroll_pixels))

    def _follow_window(self) -> None:
        """Bring a stretch of time that was selected elsewhere into sight."""
        window, frame = self.session.window, self.canvas.frame
        if window and frame.visible and not self.canvas.pointer:
            left, right = (
                frame.x_of(frame.visible[0], t) for t in (window.start_ns, window.end_ns)
            )
            if right < frame.left or left > frame.width:
                self.overview.reveal(frame.visible[0], (window.start_ns + window.end_ns) // 2)

    def _follow_selection(self) -> None:
        """Bring what was selected in another panel into sight."""
        selection, pick = self.session.selection, self.session.pick()
        at_station = [row for row in self.canvas.frame.rows if row.group == selection.station]
        row = self.row_of(pick) if pick else next(iter(at_station), None)
        self.canvas.light(row.group if row else "")
        if row and selection != self._shown_selection:
            self.current_key = row.key
            self.overview.reveal(row, pick.time_ns if pick else None)
        self._shown_selection = selection

    def _context_menu(self, at: QPoint) -> None:
        hit = self.tool.pick_at(at.toPointF())
        if hit:
            self.choose(hit[0], hit[1].id)
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addActions(self.command_actions(_PICK_MENU if hit else _TRACE_MENU))
        menu.popup(self.canvas.mapToGlobal(at))
