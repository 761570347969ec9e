"""Calling ObsPy's readers safely."""

import contextlib
import functools
import glob
import threading
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from hypodesk import lazy
from hypodesk.io import geotool_ascii

# ObsPy's miniSEED library and its registry of resource ids are global, and so are warnings.
_LOCK = threading.RLock()
_HARMLESS = ("Sample spacing read from SAC", "has version", "encoding specified in")


@contextlib.contextmanager
def obspy_session() -> Iterator[list[str]]:
    """Use ObsPy, one thread at a time. Its warnings are in the list once the block has ended."""
    lazy.load("obspy")
    said: list[str] = []
    with _LOCK, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        yield said
    texts = (
        " ".join(str(w.message).split()) for w in caught if issubclass(w.category, UserWarning)
    )
    said += [text for text in dict.fromkeys(texts) if not any(part in text for part in _HARMLESS)]


@functools.cache
def format_function(kind: str, format: str, role: str) -> Any:
    """A format's "isFormat" or "readFormat". ObsPy takes 5 ms to look one up, at every call."""
    base = lazy.load("obspy.core.util.base")
    package = base.ENTRY_POINTS[kind][format].dist.name
    return base.buffered_load_entry_point(package, f"obspy.plugin.{kind}.{format}", role)


def detect_format(kind: str, path: Path) -> str:
    """ObsPy's name for the "waveform", "inventory" or "event" format of a file, or ""."""
    if kind == "waveform" and geotool_ascii.is_geotool_ascii(path):
        return geotool_ascii.FORMAT
    for name in lazy.load("obspy.core.util.base").ENTRY_POINTS[kind]:
        if name in ("PICKLE", "SC3ML"):  # the first runs code; the second is an old name of SCML
            continue
        with obspy_session(), contextlib.suppress(Exception):  # detectors choke on foreign files
            if format_function(kind, name, "isFormat")(str(path)):
                return str(name)
    return ""


def literal(path: Path) -> str:
    """A path that ObsPy cannot take for a pattern or a web address."""
    return glob.escape(str(path.resolve()))


def nanoseconds(time: Any) -> int | None:
    return None if time is None else int(time.ns)


def number(value: Any, scale: float = 1.0) -> float | None:
    """A plain finite float from one of ObsPy's, or None."""
    if value is None or not abs(float(value)) < float("inf"):
        return None
    return float(value) / scale


def utc(time_ns: int) -> Any:
    return lazy.load("obspy").UTCDateTime(ns=time_ns, precision=9 if time_ns % 1000 else 6)
