"""Waveforms in any of ObsPy's formats. Reading notes where they are; loading fetches samples."""

import io
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from hypodesk import lazy
from hypodesk.errors import InputError, describe
from hypodesk.io import geotool_ascii
from hypodesk.io.archives import unpacked
from hypodesk.io.atomic import replacing
from hypodesk.io.bundle import Bundle
from hypodesk.io.miniseed_ends import LARGE_BYTES, outer_records
from hypodesk.io.obspy_bridge import (
    detect_format,
    format_function,
    literal,
    number,
    obspy_session,
    utc,
)
from hypodesk.model import Channel, Segment, Station, Trace, Waveform
from hypodesk.model.records import content_id
from hypodesk.model.stations import station_id

_EXACT_IN_FLOAT32 = 2**24
_CALIBRATED = ("CSS", "NNSA_KB_CORE", "GSE1", "GSE2")


def _read(path: Path, format: str, **options: Any) -> Any:
    if format.upper() == "PICKLE":  # a project file could name it
        raise InputError(path, "is a pickle, which could run code, and is never opened")
    if format == geotool_ascii.FORMAT:
        return geotool_ascii.read_geotool_ascii(path)
    if format == "MSEED":
        return format_function("waveform", format, "readFormat")(str(path), **options)
    return lazy.load("obspy").read(literal(path), format=format, check_compression=False, **options)


def is_large_miniseed(path: Path, format: str) -> bool:
    """Whether a file is better read a stretch at a time."""
    try:
        with path.open("rb") as file:
            is_plain = file.read(7)[6:] in (b"D", b"R", b"Q", b"M")  # and not an archive
        return format == "MSEED" and is_plain and path.stat().st_size > LARGE_BYTES
    except OSError:
        return False


def _headers(path: Path, format: str) -> Any:
    if is_large_miniseed(path, format) and (records := outer_records(path)):
        return format_function("waveform", format, "readFormat")(io.BytesIO(records), headonly=True)
    return _read(path, format, headonly=True)


def _codes(stats: Any) -> tuple[str, str, str, str]:
    """Network, station, location and channel. Some SAC files have the middle two as one."""
    station, _, appended = stats.station.strip().partition(" ")
    location = stats.location.strip() or appended.strip()
    return stats.network.strip(), station, location, stats.channel.strip()


def read_waveforms(path: Path, format: str, bundle: Bundle) -> None:
    """Add a record for each channel. It points at `bundle.path`, which may be an archive."""
    with obspy_session() as said:
        stream = _headers(path, format)
    for text in said:
        bundle.warn(text)
    channels: dict[tuple[str, str, str, str], list[Any]] = {}
    for trace in stream:
        if trace.stats.sampling_rate > 0 and trace.stats.npts:
            channels.setdefault(_codes(trace.stats), []).append(trace.stats)
        else:
            bundle.warn(f"{trace.id} holds no time series, and is left out")
    home = str(bundle.path.resolve())
    for codes, pieces in channels.items():
        start_ns = min(piece.starttime.ns for piece in pieces)
        bundle.records.append(
            Waveform(
                id=content_id(home, codes, start_ns),
                path=home,
                format=format,
                network=codes[0],
                station=codes[1],
                location=codes[2],
                channel=codes[3],
                start_ns=start_ns,
                end_ns=max(piece.endtime.ns for piece in pieces),
                rate_hz=float(pieces[0].sampling_rate),
                calibration=number(pieces[0].calib) if format in _CALIBRATED else None,
            )
        )
        bundle.header_stations += _sac_station(codes, pieces[0].get("sac", {}), home)


def _sac_station(codes: tuple[str, str, str, str], header: Any, source: str) -> list[Station]:
    latitude, longitude = number(header.get("stla")), number(header.get("stlo"))
    if latitude is None or longitude is None or abs(latitude) > 90 or latitude == longitude == 0:
        return []
    incidence = number(header.get("cmpinc"))
    channel = Channel(
        location=codes[2],
        code=codes[3],
        azimuth_deg=number(header.get("cmpaz")),
        dip_deg=incidence - 90 if incidence is not None and 0 <= incidence <= 180 else None,
    )
    station = Station(
        id=station_id(codes[0], codes[1]),
        network=codes[0],
        code=codes[1],
        latitude=round(latitude, 5),
        longitude=round((longitude + 180) % 360 - 180, 5),
        elevation_m=number(header.get("stel")) or 0.0,
        channels=(channel,),
        source=source,
    )
    return [station]


