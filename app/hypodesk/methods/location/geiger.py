"""Geiger's (1912) locator, with a search before it and robust weights within it."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hypodesk.earth.geodesy import Floats, geocentric_vector
from hypodesk.earth.tabulate import MAX_DEPTH_KM
from hypodesk.earth.traveltimes import TravelTimes
from hypodesk.methods.location.arrivals import arrival_warnings
from hypodesk.methods.location.context import NO_CONTEXT, Context
from hypodesk.methods.location.degeneracy import require_enough, require_resolved, rival_warning
from hypodesk.methods.location.descent import ROUGHLY, Problem, better_depth, descend
from hypodesk.methods.location.forward import Earth, Fit, Sources
from hypodesk.methods.location.identify import first_guess, identify, misfit_as_named
from hypodesk.methods.location.readings import NO_PHASE, Gathered, LocationError, gather
from hypodesk.methods.location.result import Result, cautions, covariance_of, describe_origin
from hypodesk.methods.location.search import Candidates, search
from hypodesk.methods.location.weights import cauchy, excess_model_error, model_sigma_s, rejecting
from hypodesk.model import NS, Origin, Pick, StationIndex
from hypodesk.model.parameters import parameter

DEFAULT_DEPTH_KM = 10.0
_UNRESOLVED_DEPTH_KM = 25.0
_NOT_SIGNIFICANT = 1.35  # half of chi-squared at 90% with one degree of freedom
_SAME_NAMES = 0.25
_BEFORE_JUDGING = 0.1  # after a search, a smaller fall in cost changes no name and no error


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
class Solved:
    """Geiger's solution before it is judged, for the locators that go on from it."""

    gathered: Gathered
    result: Result
    candidates: Candidates | None
    warnings: tuple[str, ...]


def locate_geiger(
    picks: Sequence[Pick],
    stations: StationIndex,
    tables: TravelTimes,
    parameters: GeigerParameters = GeigerParameters(),
    start: Origin | None = None,
    context: Context = NO_CONTEXT,
) -> Origin:
    """Locate one event, or raise a `LocationError` that says why not.

    `start` skips the search. It is for following a dragged pick from the last solution.
    """
    solved = solve(picks, stations, tables, parameters, start, context)
    return judged_origin(picks, solved, covariance_of(solved.result), "geiger")


def solve(
    picks: Sequence[Pick],
    stations: StationIndex,
    tables: TravelTimes,
    parameters: GeigerParameters,
    start: Origin | None,
    context: Context,
) -> Solved:
    gathered = gather(picks, stations, context)
    readings, warnings = gathered.readings, list(gathered.warnings)
    fixed = None if parameters.depth_km is None else max(parameters.depth_km, 0.0)
    if fixed != parameters.depth_km:
        warnings.append("The depth is held at sea level, where the travel-time tables begin.")
    own_models = tuple(group.tables for group in context.groups)
    earth = Earth(tables, parameters.ellipticity, parameters.elevation, own_models)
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
    result = refine(problem, source, parameters.identify, thorough=start is None)
    used = result.solution.weight[0] > 0
    if result.problem is not problem or (used != problem.active).any():
        require_enough(result.problem, used)
    if fixed is None and (held := _held_if_unresolved(result)):
        result = held
        warnings.append(f"The depth is not resolved, and is held at {DEFAULT_DEPTH_KM:g} km.")
    return Solved(gathered, result, candidates, tuple(warnings))


def judged_origin(picks: Sequence[Pick], solved: Solved, covariance: Floats, method: str) -> Origin:
    """The origin with all its warnings, unless the readings leave it undetermined."""
    result, warnings = solved.result, list(solved.warnings)
    origin = describe_origin(picks, solved.gathered, result, covariance, method)
    assert origin.ellipse is not None
    require_resolved(origin.ellipse)
    if solved.candidates:
        gap = origin.gap_deg or 0
        warnings += rival_warning(solved.candidates, origin.ellipse, result.spare, gap)
    warnings += cautions(origin, result) + arrival_warnings(picks, origin.arrivals)
    return dataclasses.replace(origin, warnings=tuple(warnings))


def refine(problem: Problem, source: Sources, rename: bool, thorough: bool) -> Result:
    """In turn: judge the size of the errors, name the phases, and move the source."""
    readings, fit, moved = problem.readings, problem.fit(source), True
    named_at: Floats | None = None
    for turn, loss in enumerate((cauchy, rejecting, rejecting)[: 2 + thorough]):
        known: Fit | None = fit
        if moved:
            model = model_sigma_s(problem.phase, fit.distance_deg, source.depth_km)[0]
            residual = fit.residual[0, : len(readings)]
            judged = np.where(problem.timed, residual, np.nan)
            excess = excess_model_error(judged, readings, model, problem.unknowns)
            scaled = residual / (model * max(excess, 1.0))
            if rename and not _alike(scaled, named_at):
                named, named_at = _renamed(problem, source, fit, model, excess), scaled
                problem, known = named, fit if named is problem else None
            sigma = problem.sigma(fit, source, excess)
        elif turn == 2:
            break
        if loss is cauchy:
            enough = _BEFORE_JUDGING if thorough else ROUGHLY
            solution = descend(problem, source, sigma, loss, 6, known, enough)
        else:
            solution = descend(problem, source, sigma, loss, 30, known)
        if thorough and problem.depth_free and turn == 1:
            solution = better_depth(problem, solution, sigma, loss)
        source, fit, moved = solution.sources, solution.fit, solution.fit is not fit
    return Result(problem, solution, sigma, excess)


def _renamed(problem: Problem, source: Sources, fit: Fit, model: Floats, excess: float) -> Problem:
    """The very same problem, if every name stays."""
    readings = problem.readings
    as_named = misfit_as_named(readings, problem.phase, fit, model, excess)
    phase = identify(problem.earth, readings, source, excess, as_named)
    timed, phase = readings.use_time & (phase != NO_PHASE), np.maximum(phase, 0)
    if (phase == problem.phase).all() and (timed == problem.timed).all():
        return problem
    return dataclasses.replace(problem, phase=phase, timed=timed)


def _alike(residuals: Floats, before: Floats | None) -> bool:
    """Whether residuals, in model errors, have moved too little for a name to change."""
    return before is not None and not np.count_nonzero(np.abs(residuals - before) > _SAME_NAMES)


def _held_if_unresolved(free: Result) -> Result | None:
    """The solution at the default depth, if the readings cannot tell it from the free one."""
    if covariance_of(free)[2, 2] < _UNRESOLVED_DEPTH_KM**2:
        return None
    problem = dataclasses.replace(free.problem, depth_free=False)
    source = dataclasses.replace(free.solution.sources, depth_km=np.array([DEFAULT_DEPTH_KM]))
    near = descend(problem, source, free.sigma, cauchy, 10, settled=ROUGHLY)
    held = descend(problem, near.sources, free.sigma, rejecting, 30, near.fit)
    if held.cost[0] - free.solution.cost[0] > _NOT_SIGNIFICANT:
        return None
    return Result(problem, held, free.sigma, free.excess)
