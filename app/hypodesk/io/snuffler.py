"""Snuffler's marker files, versions 0.2 and 0.3."""

import re
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from hypodesk.io.atomic import replacing
from hypodesk.io.bundle import Bundle
from hypodesk.io.line_formats import event_records, finite, parsed_lines
from hypodesk.model import NS, Event, Magnitude, Origin, Pick, Project, format_time, parse_time
from hypodesk.model.records import content_id

_HEADING = "# Snuffler Markers File Version"
_LONGEST_PAUSE_NS = 600 * NS
_WORD = re.compile(r"'((?:[^'\\]|\\.)*)'|(\S+)")


def is_snuffler(text: str) -> bool:
    return text.startswith(_HEADING)


def _words(line: str) -> list[str]:
    """Words in single quotes may hold spaces and backslash escapes. "None" is nothing."""
    found = (re.sub(r"\\(.)", r"\1", quoted) or bare for quoted, bare in _WORD.findall(line))
    return ["" if word == "None" else word for word in found]


def read_snuffler(text: str, bundle: Bundle) -> None:
    """Markers that belong to no event make events of their own, wherever ten minutes pass."""
    picks: dict[str, list[Pick]] = defaultdict(list)
    events: dict[str, tuple[Origin | None, str, float | None]] = {}
    has_uncertainty = not text.startswith(f"{_HEADING} 0.2")

    def marker(line: str) -> None:
        words = _words(line)
        if not words or line.startswith("#"):
            return
        kind = words.pop(0) if words[0].endswith(":") else ""
        if len(words) < 4:
            raise ValueError("it has too few fields")
        time_ns, half_s = parse_time(f"{words[0]} {words[1]}"), None
        if (
            kind != "event:" and len(words) > 6 and ":" in words[3]
        ):  # a span: its middle is the pick
            end_ns = parse_time(f"{words[2]} {words[3]}")
            time_ns, half_s, words = (time_ns + end_ns) // 2, (end_ns - time_ns) / NS / 2, words[3:]
        key, *rest = words[3:] + [""] * 9
        if kind == "event:":
            latitude, longitude, metres, size, author, name = rest[:6]
            origin = None
            if latitude and longitude:
                place = {
                    "latitude": finite(latitude, -90, 90),
                    "longitude": (finite(longitude, -360, 360) + 180) % 360 - 180,
                }
                depth_km = finite(metres, -1e4, 7e6) / 1000 if metres else None
                origin = Origin(time_ns=time_ns, depth_km=depth_km, author=author, **place)  # type: ignore[arg-type]
            events[key or line] = origin, name, finite(size, -9, 12) if size else None
            return
        if not key:
            raise ValueError("the marker is on no trace")
        event, _, _, phase, polarity, automatic, sigma = rest[:7]
        for codes in key.split(","):
            network, station, location, channel = (
                code.replace("*", "") for code in codes.split(".")
            )
            picks[event].append(
                Pick(
                    network=network,
                    station=station,
                    location=location,
                    channel=channel,
                    phase=phase,
                    time_ns=time_ns,
                    uncertainty_s=finite(sigma, 0, 1e6) if sigma and has_uncertainty else half_s,
                    polarity="positive"
                    if polarity == "1"
                    else "negative"
                    if polarity == "-1"
                    else "",
                    mode="automatic" if automatic == "True" else "manual",
                )
            )

    list(parsed_lines(text, bundle, marker))
    for key in dict.fromkeys([*events, *filter(None, picks)]):
        origin, name, size = events.get(key, (None, "", None))
        bundle.records += (records := event_records(picks[key], origin, name))
        if records and size is not None:
            bundle.records.append(Magnitude(id="snuffler", event_id=records[0].id, value=size))
    run: list[Pick] = []
    for pick in sorted(picks[""], key=lambda pick: pick.time_ns):
        if run and pick.time_ns - run[-1].time_ns > _LONGEST_PAUSE_NS:
            bundle.records += event_records(run)
            run = []
        run.append(pick)
    bundle.records += event_records(run)


def _line(*values: object) -> str:
    def word(value: object) -> str:
        text = " ".join(str(value).split()) if value not in (None, "") else "None"
        return (
            "'" + re.sub(r"(['\\])", r"\\\1", text) + "'" if re.search(r"[ '\"\\]", text) else text
        )

    return " ".join(map(word, values)) + "\n"


def _moment(time_ns: int) -> list[str]:
    return format_time(time_ns)[:-1].split("T")


def write_snuffler(project: Project, events: Iterable[Event], path: Path) -> None:
    """A pick without a channel is put on all of its station's."""
    lines = [f"{_HEADING} 0.3\n"]
    for event in events:
        origin, key = project.preferred_origin(event), content_id(event.id)
        when, sizes = (
            _moment(origin.time_ns if origin else event.time_ns),
            project.all(Magnitude, event.id),
        )
        metres = None if not origin or origin.depth_km is None else round(origin.depth_km * 1000, 3)
        place = (origin.latitude, origin.longitude, metres) if origin else (None, None, None)
        about = (
            sizes[0].value if sizes else None,
            origin and origin.author,
            event.name,
            event.description,
        )
        lines.append(_line("event:", *when, 0, key, *place, *about))
        for pick in project.picks(event.id):
            parts = (pick.network or "*" * (not pick.channel), pick.station)
            codes = ".".join((*parts, *((pick.location, pick.channel) if pick.channel else "**")))
            polarity = {"positive": 1, "negative": -1}.get(pick.polarity)
            tail = (pick.phase, polarity, pick.mode == "automatic", pick.uncertainty_s)
            lines.append(_line("phase:", *_moment(pick.time_ns), 0, codes, key, *when, *tail))
    with replacing(path) as draft:
        draft.write_text("".join(lines), encoding="utf-8")
