"""Figures of a layout as a whole, after Burmin (1994). K has the stations' unit vectors as rows."""

from dataclasses import dataclass

import numpy as np

from hypodesk import lazy
from hypodesk.earth.geodesy import Floats, normalised
from hypodesk.methods.network.stations import Indices, apart_km

_FLAT = 1e-3  # width over length
_ONE_SITE = 1e-7  # radians: under a metre


@dataclass(frozen=True)
class Conditioning:
    """J1 = ‖K⁺‖, its bound √(3/n), and det(KᵀK). With a `degeneracy`, there is no J1."""

    pinv_norm: float | None
    bound: float | None
    determinant: float
    degeneracy: str = ""


def conditioning(vectors: Floats) -> Conditioning:
    """Three stations at right angles already reach the bound:

    >>> conditioning(np.eye(3))
    Conditioning(pinv_norm=1.0, bound=1.0, determinant=1.0, degeneracy='')
    """
    count = len(vectors)
    bound = (3 / count) ** 0.5 if count else None
    if count < 3:
        reason = f"a location needs three stations, and there {'are' if count != 1 else 'is'}"
        return Conditioning(None, bound, 0.0, f"{reason} {('none', 'one', 'two')[count]}")
    singular = np.linalg.svd(vectors, compute_uv=False)
    if singular[1] < _ONE_SITE * singular[0]:
        return Conditioning(None, bound, 0.0, "the stations stand at one site or its antipode")
    if singular[2] < _FLAT * singular[1]:
        reason = "the stations lie on one great circle, and cannot tell its two sides apart"
        return Conditioning(None, bound, 0.0, reason)
    return Conditioning(float(1 / singular[2]), bound, float(singular.prod() ** 2))


def edges_of(faces: Indices) -> tuple[Indices, Indices]:
    """The distinct edges of triangles, and which of them each side is."""
    sides = np.sort(np.stack([faces, np.roll(faces, -1, axis=1)], axis=-1), axis=-1)
    size = int(faces.max(initial=0)) + 1
    keys, which = np.unique(sides[..., 0] * size + sides[..., 1], return_inverse=True)
    return np.stack(np.divmod(keys, size), axis=-1), which.reshape(faces.shape)


def neighbour_edges(vectors: Floats) -> Indices:
    """Pairs of neighbours: the spherical Delaunay triangles, or a chain along a great circle."""
    first = np.unique(vectors.round(9), axis=0, return_index=True)[1]
    sites = vectors[first]
    if len(sites) < 2:
        return np.empty((0, 2), dtype=np.intp)
    axes = np.linalg.svd(sites, full_matrices=False)[2]
    if conditioning(sites).degeneracy:
        angle = np.arctan2(sites @ axes[1], sites @ axes[0])
        order = np.argsort(angle)
        widest = np.diff(angle[order], append=angle.min() + 2 * np.pi).argmax()
        order = first[np.roll(order, -widest - 1)]
        return np.stack([order[:-1], order[1:]], axis=-1)
    # Stretched until it is round, even an array's hull is far from flat. The centre of the Earth
    # closes the hull of stations that leave a hemisphere empty.
    closed = np.vstack([sites, np.zeros(3)]) @ axes.T
    hull = lazy.load("scipy.spatial").ConvexHull(closed / np.ptp(closed, axis=0))
    edges = edges_of(hull.simplices.astype(np.intp))[0]
    return np.asarray(first[edges[edges[:, 1] < len(sites)]])


def edge_range_km(vectors: Floats, edges: Indices) -> tuple[float, float] | None:
    lengths = apart_km(vectors[edges[:, 0]], vectors[edges[:, 1]])
    return (float(lengths.min()), float(lengths.max())) if lengths.size else None


def _volume_and_gradient(vectors: Floats) -> tuple[float, Floats]:
    hull = lazy.load("scipy.spatial").ConvexHull(vectors)
    a, b, c = vectors[hull.simplices].transpose(1, 0, 2)
    outward = np.sign((np.cross(b - a, c - a) * hull.equations[:, :3]).sum(axis=1))[:, None]
    gradient = np.zeros(vectors.shape)
    for corner, pull in enumerate((np.cross(b, c), np.cross(c, a), np.cross(a, b))):
        np.add.at(gradient, hull.simplices[:, corner], outward * pull / 6)
    return float(hull.volume), gradient


def inscribed_volume(vectors: Floats) -> float:
    """Of the polyhedron with its corners at the stations, in a sphere of radius 1."""
    return _volume_and_gradient(vectors)[0]


def greatest_volume(count: int, seed: int = 0, starts: int = 24) -> Floats:
    """Four or more stations that enclose the most, climbed to from random places."""
    minimize, random = lazy.load("scipy.optimize").minimize, np.random.default_rng(seed)

    def cost(flat: Floats) -> tuple[float, Floats]:
        free = flat.reshape(count, 3)
        vectors = normalised(free)
        volume, gradient = _volume_and_gradient(vectors)
        gradient -= vectors * (gradient * vectors).sum(axis=1, keepdims=True)
        return -volume, -(gradient / np.linalg.norm(free, axis=1, keepdims=True)).ravel()

    origins = (normalised(random.normal(size=(count, 3))).ravel() for _ in range(starts))
    climbs = (minimize(cost, origin, jac=True, method="L-BFGS-B") for origin in origins)
    return normalised(min(climbs, key=lambda climb: climb.fun).x.reshape(count, 3))
