"""Tables of picks."""

import dataclasses
import re
from calendar import month_name
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from hypodesk.errors import AmbiguityError
from hypodesk.io.line_formats import event_records
from hypodesk.io.tables.table import ZONE, Layout, Row, Table
from hypodesk.io.tables.writing import write_table
from hypodesk.model import NS, Event, Pick, Project, format_time, parse_time

LAYOUT = Layout(
    "picks",
    required=("station", "phase", "time"),
    columns={
        "station": "sta stn stationcode stationname stat code",
        "phase": "phasehint phasename phasetype pha iphase",
        "time": "timeutc arrivaltime arrivaltimeutc picktime datetime onsettime timestamp arrival",
        "date": "dateutc day",
        "event": "eventid evid eventname",
        "network": "net networkcode",
        "location": "loc locationcode",
        "channel": "cha chan channelcode component comp",
        "uncertainty_s": "uncertainty timeuncertainty timeuncertaintys sigma sigmas errors deltim",
        "uncertainty_ms": "",
        "weight_code": "hypo71weight",
        "polarity": "firstmotion",
        "onset": "",
        "mode": "evaluationmode",
        "author": "",
        "filter": "",
        "backazimuth_deg": "backazimuth baz bazdeg",
        "backazimuth_uncertainty_deg": "backazimuthuncertainty delaz",
        "slowness_s_per_deg": "slowness slownesssdeg slow",
        "slowness_uncertainty_s_per_deg": "slownessuncertainty slownessuncertaintysdeg delslo",
        "use_time": "use used",
        "use_backazimuth": "",
        "use_slowness": "",
    },
)
_OWN_ZONE = re.compile(r"(Z|UTC|GMT|:\d\d([.,]\d*)?\s*[+-][\d:]+)$", re.I)
_UNUSED_CODE = 4
_LONGEST_EVENT_NS = 3 * 3600 * NS


def _word(**meanings: str) -> Callable[[str], Any]:
    def parse(cell: str) -> str:
        for meaning, spellings in meanings.items():
            if cell.lower() in (meaning, *spellings.split()):
                return meaning
        raise ValueError(f"{cell!r} is not one of {', '.join(meanings)}")

    return parse


_POLARITY = _word(positive="u c + '+ up", negative="d '- down", undecidable="? x")
_ONSET = _word(impulsive="i", emergent="e", questionable="q ?")
_MODE = _word(manual="m", automatic="a auto")
_SWITCH = _word(true="t yes y 1 x on", false="f no n 0 off")


def read_picks(table: Table) -> None:
    day_first, groups = _date_order(table), defaultdict(list)
    zone = ZONE.search(table.header.cells[table.header.places["time"]])

    def parse(row: Row) -> tuple[str, Pick]:
        return row.text("event"), _pick(row, _time(row, day_first, zone[1] if zone else ""))

    for name, pick in table.read(parse):
        groups[name].append(pick)
    for name in list(groups):
        picks = groups.pop(name)  # so that each is freed as its copy is made
        times = [pick.time_ns for pick in picks]
        if max(times) - min(times) > _LONGEST_EVENT_NS:
            whose = f" of {name}" if name else ""
            doubt = "is a date wrong, or the column 'event' missing?"
            table.bundle.warn(f"the picks{whose} span more than 3 hours: {doubt}")
        table.bundle.records += event_records(picks, name=name)


def _date_order(table: Table) -> bool | None:
    """Whether days come first: as the user says, or as one of the table's dates shows."""
    if table.options.date_order:
        return table.options.date_order == "day-first"
    open_dates = []
    for line, cell in table.column("date" if table.has("date") else "time"):
        if match := re.match(r"(\d\d?)[-/](\d\d?)[-/](\d{4})", cell):
            first, second = int(match[1]), int(match[2])
            if max(first, second) > 12:
                return first > 12
            open_dates += [(line, match[0], first, second, match[3])] * (0 < first != second > 0)
    if not open_dates:
        return None
    shown = list({entry[1]: entry[1:] for entry in open_dates}.values())[:3]
    readings = {
        "day-first": [f"{text} is {a} {month_name[b]} {year}" for text, a, b, year in shown],
        "month-first": [f"{text} is {b} {month_name[a]} {year}" for text, a, b, year in shown],
    }
    question = f"{shown[0][0]} can be read day first or month first"
    raise AmbiguityError(table.bundle.path, question, open_dates[0][0], "date_order", readings)


