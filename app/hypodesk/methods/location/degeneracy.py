"""When readings do not determine a location, and how to say so."""

from functools import lru_cache

import numpy as np

from hypodesk.earth.geodesy import RADIUS_KM, Floats, geographic
from hypodesk.methods.location.descent import Problem
from hypodesk.methods.location.readings import LocationError, Mask
from hypodesk.methods.location.search import Candidates
from hypodesk.model import Ellipse

_USELESS_AXIS_KM = 2000.0
_DISTANT_KM = 300.0
_AS_LIKELY = 0.3  # differences of log-likelihood
_NEARLY_AS_LIKELY = 2.3


def require_enough(problem: Problem, used: Mask) -> None:
    """Refuse readings that cannot fix a source wherever it is. `used` is by column of a fit."""
    readings, count = problem.readings, len(problem.readings)
    timed = used[:count]
    distinct = len(
        set(zip(readings.site[timed].tolist(), problem.phase[timed].tolist(), strict=True))
    )
    data = distinct + int(used[count:].sum())
    if data < problem.unknowns or not distinct:
        depth_hint = ", or fix the depth" if problem.depth_free and data == 3 else ""
        raise LocationError(
            f"Too few readings: {data} usable, and {problem.unknowns} are needed with the depth "
            f"{'free' if problem.depth_free else 'fixed'}. Add picks{depth_hint}."
        )
    if readings.use_backazimuth.any():
        return
    sites = frozenset(map(tuple, readings.vector[timed].tolist()))
    if len(sites) < 3:
        raise LocationError(
            f"Times from {'one site' if len(sites) == 1 else 'two sites'} cannot fix an epicentre. "
            "Pick at three, or give a back-azimuth."
        )
    if _in_line(sites):
        raise LocationError(
            "The stations lie on one great circle, so an epicentre on either side of it fits "
            "alike. Add a station off that line, or a back-azimuth."
        )


@lru_cache(maxsize=256)
def _in_line(places: frozenset[tuple[float, ...]]) -> bool:
    sites = np.array(sorted(places))
    pole = np.linalg.svd(sites, full_matrices=False)[2][-1]
    length = np.linalg.norm(sites - sites.mean(axis=0), axis=1).max()
    return bool(np.abs(sites @ pole).max() < 0.002 * length)


def require_resolved(ellipse: Ellipse) -> None:
    if not ellipse.major_km < _USELESS_AXIS_KM:
        raise LocationError(
            "The readings do not constrain the epicentre: it is free to move thousands of km "
            f"along azimuth {ellipse.azimuth_deg:.0f}°. Add stations in other directions, or S."
        )


def rival_warning(
    candidates: Candidates, ellipse: Ellipse, spare: int, gap_deg: float
) -> list[str]:
    """Name a separate minimum that fits nearly as well; refuse if nothing can decide.

    `spare` is the number of readings beyond the unknowns.
    """
    vectors = candidates.sources.vector
    if len(vectors) == 1:
        return []
    apart_km = np.arccos(np.clip(vectors @ vectors[0], -1, 1)) * RADIUS_KM
    behind, worse = (values - values[0] for values in (candidates.cost, candidates.misfit))
    separate = apart_km > 4 * ellipse.major_km + 1
    if spare <= 1 and (alike := separate & (behind < _AS_LIKELY)).any():
        raise LocationError(
            f"Two epicentres {apart_km[alike][0]:.0f} km apart fit the readings alike. "
            "Add a station, an S or a back-azimuth to tell them apart."
        )
    # Inside a ring of stations the antipode always fits, so there it has to fit better.
    margin = _AS_LIKELY if gap_deg > 180 else -_AS_LIKELY
    if spare > 1 and (alike := (apart_km > _DISTANT_KM) & separate & (worse < margin)).any():
        raise LocationError(
            f"The readings do not constrain the epicentre: one {apart_km[alike][0]:.0f} km away "
            "fits as well. Add an S, or a station further off."
        )
    rivals = vectors[separate & (np.minimum(behind, worse) < _NEARLY_AS_LIKELY)]
    return [f"An epicentre at {_place(vector)} fits nearly as well." for vector in rivals[:1]]


def _place(vector: Floats) -> str:
    latitude, longitude = geographic(vector)
    return f"{latitude:.2f}°, {longitude:.2f}°"
