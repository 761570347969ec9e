"""A canvas that is kept supplied with the samples of its rows."""

from collections.abc import Sequence

from hypodesk.core import Session
from hypodesk.core.waveform_bank import TraceRequest
from hypodesk.methods.signal import Band
from hypodesk.methods.signal.pyramid import Pyramid
from hypodesk.model import NS, Trace
from hypodesk.ui.trace_canvas import Axes, Ruler, TraceCanvas, TraceRow
from hypodesk_plugins.traces.arrangement import Arrangement, Placed
from hypodesk_plugins.traces.supply import Reach, needs, reach_of

_TOO_MUCH = "Too much to hold at once: zoom in, or scroll this trace to the top"


class Pane:
    def __init__(self, name: str, session: Session) -> None:
        self.canvas = TraceCanvas()
        self.arrangement = Arrangement()
        self._name, self._bank = name, session.waveforms
        self._band: Band | None = None
        self._asked: tuple[int, int, Reach] | None = None
        self._question: object = None
        self._needs: list[tuple[TraceRequest, ...]] = []
        self._refused: set[TraceRequest] = set()
        self._shown: dict[str, Pyramid] = {}
        self._derived: dict[Trace, Pyramid] = {}
        self.canvas.moved.connect(self._supply)

    def show(self, arrangement: Arrangement, band: Band | None) -> None:
        self.arrangement, self._band, self._asked = arrangement, band, None
        traces = [row.lane.derived.trace for row in arrangement.rows if row.lane.derived]
        self._derived = {trace: self._derived.get(trace) or Pyramid(trace) for trace in traces}
        self._supply()

    def forget(self) -> None:
        """Do not let the old samples stand in while new ones load."""
        self._shown = {}

    def reveal(self, row: TraceRow, time_ns: int | None = None) -> None:
        self.canvas.scroll_to(row)
        frame = self.canvas.frame
        if (
            time_ns is not None
            and not frame.left + 10 < frame.x_of(row, time_ns) < frame.width - 10
        ):
            self.canvas.change(start_s=(time_ns - row.reference_ns) / NS - frame.span_s / 2)

    def _in_sight(self, placed: Placed) -> tuple[int, int]:
        frame = self.canvas.frame
        start_ns = placed.reference_ns + round(frame.start_s * NS)
        return start_ns, start_ns + round(frame.span_s * NS)

    def _supply(self) -> None:
        frame, placed = self.canvas.frame, self.arrangement.rows
        first = round(frame.scroll_pixels / frame.row_pixels)
        last = first + round(frame.plot_height / frame.row_pixels)
        reach = reach_of(frame.start_s, frame.span_s, frame.plot_width)
        if (first, last, reach) == self._asked:
            return
        self._asked = first, last, reach
        question = [(row.lane.request(self._band), row.reference_ns) for row in placed], reach
        if question != self._question:
            self._question, self._needs = question, needs(*question)

        wanted = [pair for pair in zip(placed, self._needs, strict=True) if pair[1]]
        wanted.sort(key=lambda pair: (pair[0].position < first - 1, abs(pair[0].position - first)))
        in_sight = {
            own[0]: self._in_sight(row) for row, own in wanted if first - 1 <= row.position <= last
        }
        next_page = [own[0] for row, own in wanted if first - 3 <= row.position <= last + 10]
        requests = dict.fromkeys([*next_page, *(own[-1] for _, own in wanted)])
        self._refused = set(requests) - set(self._bank.want(self._name, list(requests), in_sight))
        self.refill()

    def refill(self) -> None:
        """Draw each row from the best samples that have arrived."""
        rows = [self._row(*pair) for pair in zip(self.arrangement.rows, self._needs, strict=True)]
        self._shown = {row.key: row.pyramid for row in rows if row.pyramid}
        section = self.arrangement.section
        self.canvas.set_rows(rows, Axes(self.arrangement.axis_title, section and Ruler(*section)))

    def _row(self, row: Placed, requests: Sequence[TraceRequest]) -> TraceRow:
        lane, remark = row.lane, row.lane.remark
        pyramid = self._derived[lane.derived.trace] if lane.derived else None
        if requests and not (pyramid := self._bank.get(best := requests[0], self._name)):
            remark = self._bank.problem(best) or _TOO_MUCH * (best in self._refused)
            # What was there stays until its successor is ready, if it reaches across the view.
            pyramid = None if remark else self._shown.get(lane.key)
            if best.span and not (pyramid and pyramid.spans(*self._in_sight(row))):
                pyramid = self._bank.get(requests[-1]) or pyramid
        if pyramid:
            remark = next((line for line in pyramid.trace.log if line.startswith("not")), remark)
        names = (lane.key, lane.site, lane.title, row.detail)
        return TraceRow(*names, row.position, row.reference_ns, pyramid, remark)
