"""Keeping all that came in with an event, also what Hypodesk has no field for.

The event's QuakeML is stored beside its records. An export compares three versions: that
original, what Hypodesk would have written right after the import, and what it writes now.
Whatever is the same in the last two has not been edited, and is taken from the original.
"""

import copy
from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import Any

from hypodesk import lazy

_Element = Any
_BED = "{http://quakeml.org/xmlns/bed/1.2}"
_WRAPPER = (
    '<q:quakeml xmlns:q="http://quakeml.org/xmlns/quakeml/1.2" '
    'xmlns="http://quakeml.org/xmlns/bed/1.2"><eventParameters publicID="smi:local/original">'
    "{}</eventParameters></q:quakeml>"
)


def parse(xml: bytes) -> _Element:
    etree = lazy.load("lxml.etree")
    options = {"resolve_entities": False, "remove_blank_text": True, "remove_comments": True}
    return etree.fromstring(xml, etree.XMLParser(**options))


def event_elements(root: _Element) -> list[_Element]:
    return list(root.iterfind(f"{_BED}eventParameters/{_BED}event"))


def as_text(event: _Element) -> str:
    return str(lazy.load("lxml.etree").tostring(event, encoding="unicode"))


def as_document(event_text: str) -> bytes:
    return _WRAPPER.format(event_text).encode()


def rename(event: _Element, names: Mapping[str, str]) -> None:
    """Change public ids, and every reference to them."""
    for element in event.iter(f"{_BED}*"):
        if (id := element.get("publicID")) in names:
            element.set("publicID", names[id])
        if element.tag.endswith("ID") and (element.text or "").strip() in names:
            element.text = names[element.text.strip()]


def identities(event: _Element, key: Callable[[str], str]) -> dict[tuple[str, str], str]:
    """The public ids of an event and its parts, by their tag and by `key`."""
    parts = (part for part in (event, *event) if part.get("publicID"))
    return {(part.tag, key(part.get("publicID"))): part.get("publicID") for part in parts}


def _canonical(element: _Element) -> object:
    children = tuple(map(_canonical, element))
    return (
        element.tag,
        (element.text or "").strip(),
        tuple(sorted(element.attrib.items())),
        children,
    )


def _groups(parent: _Element) -> dict[tuple[str, str], list[_Element]]:
    groups: dict[tuple[str, str], list[_Element]] = defaultdict(list)
    for child in parent.iterchildren("{*}*"):
        is_arrival = child.tag == f"{_BED}arrival"  # its own id is made anew at each export
        groups[
            child.tag, child.findtext(f"{_BED}pickID") if is_arrival else child.get("publicID", "")
        ].append(child)
    return groups


def apply_edits(original: _Element, imported: _Element, current: _Element) -> None:
    """Change `original` as `imported` was changed to give `current`."""
    theirs, before, now = _groups(original), _groups(imported), _groups(current)
    for key in dict.fromkeys([*before, *now]):
        kept, old, new = theirs[key], before[key], now[key]
        was, become = [_canonical(e) for e in old], [_canonical(e) for e in new]
        if was == become:
            continue
        if len(kept) == len(old) == len(new) == 1 and len(kept[0]) and len(new[0]):
            apply_edits(kept[0], old[0], new[0])
            continue
        repeated = key[0] in (f"{_BED}comment", f"{_BED}description")
        for element in kept:
            if not repeated or (_canonical(element) in was and _canonical(element) not in become):
                original.remove(element)
        original.extend(copy.deepcopy(e) for e in new if not repeated or _canonical(e) not in was)
    # The schema wants elements of other namespaces last.
    original.extend(
        [child for child in original.iterchildren("{*}*") if not child.tag.startswith(_BED)]
    )
