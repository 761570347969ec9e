"""Where an array's elements lie, which stations make an array, and which of them make its arms."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from hypodesk.earth.geodesy import (
    KM_PER_DEG,
    RADIUS_KM,
    Floats,
    distance_azimuth,
    geocentric_vector,
    geographic,
    normalised,
)
from hypodesk.errors import HypodeskError
from hypodesk.model import Station

Mask = NDArray[np.bool_]
LEAST_ELEMENTS = 3

_ARM_WIDTH = 0.035  # how far an element may stand off its arm, as a share of the aperture
_ON_ARMS = 0.8  # the share of the elements that a cross or an L has on its arms
_LEAST_ARM_ANGLE_DEG = 45.0
_MOST_STARTS = 30  # of the lines tried, so that a thousand nodes take no longer than a blink


class ArrayError(HypodeskError):
    """An array cannot give what was asked of it. The text says why."""


@dataclass(frozen=True, eq=False)
class Geometry:
    """The elements as seen from the centre, which is where a beam's times hold."""

    names: tuple[str, ...]
    east_km: Floats
    north_km: Floats
    up_km: Floats
    latitude: float = 0.0
    longitude: float = 0.0

    def __len__(self) -> int:
        return len(self.names)

    def __getitem__(self, chosen: Mask) -> "Geometry":
        return replace(
            self,
            names=tuple(name for name, kept in zip(self.names, chosen, strict=True) if kept),
            east_km=self.east_km[chosen],
            north_km=self.north_km[chosen],
            up_km=self.up_km[chosen],
        )

    @property
    def offsets_km(self) -> Floats:
        """(elements, 2): east and north."""
        return np.column_stack([self.east_km, self.north_km])

    @property
    def aperture_km(self) -> float:
        return float(_between(self.offsets_km).max(initial=0))


def _between(points: Floats) -> Floats:
    return np.asarray(np.linalg.norm(points[:, None] - points, axis=-1))


def _vectors(stations: Sequence[Station]) -> Floats:
    return geocentric_vector([s.latitude for s in stations], [s.longitude for s in stations])


def centre_of(stations: Sequence[Station]) -> Station:
    """A nameless station at the centroid."""
    latitude, longitude = geographic(normalised(_vectors(stations).mean(axis=0)))
    return Station(
        code="",
        latitude=round(float(latitude), 5),
        longitude=round(float(longitude), 5),
        elevation_m=round(float(np.mean([station.elevation_m for station in stations])), 1),
    )


def array_geometry(stations: Sequence[Station], centre: Station | None = None) -> Geometry:
    """Offsets on the sphere that the travel-time tables use, so that s/deg means the same."""
    centre = centre or centre_of(stations)
    middle = geocentric_vector(centre.latitude, centre.longitude)
    distance, azimuth = distance_azimuth(middle, _vectors(stations))
    return Geometry(
        tuple(station.label for station in stations),
        distance * KM_PER_DEG * np.sin(np.radians(azimuth)),
        distance * KM_PER_DEG * np.cos(np.radians(azimuth)),
        np.array([station.elevation_m - centre.elevation_m for station in stations]) / 1000,
        centre.latitude,
        centre.longitude,
    )


def find_arrays(stations: Sequence[Station]) -> list[list[Station]]:
    """Groups of three or more stations that stand apart from the rest, the largest first.

    The shortest tree that joins the stations is cut wherever a link is out of all proportion to
    the others, or longer than the group beside it is wide.
    """
    if len(stations) < LEAST_ELEMENTS:
        return []
    apart = _between(_vectors(stations)) * RADIUS_KM
    groups, waiting = [], [np.arange(len(stations))]
    while waiting:
        members = waiting.pop()
        if members.size < LEAST_ELEMENTS:
            continue
        own = apart[np.ix_(members, members)]
        order, links = _spanning_tree(own)
        cut = int(links.argmax()) + 1
        larger, smaller = sorted((order[:cut], order[cut:]), key=len, reverse=True)
        longest, usual = links.max(), np.median(links)
        outlying = longest > 3 * usual and longest > own[np.ix_(larger, larger)].max()
        if larger.size >= LEAST_ELEMENTS and usual > 0 and (outlying or longest > 12 * usual):
            waiting += [members[larger], members[smaller]]
        else:
            groups.append((-members.size, own.max(), sorted(members.tolist())))
    return [[stations[i] for i in members] for _, _, members in sorted(groups)]


def _spanning_tree(apart: Floats) -> tuple[NDArray[np.intp], Floats]:
    """Prim's order of joining and each link. All on one side of the longest link come first."""
    order, links, reach, joined = [0], [], apart[0].copy(), np.zeros(len(apart), dtype=bool)
    for _ in range(len(apart) - 1):
        joined[order[-1]] = True
        reach[joined] = np.inf
        order.append(int(reach.argmin()))
        links.append(reach[order[-1]])
        reach = np.minimum(reach, apart[order[-1]])
    return np.array(order), np.array(links)


@dataclass(frozen=True, eq=False)
class Arms:
    """The two groups whose partial sums are multiplied. `straight` marks a cross or an L."""

    red: Mask
    blue: Mask
    straight: bool = False

    def __getitem__(self, chosen: Mask) -> "Arms":
        return replace(self, red=self.red[chosen], blue=self.blue[chosen])


def find_arms(geometry: Geometry) -> Arms:
    """The arms of a cross or an L; for any other shape, two groups that interleave.

    Red is the arm that runs more nearly east and west. An element at the crossing joins the
    shorter arm, since one in both would put its own noise into their product.
    """
    points = geometry.offsets_km
    width = _ARM_WIDTH * geometry.aperture_km
    if first := _fullest_line(points, np.ones(len(points), dtype=bool), width):
        on_first, along_first = first
        if second := _fullest_line(points, ~on_first, width):
            on_second, along_second = second
            square = abs(along_first @ along_second) < np.cos(np.radians(_LEAST_ARM_ANGLE_DEG))
            if square and (on_first | on_second).mean() >= _ON_ARMS and len(points) >= 7:
                both = on_first & on_second
                on_first, on_second = on_first & ~both, on_second & ~both
                if on_first.sum() <= on_second.sum():
                    on_first |= both
                else:
                    on_second |= both
                if abs(along_first[0]) >= abs(along_second[0]):
                    return Arms(on_first, on_second, straight=True)
                return Arms(on_second, on_first, straight=True)
    around = np.argsort(np.arctan2(*(points - points.mean(axis=0)).T), kind="stable")
    red = np.argsort(around) % 2 == 0
    return Arms(red, ~red)


def _fullest_line(points: Floats, counted: Mask, width: float) -> tuple[Mask, Floats] | None:
    """The line through two counted points that passes the most: who is on it, and its direction."""
    best, found = LEAST_ELEMENTS - 1.0, None
    for start in points[counted][:: 1 + counted.sum() // _MOST_STARTS] if width > 0 else ():
        spans = points[counted] - start
        lengths = np.hypot(*spans.T)
        along = spans[lengths > 4 * width] / lengths[lengths > 4 * width, None]
        aside = np.abs(along @ ((points - start)[:, ::-1] * [1, -1]).T) / width
        score = ((aside <= 1) * (1 - 0.2 * aside))[:, counted].sum(axis=1)
        if score.size and score.max() > best:
            best, found = score.max(), (aside[score.argmax()] <= 1, along[score.argmax()])
    return found
