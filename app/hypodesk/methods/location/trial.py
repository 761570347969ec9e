"""How the picks fit a source that is put somewhere, and not solved for."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hypodesk.earth.geodesy import (
    KM_PER_DEG,
    Floats,
    geocentric_vector,
)
from hypodesk.earth.phases import PHASE_INDEX
from hypodesk.earth.tabulate import MAX_DEPTH_KM
from hypodesk.earth.traveltimes import TravelTimes
from hypodesk.methods.location.context import NO_CONTEXT, Context
from hypodesk.methods.location.descent import Problem, Solution, descend
from hypodesk.methods.location.forward import Earth, Sources
from hypodesk.methods.location.identify import first_guess
from hypodesk.methods.location.readings import NO_PHASE, LocationError, gather
from hypodesk.methods.location.result import Result, describe_origin
from hypodesk.model import NS, Origin, Pick, StationIndex

_GRID = 71
_MOST_ON_GRID = 80
_ABSENT_S = 30.0  # the residual that stands for a phase that does not arrive


@dataclass(frozen=True)
class MisfitMap:
    """`rms_s` is (latitudes, longitudes). The longitudes may run past 180."""

    latitude: Floats
    longitude: Floats
    rms_s: Floats


@dataclass(frozen=True)
class DepthCurve:
    """The least misfit at each depth, with the epicentre and the time free."""

    depth_km: Floats
    rms_s: Floats


class Trials:
    """The picks of one event, ready to be tried against any source.

    A `guide` is an origin of the same picks. Its phase names, outliers and weights are kept
    wherever the source is put, so that a wrong place cannot explain its misfit away.
    """

    def __init__(
        self,
        picks: Sequence[Pick],
        stations: StationIndex,
        tables: TravelTimes,
        guide: Origin | None = None,
        context: Context = NO_CONTEXT,
    ) -> None:
        self._picks, self._guide = picks, guide
        self._gathered = gather(picks, stations, context)
        readings = self._gathered.readings
        phase, self._weight = first_guess(readings), np.ones(len(readings))
        known = {arrival.pick_id: arrival for arrival in guide.arrivals} if guide else {}
        for row, place in enumerate(readings.pick.tolist()):
            if (arrival := known.get(picks[place].id)) and arrival.phase in PHASE_INDEX:
                branch, self._weight[row] = PHASE_INDEX[arrival.phase], arrival.weight
                if phase[row] == NO_PHASE or arrival.note.startswith("identified"):
                    phase[row] = branch
        timed = readings.use_time & (phase != NO_PHASE)
        self._weight *= timed
        if not self._weight.any():
            self._weight = timed.astype(float)
        if not timed.any():
            raise LocationError("No pick has both a usable time and a station with coordinates.")
        corrections = (guide.ellipticity_corrected, guide.elevation_corrected) if guide else ()
        earth = Earth(tables, *corrections, group_tables=tuple(g.tables for g in context.groups))  # type: ignore[misc]
        self._problem = Problem(earth, readings, np.maximum(phase, 0), timed, depth_free=False)

    def origin_at(
        self, latitude: float, longitude: float, depth_km: float, time_ns: int | None = None
    ) -> Origin:
        """The residuals at a hypocentre, with the origin time that suits it unless one is given."""
        problem, count = self._problem, len(self._weight)
        source = _source(latitude, longitude, depth_km)
        fit = problem.fit(source)
        weight = problem.active * np.isfinite(fit.residual).astype(float)
        weight[0, :count] *= self._weight
        if not weight[0, :count].any():
            raise LocationError("None of the picked phases arrives from there.")
        sigma = self._sigma(source)
        if time_ns is None:
            say = (weight / sigma**2)[0, :count]
            shift = np.average(np.nan_to_num(fit.residual[0, :count]), weights=say)
        else:
            shift = (time_ns - self._gathered.reference_ns) / NS
        fit.residual[:, :count] -= shift
        at = Solution(replace(source, time_s=np.array([shift])), fit, np.zeros(1), weight)
        result = Result(problem, at, sigma, excess=1.0)
        origin = describe_origin(self._picks, self._gathered, result, np.zeros((4, 4)), "trial")
        return replace(origin, ellipse=None, time_uncertainty_s=None)

    def misfit_map(self, centre: Origin, reach_km: float) -> MisfitMap:
        """The weighted rms of the times around an origin, at its depth."""
        reach = reach_km / KM_PER_DEG
        south, north = max(centre.latitude - reach, -90), min(centre.latitude + reach, 90)
        round_pole = max(-south, north) == 90
        width = 180 if round_pole else min(reach / np.cos(np.radians(centre.latitude)), 180)
        latitude = np.linspace(south, north, _GRID)
        longitude = centre.longitude + np.linspace(-width, width, _GRID)
        here = _source(centre.latitude, centre.longitude, centre.depth_km or 0.0)
        say = self._weight / self._sigma(here)[0, : len(self._weight)] ** 2
        rows = np.argsort(-say, kind="stable")[: min(_MOST_ON_GRID, np.count_nonzero(say))]
        whole = self._problem
        part = replace(
            whole, readings=whole.readings[rows], phase=whole.phase[rows], timed=whole.timed[rows]
        )
        nodes = geocentric_vector(latitude[:, None], longitude).reshape(-1, 3)
        sources = Sources(nodes, np.full(len(nodes), here.depth_km[0]), np.zeros(len(nodes)))
        rms = _rms(part.fit(sources).residual[:, : rows.size], say[rows])
        return MisfitMap(latitude, longitude, rms.reshape(_GRID, _GRID))

    def depth_curve(self, around: Origin) -> DepthCurve:
        """Down to well below an origin: through the crust, or through the mantle if it is deep."""
        deepest = min(max(2.5 * (around.depth_km or 0), 50.0), MAX_DEPTH_KM)
        depths = np.linspace(0, deepest, 51)
        here = _source(around.latitude, around.longitude, around.depth_km or 0.0)
        here = replace(here, time_s=np.array([around.time_ns - self._gathered.reference_ns]) / NS)
        count, sigma = len(self._weight), self._sigma(here).copy()
        sigma[0, :count] /= np.sqrt(np.maximum(self._weight, 1e-12))
        sources = replace(here[[0] * depths.size], depth_km=depths)
        found = descend(self._problem, sources, sigma, _squares, 10)
        say = self._weight.astype(bool) / sigma[0, :count] ** 2
        return DepthCurve(depths, _rms(found.fit.residual[:, :count], say))

    def _sigma(self, source: Sources) -> Floats:
        if guide := self._guide:
            source = _source(guide.latitude, guide.longitude, guide.depth_km or 0.0)
        return self._problem.sigma(self._problem.fit(source), source, excess=1.0)


def _source(latitude: float, longitude: float, depth_km: float) -> Sources:
    depth = np.clip([depth_km], 0.0, MAX_DEPTH_KM)
    return Sources(geocentric_vector([latitude], [longitude]), depth, np.zeros(1))


def _squares(z: Floats) -> tuple[Floats, Floats]:
    return z * z / 2, np.ones_like(z)


def _rms(residual: Floats, say: Floats) -> Floats:
    """Of each row about its weighted mean, which the origin time takes up."""
    present = np.isfinite(residual) * say
    mean = (np.nan_to_num(residual) * present).sum(axis=1) / np.maximum(present.sum(axis=1), 1e-12)
    about = np.nan_to_num(residual - mean[:, None], nan=_ABSENT_S)
    return np.asarray(np.sqrt(about**2 @ say / say.sum()))
