"""Regional networks and arrays. A shape is rows of km to the right of its centre and ahead."""

import numpy as np

from hypodesk.earth.geodesy import RADIUS_KM, Floats, floats, geographic
from hypodesk.methods.network.detection import detection_range_km
from hypodesk.methods.network.regions import Region
from hypodesk.methods.network.rotation import placement
from hypodesk.methods.network.stations import (
    MOST_STATIONS,
    DesignError,
    Network,
    Scenario,
    arc_km,
)


def on_sphere(shape: Floats, rotation: Floats) -> Floats:
    """A shape laid around a `placement`, with distances and directions from its centre kept."""
    arc = np.hypot(*shape.T)[:, None] / RADIUS_KM
    local = np.hstack([shape / RADIUS_KM * np.sinc(arc / np.pi), np.cos(arc)])
    return floats(local @ rotation.T)


def _polar(radius_km: Floats, turns: Floats) -> Floats:
    radius_km, angle = np.broadcast_arrays(radius_km, 2 * np.pi * turns)
    return np.stack([radius_km * np.sin(angle), radius_km * np.cos(angle)], axis=-1).reshape(-1, 2)


def _with_centre(*parts: Floats) -> Floats:
    return np.vstack([np.zeros(2), *parts])


def arms(directions: int, per_arm: int, spacing_km: float) -> Floats:
    """A centre and straight arms at right angles: two make an L, and four a cross.

    >>> arms(2, 1, 2.5).round(1)
    array([[0. , 0. ],
           [0. , 2.5],
           [2.5, 0. ]])
    """
    along = spacing_km * np.arange(1.0, per_arm + 1)
    return _with_centre(_polar(along, np.arange(directions)[:, None] / 4))


def rings(count: int, per_ring: int, radius_km: float) -> Floats:
    """A centre and evenly spaced rings out to a radius, each turned half a step from the last."""
    ring = np.arange(1.0, count + 1)[:, None]
    return _with_centre(
        _polar(radius_km * ring / count, (np.arange(per_ring) + ring / 2) / per_ring)
    )


def concentric(count: int, radius_km: float, ratio: float) -> Floats:
    """A centre and rings of 3, 5, 7... elements whose radii grow by a ratio, as at NORES."""
    sizes = [2 * ring + 3 for ring in range(count)]
    radii = radius_km * ratio ** np.arange(1.0 - count, 1)
    return _with_centre(*(_polar(r, np.arange(n) / n) for r, n in zip(radii, sizes, strict=True)))


def spiral(count: int, per_arm: int, radius_km: float, sweep_deg: float) -> Floats:
    """A centre and `count` arms that turn through an angle on their way out."""
    along = np.arange(1.0, per_arm + 1) / per_arm
    turns = np.arange(count)[:, None] / count + along * sweep_deg / 360
    return _with_centre(_polar(radius_km * along, turns))


def _lattice(reach: int) -> Floats:
    across, row = np.mgrid[-reach : reach + 1, -reach : reach + 1].reshape(2, -1)
    return np.stack([across + row % 2 / 2, row * 3**0.5 / 2], axis=-1)


def _furthest_neighbour(rank: int) -> float:
    """How far the `rank`th nearest node of a unit lattice can be."""
    trials = np.mgrid[0:0.5:31j, 0 : 3**0.5 / 2 : 61j].reshape(2, -1).T
    apart = np.linalg.norm(trials[:, None] - _lattice(7), axis=-1)
    return float(np.sort(apart, axis=1)[:, rank - 1].max()) + 0.01  # the trials' own spacing


def hexagonal_cover(region: Region, spacing_km: float, margin_km: float | None = None) -> Floats:
    """The nodes of a triangular lattice in a region, or within a margin of it.

    The usual margin keeps each node whose hexagon reaches the region. Away from the middle, the
    curve of the Earth brings nodes closer than the spacing, and never further apart.
    """
    margin_km = spacing_km / 3**0.5 if margin_km is None else margin_km
    radius_km = min(region.cap.radius_km + margin_km, 0.95 * np.pi * RADIUS_KM)
    too_many = f"This would take more than {MOST_STATIONS:,} stations."
    if radius_km > 400 * spacing_km:
        raise DesignError(too_many)
    shape = _lattice(int(radius_km / spacing_km * 2 / 3**0.5) + 1) * spacing_km
    latitude, longitude = map(float, geographic(region.cap.centre))
    nodes = on_sphere(shape[np.hypot(*shape.T) <= radius_km], placement(latitude, longitude, 0))
    off_edge_km = arc_km(Network.of(region.outline(4000)).nearest(nodes, 1)[0][:, 0])
    nodes = nodes[region.contains(nodes) | (off_edge_km <= margin_km)]
    if len(nodes) > MOST_STATIONS:
        raise DesignError(too_many)
    return floats(nodes)


def cover_for_magnitude(
    region: Region, magnitude: float, noise_nm: float, scenario: Scenario
) -> Floats:
    """The widest lattice in which enough stations see a magnitude, anywhere in a region."""
    range_km = detection_range_km(magnitude, noise_nm, scenario)
    if not range_km:
        raise DesignError(
            f"No station with {noise_nm:g} nm of noise detects magnitude {magnitude:g} "
            f"at {scenario.depth_km:g} km depth, even straight above it."
        )
    return hexagonal_cover(region, range_km / _furthest_neighbour(scenario.seen_by), range_km)
