"""Burmin's (1994) linear locator: the stations' unit vectors K and distances ψ give K·p = cos ψ."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from hypodesk.earth.geodesy import RADIUS_KM, Floats, east_north, floats, geographic, normalised
from hypodesk.earth.tabulate import MAX_DEPTH_KM
from hypodesk.earth.traveltimes import TravelTimes
from hypodesk.methods.location.context import NO_CONTEXT, Context
from hypodesk.methods.location.ellipse import confidence_ellipse
from hypodesk.methods.location.geiger import DEFAULT_DEPTH_KM
from hypodesk.methods.location.loci import s_minus_p_circles
from hypodesk.methods.location.onsets import Curve, first_onsets, time_curve
from hypodesk.methods.location.readings import LocationError
from hypodesk.methods.location.trial import Trials
from hypodesk.model import NS, Origin, Pick, StationIndex
from hypodesk.model.parameters import parameter

_ON_ONE_CIRCLE = 1e-9
_DISTANCE_ERROR = 0.03  # what a one-dimensional model does to a distance


@dataclass(frozen=True)
class BurminParameters:
    depth_km: float | None = parameter(
        None,
        "Fix depth",
        help=f"The depth that distances are read at; otherwise {DEFAULT_DEPTH_KM:g} km",
        unit="km",
        minimum=-9,
        maximum=MAX_DEPTH_KM,
        flag="--depth",
    )


def linear_epicentre(sites: Floats, distance_deg: ArrayLike, weights: ArrayLike = 1.0) -> Floats:
    """The least-squares p of K·p = cos ψ (his eq. 3). With exact distances it is a unit vector.

    >>> linear_epicentre(np.eye(3), [90, 60, 30]).round(3)
    array([0.   , 0.5  , 0.866])
    """
    cosine = np.cos(np.radians(floats(distance_deg)))
    return np.asarray(_inverse(sites, np.broadcast_to(weights, cosine.shape)) @ cosine)


def _inverse(sites: Floats, weights: Floats) -> Floats:
    if len(sites) < 3 or np.linalg.svd(sites, compute_uv=False)[-1] < _ON_ONE_CIRCLE:
        raise LocationError("The linear locator needs three stations off one great circle.")
    return np.asarray(np.linalg.pinv(sites * weights[:, None]) * weights)


def locate_burmin(
    picks: Sequence[Pick],
    stations: StationIndex,
    tables: TravelTimes,
    parameters: BurminParameters = BurminParameters(),
    start: Origin | None = None,
    context: Context = NO_CONTEXT,
) -> Origin:
    """With distances from S − P at three stations, or else from P and a scan of the origin time."""
    depth = DEFAULT_DEPTH_KM if parameters.depth_km is None else max(parameters.depth_km, 0.0)
    if len(circles := s_minus_p_circles(picks, stations, tables, depth)) >= 3:
        sites = np.array([circle.centre for circle in circles])
        distance = np.array([circle.radius_deg for circle in circles])
    elif len(onsets := first_onsets(picks, stations)) >= 4:
        sites = np.array([onset.vector for onset in onsets.values()])
        times = np.array([onset.pick.time_ns for onset in onsets.values()])
        distance = _scanned(sites, (times - times[0]) / NS, time_curve(tables, depth))
    else:
        raise LocationError("The linear locator needs P and S at three stations, or P at four.")
    arc = np.radians(distance)
    # An error in a distance changes its cosine by sin ψ times as much, so near stations count most.
    least = max(np.quantile(arc, 0.25), 1 / RADIUS_KM)
    sigma = _DISTANCE_ERROR * np.maximum(arc, least) * np.maximum(np.sin(arc), np.sin(least))
    solution = linear_epicentre(sites, distance, 1 / sigma)
    point, spare = normalised(solution), len(sites) - 3
    misfit = (((sites @ solution - np.cos(arc)) / sigma) ** 2).sum() / spare if spare else 1.0
    spread = np.array(east_north(point)) @ _inverse(sites, 1 / sigma) * sigma * RADIUS_KM
    latitude, longitude = map(float, geographic(point))
    origin = Trials(picks, stations, tables, None, context).origin_at(latitude, longitude, depth)
    ellipse = confidence_ellipse(spread @ spread.T * max(misfit, 1.0))
    return replace(origin, method="burmin", ellipse=ellipse)


def _scanned(sites: Floats, after_first_s: Floats, curve: Curve) -> Floats:
    """The distances for the origin time at which the linear solution agrees with them best."""
    inverse = _inverse(sites, np.ones(len(sites)))
    leads = curve.time_s
    for _ in range(3):
        distance = curve.distance_at(leads[:, None] + after_first_s)
        points = normalised(np.cos(np.radians(distance)) @ inverse.T)
        reached = curve.time_at(np.degrees(np.arccos(np.clip(points @ sites.T, -1, 1))))
        best = int(np.abs(reached - leads[:, None] - after_first_s).mean(axis=1).argmin())
        leads = np.linspace(leads[max(best - 1, 0)], leads[min(best + 1, leads.size - 1)], 21)
    return np.asarray(distance[best])
