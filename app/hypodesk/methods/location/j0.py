"""Jih's (1999) J0: a back-azimuth from each one-sided sub-network, and where they cross.

A wrong model or clock moves a one-sided group's solution towards it or away, which is along the
major axis of its ellipse. So the great circle along that axis is kept, and the rest thrown away.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from hypodesk.earth.geodesy import (
    RADIUS_KM,
    Floats,
    azimuthal_gap,
    distance_azimuth,
    geocentric_vector,
    geographic,
    travel,
    wrap_longitude,
)
from hypodesk.earth.phases import PHASES
from hypodesk.earth.traveltimes import TravelTimes
from hypodesk.methods.location.context import NO_CONTEXT, Context, Group, Ray
from hypodesk.methods.location.correlated import generalise
from hypodesk.methods.location.ellipse import confidence_ellipse
from hypodesk.methods.location.geiger import (
    DEFAULT_DEPTH_KM,
    GeigerParameters,
    Solved,
    refine,
    solve,
)
from hypodesk.methods.location.grouping import (
    LEAST_STATIONS,
    groups_by_network,
    propose_groups,
    sliding_sectors,
)
from hypodesk.methods.location.readings import LocationError, Mask, listing
from hypodesk.methods.location.result import Result, covariance_of, describe_origin
from hypodesk.methods.location.trial import Trials
from hypodesk.methods.location.triangulation import (
    Crossing,
    cross_rays,
    ray_vectors,
    shallow_warning,
)
from hypodesk.methods.location.weights import median
from hypodesk.model import Origin, Pick, StationIndex
from hypodesk.model.parameters import parameter

_IS_S = np.array([phase.arrives_as_s for phase in PHASES])
_SIGMAS_AT_90 = 2.146
_REFRACTION_DEG = 1.0  # by which lateral structure turns a regional wavefront, at the least
_POINTING_DEG = 20.0
_ELONGATED = 2.0
_IN_LINE = np.sin(np.radians(40.0))
_ARRAY_SIGMA_DEG = 15.0


@dataclass(frozen=True)
class J0Parameters(GeigerParameters):
    grouping: Literal["given", "proposed", "networks", "sectors"] = parameter(
        "given",
        "Groups",
        help="The sub-networks: those given (proposed ones if there are none), proposed ones, "
        "one for each network code, or sliding sectors",
    )
    sector_deg: float = parameter(
        90.0, "Sector", help="The width of a sliding sector", unit="°", minimum=20, maximum=170
    )
    correlated_rays: bool = parameter(
        True,
        "Correlated errors in groups",
        help="Locate each group with correlated model errors; without, it is Jih's own form",
    )
    array_rays: bool = parameter(
        True, "Rays from arrays", help="Let the back-azimuths of picks join the triangulation"
    )


@dataclass(frozen=True)
class GroupRay:
    """What one sub-network says by itself. Without a ray, its warning says why.

    `side_deg` is the mean azimuth of its stations from the epicentre of all the picks.
    """

    group: Group
    origin: Origin | None = None
    ray: Ray | None = None
    side_deg: float = 0.0
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class J0:
    """The whole construction. Without an `origin`, `problem` says why."""

    groups: tuple[GroupRay, ...]
    other_rays: tuple[Ray, ...]
    warnings: tuple[str, ...] = ()
    crossing: Crossing | None = None
    origin: Origin | None = None
    problem: str = ""


def locate_j0(
    picks: Sequence[Pick],
    stations: StationIndex,
    tables: TravelTimes,
    parameters: J0Parameters = J0Parameters(),
    start: Origin | None = None,
    context: Context = NO_CONTEXT,
) -> Origin:
    made = construct_j0(picks, stations, tables, parameters, start, context)
    if made.origin is None:
        raise LocationError(" ".join([made.problem, *made.warnings]))
    return made.origin


def construct_j0(
    picks: Sequence[Pick],
    stations: StationIndex,
    tables: TravelTimes,
    parameters: J0Parameters = J0Parameters(),
    start: Origin | None = None,
    context: Context = NO_CONTEXT,
) -> J0:
    """Geiger's solution of all the picks names the phases, sets the depth and starts each group."""
    others = (*(array_rays(picks, stations) if parameters.array_rays else ()), *context.rays)
    rays: list[GroupRay] = []
    first, problem = None, ""
    try:
        solved = solve(picks, stations, tables, parameters, start, context)
    except LocationError as error:
        problem, notes = str(error), []
    else:
        notes, covariance = list(solved.warnings), covariance_of(solved.result)
        first = describe_origin(picks, solved.gathered, solved.result, covariance, "geiger")
        groups = _groups(picks, stations, first, parameters, context)
        rays = [_group_ray(group, picks, solved, parameters.correlated_rays) for group in groups]
    own = [found.ray for found in rays if found.ray]
    if parameters.grouping == "sectors":  # one weak sector among many is no cause for alarm
        rays = [replace(found, warnings=()) for found in rays if found.ray]
    made = J0(tuple(rays), others, tuple(text for found in rays for text in found.warnings))
    every = [*own, *others]
    if len({(ray.latitude, ray.longitude) for ray in every}) < 2:
        needed = "J0 needs two rays: from one-sided groups of three stations or more, or arrays."
        return replace(made, problem=problem or needed)
    try:
        crossing = cross_rays(
            every, geocentric_vector(first.latitude, first.longitude) if first else None
        )
        held = DEFAULT_DEPTH_KM if parameters.depth_km is None else parameters.depth_km
        trials = Trials(picks, stations, tables, first, context)
        depth = (first.depth_km or 0.0) if first else held
        origin = trials.origin_at(crossing.latitude, crossing.longitude, depth)
    except LocationError as error:
        return replace(made, problem=str(error))
    warnings = (*_geometry_warnings(every, rays, crossing), *made.warnings)
    origin = replace(origin, method="j0", ellipse=crossing.ellipse, warnings=(*warnings, *notes))
    return replace(made, warnings=warnings, crossing=crossing, origin=origin)


