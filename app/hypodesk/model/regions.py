"""The regions of a mixed-path model, and their dispersion curves."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from hypodesk.earth.dispersion import Dispersion
from hypodesk.model.records import Record

if TYPE_CHECKING:
    from hypodesk.earth.partition import Geometry, Partition

REGION_MAP = "regions"
# Polygons of rings, the outer first. A ring is longitude, latitude, longitude, latitude, ...
Polygons = tuple[tuple[tuple[float, ...], ...], ...]


def curve_id(name: str) -> str:
    """A region has the curve of its name, whatever the case and the punctuation.

    >>> curve_id("Other ocean") == curve_id("other_ocean")
    True
    """
    return re.sub(r"[\W_]", "", name.casefold()) or name


def tidy_name(text: str) -> str:
    """One line, without control characters or the halves of broken ones."""
    return " ".join(re.sub(r"[\x00-\x1f\x7f\ud800-\udfff]", " ", text).split())


@dataclass(frozen=True)
class Region:
    """`colour` is a place in the palette."""

    name: str
    colour: int = 0
    polygons: Polygons = ()


@dataclass(frozen=True, kw_only=True)
class RegionMap(Record):
    """All the regions in one record, so that no edit or import can leave half a partition."""

    kind = "region_map"
    replaced_on_import: ClassVar[bool] = True
    is_model: ClassVar[bool] = True
    id: str = REGION_MAP
    regions: tuple[Region, ...]

    @property
    def names(self) -> list[str]:
        return [region.name for region in self.regions]

    @property
    def partition(self) -> "Partition":
        return _partition(tuple(region.polygons for region in self.regions))

    def reshaped(
        self, partition: "Partition", regions: Sequence[Region] | None = None
    ) -> "RegionMap":
        """With the shapes of a partition, and other regions if their number has changed."""
        pairs = zip(self.regions if regions is None else regions, partition.shapes, strict=True)
        shaped = tuple(replace(region, polygons=_polygons(shape)) for region, shape in pairs)
        return replace(self, regions=shaped)


@dataclass(frozen=True, kw_only=True)
class DispersionCurve(Record):
    """Its id is `curve_id(name)`. `source` says where it came from."""

    kind = "dispersion_curve"
    replaced_on_import: ClassVar[bool] = True
    is_model: ClassVar[bool] = True
    name: str
    curve: Dispersion
    source: str = ""


def named_curve(name: str, curve: Dispersion, source: str) -> DispersionCurve:
    return DispersionCurve(id=curve_id(name), name=name, curve=curve, source=source)


def _polygons(shape: "Geometry") -> Polygons:
    import shapely  # not at the top: every start of the program imports this module

    rings, part = shapely.get_rings(shapely.get_parts(shape), return_index=True)
    numbers = shapely.get_coordinates(rings).round(4).ravel().tolist()
    ends = (2 * np.cumsum(shapely.get_num_coordinates(rings))).tolist()
    polygons: dict[int, list[tuple[float, ...]]] = {}
    for place, start, end in zip(part.tolist(), [0, *ends], ends, strict=False):
        polygons.setdefault(place, []).append(tuple(numbers[start:end]))
    return tuple(map(tuple, polygons.values()))


@lru_cache(maxsize=32)
def _shape(polygons: Polygons) -> "Geometry":
    import shapely

    rings = [ring for polygon in polygons for ring in polygon]
    if not rings:
        return shapely.MultiPolygon()
    ring_of = np.repeat(np.arange(len(rings)), [len(ring) // 2 for ring in rings])
    part_of = np.repeat(np.arange(len(polygons)), [len(polygon) for polygon in polygons])
    closed = shapely.linearrings(np.concatenate(rings).reshape(-1, 2), indices=ring_of)
    parts = shapely.polygons(np.asarray(closed), indices=part_of)
    return shapely.multipolygons(np.asarray(parts))


@lru_cache(maxsize=8)
def _partition(regions: tuple[Polygons, ...]) -> "Partition":
    from hypodesk.earth.partition import Partition

    return Partition(map(_shape, regions))
