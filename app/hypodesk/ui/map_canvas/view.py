"""What part of the Earth the map shows, and how gestures change it."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hypodesk.earth.geodesy import RADIUS_KM, Floats, spherical, unit_vector, wrap_longitude
from hypodesk.ui.map_canvas.projections import PROJECTIONS, Mask, Projection

_CLOSEST_KM_PER_PIXEL = 0.001
_FIT_MARGIN = 0.8


@dataclass(frozen=True)
class View:
    """A projection about a point. (`x`, `y`) is at the middle, and `scale` is pixels a radian."""

    kind: str = "equidistant"
    latitude: float = 20.0
    longitude: float = 0.0
    x: float = 0.0
    y: float = 0.0
    scale: float = 1.0
    width: int = 400
    height: int = 400

    @cached_property
    def projection(self) -> Projection:
        return PROJECTIONS[self.kind](self.latitude, self.longitude)

    def pixels(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        return (x - self.x) * self.scale + self.width / 2, (
            self.y - y
        ) * self.scale + self.height / 2

    def place(self, vectors: Floats) -> tuple[Floats, Floats, Mask]:
        """The pixels of points, and whether each is in sight."""
        x, y, visible = self.projection.points(vectors)
        x, y = self.pixels(x, y)
        return x, y, visible & (x >= 0) & (x <= self.width) & (y >= 0) & (y <= self.height)

    def vector_at(self, x: Floats | float, y: Floats | float) -> Floats:
        """What lies under pixels; NaN off the Earth."""
        return self.projection.inverse(
            np.asarray((x - self.width / 2) / self.scale + self.x),
            np.asarray((self.height / 2 - y) / self.scale + self.y),
        )

    @cached_property
    def cap(self) -> tuple[Floats, float]:
        """The centre and the radius, in radians, of a cap that holds all that is in sight."""
        x, y = np.meshgrid(np.linspace(0, self.width, 9), np.linspace(0, self.height, 9))
        seen = self.vector_at(x.ravel(), y.ravel())
        if np.isnan(seen).any():
            reach = np.pi / 2 if self.kind == "globe" else np.pi
            return unit_vector(self.latitude, self.longitude), reach
        return seen[40], min(
            2.2 * float(np.arcsin(np.linalg.norm(seen - seen[40], axis=1).max() / 2)), np.pi
        )

    @cached_property
    def km_per_pixel(self) -> float:
        """Across the middle of the map."""
        left, right = self.vector_at(
            self.width / 2 + np.array([-0.5, 0.5]), np.full(2, self.height / 2)
        )
        step = float(np.linalg.norm(right - left))
        return RADIUS_KM * (step if step > 0 else 1 / self.scale)

    def bounded(self) -> "View":
        """Not smaller than the window can hold, and not pushed out of it."""
        reach_x, reach_y = self.projection.half_width, self.projection.half_height
        smallest = 0.48 * min(self.width / reach_x, self.height / reach_y)
        scale = min(max(self.scale, smallest), RADIUS_KM / _CLOSEST_KM_PER_PIXEL)
        free_x = max(reach_x - 0.1 * self.width / scale, 0) * (scale > 1.02 * smallest)
        free_y = max(reach_y - 0.1 * self.height / scale, 0) * (scale > 1.02 * smallest)
        x, y = min(max(self.x, -free_x), free_x), min(max(self.y, -free_y), free_y)
        return replace(self, scale=scale, x=x, y=y)

    def centred_on(self, vector: Floats) -> "View":
        latitude, longitude = map(float, spherical(vector))
        view = replace(self, latitude=latitude, longitude=longitude, x=0.0)
        return replace(view, y=float(view.projection.points(vector[None])[1][0])).bounded()

    def dragged(self, right: float, down: float) -> "View":
        """The equidistant map slides about its fixed centre; the other two turn."""
        x, y = -right / self.scale, down / self.scale
        if self.kind == "equidistant":
            return replace(self, x=self.x + x, y=self.y + y).bounded()
        middle = self.vector_at(self.width / 2, self.height / 2)
        parallel = math.hypot(*np.nan_to_num(middle[:2], nan=1.0))
        if self.kind == "world":
            turn = -right * self.km_per_pixel / RADIUS_KM / max(parallel, 0.02)
            view = replace(self, y=self.y + y)
        else:
            turn = x / max(parallel, min(self.width / self.scale / 2, 1.0))
            view = replace(self, latitude=min(max(self.latitude + math.degrees(y), -90), 90))
        longitude = float(wrap_longitude(self.longitude + math.degrees(turn)))
        return replace(view, longitude=longitude).bounded()

    def zoomed(self, factor: float, x: float, y: float) -> "View":
        """What is under a pixel stays there."""
        anchor, view = self.vector_at(x, y), replace(self, scale=self.scale * factor).bounded()
        if not np.isnan(anchor).any() and view.scale != self.scale:
            for _ in range(3):
                now_x, now_y, _ = view.place(anchor[None])
                view = view.dragged(x - now_x[0], y - now_y[0])
        return view

    def fitted(self, vectors: Floats, least_km: float = 2.0) -> "View":
        """Centred on some points and just holding them all; with none, the whole Earth."""
        if not len(vectors):
            return replace(self, scale=0.0).bounded()
        mean = vectors.mean(axis=0)
        view = replace(self, scale=1e9).centred_on(
            mean if np.linalg.norm(mean) > 0.1 else vectors[0]
        )
        x, y, _ = view.projection.points(vectors)
        if max(np.ptp(x), np.ptp(y)) < 1.5:
            middle = view.projection.inverse((x.min() + x.max()) / 2, (y.min() + y.max()) / 2)
            view = view.centred_on(middle)
            x, y, _ = view.projection.points(vectors)
        least = least_km / RADIUS_KM / 2
        reach_x, reach_y = (max(np.abs(v - c).max(), least) for v, c in ((x, view.x), (y, view.y)))
        scale = _FIT_MARGIN / 2 * min(self.width / reach_x, self.height / reach_y)
        return replace(view, scale=float(scale)).bounded()
