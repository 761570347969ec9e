"""Geiger's (1912) locator, with a search before it and robust weights within it."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hypodesk.earth.geodesy import Floats, azimuthal_gap, geocentric_vector, geographic
from hypodesk.earth.tabulate import MAX_DEPTH_KM
from hypodesk.earth.traveltimes import TravelTimes
from hypodesk.methods.location.arrivals import arrival_warnings, describe_arrivals
from hypodesk.methods.location.degeneracy import require_enough, require_resolved, rival_warning
from hypodesk.methods.location.descent import Problem, Solution, descend, normal_matrix
from hypodesk.methods.location.ellipse import confidence_ellipse
from hypodesk.methods.location.forward import Earth, Sources, reading_of_column
from hypodesk.methods.location.identify import first_guess, identify
from hypodesk.methods.location.readings import NO_PHASE, Gathered, LocationError, gather
from hypodesk.methods.location.search import search
from hypodesk.methods.location.weights import cauchy, excess_model_error, model_sigma_s, rejecting
from hypodesk.model import NS, Origin, Pick, StationIndex
from hypodesk.model.parameters import parameter

_DEFAULT_DEPTH_KM = 10.0
_UNRESOLVED_DEPTH_KM = 25.0
_NOT_SIGNIFICANT = 1.35  # half of chi-squared at 90% with one degree of freedom
_DEPTH_PROBES_KM = np.array([0.0, -12, -5, -2, 2, 5, 12, 30])
_SURFACE_KM = 0.02


@dataclass(frozen=True)
class GeigerParameters:
    depth_km: float | None = parameter(
        None,
        "Fix depth",
        help="Hold the depth at this value below sea level; otherwise it is solved for",
        unit="km",
        minimum=-9,
        maximum=MAX_DEPTH_KM,
        flag="--depth",
    )
    identify: bool = parameter(
        True, "Identify phases", help="Name unnamed onsets, and rename those that do not fit"
    )
    ellipticity: bool = parameter(True, "Ellipticity", help="Correct for the Earth's flattening")
    elevation: bool = parameter(True, "Elevation", help="Correct for the stations' heights")


@dataclass(frozen=True)
class _Result:
    problem: Problem
    solution: Solution
    sigma: Floats
    excess: float

    @property
    def spare(self) -> int:
        return int((self.solution.weight > 0).sum()) - self.problem.unknowns


def locate_geiger(
    picks: Sequence[Pick],
    stations: StationIndex,
    tables: TravelTimes,
    parameters: GeigerParameters = GeigerParameters(),
    start: Origin | None = None,
) -> Origin:
    """Locate one event, or raise a `LocationError` that says why not.

    `start` skips the search. It is for following a dragged pick from the last solution.
    """
    gathered = gather(picks, stations)
    readings, warnings = gathered.readings, list(gathered.warnings)
    fixed = None if parameters.depth_km is None else max(parameters.depth_km, 0.0)
    if fixed != parameters.depth_km:
        warnings.append("The depth is held at sea level, where the travel-time tables begin.")
    earth = Earth(tables, parameters.ellipticity, parameters.elevation)
    phase = first_guess(readings) if parameters.identify else readings.named
    timed = readings.use_time & (phase != NO_PHASE)
    problem = Problem(earth, readings, np.maximum(phase, 0), timed, depth_free=fixed is None)
    try:
        require_enough(problem, problem.active)
    except LocationError as error:
        raise LocationError(" ".join([str(error), *warnings])) from None

    candidates = None
    if start is None:
        candidates = search(problem, fixed)
        source = candidates.sources[[0]]
    else:
        source = Sources(
            geocentric_vector([start.latitude], [start.longitude]),
            np.array([max(start.depth_km or 0, 1.0) if fixed is None else fixed]),
            np.array([(start.time_ns - gathered.reference_ns) / NS]),
        )
    result = _refine(problem, source, parameters.identify, thorough=start is None)
    require_enough(result.problem, result.solution.weight[0] > 0)
    if fixed is None and (held := _held_if_unresolved(result)):
        result = held
        warnings.append(f"The depth is not resolved, and is held at {_DEFAULT_DEPTH_KM:g} km.")

    origin = _origin(picks, gathered, result)
    assert origin.ellipse is not None
    require_resolved(origin.ellipse)
    if candidates:
        warnings += rival_warning(candidates, origin.ellipse, result.spare, origin.gap_deg or 0)
    warnings += _cautions(origin, result) + arrival_warnings(picks, origin.arrivals)
    return dataclasses.replace(origin, warnings=tuple(warnings))


def _refine(problem: Problem, source: Sources, rename: bool, thorough: bool) -> _Result:
    """In turn: judge the size of the errors, name the phases, and move the source."""
    readings = problem.readings
    for loss in (cauchy, rejecting, rejecting) if thorough else (cauchy, rejecting):
        fit = problem.fit(source)
        judged = problem.timed & np.isfinite(fit.residual[0, : len(readings)])
        model = model_sigma_s(problem.phase, fit.distance_deg, source.depth_km)[0]
        residual = fit.residual[0, : len(readings)]
        excess = excess_model_error(
            residual[judged], readings[judged], model[judged], problem.unknowns
        )
        if rename:
            phase = identify(problem.earth, readings, source, excess)
            timed = readings.use_time & (phase != NO_PHASE)
            problem = dataclasses.replace(problem, phase=np.maximum(phase, 0), timed=timed)
        sigma = problem.sigma(fit, source, excess)
        if thorough and problem.depth_free and loss is rejecting:
            # The misfit has a corner at each layer boundary, which can trap a single descent.
            probes = source[[0] * _DEPTH_PROBES_KM.size]
            depths = np.clip(probes.depth_km + _DEPTH_PROBES_KM, 0.5, MAX_DEPTH_KM)
            probes = dataclasses.replace(probes, depth_km=np.append(source.depth_km, depths[1:]))
            near = descend(problem, probes, sigma, cauchy, 4).sources
            probed = descend(problem, near, sigma, loss, 4)
            source = probed.sources[[int(probed.cost.argmin())]]
            thorough = False
        solution = descend(problem, source, sigma, loss, 6 if loss is cauchy else 30)
        source = solution.sources
    return _Result(problem, solution, sigma, excess)


def _covariance(result: _Result) -> Floats:
    normal = normal_matrix(result.solution, result.sigma)[0]
    if not result.problem.depth_free:
        normal[2, :] = normal[:, 2] = 0
    # Nothing is known less well than the Earth's size allows, which keeps the inverse finite.
    vague = np.array([20_000.0, 20_000.0, 200.0, 3600.0])
    return np.asarray(np.linalg.inv(normal + np.diag(vague**-2)))


def _held_if_unresolved(free: _Result) -> _Result | None:
    """The solution at the default depth, if the readings cannot tell it from the free one."""
    if _covariance(free)[2, 2] < _UNRESOLVED_DEPTH_KM**2:
        return None
    problem = dataclasses.replace(free.problem, depth_free=False)
    source = dataclasses.replace(free.solution.sources, depth_km=np.array([_DEFAULT_DEPTH_KM]))
    source = descend(problem, source, free.sigma, cauchy, 10).sources
    held = descend(problem, source, free.sigma, rejecting, 30)
    if held.cost[0] - free.solution.cost[0] > _NOT_SIGNIFICANT:
        return None
    return _Result(problem, held, free.sigma, free.excess)


def _origin(picks: Sequence[Pick], gathered: Gathered, result: _Result) -> Origin:
    problem, solution = result.problem, result.solution
    source, count = solution.sources, len(problem.readings)
    covariance = _covariance(result)
    weight = solution.weight[0, :count]
    timed = weight > 0
    used = np.unique(reading_of_column(problem.readings)[solution.weight[0] > 0])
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
        rms_s=float(np.sqrt(np.average(squares, weights=weight[timed]))),
        n_used=int(used.size),
        gap_deg=azimuthal_gap(solution.fit.azimuth_deg[0, used]),
        method="geiger",
        model=problem.earth.tables.model.name,
        ellipticity_corrected=problem.earth.ellipticity,
        elevation_corrected=problem.earth.elevation,
        arrivals=describe_arrivals(picks, gathered, problem, solution),
    )


def _cautions(origin: Origin, result: _Result) -> list[str]:
    cautions = []
    if not origin.depth_fixed and origin.depth_km == 0:
        cautions.append("The depth ran up to the surface.")
    if result.spare <= 0:
        cautions.append("There are only as many readings as unknowns, so a slip would not show.")
    if (origin.gap_deg or 0) > 180:
        cautions.append(f"The epicentre lies outside the network (gap {origin.gap_deg:.0f}°).")
    if result.excess > 3:
        cautions.append("The residuals are far larger than usual: check the picks and the model.")
    return cautions
