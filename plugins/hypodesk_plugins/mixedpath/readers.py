"""Knowing a dropped file for regions or for a dispersion table. Every file passes through here."""

import re
from pathlib import Path

from hypodesk import lazy
from hypodesk.io import Bundle, ReadOptions
from hypodesk.io.dispersion_tables import dispersion_header, read_dispersion
from hypodesk.io.tables.text import decode_text

_HEAD_BYTES = 2**13
_GEOJSON = re.compile(r'"type"\s*:\s*"(Multi)?Polygon"')


def _head(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return decode_text(file.read(_HEAD_BYTES))
    except OSError:  # the built-in readers will say why
        return ""


def regions(path: Path, options: ReadOptions) -> Bundle | None:
    head = _head(path)
    named = path.suffix.lower() == ".geojson" and '"Point"' not in head
    if not (head.lstrip().startswith("{") and (named or _GEOJSON.search(head))):
        return None
    bundle: Bundle = lazy.load("hypodesk.io.region_files").read_regions(path, options.encoding)
    return bundle


def dispersion(path: Path, options: ReadOptions) -> Bundle | None:
    head = _head(path)
    is_text = not re.search(r"[\x00-\x08\x0e-\x19]|\A\s*[<{]", head)
    if not (is_text and (found := dispersion_header(head))):
        return None
    bundle = read_dispersion(path, options.encoding)
    if "" in found[1]:
        bundle.warn(
            f"its curve is named {path.stem}; a region of another name can take it in the "
            "Dispersion panel"
        )
    return bundle
