"""Which samples a view needs: whole traces where they fit, else outlines and stretches."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from hypodesk.core import TraceRequest
from hypodesk.core.waveform_bank import VIEW_BUDGET_BYTES
from hypodesk.methods.signal.pyramid import OUTLINE_BLOCK
from hypodesk.model import NS

LONG_BYTES = 12 * 2**20  # six hours at 100 Hz
_SHORTEST_PAGE_S = 64


@dataclass(frozen=True)
class Reach:
    """The stretch of the axis that is kept ready. It moves in steps as the view is panned.

    Channels slower than `finest_hz` have too few samples in a column for their outline to do.
    """

    start_s: float
    end_s: float
    finest_hz: float

    def times(self, reference_ns: int) -> tuple[int, int]:
        return reference_ns + round(self.start_s * NS), reference_ns + round(self.end_s * NS)


def reach_of(start_s: float, span_s: float, columns: int) -> Reach:
    """
    >>> reach_of(start_s=130, span_s=100, columns=1000)
    Reach(start_s=64.0, end_s=448.0, finest_hz=500.0)
    """
    page_s = 2 ** math.ceil(math.log2(max(span_s, _SHORTEST_PAGE_S)))
    page = math.floor(start_s / page_s)
    return Reach((page - 0.5) * page_s, (page + 2.5) * page_s, OUTLINE_BLOCK / 2 * columns / page_s)


def needs(
    rows: Sequence[tuple[TraceRequest | None, int]], reach: Reach
) -> list[tuple[TraceRequest, ...]]:
    """For each row's request and reference time: what to draw it from, the best first."""
    near = [request and _near(request, reach.times(reference)) for request, reference in rows]
    crowded = sum(request.size_bytes for request in near if request) > VIEW_BUDGET_BYTES / 2
    found: list[tuple[TraceRequest, ...]] = []
    for request, (_, reference) in zip(near, rows, strict=True):
        if not request or not (crowded or request.size_bytes > LONG_BYTES):
            found.append((request,) if request else ())
            continue
        times, outline = reach.times(reference), replace(request, outline=True)
        stretch = replace(request.within(*times), span=times)
        close = stretch.waveforms and stretch.waveforms[0].rate_hz < reach.finest_hz
        found.append((stretch, outline) if close else (outline,))
    return found


def _near(request: TraceRequest, times: tuple[int, int]) -> TraceRequest | None:
    """The files in reach; a channel's only file, always."""
    if len(request.waveforms) <= max(len(request.weights), 1):
        return request
    request = request.within(*times)
    return request if request.waveforms else None
