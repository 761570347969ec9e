"""The earliest arrival among sampled travel-time branches, as a piecewise polynomial.

Between two rays the *square* of the time is taken as the cubic that matches both times and both
slownesses. That is exact for the hyperbola of a direct wave and for the line of a head wave, so
it holds across the wide steps that TauP leaves among nearly horizontal rays.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hypodesk.earth.geodesy import Floats

Indices = NDArray[np.intp]


@dataclass(frozen=True)
class Arcs:
    """Stretches between neighbouring rays, with T² = Σ cubic[k] · (distance − near)^k."""

    near: Floats
    far: Floats
    cubic: Floats

    def squared_time(self, arc: Indices, distance: Floats) -> Floats:
        x = distance - self.near[arc]
        a, b, c, d = self.cubic[arc].T
        return np.asarray(a + x * (b + x * (c + x * d)))


def fit_arcs(distance: Floats, time: Floats, slope: Floats) -> Arcs:
    """Arcs from pairs of rays: each argument has the shape (arcs, 2), in either order."""
    order = np.argsort(distance, axis=1)
    x, t, p = (np.take_along_axis(values, order, axis=1) for values in (distance, time, slope))
    width = x[:, 1] - x[:, 0]
    rise = (t[:, 1] ** 2 - t[:, 0] ** 2) / width
    left, right = (2 * t * p).T
    quadratic, cubic = (3 * rise - 2 * left - right) / width, (left + right - 2 * rise) / width**2
    return Arcs(x[:, 0], x[:, 1], np.column_stack([t[:, 0] ** 2, left, quadratic, cubic]))


def lower_envelope(arcs: Arcs, chosen: Indices) -> tuple[Floats, Indices]:
    """Where each piece of the earliest arrival starts, and its arc (-1 where no ray arrives)."""
    if not chosen.size:
        return np.zeros(1), np.full(1, -1)
    edges = np.unique(np.concatenate([[0.0], arcs.near[chosen], arcs.far[chosen]]))
    first, last = (np.searchsorted(edges, end[chosen]) for end in (arcs.near, arcs.far))
    # One entry for each arc in each interval between edges that it spans.
    spans = last - first
    arc = np.repeat(chosen, spans)
    interval = np.arange(arc.size) + np.repeat(first - (np.cumsum(spans) - spans), spans)

    def winners(fraction: float) -> Indices:
        at = edges[interval] + fraction * (edges[interval + 1] - edges[interval])
        order = np.lexsort((-arcs.squared_time(arc, at), interval))
        best = np.full(edges.size, -1)
        best[interval[order]] = arc[order]
        return best

    # Just inside the ends, because two branches that meet in a cusp are level on the edge itself.
    at_start, at_end = winners(0.001), winners(0.999)
    crossed = np.flatnonzero(at_start != at_end)
    low, high = edges[crossed], edges[crossed + 1]
    for _ in range(12 if crossed.size else 0):
        middle = (low + high) / 2
        early, late = (arcs.squared_time(side[crossed], middle) for side in (at_start, at_end))
        low, high = np.where(early < late, middle, low), np.where(early < late, high, middle)

    edges[at_start < 0] += 1e-9 * (edges[at_start < 0] > 0)  # a branch includes its last ray
    starts, pieces = np.concatenate([edges, high]), np.concatenate([at_start, at_end[crossed]])
    order = np.argsort(starts, kind="stable")
    starts, pieces = starts[order], pieces[order]
    new = np.append(True, pieces[1:] != pieces[:-1])
    return starts[new], pieces[new]