def array_rays(picks: Sequence[Pick], stations: StationIndex) -> list[Ray]:
    """A ray for each pick whose back-azimuth is in use."""
    rays = []
    for pick in picks:
        if pick.backazimuth_deg is None or not pick.use_backazimuth:
            continue
        if site := stations.find(pick.network, pick.station, pick.time_ns).station:
            name = f"{pick.station} {pick.phase}".strip()
            sigma = pick.backazimuth_uncertainty_deg or _ARRAY_SIGMA_DEG
            rays.append(Ray(name, site.latitude, site.longitude, pick.backazimuth_deg, sigma))
    return rays


def _groups(
    picks: Sequence[Pick],
    stations: StationIndex,
    first: Origin,
    parameters: J0Parameters,
    context: Context,
) -> tuple[Group, ...]:
    if parameters.grouping == "networks":
        return groups_by_network(picks, stations)
    if parameters.grouping == "sectors":
        return sliding_sectors(picks, stations, first, parameters.sector_deg)
    if parameters.grouping == "given" and (context.groups or context.rays):
        return context.groups
    return propose_groups(picks, stations, first)


def _group_ray(group: Group, picks: Sequence[Pick], whole: Solved, correlated: bool) -> GroupRay:
    problem, solution = whole.result.problem, whole.result.solution
    readings, name = problem.readings, f"Group {group.name}"
    held = problem.timed & [group.holds(label) for label in readings.label.tolist()]
    held &= np.isfinite(solution.fit.residual[0, : len(readings)])
    sites = np.unique(readings.site[held]).size
    if sites < LEAST_STATIONS:
        lack = f"{name} has too few picks for a ray: {sites} of the 3 stations that it needs."
        return GroupRay(group, warnings=(lack,))

    result, covariance, ray, points = _axis(group, whole, held, correlated)
    # S − P fixes the distance, and may turn the ellipse across the ray. P alone never does.
    only_p = held & ~_IS_S[problem.phase]
    if not points and only_p.sum() < held.sum() and np.unique(readings.site[only_p]).size >= 3:
        held = only_p
        result, covariance, ray, points = _axis(group, whole, held, correlated)
    warnings = []
    if (span := 360 - azimuthal_gap(solution.fit.azimuth_deg[0, held])) > 180:
        warnings.append(f"{name} is not one-sided: it spans {span:.0f}° around the epicentre.")
    elif not points:
        warnings.append(f"{name} is not one-sided enough: its ellipse does not point away from it.")
    if held.sum() <= LEAST_STATIONS:
        warnings.append(f"{name} has too few picks for a slip to show: only {held.sum()}.")
    side = np.angle(np.exp(1j * np.radians(solution.fit.azimuth_deg[0, held])).sum(), deg=True)
    part = result.problem.readings
    own = [picks[place] for place in part.pick.tolist()]
    renumbered = replace(result.problem, readings=replace(part, pick=np.arange(len(own))))
    gathered, result = replace(whole.gathered, notes={}), replace(result, problem=renumbered)
    origin = describe_origin(own, gathered, result, covariance, "geiger")
    return GroupRay(group, origin, ray, float(side), tuple(warnings))


