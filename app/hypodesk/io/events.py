"""Events in any of ObsPy's formats."""

import io
import re
from collections import Counter
from pathlib import Path
from typing import Any

from hypodesk import lazy
from hypodesk.io import originals
from hypodesk.io.amplitudes import amplitude_from_obspy
from hypodesk.io.bundle import Bundle
from hypodesk.io.isf import read_isf
from hypodesk.io.obspy_bridge import literal, number, obspy_session
from hypodesk.io.quakeml import NAMESPACE, own_id, public_id_of
from hypodesk.model import (
    Arrival,
    Ellipse,
    Event,
    Magnitude,
    Origin,
    Original,
    Pick,
    Record,
)
from hypodesk.model.records import content_id
from hypodesk.model.time import event_name

_MODE = re.compile(rb"(?<=evaluationMode>)(?!automatic<|manual<)([^<\s][^<]*)(?=</)")
_UUID = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")


def read_events(path: Path, format: str, bundle: Bundle) -> None:
    read, xml = lazy.load("obspy").read_events, b""
    with obspy_session() as said:
        if format == "IMS10BULLETIN":
            catalog = read_isf(path, bundle)
        elif format == "QUAKEML":
            xml = _with_valid_modes(path.read_bytes(), bundle)
            catalog = read(io.BytesIO(xml), format=format)
        else:
            catalog = read(literal(path), format=format)
    # Only the XML formats carry ids; for the others ObsPy makes up new ones at every reading.
    readers, problems = _event_readers(catalog, keep_ids=format in ("QUAKEML", "SCML"))
    parts = [(reader, reader.records()) for reader in readers]
    for text in (*said, *problems):
        bundle.warn(text)
    elements = originals.event_elements(originals.parse(xml or _serialised(catalog, parts)))
    by_id = {_written_id(element.get("publicID")): element for element in elements}
    for reader, records in parts:
        bundle.records += records
        if records and (element := by_id.pop(reader.public_id, None)) is not None:
            element.set("publicID", reader.public_id)
            originals.rename(element, reader.exported_ids(records))
            text = originals.as_text(element)
            bundle.records.append(Original(id="original", event_id=records[0].id, quakeml=text))


def _serialised(catalog: Any, parts: list[tuple["_EventReader", list[Record]]]) -> bytes:
    """As QuakeML, with each event's name, which would otherwise be lost with its made-up id."""
    buffer, describe = io.BytesIO(), lazy.load("obspy.core.event").EventDescription
    for event, (_, records) in zip(catalog, parts, strict=True):
        unnamed = all(entry.type != "earthquake name" for entry in event.event_descriptions)
        if records and isinstance(records[0], Event) and unnamed:
            event.event_descriptions.append(describe(records[0].name, "earthquake name"))
    with obspy_session():
        catalog.write(buffer, format="QUAKEML")
    return buffer.getvalue()


def _with_valid_modes(xml: bytes, bundle: Bundle) -> bytes:
    """Spell out evaluation modes such as "a", for which ObsPy drops the whole event."""

    def mend(match: re.Match[bytes]) -> bytes:
        mode = b"automatic" if match[1].lower().startswith(b"a") else b"manual"
        cause = f"evaluationMode {match[1].decode(errors='replace')!r} is read as {mode.decode()}"
        bundle.warn(cause, xml.count(b"\n", 0, match.start()) + 1)
        return mode

    return _MODE.sub(mend, xml)


def _event_readers(catalog: Any, keep_ids: bool) -> tuple[list["_EventReader"], list[str]]:
    problems, seen = list[str](), Counter[str]()
    return [_EventReader(event, keep_ids, problems, seen) for event in catalog], problems


def records_from_catalog(catalog: Any) -> tuple[list[Record], list[str]]:
    """The records of an ObsPy Catalog, and a line for each thing that was left out."""
    readers, problems = _event_readers(catalog, keep_ids=True)
    return [record for reader in readers for record in reader.records()], problems


def _own(item: Any, name: str, default: Any = None) -> Any:
    """A value that Hypodesk wrote in its own namespace."""
    entry = getattr(item, "extra", {}).get(name)
    return entry["value"] if entry and entry["namespace"] == NAMESPACE else default


def _uncertainty(errors: Any, scale: float = 1.0) -> float | None:
    if errors is None:
        return None
    if errors.uncertainty is not None:
        return number(errors.uncertainty, scale)
    sides = [side for side in (errors.lower_uncertainty, errors.upper_uncertainty) if side]
    return number(sum(sides) / len(sides), scale) if sides else None


