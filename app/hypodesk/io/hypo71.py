"""HYPO71 phase files and summary cards (Lee and Lahr 1975).

A phase card has the station in columns 1-4, a remark such as IPU0 in 5-8, the minute in 10-19, the
seconds of P in 20-24, those of S in 32-36 and its remark in 37-40. A card without a station ends
an event. Two-digit years are 1950 to 2049.
"""

import re

from hypodesk.io.bundle import Bundle
from hypodesk.io.line_formats import MOTIONS, ONSETS, event_records, finite, parsed_lines
from hypodesk.model import NS, Origin, Pick, parse_time

_CARD = re.compile(r"\S.{3}[IE ][P ].[\d ].(?:[\d ]\d){5}[\d .]{5}", re.I)
_SUMMARY = re.compile(
    r"((?:[\d ]\d){3}) ([\d ]\d) ?([\d ]\d)([ \d-]?[\d ]\d\.\d\d)"
    r" *(\d+)([ NS-]) ?(\d+\.\d\d) +(\d+)([ EW-]) ?(\d+\.\d\d) +(-?\d+\.\d\d)"
)


def is_hypo71_phases(text: str) -> bool:
    lines = [line for line in text.split("\n")[:30] if line[:4].strip()]
    return 2 * sum(bool(_CARD.match(line)) for line in lines) > len(lines)


def _minute_ns(digits: str) -> int:
    year, month, day, hour, minute = (int(digits[at : at + 2]) for at in range(0, 10, 2))
    return parse_time(
        f"{year + (2000 if year < 50 else 1900)}-{month}-{day} {hour}:{minute:02d}:00"
    )


def _seconds_ns(field: str) -> int:
    """Without a point, the last two digits are hundredths."""
    return round(finite(field if "." in field else f"{field}e-2", -99, 9999) * 1000) * NS // 1000


def _card(line: str) -> list[Pick] | None:
    if not line[:4].strip():
        return None
    line, picks = line.ljust(40), []
    minute_ns = _minute_ns(line[9:19])
    for phase, seconds, remark in (("P", line[19:24], line[4:8]), ("S", line[31:36], line[36:40])):
        if seconds.strip() and (remark.strip() or _seconds_ns(seconds)):
            code = min(int(remark[3].strip() or 0), 4)
            picks.append(
                Pick(
                    station=line[:4].strip(),
                    phase=phase,
                    time_ns=minute_ns + _seconds_ns(seconds),
                    onset=ONSETS.get(remark[0].upper(), ""),
                    polarity=MOTIONS.get(remark[2].upper(), ""),
                    weight_code=code,
                    use_time=code < 4,
                )
            )
    return picks


def read_hypo71_phases(text: str, bundle: Bundle) -> None:
    picks: list[Pick] = []
    for card in parsed_lines(text + "\n", bundle, _card):
        if card is None:
            bundle.records += event_records(picks)
            picks = []
        picks += card or []


def is_hypo71_summary(text: str) -> bool:
    return any(map(_SUMMARY.match, text.split("\n")[:2]))


def read_hypo71_summary(text: str, bundle: Bundle) -> None:
    def origin(line: str) -> Origin | None:
        if not (match := _SUMMARY.match(line)):
            if line[:1].isdigit():
                raise ValueError("it is no summary card")
            return None
        date, hour, minute, seconds, lat, south, lat_min, lon, west, lon_min, depth = match.groups()
        return Origin(
            time_ns=_minute_ns(date + hour + minute) + _seconds_ns(seconds),
            latitude=(finite(lat, 0, 89) + finite(lat_min, 0, 60) / 60)
            * (-1 if south == "S" else 1),
            longitude=(finite(lon, 0, 179) + finite(lon_min, 0, 60) / 60)
            * (-1 if west == "W" else 1),
            depth_km=float(depth),
            author="HYPO71",
        )

    for found in filter(None, parsed_lines(text, bundle, origin)):
        bundle.records += event_records([], found)
    if any(match[9] not in "EW" for line in text.split("\n") if (match := _SUMMARY.match(line))):
        bundle.warn("its longitudes have no E or W, and are read as east: check that on the map")