def _axis(
    group: Group, whole: Solved, held: Mask, correlated: bool
) -> tuple[Result, Floats, Ray, bool]:
    """The solution of some times, its covariance, its ray, and whether that points away."""
    problem = whole.result.problem
    unused = np.zeros(held.sum(), dtype=bool)
    readings = replace(problem.readings[held], use_backazimuth=unused, use_slowness=unused)
    part = replace(problem, readings=readings, phase=problem.phase[held], timed=~unused)
    part, source = replace(part, depth_free=False), whole.result.solution.sources
    late = median(whole.result.solution.fit.residual[0, : held.size][held])
    result = refine(part, replace(source, time_s=source.time_s + late), False, thorough=False)
    result, covariance = (
        generalise(result, [0.0]) if correlated else (result, covariance_of(result))
    )
    ellipse, fit = confidence_ellipse(covariance[:2, :2]), result.solution.fit

    # The ray is drawn along the axis, from as far off as the group lies and from its side.
    off_axis = wrap_longitude(fit.azimuth_deg[0] - ellipse.azimuth_deg)
    back = 180 * (np.cos(np.radians(off_axis)).sum() < 0)
    off_axis, centre = wrap_longitude(off_axis - back), result.solution.sources.vector[0]
    reach_deg = float(np.clip(median(fit.distance_deg[0]), 1e-3, 179))
    start = travel(centre, reach_deg, ellipse.azimuth_deg + back)
    reach_km = RADIUS_KM * np.sin(np.radians(reach_deg))
    sigma = np.hypot(
        np.degrees(np.arctan2(ellipse.minor_km / _SIGMAS_AT_90, reach_km)), _REFRACTION_DEG
    )
    latitude, longitude = map(float, geographic(start))
    ray = Ray(
        group.name, latitude, longitude, float(distance_azimuth(start, centre)[1]), float(sigma)
    )
    through_group = off_axis.min() < _POINTING_DEG and off_axis.max() > -_POINTING_DEG
    points = through_group and ellipse.major_km > _ELONGATED * ellipse.minor_km
    return result, covariance, ray, bool(points)


def _geometry_warnings(
    rays: Sequence[Ray], groups: Sequence[GroupRay], crossing: Crossing
) -> list[str]:
    warnings = shallow_warning(crossing, "rays")
    headings = ray_vectors(rays)[1]
    sides = np.radians([found.side_deg for found in groups if found.ray])
    # Errors can make the rays of groups in one line cross at a fair angle, and far away.
    if (
        not warnings
        and sides.size > 1
        and np.abs(np.sin(np.subtract.outer(sides, sides))).max() < _IN_LINE
    ):
        warnings.append(
            "The groups lie nearly in line with the epicentre, so their rays cross at a shallow "
            "angle and the crossing is unsafe."
        )
    if behind := [
        ray.name for ray, x in zip(rays, headings @ crossing.vector, strict=True) if x < 0
    ]:
        warnings.append(f"The crossing lies behind the ray of {listing(behind)}.")
    return warnings