def _author(item: Any) -> str:
    info = item.creation_info
    return str(info.author or info.agency_id or "") if info else ""


def _written_id(resource: Any) -> str:
    text = str(resource)
    return text if text.startswith(("smi:", "quakeml:")) else f"smi:local/{text}"


def _last_part(resource: Any) -> str:
    return "" if resource is None else re.split(r"[/=]", str(resource))[-1]


class _EventReader:
    def __init__(self, event: Any, keep_ids: bool, problems: list[str], seen: Counter[str]) -> None:
        self._event, self._problems = event, problems
        self._picks = self._complete(event.picks, "pick", "time", "waveform_id")
        self._origins = self._complete(event.origins, "origin", "time", "latitude", "longitude")
        self._magnitudes = self._complete(event.magnitudes, "magnitude", "mag")
        self._preferred = event.preferred_origin_id
        first = sorted(self._origins, key=lambda origin: origin.resource_id != self._preferred)
        times = [origin.time.ns for origin in first] or sorted(p.time.ns for p in self._picks)
        self._time_ns: int | None = times[0] if times else None

        def identity(item: Any, used: Counter[str], *content: object) -> str:
            id = own_id(str(item.resource_id)) if keep_ids else content_id(*content)
            used[id] += 1
            return id if used[id] == 1 else f"{id}-{used[id]}"

        self._id = identity(event, seen, self._time_ns, [(o.latitude, o.longitude) for o in first])
        used: Counter[str] = Counter()
        described = [(p, p.waveform_id.id, p.phase_hint, p.time.ns) for p in self._picks]
        described += [(o, o.time.ns, o.latitude, _author(o)) for o in self._origins]
        described += [(m, m.mag, m.magnitude_type, _author(m)) for m in self._magnitudes]
        described += [(a, a.type, a.generic_amplitude, a.period) for a in event.amplitudes]
        self._ids = {id(item): identity(item, used, *content) for item, *content in described}
        self._links = {str(item.resource_id): self._ids[id(item)] for item, *_ in described}

    @property
    def public_id(self) -> str:
        """As ObsPy writes it."""
        return _written_id(self._event.resource_id)

    def exported_ids(self, records: list[Record]) -> dict[str, str]:
        """The ids that the event and its parts will be exported under, by those they came with."""
        kinds = {record.id: record.kind for record in records[1:]}
        names = {self.public_id: public_id_of("event", self._id, self._id)}
        for theirs, own in self._links.items():
            if own in kinds:
                names[_written_id(theirs)] = names[theirs] = public_id_of(kinds[own], self._id, own)
        return names

    def _complete(self, items: list[Any], what: str, *needed: str) -> list[Any]:
        kept = []
        for item in items:
            if missing := [name for name in needed if item[name] is None]:
                self._problems.append(f"{what} {item.resource_id} has no {missing[0]}: left out")
            else:
                kept.append(item)
        return kept

    def records(self) -> list[Record]:
        event = self._event
        if self._time_ns is None:
            self._problems.append(f"event {event.resource_id} has no origin and no pick: left out")
            return []
        texts = {str(entry.type): entry.text for entry in event.event_descriptions if entry.text}
        name = texts.pop("earthquake name", None) or _last_part(event.resource_id)
        record = Event(
            id=self._id,
            name=name if name and not _UUID.search(name) else event_name(self._time_ns),
            time_ns=self._time_ns,
            description=next(iter(texts.values()), ""),
            event_type=str(event.event_type or ""),
            preferred_origin_id=self._links.get(str(self._preferred), ""),
            preferred_magnitude_id=self._links.get(str(event.preferred_magnitude_id), ""),
            synthetic=_own(event, "synthetic") == "true",
            reviewed=_own(event, "reviewed") == "true",
        )
        named = {str(a.pick_id): a.phase for origin in self._origins for a in origin.arrivals}
        times = {str(pick.resource_id): pick.time.ns for pick in self._picks}
        amplitudes = (
            amplitude_from_obspy(a, self._ids[id(a)], self._id, times) for a in event.amplitudes
        )
        return [
            record,
            *filter(None, amplitudes),
            *(self._pick(pick, named.get(str(pick.resource_id))) for pick in self._picks),
            *(self._origin(origin, order) for order, origin in enumerate(self._origins)),
            *map(self._magnitude, self._magnitudes),
        ]

    def _pick(self, pick: Any, arrival_phase: str | None) -> Pick:
        stream, code = pick.waveform_id, _own(pick, "weightCode")
        if nordic := getattr(pick, "extra", {}).get("nordic_pick_weight"):
            code = nordic["value"] if str(nordic["value"]).isdigit() else None
        return Pick(
            id=self._ids[id(pick)],
            event_id=self._id,
            network=stream.network_code or "",
            station=stream.station_code or "",
            location=stream.location_code or "",
            channel=stream.channel_code or "",
            phase=pick.phase_hint or ("" if _own(pick, "unnamed") else arrival_phase) or "",
            time_ns=pick.time.ns + int(_own(pick, "nanoseconds", 0)),
            uncertainty_s=_uncertainty(pick.time_errors),
            weight_code=None if code is None else min(int(code), 4),
            polarity=pick.polarity or "",
            onset=pick.onset or "",
            mode=pick.evaluation_mode or "",
            author=_author(pick),
            filter=_own(pick, "filter", ""),
            backazimuth_deg=number(pick.backazimuth),
            backazimuth_uncertainty_deg=_uncertainty(pick.backazimuth_errors),
            slowness_s_per_deg=number(pick.horizontal_slowness),
            slowness_uncertainty_s_per_deg=_uncertainty(pick.horizontal_slowness_errors),
            use_time=pick.evaluation_status != "rejected"
            and _own(pick, "useTime") != "false"
            and not (nordic and code == "4"),
            use_backazimuth=_own(pick, "useBackazimuth") != "false",
            use_slowness=_own(pick, "useSlowness") != "false",
        )

    def _origin(self, origin: Any, order: int) -> Origin:
        quality = origin.quality or {}
        return Origin(
            id=self._ids[id(origin)],
            event_id=self._id,
            time_ns=origin.time.ns,
            latitude=float(origin.latitude),
            longitude=float(origin.longitude),
            depth_km=number(origin.depth, 1000),
            depth_fixed=origin.depth_type == "operator assigned",
            depth_uncertainty_km=_uncertainty(origin.depth_errors, 1000),
            time_uncertainty_s=_uncertainty(origin.time_errors),
            ellipse=_ellipse(origin.origin_uncertainty),
            rms_s=number(quality.get("standard_error")),
            n_used=quality.get("used_phase_count"),
            gap_deg=number(quality.get("azimuthal_gap")),
            method=_last_part(origin.method_id),
            model=_last_part(origin.earth_model_id),
            author=_author(origin),
            arrivals=tuple(
                self._arrival(a) for a in origin.arrivals if str(a.pick_id) in self._links
            ),
            order=order,
        )

    def _arrival(self, arrival: Any) -> Arrival:
        return Arrival(
            pick_id=self._links[str(arrival.pick_id)],
            phase=arrival.phase or "",
            distance_deg=number(arrival.distance),
            azimuth_deg=number(arrival.azimuth),
            residual_s=number(arrival.time_residual),
            weight=number(arrival.time_weight) or 0.0,
            backazimuth_residual_deg=number(arrival.backazimuth_residual),
            backazimuth_weight=number(arrival.backazimuth_weight) or 0.0,
            slowness_residual_s_per_deg=number(arrival.horizontal_slowness_residual),
            slowness_weight=number(arrival.horizontal_slowness_weight) or 0.0,
        )

    def _magnitude(self, magnitude: Any) -> Magnitude:
        return Magnitude(
            id=self._ids[id(magnitude)],
            event_id=self._id,
            value=float(magnitude.mag),
            uncertainty=_uncertainty(magnitude.mag_errors),
            n_stations=magnitude.station_count,
            magnitude_type=magnitude.magnitude_type or "",
            origin_id=self._links.get(str(magnitude.origin_id), ""),
            author=_author(magnitude),
        )


def _ellipse(uncertainty: Any) -> Ellipse | None:
    if not uncertainty:
        return None
    major = number(
        uncertainty.max_horizontal_uncertainty or uncertainty.horizontal_uncertainty, 1000
    )
    if not major:
        return None
    return Ellipse(
        major,
        number(uncertainty.min_horizontal_uncertainty, 1000) or major,
        number(uncertainty.azimuth_max_horizontal_uncertainty) or 0.0,
        number(uncertainty.confidence_level, 100),
    )
