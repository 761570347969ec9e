"""ISF and IMS1.0 bulletins, through ObsPy's reader, which by itself gives up at a bad line."""

import io
from pathlib import Path
from typing import Any

from hypodesk import lazy
from hypodesk.errors import InputError, describe
from hypodesk.io.bundle import Bundle
from hypodesk.io.obspy_bridge import utc
from hypodesk.io.tables.text import read_text
from hypodesk.model.time import DAY_NS, parse_time

_MOST_RESTARTS = 30
_PHASE_LINE_WIDTH = 122


class _Line(str):
    number = 0


def read_isf(path: Path, bundle: Bundle) -> Any:
    """An ObsPy Catalog of all that can be read, with a warning for each line that cannot."""
    lines = []
    for number, text in enumerate(read_text(path).splitlines(), start=1):
        if text.strip():
            lines.append(_Line(text.rstrip()))
            lines[-1].number = number
    skipped: dict[int, str] = {}
    for _ in range(_MOST_RESTARTS):
        reader = _reader(skipped)
        reader.lines = [line for line in lines if line.number not in skipped]
        total = list(reader.lines)
        try:
            catalog = reader.deserialize()
        except Exception as error:
            culprit = total[max(len(total) - len(reader.lines) - 1, 0)]
            if not reader.cat.events:
                cause = "is not followed by an event, as a short IMS1.0 bulletin would be"
                raise InputError(bundle.path, cause, culprit.number) from error
            skipped[culprit.number] = describe(error)
        else:
            for number, cause in sorted(skipped.items()):
                bundle.warn(f"the line is malformed and is left out ({cause})", number)
            return catalog
    raise InputError(bundle.path, "has too many malformed lines, starting here", min(skipped))


def _reader(skipped: dict[int, str]) -> Any:
    reader = lazy.load("obspy.io.iaspei.core").ISFReader(io.BytesIO(), skip_orphan=False)
    parse_phase = reader._parse_phase

    def pick_time(clock: str) -> Any:
        """The instant nearest the origin with this time of day, which may be 24:00 or second 60."""
        if not clock.strip():
            return None
        origin_ns = reader.cat[-1].origins[-1].time.ns
        of_day = parse_time(f"1970-01-01T{clock.strip()}")
        return utc(origin_ns + (of_day - origin_ns + DAY_NS // 2) % DAY_NS - DAY_NS // 2)

    def phase(line: _Line, *arguments: Any) -> Any:
        try:
            return parse_phase(line.ljust(_PHASE_LINE_WIDTH), *arguments)
        except (ValueError, KeyError, IndexError) as error:
            skipped[line.number] = describe(error)
            return None, None, None, None

    reader._get_pick_time, reader._parse_phase = pick_time, phase
    return reader
