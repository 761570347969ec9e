"""Outlines of long records, made once and kept in the cache folder."""

import contextlib
import hashlib
import os
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from hypodesk.core.trace_loader import TraceLoader, TraceRequest
from hypodesk.errors import HypodeskError
from hypodesk.folders import cache_folder
from hypodesk.io.atomic import replacing
from hypodesk.methods.signal.pyramid import OUTLINE_BLOCK, Pyramid, outline_of
from hypodesk.model import Segment, Trace

MOST_CACHED_BYTES = 2**31


def load_outline(loader: TraceLoader, request: TraceRequest) -> Pyramid:
    """File by file, so that no more than one is in memory."""
    seed_id = request.waveforms[0].seed_id
    pieces: list[Trace] = []
    reached = -(2**63)
    for file in sorted(request.waveforms, key=lambda file: file.start_ns):
        if file.seed_id == seed_id and file.end_ns > reached:
            start_ns, reached = max(file.start_ns, reached + 1), file.end_ns
            pieces.append(_piece(loader, request, start_ns, reached))
    segments = tuple(segment for piece in pieces for segment in piece.segments)
    return Pyramid(Trace(seed_id, segments, pieces[0].log), is_outline=True)


def _piece(loader: TraceLoader, request: TraceRequest, start_ns: int, end_ns: int) -> Trace:
    path = _path(replace(request.within(start_ns, end_ns), span=(start_ns, end_ns)))
    with contextlib.suppress(OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
        return _read(path)
    outline = outline_of(loader.excerpt(request, start_ns, end_ns))
    with contextlib.suppress(OSError, HypodeskError):  # a cache that cannot be written only slows
        _write(outline, path)
    return outline


def _path(request: TraceRequest) -> Path:
    """A file that has been changed gets another name."""
    stamps = []
    for file in request.waveforms:
        with contextlib.suppress(OSError):
            status = Path(file.path).stat()
            stamps.append((status.st_size, status.st_mtime_ns))
    name = hashlib.sha256(repr((OUTLINE_BLOCK, request, stamps)).encode()).hexdigest()[:32]
    return cache_folder() / "outlines" / f"{name}.npz"


def _read(path: Path) -> Trace:
    with np.load(path, allow_pickle=False) as kept:
        parts = np.split(kept["extremes"], kept["stops"])[:-1]
        segments = map(Segment, kept["starts"].tolist(), kept["rates"].tolist(), parts)
        outline = Trace("", tuple(segments), tuple(kept["log"].tolist()))
    with contextlib.suppress(OSError):
        os.utime(path)
    return outline


def _write(outline: Trace, path: Path) -> None:
    segments = outline.segments
    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path) as draft, draft.open("wb") as file:
        np.savez(
            file,
            starts=np.array([s.start_ns for s in segments], dtype=np.int64),
            rates=[s.rate_hz for s in segments],
            stops=np.cumsum([s.samples.size for s in segments], dtype=np.int64),
            extremes=np.concatenate([np.empty(0, np.float32), *(s.samples for s in segments)]),
            log=np.array(outline.log, dtype=str),
        )
    if path.name[0] == "0":  # one write in sixteen
        _prune(path.parent)


def _prune(folder: Path) -> None:
    """Drop the outlines that were used longest ago."""
    room = MOST_CACHED_BYTES
    files = [(file.stat(), file) for file in folder.glob("*.npz")]
    for status, file in sorted(files, key=lambda pair: -pair[0].st_mtime):
        if (room := room - status.st_size) < 0:
            file.unlink(missing_ok=True)
