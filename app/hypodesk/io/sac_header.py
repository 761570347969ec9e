"""The event and the picks in a SAC file's header."""

import dataclasses
import re
from pathlib import Path
from typing import Any

from hypodesk import lazy
from hypodesk.io.bundle import Bundle
from hypodesk.io.line_formats import MOTIONS, ONSETS, event_records
from hypodesk.io.obspy_bridge import literal, number, obspy_session
from hypodesk.model import Event, Magnitude, Origin, Pick, Waveform
from hypodesk.model.records import content_id

_REMARK = re.compile(r"([IE]?)([PS])([UDC+\- ]?)([0-4]?)")  # as SAC's own picker writes: IPU0
_DEEPEST_KM = 800


def read_sac_header(path: Path, bundle: Bundle) -> None:
    """Marker `a` is P unless its label says otherwise. Markers t0 to t9 count only with a label,
    since programs keep all sorts of times in them."""
    with obspy_session():
        stats = lazy.load("obspy").read(literal(path), format=bundle.format, headonly=True)[0].stats
    header, waveforms = stats.sac, bundle.of(Waveform)
    if not waveforms or "nzyear" not in header:
        return

    reference_ns = round(int(stats.starttime.ns) - round(float(header.b) * 1e9), -6)  # kept in ms

    def moment(name: str) -> int | None:
        # Through its text, so that the float32 nearest to 12.34 is 12.34 and not 12.340000153.
        if number(header.get(name)) is None:
            return None
        return reference_ns + round(float(str(header[name])) * 1e6) * 1000

    labels = {"a": header.get("ka") or "P"} | {f"t{n}": header.get(f"kt{n}") for n in range(10)}
    picks = [
        _pick(waveforms[-1], label.strip(), time_ns)
        for name, label in labels.items()
        if label and (time_ns := moment(name))
    ]
    origin = _origin(header, moment("o"), bundle)
    records = event_records(picks, origin, header.get("kevnm", "").strip())
    if origin and isinstance(event := records[0], Event):
        # Every file of the event has the origin, each with its own rounding of the time.
        id = content_id(
            origin.latitude, origin.longitude, origin.depth_km, round(origin.time_ns, -10)
        )
        if (size := number(header.get("mag"))) is not None:
            records.append(Magnitude(id="sac", value=round(size, 2)))
        children = (
            dataclasses.replace(r, id="sac") if isinstance(r, Origin) else r for r in records[1:]
        )
        records = [
            dataclasses.replace(event, id=id),
            *(dataclasses.replace(r, event_id=id) for r in children),
        ]
    bundle.records += records


def _pick(on: Waveform, label: str, time_ns: int) -> Pick:
    codes = {name: getattr(on, name) for name in ("network", "station", "location", "channel")}
    pick = Pick(phase=label, time_ns=time_ns, **codes)
    if not (remark := _REMARK.fullmatch(label)):
        return pick
    onset, phase, motion, weight = remark.groups()
    return dataclasses.replace(
        pick,
        phase=phase,
        onset=ONSETS.get(onset, ""),
        polarity=MOTIONS.get(motion, ""),
        weight_code=int(weight) if weight else None,
        use_time=weight != "4",
    )


def _origin(header: Any, time_ns: int | None, bundle: Bundle) -> Origin | None:
    latitude, longitude, depth = (number(header.get(name)) for name in ("evla", "evlo", "evdp"))
    if latitude is None or longitude is None or abs(latitude) > 90 or latitude == longitude == 0:
        return None
    if time_ns is None:
        bundle.warn("its header has an epicentre but no origin time (o), so it makes no origin")
        return None
    if depth is not None:
        depth = round(depth / 1000 if depth > _DEEPEST_KM else depth, 3)  # older files have metres
    longitude = round((longitude + 180) % 360 - 180, 4)
    return Origin(
        time_ns=time_ns,
        latitude=round(latitude, 4),
        longitude=longitude,
        depth_km=depth,
        author="SAC header",
    )
