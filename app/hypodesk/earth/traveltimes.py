"""Travel times and their derivatives, looked up in bulk."""

import contextlib
import os
import threading
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from hypodesk.earth.envelope import Indices
from hypodesk.earth.geodesy import RADIUS_KM, Floats, floats
from hypodesk.earth.phases import PHASE_INDEX, PHASE_NAMES, PHASES
from hypodesk.earth.tabulate import MAX_DEPTH_KM, ROW_STRIDE_DEG, TABLE_VERSION, Tables, tabulate
from hypodesk.earth.velocity import ModelError, VelocityModel
from hypodesk.folders import cache_folder

_LEAVES_AS_S = np.array([phase.leaves_as_s for phase in PHASES], dtype=np.intp)
_ARRIVES_AS_S = np.array([phase.arrives_as_s for phase in PHASES], dtype=np.intp)
_TINY_S = 1e-9
_BLOCK = 8192  # of times looked up together: the work on so many stays in the processor's cache
_ABOVE_AND_BELOW = [np.arange(2).reshape(2, *[1] * axes) for axes in range(16)]


@dataclass(frozen=True)
class Prediction:
    """Travel times on a spherical Earth, NaN where the phase does not arrive."""

    time_s: Floats
    slowness_s_per_deg: Floats  # dT/dΔ, negative for a phase that comes the long way round
    depth_slope_s_per_km: Floats  # dT/dz
    branch_index: Indices

    @property
    def branch(self) -> list[str]:
        """The name of each arrival's branch, such as Pn for a first P."""
        return [PHASE_NAMES[index] for index in self.branch_index.ravel()]


class TravelTimes:
    """The tables of one model. `travel_times` makes them."""

    def __init__(self, model: VelocityModel, tables: Tables) -> None:
        self.model = model
        self.depths_km = tables.depth_km  # of the sources that are tabulated
        self._tables = tables
        self._inner_km, self._steps_km = tables.depth_km[1:-1], np.diff(tables.depth_km)
        self._surface_km_s = tables.source_velocity_km_s[0, _ARRIVES_AS_S]
        self._columns = np.ascontiguousarray(tables.pieces.T)
        self._source_slowness_squared = tables.source_velocity_km_s.ravel() ** -2.0
        self._km_per_deg = np.radians(RADIUS_KM - tables.depth_km)

    def predict(self, phase: str, distance_deg: ArrayLike, depth_km: ArrayLike) -> Prediction:
        """The earliest arrival of a phase; distances and depths broadcast against each other."""
        if phase not in PHASE_INDEX:
            raise ModelError(f"there are no travel times for {phase!r}")
        distance, depth = floats(distance_deg), floats(depth_km)
        if not np.all((distance >= 0) & (distance <= 180)):
            raise ModelError("distances must lie between 0° and 180°")
        if not np.all((depth >= 0) & (depth <= MAX_DEPTH_KM)):
            raise ModelError(f"depths must lie between 0 and {MAX_DEPTH_KM:g} km")
        index, pairs = np.asarray(PHASE_INDEX[phase]), np.broadcast(distance, depth)
        if pairs.size <= _BLOCK:
            return self.look_up(index, distance, depth)
        whole = [np.empty(pairs.size, dtype=kind) for kind in (float, float, float, np.intp)]
        for at in range(0, pairs.size, _BLOCK):
            block = slice(at, at + _BLOCK)
            part = self.look_up(index, *(np.asarray(values[block]) for values in pairs.iters))
            for column, values in zip(whole, vars(part).values(), strict=True):
                column[block] = values
        return Prediction(*(column.reshape(pairs.shape) for column in whole))

    def look_up(self, phase: Indices, distance_deg: Floats, depth_km: Floats) -> Prediction:
        """As `predict`, unchecked, for an array of indices into `PHASES`."""
        level = self._inner_km.searchsorted(depth_km, "right")
        step, down = self._steps_km[level], depth_km - self.depths_km[level]
        s = down / step
        # The depths above and below go in one pass, since few readings cost little but the calls.
        levels = level + _ABOVE_AND_BELOW[max(phase.ndim, distance_deg.ndim, level.ndim)]
        times, slownesses, slopes, branches = self._row(phase, distance_deg, levels)
        t0, t1, p0, p1 = times[0], times[1], slownesses[0], slownesses[1]
        q0, q1 = slopes[0], slopes[1]

        # The square of the time is a cubic in depth too, for the reason given in `envelope`.
        rise, left, right = (t1 * t1 - t0 * t0) / step, 2 * t0 * q0, 2 * t1 * q1
        b, c = 3 * rise - 2 * left - right, left + right - 2 * rise
        time = np.sqrt(np.maximum(t0 * t0 + down * (left + s * (b + s * c)), _TINY_S**2))
        slope = (left + s * (2 * b + 3 * s * c)) / (2 * time)
        slowness = (t0 * p0 * (1 - s) + t1 * p1 * s) / time

        # Where one branch overtakes another between the two depths the curve has a corner, and
        # the earlier tangent is right. Where a branch ends between them, the nearer one is.
        from_above, from_below = t0 + q0 * down, t1 + q1 * (down - step)
        broken = ~(np.abs(t1 - t0 - (q0 + q1) / 2 * step) <= np.abs(q1 - q0) * step / 2 + 0.02)
        tangent = broken | (q1 < q0)
        above = np.where(tangent & ~broken, from_above < from_below, s < 0.5)
        return Prediction(
            time_s=np.where(tangent, np.where(above, from_above, from_below), time),
            slowness_s_per_deg=np.where(tangent, np.where(above, p0, p1), slowness),
            depth_slope_s_per_km=np.where(tangent, np.where(above, q0, q1), slope),
            branch_index=np.where(above, branches[0], branches[1]).astype(np.intp),
        )

    def look_up_roughly(self, phase: Indices, distance_deg: Floats, depth_km: float) -> Floats:
        """Times alone, from the nearest tabulated depth: enough for a search, and much faster."""
        level = np.abs(self._tables.depth_km - depth_km).argmin()
        near, a, b, c, d = self._columns[:5].take(self._piece(phase, distance_deg, level), axis=1)
        x = distance_deg - near
        return floats(np.sqrt(np.maximum(a + x * (b + x * (c + x * d)), _TINY_S**2)))

    def surface_velocity_km_s(self, phase: Indices) -> Floats:
        """The velocity of each phase as it reaches a station."""
        return floats(self._surface_km_s[phase])

    def _piece(self, phase: Indices, distance: Floats, level: Indices | np.intp) -> Indices:
        key = (phase * self._tables.depth_km.size + level) * ROW_STRIDE_DEG + distance
        return np.asarray(self._tables.keys.searchsorted(key, "right") - 1)

    def _row(self, phase: Indices, distance: Floats, level: Indices) -> tuple[Floats, ...]:
        piece = self._piece(phase, distance, level)
        near, a, b, c, d, direction, branch = self._columns.take(piece, axis=1)
        x = distance - near
        time = np.sqrt(np.maximum(a + x * (b + x * (c + x * d)), _TINY_S**2))
        slowness = (b + x * (2 * c + 3 * x * d)) / (2 * time)
        total = self._source_slowness_squared[2 * level + _LEAVES_AS_S[phase]]
        vertical = np.sqrt(np.maximum(total - (slowness / self._km_per_deg[level]) ** 2, 0))
        return time, slowness, direction * vertical, branch


