"""A canvas that is kept supplied with the samples of its rows."""

from collections.abc import Sequence

from hypodesk.core import Session
from hypodesk.core.waveform_bank import TraceRequest
from hypodesk.methods.signal import Band
from hypodesk.methods.signal.pyramid import Pyramid
from hypodesk.model import NS, Trace
from hypodesk.ui.trace_canvas import Axes, Ruler, TraceCanvas, TraceRow
from hypodesk_plugins.traces.arrangement import Arrangement, Placed

_TOO_MUCH = "Too much to hold at once: zoom in, or scroll this trace to the top"


class Pane:
    def __init__(self, name: str, session: Session) -> None:
        self.canvas = TraceCanvas()
        self.arrangement = Arrangement()
        self._name, self._bank = name, session.waveforms
        self._band: Band | None = None
        self._asked: tuple[int, list[TraceRequest | None]] | None = None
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

    def _in_sight(self, placed: Placed, pages: int = 0) -> tuple[int, int]:
        frame = self.canvas.frame
        start_ns = placed.reference_ns + round((frame.start_s - pages * frame.span_s) * NS)
        return start_ns, start_ns + round((1 + 2 * pages) * frame.span_s * NS)

    def _request(self, placed: Placed) -> TraceRequest | None:
        """The files in sight and a page to either side; a channel's only file, always."""
        request = placed.lane.request(self._band)
        if not request or len(request.waveforms) <= max(len(request.weights), 1):
            return request
        request = request.within(*self._in_sight(placed, pages=1))
        return request if request.waveforms else None

    def _supply(self) -> None:
        frame, placed = self.canvas.frame, self.arrangement.rows
        first = round(frame.scroll_pixels / frame.row_pixels)
        requests = [self._request(row) for row in placed]
        if (first, requests) == self._asked:
            return
        self._asked = first, requests
        last = first + frame.plot_height / frame.row_pixels
        wanted = [(row, request) for row, request in zip(placed, requests, strict=True) if request]
        wanted.sort(key=lambda pair: (pair[0].position < first - 1, abs(pair[0].position - first)))
        in_sight = {
            r: self._in_sight(row) for row, r in wanted if first - 1 <= row.position <= last
        }
        granted = self._bank.want(self._name, [request for _, request in wanted], in_sight)
        rows = self._rows(placed, requests, set(granted))
        self._shown = {row.key: row.pyramid for row in rows if row.pyramid}
        section = self.arrangement.section
        self.canvas.set_rows(rows, Axes(self.arrangement.axis_title, section and Ruler(*section)))

    def _rows(
        self,
        placed: Sequence[Placed],
        requests: Sequence[TraceRequest | None],
        granted: set[TraceRequest],
    ) -> list[TraceRow]:
        rows = []
        for row, request in zip(placed, requests, strict=True):
            lane, remark = row.lane, row.lane.remark
            pyramid = self._derived[lane.derived.trace] if lane.derived else None
            if request and not (pyramid := self._bank.get(request)):
                remark = self._bank.problem(request) or ("" if request in granted else _TOO_MUCH)
                # What was there stays until its successor is ready.
                pyramid = None if remark else self._shown.get(lane.key)
            if pyramid:
                remark = next(
                    (line for line in pyramid.trace.log if line.startswith("not")), remark
                )
            names = (lane.key, lane.site, lane.title, row.detail)
            rows.append(TraceRow(*names, row.position, row.reference_ns, pyramid, remark))
        return rows