def _time(row: Row, day_first: bool | None, zone: str) -> int:
    """The header's zone goes for times that have none of their own."""
    text = row.required("time")
    if row.text("date") and re.match(r"\d\d?:", text):
        text = f"{row.text('date').removesuffix('T00:00:00.000')} {text}"
    return parse_time(text + zone if zone and not _OWN_ZONE.search(text) else text, day_first)


def _pick(row: Row, time_ns: int) -> Pick:
    codes = [
        row.text("network"),
        row.required("station"),
        row.text("location"),
        row.text("channel"),
    ]
    if not codes[0] and codes[1].count(".") in (1, 3):
        parts = codes[1].split(".")
        codes[: len(parts)] = parts
    phase = row.text("phase")
    code = row.number("weight_code", 0, 9)
    milliseconds = row.number("uncertainty_ms", 0, 999_000)
    backazimuth = row.number("backazimuth_deg", -360, 360)
    use_time = row.value("use_time", _SWITCH)
    return Pick(
        id="",  # `event_records` gives it one
        network=codes[0],
        station=codes[1],
        location=codes[2],
        channel=codes[3],
        phase=phase,
        time_ns=time_ns,
        uncertainty_s=milliseconds / 1000 if milliseconds else row.number("uncertainty_s", 0, 999),
        weight_code=None if code is None else min(int(code), _UNUSED_CODE),
        polarity=row.value("polarity", _POLARITY)
        or ("negative" if row.text("polarity") == "-" else ""),
        onset=row.value("onset", _ONSET) or "",
        mode=row.value("mode", _MODE) or "",
        author=row.text("author"),
        filter=row.text("filter"),
        backazimuth_deg=None if backazimuth is None else backazimuth % 360,
        backazimuth_uncertainty_deg=row.number("backazimuth_uncertainty_deg", 0, 360),
        slowness_s_per_deg=row.number("slowness_s_per_deg", 0, 999),
        slowness_uncertainty_s_per_deg=row.number("slowness_uncertainty_s_per_deg", 0, 999),
        use_time=use_time == "true" if use_time else (code or 0) < _UNUSED_CODE,
        use_backazimuth=row.value("use_backazimuth", _SWITCH) != "false",
        use_slowness=row.value("use_slowness", _SWITCH) != "false",
    )


def write_picks(project: Project, events: Iterable[Event], path: Path) -> None:
    def cells(event: Event, pick: Pick) -> dict[str, object]:
        row: dict[str, object] = {
            "event": event.name,
            "network": "",
            "station": "",
            "phase": "",
            "time": "",
        }
        row |= {column: getattr(pick, column) for column in LAYOUT.columns if hasattr(pick, column)}
        # A switch is written only where it differs from what a reader would assume.
        usual = {"use_time": (pick.weight_code or 0) < _UNUSED_CODE}
        switches = ("use_time", "use_backazimuth", "use_slowness")
        unsaid = {name: None for name in switches if row[name] == usual.get(name, True)}
        return {**row, **unsaid, "time": format_time(pick.time_ns)}

    named: Counter[str] = Counter()
    rows = []
    for event in events:
        named[event.name] += 1
        if named[event.name] > 1:  # or two events would read back as one
            event = dataclasses.replace(event, name=f"{event.name}-{named[event.name]}")
        rows += [cells(event, pick) for pick in project.picks(event.id)]
    write_table(path, LAYOUT.required, rows)