_loaded: dict[VelocityModel, TravelTimes] = {}
_building = threading.Lock()


def travel_times(
    model: VelocityModel | str = "iasp91", progress: Callable[[float], None] = lambda _: None
) -> TravelTimes:
    """The travel times of a model. The first use takes seconds; the tables are then kept on disk.

    >>> first = travel_times("iasp91").predict("P", [0.5, 5, 50], depth_km=10)
    >>> first.branch, first.time_s.round(1)
    (['Pg', 'Pn', 'P'], array([  9.7,  75.1, 534.3]))
    """
    if isinstance(model, str):
        model = VelocityModel(model)
    if model not in _loaded:
        with _building:
            if model not in _loaded:
                _loaded[model] = TravelTimes(model, _cached_tables(model, progress))
    return _loaded[model]


def travel_times_if_ready(model: VelocityModel) -> TravelTimes | None:
    """The travel times if they are in memory, for callers that must not wait."""
    return _loaded.get(model)


def _cached_tables(model: VelocityModel, progress: Callable[[float], None]) -> Tables:
    path = cache_folder() / "traveltimes" / f"{model.fingerprint}-{TABLE_VERSION}.npz"
    damage = (OSError, ValueError, TypeError, EOFError, zipfile.BadZipFile)
    with contextlib.suppress(*damage), path.open("rb") as file, np.load(file) as arrays:
        return Tables(**arrays)
    tables = tabulate(model, progress)
    with contextlib.suppress(OSError):  # without a cache, the next start is merely slower
        _save(tables, path)
    return tables


def _save(tables: Tables, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_suffix(f".{os.getpid()}.npz")
    np.savez(draft, **vars(tables))
    draft.replace(path)
