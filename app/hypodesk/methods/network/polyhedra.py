"""Global networks: a regular solid whose edges are halved again and again (Burmin 1994)."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations
from typing import Literal

import numpy as np

from hypodesk.earth.geodesy import Floats, normalised, unit_vector
from hypodesk.methods.network.geometry import edges_of
from hypodesk.methods.network.stations import MOST_STATIONS, DesignError, Indices

Solid = Literal["icosahedron", "octahedron", "tetrahedron"]

_BELT_DEG, _BASE_DEG = np.degrees(np.arctan(0.5)), np.degrees(np.arcsin(-1 / 3))
_CORNERS: dict[str, Floats] = {
    "icosahedron": unit_vector([90, *[_BELT_DEG, -_BELT_DEG] * 5, -90], [0, *range(0, 360, 36), 0]),
    "octahedron": unit_vector([90, 0, 0, 0, 0, -90], [0, 0, 90, 180, 270, 0]),
    "tetrahedron": unit_vector([90, *[_BASE_DEG] * 3], [0, 0, 120, 240]),
}


@dataclass(frozen=True, eq=False)
class Mesh:
    """The first `corners` vertices are the solid's own, and have fewer than six neighbours."""

    vectors: Floats
    edges: Indices
    corners: int


@lru_cache(maxsize=4)
def polyhedron(solid: Solid, level: int) -> Mesh:
    """A solid with a corner at the North Pole, and its edges halved `level` times.

    >>> [len(polyhedron("icosahedron", level).vectors) for level in range(4)]
    [12, 42, 162, 642]
    """
    vectors = _CORNERS[solid]
    corners = len(vectors)
    deepest = max(n for n in range(9) if (corners - 2) * 4**n + 2 <= MOST_STATIONS)
    if not 0 <= level <= deepest:
        raise DesignError(f"the level of the {solid} must be from 0 to {deepest}")
    cosine = vectors @ vectors.T
    joined = np.isclose(cosine, np.sort(cosine[0])[-2])
    triples = combinations(range(corners), 3)
    faces = np.array([t for t in triples if all(joined[pair] for pair in combinations(t, 2))])
    for _ in range(level):
        edges, side = edges_of(faces)
        middle = side + len(vectors)
        vectors = np.vstack([vectors, normalised(vectors[edges].sum(axis=1))])
        tips = np.stack([faces, middle, np.roll(middle, 1, axis=1)], axis=-1)
        faces = np.vstack([tips.reshape(-1, 3), middle])
    vectors.setflags(write=False)
    return Mesh(vectors, edges_of(faces)[0], corners)
