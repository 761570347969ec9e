"""Regions as GeoJSON: a feature for each, with its `name` and, if it has one, its curve."""

import contextlib
import json
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely.geometry import mapping
from shapely.geometry.polygon import orient

from hypodesk.earth.dispersion import Dispersion, DispersionError
from hypodesk.earth.geodesy import Floats
from hypodesk.earth.outlines import enclosed
from hypodesk.earth.partition import Geometry, Partition, area_share, polygons_of
from hypodesk.earth.reshaping import stacked
from hypodesk.errors import InputError
from hypodesk.io.atomic import replacing
from hypodesk.io.bundle import Bundle
from hypodesk.io.tables.text import is_unicode, read_table_text
from hypodesk.model.regions import (
    DispersionCurve,
    Region,
    RegionMap,
    curve_id,
    named_curve,
    tidy_name,
)
from hypodesk_resources import resource

REST = "Elsewhere"
MOST_BYTES, MOST_VERTICES, MOST_CROSSINGS, MOST_REGIONS = 2**24, 50_000, 10_000, 500
_MALFORMED = (AttributeError, KeyError, TypeError, OverflowError, RecursionError)
_NAME_KEYS = ("name", "region", "title", "label")
_WORTH_A_WORD = 1e-6  # of the globe


@cache
def default_regions(cells: bool = False) -> RegionMap:
    """Aki and Nordquist's three regions: along the 2 km depth contour, or on 5° cells."""
    name = "regions-cells.geojson" if cells else "regions.geojson"
    return read_regions(resource(name)).of(RegionMap)[0]


def read_regions(path: Path, encoding: str | None = None) -> Bundle:
    """Features of one name are one region. A later region lies over an earlier one."""
    bundle = Bundle(path, "GeoJSON regions")
    if path.stat().st_size > MOST_BYTES:
        raise InputError(path, f"is over {MOST_BYTES >> 20} MiB; simplify its outlines")
    try:
        document = json.loads(read_table_text(path, encoding))
    except json.JSONDecodeError as error:
        raise InputError(path, f"is not valid JSON: {error.msg}", error.lineno) from error
    except (RecursionError, ValueError) as error:
        raise InputError(path, "is JSON that cannot be read") from error
    features = document.get("features", [document]) if isinstance(document, dict) else None
    if not isinstance(features, list):
        raise InputError(path, "is not a GeoJSON feature collection")
    _require_modest(path, features)
    regions: dict[str, Region] = {}
    shapes: dict[str, list[Geometry]] = {}
    for number, feature in enumerate(features, start=1):
        try:
            _read_feature(feature, number, regions, shapes, bundle)
        except (DispersionError, ValueError) as error:
            raise InputError(path, f"feature {number}: {error}") from error
        except _MALFORMED as error:
            raise InputError(path, f"feature {number} is not laid out as GeoJSON") from error
    if len(regions) > MOST_REGIONS:
        raise InputError(path, f"has {len(regions):,} regions, and the most is {MOST_REGIONS}")
    accented = [region.name for region in regions.values() if not region.name.isascii()]
    if accented and not (encoding or is_unicode(path.read_bytes())):
        bundle.warn(f"is not UTF-8, and is read as Western European: check the name {accented[0]}")
    whole = [polygons_of(shapely.union_all(pieces)) for pieces in shapes.values()]
    if not any(shape.area for shape in whole):
        raise InputError(path, "has no polygons to make regions of")
    partition, listed = stacked(whole), list(regions.values())
    for region, shape, share in zip(listed, whole, partition.area_shares, strict=False):
        if area_share(shape) - share > _WORTH_A_WORD:
            bundle.warn(f"later regions overlap {region.name}, and take that part of it")
    if partition.shapes[-1].is_empty:
        partition = Partition(partition.shapes[:-1])
    else:
        names = (f"{REST} {count}".removesuffix(" 1") for count in range(1, len(listed) + 2))
        listed.append(Region(next(n for n in names if curve_id(n) not in regions), len(listed)))
        share = partition.area_shares[-1]
        bundle.warn(f"{share:.2%} of the globe is in no region, and becomes {listed[-1].name}")
    bundle.records.append(RegionMap(regions=()).reshaped(partition, listed))
    return bundle


