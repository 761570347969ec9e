"""When readings do not determine a location, and how to say so."""

import numpy as np

from hypodesk.earth.geodesy import RADIUS_KM, Floats, geographic
from hypodesk.methods.location.descent import Problem
from hypodesk.methods.location.readings import LocationError, Mask
from hypodesk.methods.location.search import Candidates
from hypodesk.model import Ellipse

_USELESS_AXIS_KM = 2000.0
_AS_LIKELY = 0.3  # differences of log-likelihood
_NEARLY_AS_LIKELY = 2.3


def require_enough(problem: Problem, used: Mask) -> None:
    """Refuse readings that cannot fix a source wherever it is. `used` is by column of a fit."""
    readings, count = problem.readings, len(problem.readings)
    timed = used[:count]
    distinct = len(set(zip(readings.site[timed], problem.phase[timed], strict=True)))
    data = distinct + int(used[count:].sum())
    if data < problem.unknowns or not distinct:
        depth_hint = ", or fix the depth" if problem.depth_free and data == 3 else ""
        raise LocationError(
            f"Too few readings: {data} usable, and {problem.unknowns} are needed with the depth "
            f"{'free' if problem.depth_free else 'fixed'}. Add picks{depth_hint}."
        )
    if readings.use_backazimuth.any():
        return
    sites = np.unique(readings.vector[timed], axis=0)
    if len(sites) < 3:
        raise LocationError(
            f"Times from {'one site' if len(sites) == 1 else 'two sites'} cannot fix an epicentre. "
            "Pick at three, or give a back-azimuth."
        )
    pole = np.linalg.svd(sites, full_matrices=False)[2][-1]
    length = np.linalg.norm(sites - sites.mean(axis=0), axis=1).max()
    if np.abs(sites @ pole).max() < 0.002 * length:
        raise LocationError(
            "The stations lie on one great circle, so an epicentre on either side of it fits "
            "alike. Add a station off that line, or a back-azimuth."
        )


def require_resolved(ellipse: Ellipse) -> None:
    if not ellipse.major_km < _USELESS_AXIS_KM:
        raise LocationError(
            "The readings do not constrain the epicentre: it is free to move thousands of km "
            f"along azimuth {ellipse.azimuth_deg:.0f}°. Add stations in other directions, or S."
        )


def rival_warning(candidates: Candidates, ellipse: Ellipse, spare: int) -> list[str]:
    """Name a separate minimum that fits nearly as well; refuse if nothing can decide.

    `spare` is the number of readings beyond the unknowns.
    """
    vectors = candidates.sources.vector
    apart_km = np.arccos(np.clip(vectors @ vectors[0], -1, 1)) * RADIUS_KM
    behind = candidates.cost - candidates.cost[0]
    rivals = np.flatnonzero((apart_km > 4 * ellipse.major_km + 1) & (behind < _NEARLY_AS_LIKELY))
    if not rivals.size:
        return []
    rival = rivals[0]
    if behind[rival] < _AS_LIKELY and spare <= 1:
        raise LocationError(
            f"Two epicentres {apart_km[rival]:.0f} km apart fit the readings alike. "
            "Add a station, an S or a back-azimuth to tell them apart."
        )
    return [f"An epicentre at {_place(vectors[rival])} fits nearly as well."]


def _place(vector: Floats) -> str:
    latitude, longitude = geographic(vector)
    return f"{latitude:.2f}°, {longitude:.2f}°"
