"""Where great circles meet. Each is given by its pole, so no place on the sphere is special."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from hypodesk.earth.geodesy import (
    RADIUS_KM,
    Floats,
    east_north,
    floats,
    geocentric_vector,
    geographic,
    normalised,
    travel,
)
from hypodesk.methods.location.context import Ray
from hypodesk.methods.location.ellipse import confidence_ellipse
from hypodesk.methods.location.readings import LocationError
from hypodesk.methods.location.weights import cauchy, median
from hypodesk.model import Ellipse

SHALLOW_DEG = 15.0
_PARALLEL_DEG = 0.01
_MUCH_VAGUER = 4.0  # a circle that is so much vaguer than the best two does not mend their angle
_MOST_SEEDS = 25
_MOST_STEPS = 30


@dataclass(frozen=True)
class Crossing:
    """`scatter_km` is the median distance of the circles from the point.

    `angle_deg` is that of two equally good circles that would fix the point as evenly as these.
    """

    latitude: float
    longitude: float
    ellipse: Ellipse
    angle_deg: float
    scatter_km: float

    @property
    def vector(self) -> Floats:
        return geocentric_vector(self.latitude, self.longitude)


def intersect(
    poles: Floats,
    sigma_km: Callable[[Floats], Floats],
    near: Floats,
    redundancy: float = 1.0,
    settled: bool = False,
) -> Crossing:
    """The point that the circles pass closest to, with little say for those that pass far off.

    `sigma_km(point)` is how far each circle may err there. Of the two opposite answers, that on
    the side of `near` is given. `redundancy` is how many circles it takes to say something new.
    `settled` says that `near` is where nearly the same circles were found to cross.
    """
    point = near if settled else _seed(poles, sigma_km, near)
    for _ in range(_MOST_STEPS):
        sigma = sigma_km(point)
        z = poles @ point * RADIUS_KM / sigma
        scale = max(median(np.abs(z)) / 0.6745, 1.0)
        weight = cauchy(z / scale)[1] / sigma**2
        least = np.linalg.svd(poles * np.sqrt(weight)[:, None], len(poles) < 3)[2][-1]
        before, point = point, np.copysign(1, least @ point) * least
        if np.linalg.norm(point - before) * RADIUS_KM < 1e-4:
            break
    across = poles @ np.transpose(east_north(point))
    normal = across.T @ (across * weight[:, None]) / (redundancy * scale**2)
    ellipse = confidence_ellipse(floats(np.linalg.inv(normal + np.eye(2) / RADIUS_KM**2)))
    telling = across[sigma <= _MUCH_VAGUER * np.sort(sigma)[1]]
    weak, strong = np.sqrt(np.abs(np.linalg.eigvalsh(telling.T @ telling)))
    latitude, longitude = geographic(point)
    scatter = median(np.abs(poles @ point)) * RADIUS_KM
    angle = 2 * float(np.degrees(np.arctan2(weak, strong)))
    return Crossing(float(latitude), float(longitude), ellipse, angle, scatter)


def _seed(poles: Floats, sigma_km: Callable[[Floats], Floats], near: Floats) -> Floats:
    """Of the crossings of two circles, the one that most of the others agree with."""
    sigma = sigma_km(near)
    best = poles[np.argsort(sigma, kind="stable")[:_MOST_SEEDS]]
    one, other = np.triu_indices(len(best), 1)
    points = np.cross(best[one], best[other])
    points = points[np.linalg.norm(points, axis=1) > np.radians(_PARALLEL_DEG)]
    if not len(points):
        raise LocationError("The lines all lie along one great circle, so they do not cross.")
    points = normalised(points) * np.copysign(1, points @ near)[:, None]
    cost = cauchy(points @ poles.T * RADIUS_KM / sigma)[0].sum(axis=1)
    return np.asarray(points[cost.argmin()])


def cross_rays(rays: Sequence[Ray], near: Floats | None = None) -> Crossing:
    """Where rays meet: on the side of the Earth that `near` is on, or else ahead of them.

    >>> met = cross_rays([Ray("a", 0, 170, 90, 1), Ray("b", 20, -175, 180, 1)])
    >>> print(f"{met.latitude:z.3f} {met.longitude:.3f} {met.angle_deg:.0f}")
    0.000 -175.000 90
    """
    starts, headings = ray_vectors(rays)
    spread = np.radians([ray.sigma_deg for ray in rays])

    def sigma_km(point: Floats) -> Floats:
        reach = np.sqrt(np.maximum(1 - (starts @ point) ** 2, 0))
        return np.asarray(np.maximum(reach * RADIUS_KM, 1.0) * spread)

    poles = np.cross(starts, headings)
    if near is not None:
        return intersect(poles, sigma_km, near)
    rough = np.linalg.svd(poles / spread[:, None])[2][-1]
    ahead = np.sign(headings @ rough).sum() or (starts @ rough).sum()
    return intersect(poles, sigma_km, np.copysign(1, ahead) * rough)


def ray_vectors(rays: Sequence[Ray]) -> tuple[Floats, Floats]:
    """Where each ray starts, and the unit vector that it sets out along."""
    starts = geocentric_vector([ray.latitude for ray in rays], [ray.longitude for ray in rays])
    return starts, travel(starts, 90.0, [ray.azimuth_deg for ray in rays])


def shallow_warning(crossing: Crossing, lines: str) -> list[str]:
    if crossing.angle_deg >= SHALLOW_DEG:
        return []
    return [
        f"The {lines} cross at a shallow angle ({crossing.angle_deg:.0f}°): "
        "the epicentre may be hundreds of km off along them."
    ]
