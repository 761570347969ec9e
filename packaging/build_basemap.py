"""Rebuild the basemap in resources/ from the npm package world-atlas (Natural Earth).

    npm pack world-atlas@2.0.2 && tar xzf world-atlas-2.0.2.tgz
    python packaging/build_basemap.py package

Land is cut into small tiles, so that the map can leave out what is off screen and never has to
clip a polygon against the horizon.
"""

import json
import sys
from collections import Counter
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import shapely
import shapely.affinity

from hypodesk.earth.geodesy import Floats
from hypodesk_resources import resource

TILE_DEG = 15
LONGEST_EDGE_DEG = 1.5
LINE_POINTS = 64
NEAR_POLE_DEG = 89.99  # at the pole itself a unit vector forgets its longitude


def decoded_arcs(topology: dict[str, Any]) -> list[Floats]:
    scale, shift = (topology["transform"][name] for name in ("scale", "translate"))
    return [np.cumsum(arc, axis=0) * scale + shift for arc in topology["arcs"]]


def polygons(geometries: list[dict[str, Any]]) -> Iterator[list[list[int]]]:
    for geometry in geometries:
        yield from [geometry["arcs"]] if geometry["type"] == "Polygon" else geometry["arcs"]


def ring(indices: list[int], arcs: list[Floats]) -> Floats:
    """Longitudes run on across the date line; a ring around the South Pole is closed through it."""
    points = np.vstack([arcs[i] if i >= 0 else arcs[~i][::-1] for i in indices])
    points[:, 0] = np.unwrap(points[:, 0], period=360)
    if abs(points[-1, 0] - points[0, 0]) > 180:
        points = np.vstack([points, [points[-1, 0], -90], [points[0, 0], -90]])
    return points


def land_tiles(topology: dict[str, Any], arcs: list[Floats]) -> list[Floats]:
    pieces = []
    for rings in polygons(topology["objects"]["land"]["geometries"]):
        # Antarctica is stored as a ring at the pole with its coast as the "hole".
        outlines = [shapely.make_valid(shapely.Polygon(ring(r, arcs))) for r in rings]
        outlines.sort(key=lambda outline: -outline.area)
        for turn in (-360, 0, 360):
            moved = [shapely.affinity.translate(outline, turn) for outline in outlines]
            pieces.append([outline.buffer(0) for outline in moved])
    land = shapely.union_all([piece[0] for piece in pieces])
    lakes = shapely.union_all(
        [hole for piece in pieces for hole in piece[1:] if hole.bounds[1] > -80]
    )
    land = land.difference(lakes)
    tiles = []
    for west, south in product(range(-180, 180, TILE_DEG), range(-90, 90, TILE_DEG)):
        low, high = max(south, -NEAR_POLE_DEG), min(south + TILE_DEG, NEAR_POLE_DEG)
        tile = land.intersection(shapely.box(west, low, west + TILE_DEG, high))
        for outline in shapely.get_rings(shapely.get_parts(tile)):
            tiles.append(shapely.get_coordinates(shapely.segmentize(outline, LONGEST_EDGE_DEG)))
    return tiles


def lines(indices: list[int], arcs: list[Floats]) -> list[Floats]:
    """Arcs in short pieces, less the stretches that only follow the date line or the pole."""
    pieces = []
    for index in indices:
        arc = arcs[index].copy()
        seam = (np.abs(arc[:, 0]) > 179.999) | (arc[:, 1] < -89)
        arc[:, 0] = np.unwrap(arc[:, 0], period=360)
        for part in np.split(arc, np.flatnonzero(seam[:-1] & seam[1:]) + 1):
            if np.ptp(part, axis=0).any() and part[:, 1].max() > -89:
                dense = shapely.segmentize(shapely.LineString(part), LONGEST_EDGE_DEG)
                points = shapely.get_coordinates(dense)
                starts = range(0, len(points) - 1, LINE_POINTS)
                pieces += [points[start : start + LINE_POINTS + 1] for start in starts]
    return pieces


def main(folder: Path) -> None:
    for scale in ("110m", "50m"):
        topology = json.loads((folder / f"countries-{scale}.json").read_text())
        arcs, objects = decoded_arcs(topology), topology["objects"]
        used = {
            name: Counter(
                max(i, ~i) for p in polygons(objects[name]["geometries"]) for r in p for i in r
            )
            for name in ("land", "countries")
        }
        layers = {
            "land": land_tiles(topology, arcs),
            "coast": lines(sorted(used["land"]), arcs),
            "border": lines(sorted(used["countries"].keys() - used["land"].keys()), arcs),
        }
        arrays: dict[str, Any] = {}
        for name, pieces in layers.items():
            arrays[f"{name}_points"] = np.vstack(pieces).round(4).astype(np.float32)
            arrays[f"{name}_counts"] = np.array([len(piece) for piece in pieces], dtype=np.int32)
            print(scale, name, len(pieces), "pieces,", len(arrays[f"{name}_points"]), "points")
        np.savez_compressed(resource(f"basemap-{scale}.npz"), **arrays)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
