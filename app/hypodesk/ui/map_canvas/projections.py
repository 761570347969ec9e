"""Three projections of the unit sphere, worked on unit vectors. x is to the right and y is up."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hypodesk.earth.geodesy import Floats, east_north, spherical, unit_vector, wrap_longitude

Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Strokes:
    """Projected lines or rings. `joined` is false at each point that starts a new one."""

    x: Floats
    y: Floats
    joined: Mask


class Projection(ABC):
    half_width: float
    half_height: float

    def __init__(self, latitude: float, longitude: float) -> None:
        self.longitude = longitude
        centre = unit_vector(latitude, longitude)
        self._axes = np.stack([*east_north(centre), centre])

    @abstractmethod
    def points(self, vectors: Floats) -> tuple[Floats, Floats, Mask]:
        """x, y, and whether each point is on the visible side."""

    @abstractmethod
    def inverse(self, x: Floats, y: Floats) -> Floats:
        """Unit vectors, NaN off the map."""

    @abstractmethod
    def outline(self) -> tuple[Floats, Floats]: ...

    @abstractmethod
    def lines(self, vectors: Floats, joined: Mask) -> Strokes:
        """Lines with short steps, broken where they leave the map."""

    @abstractmethod
    def rings(self, vectors: Floats, joined: Mask) -> Strokes:
        """Closed rings with short steps, to be filled by the odd-even rule within the outline."""


class _Azimuthal(Projection):
    rim_from: float  # beyond this radius, a short step on the sphere can be long on the map

    @abstractmethod
    def _radius(self, sine: Floats, cosine: Floats) -> Floats: ...

    @abstractmethod
    def _arc(self, radius: Floats) -> Floats: ...

    def _polar(self, vectors: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        east, north, cosine = self._axes @ vectors.T
        sine = np.sqrt(east * east + north * north)
        radius = self._radius(sine, cosine)
        stretch = radius / np.maximum(sine, 1e-300)
        return east * stretch, np.where(sine > 0, north * stretch, radius), radius, cosine

    def points(self, vectors: Floats) -> tuple[Floats, Floats, Mask]:
        x, y, _, cosine = self._polar(vectors)
        return x, y, cosine >= np.cos(self._arc(np.array(self.half_width))) - 1e-12

    def inverse(self, x: Floats, y: Floats) -> Floats:
        radius = np.sqrt(x * x + y * y)
        arc = self._arc(np.where(radius <= self.half_width, radius, np.nan))
        shrink = np.sin(arc) / np.maximum(radius, 1e-300)
        return np.asarray(np.stack([x * shrink, y * shrink, np.cos(arc)], axis=-1) @ self._axes)

    def outline(self) -> tuple[Floats, Floats]:
        angle = np.linspace(0, 2 * np.pi, 361)
        return self.half_width * np.cos(angle), self.half_width * np.sin(angle)

    def lines(self, vectors: Floats, joined: Mask) -> Strokes:
        x, y, visible = self.points(vectors)
        leap = np.diff(x) ** 2 + np.diff(y) ** 2 > 0.5**2
        linked = joined.copy()
        linked[1:] &= (visible[1:] | visible[:-1]) & ~leap
        return Strokes(x, y, linked)

    def rings(self, vectors: Floats, joined: Mask) -> Strokes:
        x, y, radius, cosine = self._polar(vectors)
        if not (radius >= self.rim_from).any():
            return Strokes(x, y, joined)
        # Near the rim a step follows the circle, where a straight chord would cross the map.
        angle = np.arctan2(y, x)
        turn = np.where(joined, (np.diff(angle, prepend=0) + np.pi) % (2 * np.pi) - np.pi, 0)
        parts = np.where(radius >= self.rim_from, np.abs(turn) // 0.03, 0).astype(np.intp) + 1
        point = np.repeat(np.arange(x.size), parts)
        back = (np.cumsum(parts)[point] - 1 - np.arange(point.size)) / parts[point]
        along = angle[point] - back * turn[point]
        out = radius[point] - back * (radius[point] - radius[point - 1])
        x, y, linked = out * np.cos(along), out * np.sin(along), joined[point]

        # A ring around the antipode comes out inside out; the whole disc turns it back.
        starts = np.flatnonzero(~joined)
        circling = np.abs(np.add.reduceat(turn, starts)) > np.pi
        if (circling & (np.add.reduceat(cosine, starts) < 0)).sum() % 2:
            rim_x, rim_y = self.outline()
            x, y = np.append(x, rim_x), np.append(y, rim_y)
            linked = np.append(linked, np.arange(rim_x.size) > 0)
        return Strokes(x, y, linked)


class Equidistant(_Azimuthal):
    """Distances and azimuths from the centre are true."""

    half_width = half_height = np.pi
    rim_from = 2.4

    def _radius(self, sine: Floats, cosine: Floats) -> Floats:
        return np.asarray(np.arctan2(sine, cosine))

    def _arc(self, radius: Floats) -> Floats:
        return radius


class Globe(_Azimuthal):
    """Orthographic. What lies behind the horizon is pressed onto it."""

    half_width = half_height = rim_from = 1.0

    def _radius(self, sine: Floats, cosine: Floats) -> Floats:
        return np.where(cosine > 0, sine, 1.0)

    def _arc(self, radius: Floats) -> Floats:
        return np.asarray(np.arcsin(radius))


class World(Projection):
    """Equal Earth (Šavrič, Patterson and Jenny 2019), about any meridian."""

    _Y = np.polynomial.Polynomial([0, 1.340264, 0, -0.081106, 0, 0, 0, 0.000893, 0, 0.003796])
    _SLOPE = _Y.deriv()
    _M = 3**0.5 / 2
    half_width = float(np.pi / (_M * _SLOPE(0)))
    half_height = float(_Y(np.pi / 3))

    def _place(self, latitude: Floats, east_deg: Floats) -> tuple[Floats, Floats]:
        theta = np.arcsin(self._M * np.sin(np.radians(latitude)))
        return np.radians(east_deg) * np.cos(theta) / (self._M * self._SLOPE(theta)), self._Y(theta)

    def _angles(self, vectors: Floats) -> tuple[Floats, Floats]:
        latitude, longitude = spherical(vectors)
        return latitude, wrap_longitude(longitude - self.longitude)

    def points(self, vectors: Floats) -> tuple[Floats, Floats, Mask]:
        return *self._place(*self._angles(vectors)), np.ones(len(vectors), dtype=bool)

    def inverse(self, x: Floats, y: Floats) -> Floats:
        theta = height = np.where(np.abs(y) <= self.half_height, y, np.nan)
        for _ in range(8):
            theta = theta - (self._Y(theta) - height) / self._SLOPE(theta)
        east = np.degrees(x * self._M * self._SLOPE(theta) / np.cos(theta))
        latitude = np.degrees(np.arcsin(np.clip(np.sin(theta) / self._M, -1, 1)))
        on_map = np.where(np.abs(east) <= 180, 1, np.nan)
        return unit_vector(latitude * on_map, east + self.longitude)

    def outline(self) -> tuple[Floats, Floats]:
        latitude = np.linspace(-90, 90, 181)
        sides = np.concatenate([latitude, latitude[::-1], [-90]])
        return self._place(sides, np.repeat([180.0, -180, 180], [181, 181, 1]))

    def lines(self, vectors: Floats, joined: Mask) -> Strokes:
        return self._repeated(*self._unwrapped(vectors, joined), joined)

    def rings(self, vectors: Floats, joined: Mask) -> Strokes:
        latitude, east = self._unwrapped(vectors, joined)
        starts = np.flatnonzero(~joined)
        ends = np.append(starts[1:], joined.size)
        # A ring around a pole ends a full turn from its start, and is closed along that pole.
        for ring in np.flatnonzero(np.abs(east[ends - 1] - east[starts]) > 180)[::-1]:
            first, stop = starts[ring], ends[ring]
            up = np.linspace(latitude[first], np.copysign(90, latitude[first:stop].mean()), 30)
            latitude = np.insert(latitude, stop, np.append(up, up[::-1]))
            east = np.insert(east, stop, np.repeat(east[[stop - 1, first]], 30))
            joined = np.insert(joined, stop, np.ones(60, dtype=bool))
        return self._repeated(latitude, east, joined)

    def _unwrapped(self, vectors: Floats, joined: Mask) -> tuple[Floats, Floats]:
        """Each piece starts on the map, and runs on past its edge without a jump."""
        latitude, east = self._angles(vectors)
        turns = np.cumsum(np.round(np.diff(east, prepend=east[:1]) / 360) * joined)
        return latitude, east - 360 * (turns - turns[~joined][np.cumsum(~joined) - 1])

    def _repeated(self, latitude: Floats, east: Floats, joined: Mask) -> Strokes:
        """What runs off one edge is drawn again, coming in at the other."""
        piece = np.cumsum(~joined) - 1
        copies = [(np.arange(east.size), 0)]
        for side in (1, -1):
            copies.append((np.flatnonzero(np.isin(piece, piece[side * east > 180])), -360 * side))
        rows = np.concatenate([chosen for chosen, _ in copies])
        shift = np.concatenate([np.full(chosen.size, turn) for chosen, turn in copies])
        return Strokes(*self._place(latitude[rows], east[rows] + shift), joined[rows])


PROJECTIONS: dict[str, type[Projection]] = {
    "equidistant": Equidistant,
    "globe": Globe,
    "world": World,
}
