"""Travel times for a search: planes over small cells, at a fifth of the cost of the tables."""

from functools import lru_cache

import numpy as np

from hypodesk.earth.envelope import Indices
from hypodesk.earth.geodesy import Floats
from hypodesk.earth.phases import PHASES
from hypodesk.earth.traveltimes import Prediction, TravelTimes
from hypodesk.methods.location.stand_ins import arrival_or_stand_in

_COLUMNS = 384
# Even steps in the fourth root of the distance: 0.8 km wide at 11 km, 0.4° wide at 25°.
_COLUMNS_PER_ROOT = (_COLUMNS - 1e-6) / 180**0.25
_MIDDLES_DEG = ((np.arange(_COLUMNS) + 0.5) / _COLUMNS_PER_ROOT) ** 4


class Sketch:
    """Each cell holds the tangent plane at its middle, worked out when it is first looked into.

    A phase that does not arrive there has its stand-in's. Times are mostly within 0.01 s of the
    tables', and a few tenths where one branch overtakes another.
    """

    def __init__(self, tables: TravelTimes) -> None:
        self._tables, self._bounds_km = tables, tables.depths_km[1:-1]
        self._middles_km = (tables.depths_km[:-1] + tables.depths_km[1:]) / 2
        self._shape = (len(PHASES), self._middles_km.size, _COLUMNS)
        self._planes = np.zeros((np.prod(self._shape), 3))
        self._missing = np.ones(len(self._planes), dtype=bool)

    def look_up(self, phase: Indices, distance_deg: Floats, depth_km: Floats) -> Prediction:
        """As `TravelTimes.look_up`, but that each branch is called by the name that was asked."""
        row = phase * self._shape[1] + self._bounds_km.searchsorted(depth_km)
        cell = (np.sqrt(np.sqrt(distance_deg)) * _COLUMNS_PER_ROOT).astype(np.intp)
        cell += row * _COLUMNS
        if np.count_nonzero(missing := self._missing.take(cell)):
            self._fill(np.unique(cell[missing]))
        planes = self._planes.take(cell, axis=0)
        slowness, slope = planes[..., 1], planes[..., 2]
        time = planes[..., 0] + slowness * distance_deg + slope * depth_km
        branch = np.empty_like(cell)
        branch[...] = phase
        return Prediction(time, slowness, slope, branch)

    def _fill(self, cells: Indices) -> None:
        phase, level, column = np.unravel_index(cells, self._shape)
        distance, depth = _MIDDLES_DEG[column], self._middles_km[level]
        _, at = arrival_or_stand_in(
            lambda taken: self._tables.look_up(taken, distance, depth), phase, distance
        )
        slowness, slope = at.slowness_s_per_deg, at.depth_slope_s_per_km
        start = at.time_s - slowness * distance - slope * depth
        self._planes[cells] = np.column_stack([start, slowness, slope])
        self._missing[cells] = False  # last, since another thread may be looking


@lru_cache(maxsize=8)
def sketch_of(tables: TravelTimes) -> Sketch:
    return Sketch(tables)