def _require_modest(path: Path, features: list[Any]) -> None:
    """Outlines are cut wherever they cross, which for a tangle would take hours."""
    rings, count = [], 0
    for feature in features:
        with contextlib.suppress(*_MALFORMED, ValueError):  # reading the feature will say what
            for ring in chain.from_iterable(_polygons(feature.get("geometry", feature))):
                if (count := count + len(ring)) > MOST_VERTICES:
                    cause = f"has more than {MOST_VERTICES:,} vertices; simplify its outlines"
                    raise InputError(path, cause)
                rings.append(_ring(ring))
    if not rings:
        return
    edges = shapely.linestrings(np.vstack([np.stack([r[:-1], r[1:]], axis=1) for r in rings]))
    tree, crossings = shapely.STRtree(np.asarray(edges)), 0
    for start in range(0, len(tree), 20):
        crossings += tree.query(tree.geometries[start : start + 20], "crosses").shape[1]
        if crossings > 2 * MOST_CROSSINGS:
            raise InputError(path, f"its outlines cross more than {MOST_CROSSINGS:,} times")


def _read_feature(
    feature: Any,
    number: int,
    regions: dict[str, Region],
    shapes: dict[str, list[Geometry]],
    bundle: Bundle,
) -> None:
    given = {key.lower(): value for key, value in (feature.get("properties") or {}).items()}
    names = (tidy_name(str(given[key])) for key in _NAME_KEYS if given.get(key) is not None)
    name = next(filter(None, names), f"Region {number}")
    geometry = feature.get("geometry", feature)
    if geometry and geometry["type"] not in ("Polygon", "MultiPolygon", "GeometryCollection"):
        bundle.warn(f"{name} is a {geometry['type']}, not a polygon, and is left out")
        return
    colour = given["palette"] if isinstance(given.get("palette"), int) else len(regions)
    regions.setdefault(curve_id(name), Region(name, colour))
    pieces = shapes.setdefault(curve_id(name), [])
    for rings in filter(None, _polygons(geometry)):
        outer, *holes = (_inside(_ring(ring), name, bundle) for ring in rings)
        pieces.append(outer.difference(shapely.union_all(holes)) if holes else outer)
    if "period_s" in given or "phase_km_s" in given:
        columns = (tuple(map(float, given.get(key, ()))) for key in ("period_s", "phase_km_s"))
        source = str(given.get("source") or bundle.path.name)
        bundle.records.append(named_curve(name, Dispersion(*columns).checked(), source))


def _polygons(geometry: Any) -> Iterator[Any]:
    kind = geometry["type"] if geometry else ""
    if kind == "GeometryCollection":
        for member in geometry["geometries"]:
            yield from _polygons(member)
    elif kind in ("Polygon", "MultiPolygon"):
        yield from [geometry["coordinates"]] if kind == "Polygon" else geometry["coordinates"]


def _ring(positions: Any) -> Floats:
    ring = np.array([position[:2] for position in positions], dtype=float)
    if ring.ndim != 2 or ring.shape[1] != 2 or len(ring) < 3:
        raise ValueError("a ring needs three positions or more")
    if not (np.abs(ring) <= (720, 90)).all():
        raise ValueError("positions must be longitude and then latitude, in degrees")
    return np.vstack([ring, ring[:1]])


def _inside(ring: Floats, name: str, bundle: Bundle) -> Geometry:
    if (jumps := _date_line_jumps(ring)).any():
        ring[1:, 0] -= 360 * np.cumsum(jumps)
        bundle.warn(f"an outline of {name} is taken to cross the date line")
    outline = enclosed(ring)
    if outline.mended:
        bundle.warn(f"an outline of {name} crosses itself; each of its loops is kept")
    return outline.shape


def _date_line_jumps(ring: Floats) -> Floats:
    """GeoJSON wants polygons cut at the date line, but many files just step from 179 to -179."""
    step, on_line = np.diff(ring[:, 0]), np.abs(ring[:, 0]) == 180
    jumps = np.round(step / 360) * ~(on_line[1:] & on_line[:-1]) * (np.abs(step) < 360)
    plain = shapely.LinearRing(ring)
    # A sound ring that runs anticlockwise, as the standard asks, may simply be wide.
    if on_line.any() or (plain.is_ccw and np.abs(step).max() < 270):
        return np.asarray(jumps * (not plain.is_simple))
    return np.asarray(jumps)


def write_regions(path: Path, regions: RegionMap, curves: Sequence[DispersionCurve] = ()) -> None:
    """`curves` are those of the regions, in their order."""
    lines = []
    for place, region in enumerate(regions.regions):
        properties: dict[str, Any] = {"name": region.name, "palette": region.colour}
        if curves:
            properties |= {"source": curves[place].source, **vars(curves[place].curve)}
        parts = shapely.MultiPolygon([orient(p) for p in regions.partition.shapes[place].geoms])
        feature = {"type": "Feature", "properties": properties, "geometry": mapping(parts)}
        lines.append(json.dumps(feature, separators=(",", ":"), ensure_ascii=False))
    features = ",\n".join(lines)
    with replacing(path) as draft:
        text = f'{{"type":"FeatureCollection","features":[\n{features}\n]}}\n'
        draft.write_text(text, encoding="utf-8")