def load_stretch(path: Path, seed_id: str, start_ns: int, end_ns: int) -> list[Segment]:
    """Of a miniSEED file, decode only the records of one channel that reach into a time."""
    times = {"starttime": utc(start_ns), "endtime": utc(end_ns)}
    return _load(path, "MSEED", sourcename=seed_id, **times).get(seed_id, [])


def load_segments(path: Path, format: str) -> dict[str, list[Segment]]:
    """The samples of every channel in a file, by SEED id, in the file's own units."""
    return _load(path, format)


def _load(path: Path, format: str, **options: Any) -> dict[str, list[Segment]]:
    channels: dict[str, list[Segment]] = {}
    try:
        with unpacked(path) as members:
            for member in members:
                own = format if member == path else detect_format("waveform", member)
                with obspy_session():
                    stream = _read(member, own, **options) if own else []
                for trace in stream:
                    if trace.stats.sampling_rate > 0 and trace.data.dtype.kind in "iuf":
                        seed_id = ".".join(_codes(trace.stats))
                        channels.setdefault(seed_id, []).extend(segments_of(trace))
    except InputError:
        raise
    except Exception as error:
        raise InputError(path, f"its samples cannot be read: {describe(error)}") from error
    return channels


def segments_of(trace: Any) -> Iterator[Segment]:
    """An ObsPy trace as segments. Masked and non-finite samples become gaps."""
    data = trace.data
    if not data.size:
        return
    narrow = data.dtype.kind == "f" and data.dtype.itemsize <= 4
    if data.dtype.kind != "f":
        narrow = max(-int(data.min()), int(data.max())) <= _EXACT_IN_FLOAT32
    samples = np.ma.filled(data.astype(np.float32 if narrow else np.float64, copy=False), np.nan)
    whole = Segment(trace.stats.starttime.ns, float(trace.stats.sampling_rate), samples)
    if data.dtype.kind != "f" and not np.ma.is_masked(data):
        yield whole
        return
    edges = np.flatnonzero(np.diff(np.isfinite(samples), prepend=False, append=False))
    for first, stop in edges.reshape(-1, 2).tolist():
        yield Segment(whole.time_ns(first), whole.rate_hz, samples[first:stop])


def traces_from_stream(stream: Any) -> list[Trace]:
    """A trace for each channel of an ObsPy Stream, whose pieces should not overlap."""
    channels: dict[str, list[Segment]] = {}
    for trace in sorted(stream, key=lambda trace: trace.stats.starttime.ns):
        channels.setdefault(".".join(_codes(trace.stats)), []).extend(segments_of(trace))
    return [Trace(seed_id, tuple(segments)) for seed_id, segments in channels.items()]


def to_stream(traces: Iterable[Trace]) -> Any:
    """An ObsPy Stream, with a trace for each segment."""
    obspy = lazy.load("obspy")
    stream = obspy.Stream()
    for trace in traces:
        codes = trace.seed_id.split(".")
        header = dict(zip(("network", "station", "location", "channel"), codes, strict=True))
        for segment in trace.segments:
            timing = {"starttime": utc(segment.start_ns), "sampling_rate": segment.rate_hz}
            stream += obspy.Trace(np.ascontiguousarray(segment.samples), header | timing)
    return stream


def write_miniseed(traces: Iterable[Trace], path: Path) -> None:
    traces = list(traces)
    for trace in traces:
        codes = trace.seed_id.split(".")
        if len(codes) != 4 or any(len(c) > n for c, n in zip(codes, (2, 5, 2, 3), strict=True)):
            raise InputError(path, f"the codes of {trace.seed_id} are too long for miniSEED")
    with replacing(path) as draft, obspy_session():
        to_stream(traces).write(str(draft), format="MSEED")
