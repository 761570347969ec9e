"""Rebuild the default regions from a relief grid: python packaging/build_regions.py etopo60.cdf

The grid is ETOPO60, as in Debian's package ferret-datasets. Ocean is what lies deeper than 2 km.
"""

import sys
from pathlib import Path

import contourpy
import numpy as np
import shapely
from scipy.io import netcdf_file

from hypodesk.earth.geodesy import Floats, floats
from hypodesk.earth.outlines import cells_shape, wrapped
from hypodesk.earth.partition import GLOBE, Geometry, Partition, area_share, polygons_of
from hypodesk.earth.reshaping import stacked
from hypodesk.io.region_files import write_regions
from hypodesk.model.regions import Region, RegionMap
from hypodesk_resources import resource

CONTOUR_M = -2000.0
TOLERANCE_DEG = 0.6
SMALLEST_SHARE = 2e-4  # of the globe: 100,000 km², about one wavelength across at 80 s
CELL_DEG = 5
REGIONS = (Region("Continent", 0), Region("Pacific", 1), Region("Other ocean", 2))
# Longitude and latitude. It runs over land, but for the Indonesian straits, the meridian of
# Tasmania and the Drake Passage.
PACIFIC = shapely.Polygon(
    [
        *[(147, -80), (147, -30), (132, -14), (127, -8.6), (115, -8.3), (106, -6.5), (101, 0)],
        *[(99, 12), (100, 40), (135, 66), (250, 66), (258, 22), (264, 17.3), (273, 14.5)],
        *[(276, 10), (279, 8.6), (281, 9.2), (284, 7), (293, -20), (290, -52), (293, -56)],
        *[(298, -65), (293, -80)],
    ]
)


def read_relief(path: Path) -> Floats:
    """Metres, on 1° cells from the south pole and the date line."""
    with netcdf_file(path, mmap=False) as grid:
        longitude = (floats(grid.variables["ETOPO60X"][:]) + 180) % 360
        return np.array(grid.variables["ROSE"][:], dtype=float)[:, np.argsort(longitude)]


def deep_ocean(relief: Floats) -> Geometry:
    """It is traced on three turns of the globe, so that the date line cuts no piece short."""
    longitude, latitude = np.arange(-539.5, 540), np.arange(-90.5, 91)
    tiled = np.pad(np.tile(relief, 3), ((1, 1), (0, 0)), mode="edge")
    tracer = contourpy.contour_generator(longitude, latitude, tiled, fill_type="OuterOffset")
    kept = []
    for points, offsets in zip(*tracer.filled(-np.inf, CONTOUR_M), strict=True):
        outer, *holes = np.split(np.asarray(points), np.asarray(offsets)[1:-1])
        if _is_large(outer):
            kept.append(shapely.Polygon(outer, [hole for hole in holes if _is_large(hole)]))
    ocean = shapely.make_valid(shapely.MultiPolygon(kept)).intersection(GLOBE)
    # The pieces between the frame's edges are simplified apart, so both sides still meet.
    lines = shapely.line_merge(polygons_of(ocean).boundary.difference(GLOBE.boundary))
    simple = shapely.set_precision(shapely.simplify(lines, TOLERANCE_DEG), 0.01)
    faces = shapely.get_parts(shapely.polygonize([shapely.union(simple, GLOBE.boundary)]))
    return shapely.union_all([f for f in faces if f.intersection(ocean).area > f.area / 2])


def _is_large(ring: Floats) -> bool:
    return len(ring) > 3 and area_share(shapely.Polygon(ring)) > SMALLEST_SHARE


def as_polygons(relief: Floats) -> Partition:
    ocean = deep_ocean(relief)
    other, pacific, continent = stacked([ocean, ocean.intersection(wrapped(PACIFIC))]).shapes
    return Partition([continent, pacific, other])


def as_cells(relief: Floats) -> Partition:
    """Each cell goes to what most of it is. The polar belts are as Aki and Nordquist had them."""
    rows, columns = 180 // CELL_DEG, 360 // CELL_DEG
    deep = (relief < CONTOUR_M).reshape(rows, CELL_DEG, columns, CELL_DEG).mean(axis=(1, 3)) > 0.5
    column, row = np.meshgrid(np.arange(columns), np.arange(rows))
    longitude, latitude = (column + 0.5) * CELL_DEG - 180, (row + 0.5) * CELL_DEG - 90
    deep = (deep | (latitude > 85)) & (latitude > -70)
    pacific = deep & shapely.contains_xy(wrapped(PACIFIC), longitude, latitude)
    shapes = [
        cells_shape(zip(column[chosen], row[chosen], strict=True), CELL_DEG)
        for chosen in (~deep, pacific)
    ]
    return stacked(shapes)


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    relief = read_relief(Path(sys.argv[1]))
    for name, build in (("regions", as_polygons), ("regions-cells", as_cells)):
        partition = build(relief)
        regions = RegionMap(regions=REGIONS).reshaped(partition)
        write_regions(resource(f"{name}.geojson"), regions)
        print(name, len(partition.vertices), "vertices; shares", partition.area_shares.round(3))


if __name__ == "__main__":
    main()
