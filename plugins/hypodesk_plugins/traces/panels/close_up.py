"""The selected station, large, with the cursor that the keyboard picks at."""

from collections.abc import Callable, Sequence

import numpy as np

from hypodesk.core import Job, Session
from hypodesk.core.sensors import Sensor
from hypodesk.earth.phases import interpret, wave_type
from hypodesk.errors import HypodeskError
from hypodesk.methods.picking.detector import likely_onset
from hypodesk.methods.signal import Band
from hypodesk.model import NS, Pick
from hypodesk.ui.trace_canvas import TraceRow
from hypodesk_plugins.traces.arrangement import Arrangement, Placed
from hypodesk_plugins.traces.lanes import Lane
from hypodesk_plugins.traces.panels.pane import Pane
from hypodesk_plugins.traces.sites import Site

_JOB = "close-up cursor"
_SPAN_SAMPLES = 500
_SPAN_WITHOUT_SAMPLES_S = 30.0
LONGEST_SEARCH_NS = 900 * NS


def of_phase(picks: Sequence[Pick], phase: str) -> Pick | None:
    """The pick of a phase. For "P" and "S", the first of that kind of wave will do."""
    meant = interpret(phase).phase or phase
    same = [pick for pick in picks if (interpret(pick.phase).phase or pick.phase) == meant]
    return next(iter(same or [p for p in picks if wave_type(p.phase) == phase]), None)


class CloseUp(Pane):
    """The cursor starts on the station's pick of the phase; else on a suggestion; else on the
    onset that is found near the predicted time."""

    def __init__(self, session: Session) -> None:
        super().__init__("close-up", session)
        self.label = ""
        self.cursor_ns: int | None = None
        self._session = session
        self._search: Callable[[], int | None] | None = None
        self._usual_span_s = 0.0
        self.canvas.show_rows(3)

    def show_station(
        self, lanes: Sequence[Lane], detail: str, base_ns: int, band: Band | None
    ) -> None:
        """The lanes of one sensor. The user's zoom carries over, in samples."""
        if (label := lanes[0].site if lanes else "") != self.label:
            self.label = label
            self.set_cursor(None)
            self.forget()
        rows = [Placed(lane, place, base_ns, detail) for place, lane in enumerate(lanes)]
        self.canvas.show_rows(max(len(rows), 1))
        self.show(Arrangement(rows), band)
        rate_hz = lanes[0].rate_hz if lanes else None
        usual = _SPAN_SAMPLES / rate_hz if rate_hz else _SPAN_WITHOUT_SAMPLES_S
        zoom = self.canvas.frame.span_s / self._usual_span_s if self._usual_span_s else 1.0
        if usual != self._usual_span_s:
            self._usual_span_s = usual
            self.canvas.change(span_s=usual * zoom)

    def centre(self, time_ns: int) -> None:
        frame = self.canvas.frame
        if frame.rows:
            self.canvas.change(
                start_s=(time_ns - frame.rows[0].reference_ns) / NS - frame.span_s / 2
            )

    def set_cursor(self, time_ns: int | None, centred: bool = False) -> None:
        self._session.jobs.cancel(_JOB)
        self._search, self.cursor_ns = None, time_ns
        if time_ns is not None and (rows := self.canvas.frame.rows):
            self.centre(time_ns) if centred else self.reveal(rows[0], time_ns)
        self.canvas.update()

    def settled_cursor(self) -> int | None:
        """For a hand that is quicker than the job: the search is made here and now."""
        if self._search:
            self._found(self._search())
        return self.cursor_ns

    def aim(self, site: Site, sensor: Sensor | None, phase: str, in_view: tuple[int, int]) -> None:
        """`in_view` is where to look when nothing says when the phase is due."""
        if known := of_phase(site.picks, phase) or of_phase(site.suggestions, phase):
            self.set_cursor(known.time_ns, centred=True)
            return
        wave, first_p = wave_type(phase) or "P", site.picked("P")
        due = site.predicted.get(interpret(phase).phase) or site.expected(wave)
        self.set_cursor(due or first_p or sum(in_view) // 2, centred=True)
        if not sensor:
            return
        if due and (origin := self._session.origin()):
            travel_s = (due - origin.time_ns) / NS
            reach = round(min(0.7 + 0.1 * travel_s, 5 if wave == "P" else 15) * NS)
            start_ns, end_ns = due - reach, due + reach
        else:
            start_ns, end_ns = in_view[0], min(in_view[1], in_view[0] + LONGEST_SEARCH_NS)
        loader, requests = self._session.waveforms.loader, sensor.requests()
        margin = round(3000 * NS / sensor.channels[0][0].rate_hz)

        def search(job: Job | None = None) -> int | None:
            try:
                traces = [loader.excerpt(r, start_ns - margin, end_ns + margin) for r in requests]
            except HypodeskError:
                return None  # the rows say what is wrong with the file
            return likely_onset(traces, wave, start_ns, end_ns, first_p, is_due=bool(due))

        self._search = search
        self._session.jobs.submit(_JOB, "Finding the onset", search, self._found)

    def row_for(self, phase: str, component: str, time_ns: int) -> TraceRow | None:
        """The chosen component; else the vertical for P, and the livelier horizontal for S."""
        pairs = list(zip(self.arrangement.rows, self.canvas.frame.rows, strict=False))
        if chosen := [row for placed, row in pairs if placed.lane.component == component]:
            return chosen[0]
        level = [row for placed, row in pairs if placed.lane.component != "Z"]
        if wave_type(phase) != "S" or not level:
            return pairs[0][1] if pairs else None
        end_ns = time_ns + round(self.canvas.frame.span_s / 5 * NS)

        def liveliness(row: TraceRow) -> float:
            pieces = row.trace.cut(time_ns, end_ns).segments if row.trace else ()
            return max((float(np.ptp(piece.samples)) for piece in pieces), default=0.0)

        return max(level, key=liveliness)

    def dispose(self) -> None:
        self._session.jobs.cancel(_JOB)

    def _found(self, time_ns: int | None) -> None:
        self.set_cursor(time_ns or self.cursor_ns, centred=True)
