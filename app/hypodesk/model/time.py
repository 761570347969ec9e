"""Time is an integer count of nanoseconds since 1970, UTC, without leap seconds."""

import re
from datetime import date, datetime, timedelta
from functools import lru_cache

NS = 1_000_000_000
DAY_NS = 86_400 * NS
_EPOCH = datetime(1970, 1, 1)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")

_CLOCK = re.compile(
    r"(?P<date>.*?\d)(?:,?\s+|T|_)"
    r"(?P<hour>\d{1,2}(?=:)|\d\d):?(?P<minute>\d\d)(?::?(?P<second>\d\d?)(?:[.,](?P<part>\d*))?)?"
    r"\s*(?P<half>[AP]M)?\s*(?:Z|UTC|GMT)?\s*(?:(?P<sign>[+-])(?P<zh>\d\d?):?(?P<zm>\d\d)?)?",
    re.I,
)


class AmbiguousDateError(ValueError):
    """A date such as 01/02/2024, which can be read day first or month first."""


def parse_time(text: str, day_first: bool | None = None) -> int:
    """Read a date and time, exact to the nanosecond. Without a zone it is UTC.

    >>> parse_time("1970-01-01T00:00:01.000000001Z")
    1000000001
    >>> format_time(parse_time("31 Dec 1999 24:00:00"))
    '2000-01-01T00:00:00.000Z'
    >>> format_time(parse_time("20.01.2010 10:10:45,09+02:00"))
    '2010-01-20T08:10:45.090Z'
    """
    match = _CLOCK.fullmatch(text.strip())
    if not match or match["second"] is None:
        raise ValueError(f"{text!r} is not a date and time with seconds, like 2010-01-20T08:10:45")
    hour, minute, second = int(match["hour"]), int(match["minute"]), int(match["second"])
    if hour > (12 if match["half"] else 24) or minute > 59 or second > 60:
        raise ValueError(f"{text!r} is not a time of day")
    if match["half"]:
        hour = hour % 12 + 12 * (match["half"].upper() == "PM")
    zone = int(match["zh"] or 0) * 3600 + int(match["zm"] or 0) * 60
    seconds = hour * 3600 + minute * 60 + second + (zone if match["sign"] == "-" else -zone)
    days = (_parse_date(match["date"], day_first) - _EPOCH.date()).days
    return days * DAY_NS + seconds * NS + int((match["part"] or "").ljust(9, "0")[:9])


@lru_cache(maxsize=256)
def _parse_date(text: str, day_first: bool | None) -> date:
    parts = re.findall(r"\d+|[a-z]+", text.lower())
    if len(parts) == 1 and len(text) == 8:
        parts = [text[:4], text[4:6], text[6:]]
    numbers = [part for part in parts if part.isdigit()]
    months = [_MONTHS.index(part[:3]) + 1 for part in parts if part[:3] in _MONTHS]
    years = [part for part in numbers if len(part) == 4]
    rest = [int(part) for part in numbers if len(part) != 4]
    if len(years) != 1 or len(rest) + len(months) != 2 or len(months) > 1:
        raise ValueError(f"{text!r} is not a date with a four-digit year")
    if months:
        month, day = months[0], rest[0]
    elif parts[0] == years[0]:
        month, day = rest
    else:
        if day_first is None and "." not in text and max(rest) <= 12 and rest[0] != rest[1]:
            raise AmbiguousDateError(f"{text!r} can be read day first or month first")
        if day_first is None:
            day_first = rest[1] <= 12
        day, month = rest if day_first else rest[::-1]
    try:
        return date(int(years[0]), month, day)
    except ValueError:
        raise ValueError(f"{text!r} is not a date in the calendar") from None


def format_time(time_ns: int, digits: int | None = None) -> str:
    """ISO 8601, rounded to `digits` decimals; by default with the 3, 6 or 9 that keep it exact.

    >>> format_time(59_999_600_000, digits=3)
    '1970-01-01T00:01:00.000Z'
    """
    if digits is None:
        digits = next(count for count in (3, 6, 9) if time_ns % 10 ** (9 - count) == 0)
    unit = 10 ** (9 - digits)
    seconds, part = divmod((time_ns + unit // 2) // unit, 10**digits)
    whole = (_EPOCH + timedelta(seconds=seconds)).isoformat()
    return f"{whole}.{part:0{digits}d}Z" if digits else f"{whole}Z"


def format_clock(time_ns: int, digits: int = 3) -> str:
    """The time of day alone."""
    return format_time(time_ns, digits)[11:-1]


def format_moment(time_ns: int, digits: int = 0) -> str:
    """Date and time for people to read.

    >>> format_moment(0)
    '1970-01-01 00:00:00'
    """
    return format_time(time_ns if digits else time_ns // NS * NS, digits)[:-1].replace("T", " ")


def event_name(time_ns: int) -> str:
    """The name of an event that was given none.

    >>> event_name(1_900_000_000)
    '19700101T000001'
    """
    return re.sub("[-:Z]", "", format_time(time_ns // NS * NS, 0))
