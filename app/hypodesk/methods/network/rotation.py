"""Turning a layout as a whole. A rotation is a matrix R, and moves a vector v to R v."""

from collections.abc import Callable

import numpy as np

from hypodesk import lazy
from hypodesk.earth.geodesy import (
    Floats,
    east_north,
    floats,
    geocentric_vector,
    geographic,
    wrap_azimuth,
)
from hypodesk.earth.land import is_land, is_land_roughly
from hypodesk.methods.network.scores import Progress
from hypodesk.methods.network.stations import DesignError, Network, arc_km

_MOST_SITES = 1500
_FINALISTS = 12


def placement(latitude: float, longitude: float, azimuth_deg: float) -> Floats:
    """The rotation that takes z to a place, and y to a direction there."""
    up = geocentric_vector(latitude, longitude)
    east, north = east_north(up)
    ahead = east * np.sin(np.radians(azimuth_deg)) + north * np.cos(np.radians(azimuth_deg))
    return np.stack([np.cross(ahead, up), ahead, up], axis=1)


def placement_angles(rotation: Floats) -> tuple[float, float, float]:
    """Latitude, longitude and azimuth: the inverse of `placement`."""
    latitude, longitude = map(float, geographic(rotation[:, 2]))
    east, north = east_north(geocentric_vector(latitude, longitude))
    azimuth = np.degrees(np.arctan2(rotation[:, 1] @ east, rotation[:, 1] @ north))
    return latitude, longitude, float(wrap_azimuth(azimuth))


def about(turn: Floats) -> Floats:
    """Rotations about vectors, by their lengths in radians."""
    return floats(lazy.load("scipy.spatial.transform").Rotation.from_rotvec(turn).as_matrix())


def carrying(start: Floats, end: Floats) -> Floats:
    """The least rotation that takes one unit vector to another."""
    axis = np.cross(start, end)
    sine = float(np.linalg.norm(axis))
    return about(axis / sine * np.arctan2(sine, start @ end)) if sine else np.eye(3)


def _search(
    cost: Callable[[Floats], Floats], trials: int, step: float, seed: int, progress: Progress
) -> Floats:
    """Good rotations: the best of many random ones, each improved by ever smaller random turns."""
    random, rounds, tries = np.random.default_rng(seed), 30, 12
    turns = lazy.load("scipy.spatial.transform").Rotation.from_quat(random.normal(size=(trials, 4)))
    rotations = np.concatenate([np.eye(3)[None], turns.as_matrix()])
    costs: list[Floats] = []
    for batch in np.array_split(rotations, 20):
        progress(len(costs) / 50)
        costs.append(cost(batch))
    best = rotations[np.argsort(np.concatenate(costs), kind="stable")[:_FINALISTS]]
    for done in range(rounds):
        progress(0.4 + 0.6 * done / rounds)
        nudges = random.normal(0, step * 0.85**done, (tries, 3))
        nudges[0] = 0
        near = about(nudges)[None] @ best[:, None]
        choice = cost(near.reshape(-1, 3, 3)).reshape(-1, tries).argmin(axis=1)
        best = near[np.arange(len(best)), choice]
    return floats(best)


def _step(vectors: Floats) -> float:
    return 0.6 / float(np.sqrt(len(vectors)))


def mean_offset_km(vectors: Floats, sites: Floats) -> float:
    """From each site to the nearest station, or the other way if there are more sites."""
    few, many = sorted((sites, vectors), key=len)
    return float(arc_km(Network.of(many).nearest(few, 1)[0]).mean())


def rotation_nearest(
    vectors: Floats, sites: Floats, seed: int = 0, progress: Progress = lambda _: None
) -> Floats:
    """The rotation of a layout with the least `mean_offset_km` that the search finds."""
    if not len(sites):
        raise DesignError("There are no existing sites to turn towards: open a list of stations.")
    turn_back = len(sites) <= len(vectors)
    few, many = (sites, Network.of(vectors)) if turn_back else (vectors, Network.of(sites))
    few = few[:: len(few) // _MOST_SITES + 1]

    def cost(rotations: Floats) -> Floats:
        moved = few @ (rotations if turn_back else rotations.transpose(0, 2, 1))
        chord = many.nearest(moved.reshape(-1, 3), 1)[0]
        return floats(arc_km(chord).reshape(len(rotations), -1).mean(axis=1))

    trials = int(np.clip(600_000 // len(few), 400, 6000))
    found = [np.eye(3), *_search(cost, trials, _step(vectors), seed, progress)]
    return min(found, key=lambda rotation: mean_offset_km(vectors @ rotation.T, sites))


def land_count(vectors: Floats) -> int:
    return int(is_land(*geographic(vectors)).sum())


def rotation_onto_land(
    vectors: Floats, seed: int = 0, progress: Progress = lambda _: None
) -> Floats:
    """The rotation of a layout with the most stations on land that the search finds."""

    def cost(rotations: Floats) -> Floats:
        groups = np.array_split(rotations, len(rotations) * len(vectors) // 200_000 + 1)
        moved = (geographic(vectors @ group.transpose(0, 2, 1)) for group in groups)
        return -floats(np.concatenate([is_land_roughly(*at).sum(axis=1) for at in moved]))

    trials = int(np.clip(4_000_000 // len(vectors), 200, 20_000))
    found = [np.eye(3), *_search(cost, trials, _step(vectors), seed, progress)]
    return max(found, key=lambda rotation: land_count(vectors @ rotation.T))
