"""One trace from the pieces that files hold."""

from collections.abc import Iterable

import numpy as np

from hypodesk.model import Segment, Trace
from hypodesk.model.traces import Samples

_TEAR_SAMPLES = 0.25  # how far joining may move a sample from its own time


def join_segments(seed_id: str, segments: Iterable[Segment]) -> Trace:
    """Join pieces that follow on, keep gaps as gaps, and of overlapping samples keep the earlier.

    Pieces whose rates differ by a rounding error join; those that would be moved in time do not.

    >>> pieces = [Segment(0, 100.0, np.ones(100)), Segment(10**9, 99.99999, np.ones(100))]
    >>> [segment.samples.size for segment in join_segments("A", pieces).segments]
    [200]
    """
    runs: list[tuple[Segment, list[Samples]]] = []
    count = 0
    for piece in sorted(segments, key=lambda piece: (piece.start_ns, -piece.samples.size)):
        if runs:
            head = runs[-1][0]
            covered = max(int(np.floor(piece.position(head.time_ns(count - 1)) + 0.5)) + 1, 0)
            piece = Segment(piece.time_ns(covered), piece.rate_hz, piece.samples[covered:])
        if not piece.samples.size:
            continue
        if runs and _follows(runs[-1][0], count, piece):
            runs[-1][1].append(piece.samples)
            count += piece.samples.size
        else:
            runs.append((piece, [piece.samples]))
            count = piece.samples.size
    joined = (
        Segment(head.start_ns, head.rate_hz, np.concatenate(parts)) if parts[1:] else head
        for head, parts in runs
    )
    return Trace(seed_id, tuple(joined))


def _follows(head: Segment, count: int, piece: Segment) -> bool:
    at_start = head.position(piece.start_ns) - count
    at_end = at_start + piece.samples.size * (head.rate_hz / piece.rate_hz - 1)
    return max(abs(at_start), abs(at_end)) <= _TEAR_SAMPLES
