"""The trace viewer: an overview and a close-up, kept true to the session."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QScrollBar, QSplitter, QWidget

from hypodesk.core import Session, Topic, Update
from hypodesk.core.sensors import Sensor, event_sensors
from hypodesk.model import (
    NS,
    Amplitude,
    Event,
    Origin,
    Pick,
    Setting,
    Station,
    Suggestion,
    Waveform,
)
from hypodesk.ui import PanelWidget
from hypodesk.ui.trace_canvas import TraceRow
from hypodesk_plugins.traces.arrangement import Arrangement, arrange, data_window, event_window
from hypodesk_plugins.traces.lanes import Lane, derived_lanes, sensor_lanes
from hypodesk_plugins.traces.options import ViewOptions, view_options
from hypodesk_plugins.traces.panels.close_up import LONGEST_SEARCH_NS, CloseUp
from hypodesk_plugins.traces.panels.pane import Pane
from hypodesk_plugins.traces.panels.pick_tool import PickTool
from hypodesk_plugins.traces.panels.toolbar import TraceToolBar
from hypodesk_plugins.traces.sites import Site, gather_sites

_NO_DATA = "Drop waveforms here: miniSEED, SAC, GSE2, SEISAN or any other format of ObsPy's."

_NARROWEST_WINDOW_PIXELS = 25


class TraceViewer(PanelWidget):
    watches = (
        *(Waveform, Station, Event, Pick, Suggestion, Amplitude, Origin, Setting),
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
        self.passed: set[tuple[str, str]] = set()  # the stations and phases that were gone past
        self.reference_id = ""  # the pick that others are correlated with
        self._sensors: list[Sensor] = []
        self._recorded: list[Lane] = []
        self._base_ns = 0
        self._fitted: tuple[float, float] | None = None
        self._shown_selection = session.selection

        self.overview, self.close_up = Pane("traces", session), CloseUp(session)
        self.canvas, self.scroll_bar = self.overview.canvas, QScrollBar()
        self.tools = [PickTool(self, pane) for pane in (self.overview, self.close_up)]
        self.bar = TraceToolBar(session)
        self.bar.finished.connect(self.canvas.setFocus)
        self.bar.phase_chosen.connect(self.aim)
        self.canvas.moved.connect(self._moved)
        self.scroll_bar.actionTriggered.connect(self._scrolled)
        self.setFocusProxy(self.canvas)

        lower = QWidget()
        row = QHBoxLayout(lower)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(0)
        row.addWidget(self.canvas, 1)
        row.addWidget(self.scroll_bar)
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self.picture = splitter
        splitter.addWidget(self.close_up.canvas)
        splitter.addWidget(lower)
        splitter.setSizes([360, 640])
        self.body.addWidget(self.bar)
        self.body.addWidget(splitter, 1)

    @property
    def arrangement(self) -> Arrangement:
        return self.overview.arrangement

    @property
    def phase(self) -> str:
        return self.bar.phase.currentText().strip()

    @property
    def band_text(self) -> str:
        return str(self.session.band or "")

    @property
    def active(self) -> Pane:
        """What the keys zoom and pan: the pane under the mouse, else the one being picked in."""
        picking = self.close_up.canvas.pointer or (
            self.session.selection.station and not self.canvas.pointer
        )
        return self.close_up if picking and self.close_up.canvas.isVisible() else self.overview

    @property
    def is_behind(self) -> bool:
        panes = self.overview, self.close_up
        return super().is_behind or any(pane.canvas.is_sliding for pane in panes)

    def refresh(self, update: Update) -> None:
        if update.subjects == {Topic.SAMPLES}:
            for pane in (self.overview, self.close_up):
                pane.refill()
            return
        session, before = self.session, self.options
        self.options = view_options(session)
        self.bar.show_options(self.options)
        fresh = update.touches(Topic.EVENT, Waveform) and not self.keep_window
        self.keep_window = False
        if update.touches(Waveform, Station, Topic.EVENT):
            self._sensors = event_sensors(session)
            self._recorded = [lane for sensor in self._sensors for lane in sensor_lanes(sensor)]
        if update.subjects - {Topic.SAMPLES, Topic.WINDOW}:
            self._gather()
        if fresh:
            event, starts = session.event(), (lane.extents[0][0] for lane in self._recorded)
            self._base_ns = (event.time_ns if event else min(starts, default=0)) // NS * NS
            self.passed.clear()
            self.overview.forget()
        self._arrange(hold=not fresh and before == self.options)
        frame = self.canvas.frame
        refit = fresh or self._fitted == (frame.start_s, frame.span_s)
        if refit or before.align != self.options.align:
            self.show_event()
        self.close_up.canvas.setVisible(self.options.close_up and session.workspace == "pick")
        self._follow_selection(anew=refit)
        if update.touches(Topic.WINDOW) or (refit and any(n.derived for n in self.lanes.values())):
            self._follow_window()
        for pane in (self.overview, self.close_up):
            pane.canvas.redraw() if update.touches(Topic.THEME) else pane.canvas.update()
        self.show_hint("" if self.lanes else _NO_DATA, "Open files…", "file.open")

    def dispose(self) -> None:
        self.close_up.dispose()
        super().dispose()

    def show_event(self) -> None:
        if window := event_window(self.arrangement, self.sites) or data_window(self.arrangement):
            self.canvas.change(start_s=window[0], span_s=window[1])
            # Fit once more when the first predictions come, unless the user has moved on by then.
            settled, frame = any(site.predicted for site in self.sites.values()), self.canvas.frame
            self._fitted = None if settled else (frame.start_s, frame.span_s)

    def choose(self, row: TraceRow, pick_id: str = "") -> None:
        """Select from within the viewer, which then need not scroll to what was selected."""
        self.current_key, self._fitted = row.key, None
        self.session.select(pick_id=pick_id, station=row.group)
        self._shown_selection = self.session.selection
        self._show_station(row.group)

    def aim(self) -> None:
        """Put the close-up's cursor where the toolbar's phase is likely to be."""
        if not (site := self.sites.get(label := self.close_up.label)):
            return
        frame, rows, window = self.canvas.frame, self.close_up.arrangement.rows, self.session.window
        row = next((row for row in frame.rows if row.group == label), None)
        in_view = (
            (frame.time_at(row, frame.left), frame.time_at(row, frame.width)) if row else (0, 0)
        )
        own = (s for s in self._sensors if s.channels[0][0] in rows[0].lane.waveforms)
        # A search is for a station that the user has turned to, or that has no other clue.
        is_lost = not (self.close_up.canvas.isHidden() or site.picks or site.predicted)
        is_short = in_view[1] - in_view[0] <= LONGEST_SEARCH_NS
        sensor = (
            next(own, None) if self.session.selection.station or (is_lost and is_short) else None
        )
        self.close_up.aim(
            site, sensor, self.phase, (window.start_ns, window.end_ns) if window else in_view
        )

    def pointer_left(self) -> None:
        self._arrange(hold=False)

    def row_of(self, pick: Pick) -> TraceRow | None:
        rows = [row for row in self.canvas.frame.rows if self.sites[row.group].holds(pick)]
        own = (row for row in rows if self.lanes[row.key].channel == pick.channel)
        current = (row for row in rows if row.key == self.current_key)
        return next(own, None) or next(current, None) or next(iter(rows), None)

    def _gather(self) -> None:
        session, options, derived = self.session, self.options, derived_lanes(self.session)
        bare, self.sites = gather_sites(session, derived + self._recorded)
        recorded = self._recorded
        if session.project.previewing:  # a rotation waits for the end of the drag
            recorded = [lane for lane in self.lanes.values() if lane.source]
        elif options.rotation or session.motion:
            recorded = []
            for sensor in self._sensors:
                site = self.sites[sensor.label]
                angles = site.backazimuth_deg, site.incidence_deg
                recorded += sensor_lanes(sensor, session.motion, options.rotation, *angles)
        self.lanes = {lane.key: lane for lane in (*derived, *recorded, *bare)}

    def _arrange(self, hold: bool) -> None:
        """Under a drag nothing moves; under the mouse, the order stays until it leaves."""
        session, old = self.session, self.arrangement
        if session.project.previewing and old.rows:
            kept = (row for row in old.rows if row.lane.key in self.lanes)
            new = replace(old, rows=[replace(row, lane=self.lanes[row.lane.key]) for row in kept])
        else:
            held = [row.lane.site for row in old.rows if hold and self.canvas.pointer]
            lanes = list(self.lanes.values())
            new = arrange(lanes, self.sites, self.options, session.origin(), self._base_ns, held)
        self.overview.show(new, session.band)
        for pane in (self.overview, self.close_up):
            pane.canvas.change(common_scale=self.options.common_scale)

    def _show_station(self, label: str) -> None:
        """In the close-up: all components of the sensor in hand, whatever the overview shows."""
        own = [lane for lane in self.lanes.values() if lane.site == label]
        head = next((lane for lane in own if lane.key == self.current_key), own[0] if own else None)
        kin = [
            lane
            for lane in own
            if head and (lane.location, lane.channel[:-1]) == (head.location, head.channel[:-1])
        ]
        detail = next((row.detail for row in self.arrangement.rows if row.lane.site == label), "")
        self.close_up.show_station(kin[:3], detail, self._base_ns, self.session.band)
        self.canvas.light(label if self.session.selection.station else "")

    def _follow_selection(self, anew: bool) -> None:
        """Bring what was selected in another panel into sight."""
        session, rows = self.session, self.canvas.frame.rows
        pick, station = session.pick() or session.suggestion(), session.selection.station
        row = (
            self.row_of(pick) if pick else next((row for row in rows if row.group == station), None)
        )
        moved, self._shown_selection = session.selection != self._shown_selection, session.selection
        if row and moved:
            self.current_key = row.key
            self.overview.reveal(row, pick.time_ns if pick else None)
        label = self.close_up.label
        stays = label in self.sites and not anew
        self._show_station(row.group if row else label if stays else rows[0].group if rows else "")
        if pick and (moved or anew):
            self.close_up.set_cursor(pick.time_ns, centred=True)
        elif pick and not session.project.previewing:
            self.close_up.cursor_ns = pick.time_ns
        elif anew or self.close_up.label != label or (moved and row):
            self.aim()

    def _follow_window(self) -> None:
        """Bring a stretch of time that was selected elsewhere into sight."""
        window, frame = self.session.window, self.canvas.frame
        if window and frame.visible and not self.canvas.pointer:
            row = frame.visible[0]
            left, right = (frame.x_of(row, time) for time in (window.start_ns, window.end_ns))
            if right - left < _NARROWEST_WINDOW_PIXELS and not self.close_up.canvas.pointer:
                length_s = (window.end_ns - window.start_ns) / NS
                start_s = (window.start_ns - row.reference_ns) / NS - 2 * length_s
                self.canvas.change(start_s=start_s, span_s=8 * length_s)
            elif right < frame.left or left > frame.width:
                self.overview.reveal(row, (window.start_ns + window.end_ns) // 2)

    def _moved(self) -> None:
        frame = self.canvas.frame
        overflow = round(frame.extent_rows * frame.row_pixels) - frame.plot_height
        self.scroll_bar.setRange(0, max(overflow, 0))
        self.scroll_bar.setPageStep(frame.plot_height)
        self.scroll_bar.setSingleStep(round(frame.row_pixels))
        self.scroll_bar.setValue(round(frame.scroll_pixels))

    def _scrolled(self) -> None:
        self.canvas.change(scroll_pixels=self.scroll_bar.sliderPosition())
