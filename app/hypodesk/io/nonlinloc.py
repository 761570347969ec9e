"""NonLinLoc's phase files (NLLOC_OBS). Its solutions (.hyp) are read by ObsPy."""

import re
from collections.abc import Iterable
from pathlib import Path

from hypodesk.io.atomic import replacing
from hypodesk.io.bundle import Bundle
from hypodesk.io.line_formats import MOTIONS, ONSETS, event_records, finite, parsed_lines
from hypodesk.model import NS, Event, Pick, Project, format_time, parse_time

_LINE = re.compile(r"^(\S+\s+){6}\d{8}\s+\d{1,4}\s+\S+\s+(GAU|BOX)\s", re.M)
_USUAL_ERROR_S = 0.1


def is_nonlinloc_phases(text: str) -> bool:
    return bool(_LINE.search(text)) and not re.search(r"^NLLOC ", text, re.M)


def _pick(line: str) -> Pick | str:
    words = ["" if word == "?" else word for word in line.split()]
    if not words or line.lstrip().startswith(("#", "PUBLIC_ID")):
        return line.strip()
    if len(words) < 11:
        raise ValueError("it has too few fields")
    station, _, channel, onset, phase, motion, date, minute, seconds, _, error = words[:11]
    return Pick(
        station=station,
        channel=channel,
        phase=phase,
        time_ns=parse_time(f"{date}T{minute:0>4}00")
        + round(finite(seconds, -999, 9999) * 1e6) * NS // 10**6,
        uncertainty_s=finite(error, -1, 1e9) if float(error) > 0 else None,
        onset=ONSETS.get(onset.upper(), ""),
        polarity=MOTIONS.get(motion.upper(), ""),
        use_time=len(words) < 15 or words[14] == ">" or float(words[14]) != 0,
    )


def read_nonlinloc_phases(text: str, bundle: Bundle) -> None:
    """An empty line ends an event."""
    picks: list[Pick] = []
    for item in parsed_lines(text + "\n", bundle, _pick):
        if isinstance(item, Pick):
            picks.append(item)
        elif not item:
            bundle.records += event_records(picks)
            picks = []


def write_nonlinloc_phases(project: Project, events: Iterable[Event], path: Path) -> None:
    """Not by ObsPy, which writes one event only and cannot switch a pick off.

    NonLinLoc needs an error for each pick, so one without is given a tenth of a second.
    """
    lines = []
    for event in events:
        for pick in project.picks(event.id):
            date, hour, minute, seconds = re.split("[T:]", format_time(pick.time_ns, 4)[:-1])
            motion = {"positive": "U", "negative": "D"}.get(pick.polarity, "")
            onset = pick.onset[:1] if pick.onset != "questionable" else ""
            names = (pick.station, "", pick.channel, onset, pick.phase, motion)
            head = " ".join("_".join(name.split()) or "?" for name in names)
            tail = f"GAU {pick.uncertainty_s or _USUAL_ERROR_S:.3e} -1 -1 -1 {int(pick.use_time)}"
            lines.append(f"{head} {date.replace('-', '')} {hour}{minute} {seconds} {tail}\n")
        lines.append("\n")
    with replacing(path) as draft:
        draft.write_text("".join(lines), encoding="utf-8")
