"""From a solution in arrays to an `Origin`."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hypodesk.earth.geodesy import Floats, azimuthal_gap, geographic
from hypodesk.methods.location.arrivals import describe_arrivals
from hypodesk.methods.location.descent import Problem, Solution, normal_matrix
from hypodesk.methods.location.ellipse import confidence_ellipse
from hypodesk.methods.location.forward import reading_of_column
from hypodesk.methods.location.readings import Gathered
from hypodesk.model import Origin, Pick

_SURFACE_KM = 0.02
# Nothing is known less well than the Earth's size allows, which keeps every inverse finite.
VAGUE_NORMAL = np.diag(np.array([20_000.0, 20_000.0, 200.0, 3600.0]) ** -2)


@dataclass(frozen=True)
class Result:
    problem: Problem
    solution: Solution
    sigma: Floats
    excess: float

    @property
    def spare(self) -> int:
        return int((self.solution.weight > 0).sum()) - self.problem.unknowns


def covariance_of(result: Result) -> Floats:
    """Of east, north and down in km, and time, with the errors taken as independent."""
    normal = normal_matrix(result.solution, result.sigma)[0]
    if not result.problem.depth_free:
        normal[2, :] = normal[:, 2] = 0
    return np.asarray(np.linalg.inv(normal + VAGUE_NORMAL))


def describe_origin(
    picks: Sequence[Pick], gathered: Gathered, result: Result, covariance: Floats, method: str
) -> Origin:
    problem, solution = result.problem, result.solution
    source, count = solution.sources, len(problem.readings)
    weight = solution.weight[0, :count]
    timed = weight > 0
    used = np.bincount(reading_of_column(problem.readings)[solution.weight[0] > 0]).nonzero()[0]
    latitude, longitude = geographic(source.vector[0])
    depth = float(source.depth_km[0])
    squares = solution.fit.residual[0, :count][timed] ** 2
    return Origin(
        event_id=picks[0].event_id,
        time_ns=gathered.reference_ns + round(source.time_s[0] * 1e6) * 1000,
        latitude=float(latitude),
        longitude=float(longitude),
        depth_km=0.0 if problem.depth_free and depth < _SURFACE_KM else depth,
        depth_fixed=not problem.depth_free,
        depth_uncertainty_km=float(covariance[2, 2] ** 0.5) if problem.depth_free else None,
        time_uncertainty_s=float(covariance[3, 3] ** 0.5),
        ellipse=confidence_ellipse(covariance[:2, :2]),
        rms_s=float(np.sqrt(squares @ weight[timed] / weight.sum())),
        n_used=int(used.size),
        gap_deg=azimuthal_gap(solution.fit.azimuth_deg[0, used]),
        method=method,
        model=problem.earth.tables.model.name,
        ellipticity_corrected=problem.earth.ellipticity,
        elevation_corrected=problem.earth.elevation,
        arrivals=describe_arrivals(picks, gathered, problem, solution),
    )


def cautions(origin: Origin, result: Result) -> list[str]:
    found = []
    if not origin.depth_fixed and origin.depth_km == 0:
        found.append("The depth ran up to the surface.")
    if result.spare <= 0:
        found.append("There are only as many readings as unknowns, so a slip would not show.")
    if (origin.gap_deg or 0) > 180:
        found.append(f"The epicentre lies outside the network (gap {origin.gap_deg:.0f}°).")
    if result.excess > 3:
        found.append("The residuals are far larger than usual: check the picks and the model.")
    return found
