"""Reading waveform files a stretch of time at a time, in memory that does not grow with them."""

import io
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from hypodesk import lazy
from hypodesk.errors import InputError, describe
from hypodesk.io.obspy_bridge import obspy_session
from hypodesk.io.waveforms import load_segments, segments_of
from hypodesk.model import NS, Segment, Trace

_SLAB_BYTES = 2**15
_SLABS_AT_ONCE = 128
_SLACK_S = 2  # for the fractions of a second and the leap seconds that the index passes over
_HEADER_BYTES = 48

Channels = dict[str, list[Segment]]


@dataclass(frozen=True, eq=False)
class _Index:
    """The first and last second in each slab of a miniSEED file's records."""

    slab_bytes: int
    first_s: NDArray[np.float64]
    last_s: NDArray[np.float64]


class StretchReader:
    """Of miniSEED, only the records near the time are read.

    Other formats, archives and miniSEED with records of several lengths are read whole. Either
    way a file is remembered until `keep` leaves it out.
    """

    def __init__(self) -> None:
        self._files: dict[Path, _Index | Channels] = {}

    def keep(self, paths: Iterable[Path]) -> None:
        self._files = {path: self._files[path] for path in paths if path in self._files}

    def read(self, path: Path, format: str, start_ns: int, end_ns: int) -> Channels:
        try:
            if path not in self._files:
                index = _index(path) if format == "MSEED" else None
                self._files[path] = index or load_segments(path, format)
            known = self._files[path]
            whole = _slabs(path, known, start_ns, end_ns) if isinstance(known, _Index) else known
        except InputError:
            raise
        except Exception as error:
            raise InputError(path, f"its samples cannot be read: {describe(error)}") from error
        return {
            seed_id: list(Trace(seed_id, tuple(segments)).cut(start_ns, end_ns).segments)
            for seed_id, segments in whole.items()
        }


def _slabs(path: Path, index: _Index, start_ns: int, end_ns: int) -> Channels:
    wanted = (index.first_s <= end_ns / NS + _SLACK_S) & (index.last_s >= start_ns / NS - _SLACK_S)
    if not wanted.any():
        return {}
    records = io.BytesIO()
    with path.open("rb") as file:
        for slab in np.flatnonzero(wanted).tolist():
            file.seek(slab * index.slab_bytes)
            records.write(file.read(index.slab_bytes))
    records.seek(0)
    with obspy_session():
        stream = lazy.load("obspy").read(records, format="MSEED")
    channels: Channels = {}
    for trace in stream:
        if trace.stats.sampling_rate > 0 and trace.data.dtype.kind in "iuf":
            channels.setdefault(trace.id, []).extend(segments_of(trace))
    return channels


def _index(path: Path) -> _Index | None:
    """None unless the file is data records of one length throughout."""
    with path.open("rb") as file:
        if not _are_records(np.frombuffer(file.read(8).ljust(8), np.uint8)[None]):
            return None
        file.seek(0)
        with obspy_session():
            about = lazy.load("obspy.io.mseed.util").get_record_information(file)
        length, order = about["record_length"], about["byteorder"]
        slab_bytes, firsts, lasts = max(length, _SLAB_BYTES), [], []
        file.seek(0)
        while len(content := file.read(slab_bytes * _SLABS_AT_ONCE)) >= length:
            records = np.frombuffer(content, np.uint8, len(content) // length * length)
            headers = records.reshape(-1, length)[:, :_HEADER_BYTES]
            if not _are_records(headers):
                return None
            start_s, end_s = _times_s(headers, order)
            edges = np.arange(0, len(headers), slab_bytes // length)
            firsts.append(np.minimum.reduceat(start_s, edges))
            lasts.append(np.maximum.reduceat(end_s, edges))
    return _Index(slab_bytes, np.concatenate(firsts), np.concatenate(lasts)) if firsts else None


def _are_records(headers: NDArray[np.uint8]) -> bool:
    numbered = np.isin(headers[:, :6], list(b"0123456789 \0")).all()
    return bool(numbered and np.isin(headers[:, 6], list(b"DRQM")).all())


def _times_s(
    headers: NDArray[np.uint8], order: str
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Bounds on each record's start and end, from its fixed header (SEED 2.4, chapter 8)."""
    year, day, _, _, _, samples = headers[:, 20:32].copy().view(f"{order}u2").T.astype(np.int64)
    factor, multiplier = headers[:, 32:36].copy().view(f"{order}i2").T.astype(float)
    correction_s = np.abs(headers[:, 40:44].copy().view(f"{order}i4")[:, 0] / 1e4)
    days = (year - 1970).astype("datetime64[Y]").astype("datetime64[D]").astype(np.int64) + day - 1
    start_s = days * 86400.0 + headers[:, 24:27] @ np.array([3600, 60, 1])
    rate_hz = np.abs(factor) ** np.sign(factor) * np.abs(multiplier) ** np.sign(multiplier)
    # A blockette may refine the rate, but not by a hundredth.
    return start_s - correction_s, start_s + correction_s + 1.01 * samples / rate_hz
