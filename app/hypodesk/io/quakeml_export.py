"""Writing QuakeML in which all that was imported survives."""

import io
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from hypodesk import lazy
from hypodesk.io import originals
from hypodesk.io.atomic import replacing
from hypodesk.io.events import records_from_catalog
from hypodesk.io.obspy_bridge import obspy_session
from hypodesk.io.quakeml import NAMESPACE, own_id, to_catalog
from hypodesk.model import Edit, Event, Original, Project


def write_quakeml(project: Project, events: Iterable[Event], path: Path) -> None:
    events = list(events)
    with replacing(path) as draft, obspy_session():
        root = _written(project, events)
        for event, element in zip(events, originals.event_elements(root), strict=True):
            for original in project.all(Original, event.id)[:1]:
                element.getparent().replace(element, _restored(original, element))
        options = {"encoding": "utf-8", "xml_declaration": True, "pretty_print": True}
        draft.write_bytes(lazy.load("lxml.etree").tostring(root, **options))


def _written(project: Project, events: list[Event]) -> Any:
    buffer = io.BytesIO()
    to_catalog(project, events).write(buffer, format="QUAKEML", nsmap={"hypodesk": NAMESPACE})
    return originals.parse(buffer.getvalue())


def _restored(original: Original, current: Any) -> Any:
    document = originals.as_document(original.quakeml)
    then = Project()
    catalog = lazy.load("obspy").read_events(io.BytesIO(document), format="QUAKEML")
    then.apply(Edit("Import", records_from_catalog(catalog)[0]))
    if not then.events():
        return current
    (theirs,) = originals.event_elements(originals.parse(document))
    (imported,) = originals.event_elements(_written(then, then.events()))
    # An event that was joined to another has that one's id, and its parts' ids follow from it.
    names = originals.identities(current, own_id)
    for version in (theirs, imported):
        own = originals.identities(version, own_id)
        changes = {id: names[key] for key, id in own.items() if key in names}
        originals.rename(version, changes | {version.get("publicID"): current.get("publicID")})
    originals.apply_edits(theirs, imported, current)
    for stream in theirs.iterfind(".//{*}waveformID"):  # ObsPy leaves out what the schema requires
        stream.set("networkCode", stream.get("networkCode", ""))
    return theirs
