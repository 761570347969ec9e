"""Butterworth filters."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from hypodesk import lazy
from hypodesk.errors import HypodeskError
from hypodesk.model import Segment, Trace

_NUMBER = r"(\d+\.?\d*|\.\d+)"


class FilterError(HypodeskError):
    """A filter that cannot be made."""


@dataclass(frozen=True)
class Band:
    """A pass band; without one of its corners it is a high-pass or a low-pass."""

    low_hz: float | None = None
    high_hz: float | None = None
    zero_phase: bool = False
    order: int = 4

    def __post_init__(self) -> None:
        corners = [corner for corner in (self.low_hz, self.high_hz) if corner is not None]
        if not corners or not corners[0] > 0 or corners != sorted(set(corners)):
            raise FilterError("A band's corners must be above 0 Hz, the lower one first.")

    def __str__(self) -> str:
        if self.low_hz and self.high_hz:
            text = f"{self.low_hz:g}–{self.high_hz:g} Hz"
        else:
            text = f"> {self.low_hz:g} Hz" if self.low_hz else f"< {self.high_hz:g} Hz"
        return text + " zero-phase" * self.zero_phase

    @classmethod
    def parse(cls, text: str) -> "Band":
        """Read a band as people type it, and as `str` writes it.

        >>> [str(Band.parse(text)) for text in ("1-10", "hp 2", "<0,1 Hz", "0.5 2 zero")]
        ['1–10 Hz', '> 2 Hz', '< 0.1 Hz', '0.5–2 Hz zero-phase']
        """
        plain, zero = re.subn(r"zero(.?phase)?|zp", "", text.lower())
        plain = plain.replace("hz", "").replace(",", ".").strip()
        if both := re.fullmatch(rf"(?:bp)?\s*{_NUMBER}(?:\s*(?:[-–]|to)\s*|\s+){_NUMBER}", plain):
            return cls(float(both[1]), float(both[2]), bool(zero))
        if one := re.fullmatch(rf"(>|hp|<|lp)\s*{_NUMBER}", plain):
            corner, high_pass = float(one[2]), one[1] in (">", "hp")
            return cls(corner if high_pass else None, None if high_pass else corner, bool(zero))
        raise FilterError(f"{text!r} is not a band. Type it like 1-10, > 2 or < 0.1, in Hz.")


@lru_cache(maxsize=64)
def _sections(band: Band, rate_hz: float) -> Any:
    """Second-order sections, or None if nothing is left to filter below the Nyquist frequency."""
    low, high = (c if c and c < 0.495 * rate_hz else None for c in (band.low_hz, band.high_hz))
    if not (low or high):
        return None
    kind = "bandpass" if low and high else "highpass" if low else "lowpass"
    corners = (low, high) if low and high else low or high
    return lazy.load("scipy.signal").butter(band.order, corners, kind, fs=rate_hz, output="sos")


def apply_filter(trace: Trace, band: Band) -> Trace:
    """Filter each segment by itself. Causal unless the band says not, so onsets do not move early.

    A segment is taken to have held its first value for ever, so an offset rings neither at the
    start nor after a gap. One sampled too slowly for the band is left as it is, with a log entry.
    """
    sosfilt = lazy.load("scipy.signal").sosfilt
    segments, log = [], dict[str, None]()
    for segment in trace.segments:
        sections, samples = _sections(band, segment.rate_hz), segment.samples
        if sections is None:
            log[f"not filtered: {band} is above the Nyquist frequency"] = None
        else:
            log[f"filtered {band}"] = None
            filtered = sosfilt(sections, samples - samples[0])
            if band.zero_phase:
                end = 0 if band.low_hz else filtered[-1]
                filtered = sosfilt(sections, filtered[::-1] - end)[::-1] + end
            samples = (filtered if band.low_hz else filtered + samples[0]).astype(samples.dtype)
        segments.append(Segment(segment.start_ns, segment.rate_hz, samples))
    return Trace(trace.seed_id, tuple(segments), (*trace.log, *log))
