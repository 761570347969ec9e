"""The Nth-root time-averaged product for many steerings at once."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from hypodesk.earth.geodesy import KM_PER_DEG, Floats, floats
from hypodesk.methods.array.beams import shift_kernels, shifted
from hypodesk.methods.array.gathering import ArrayData, Matrix
from hypodesk.methods.array.geometry import Arms, ArrayError, Mask
from hypodesk.methods.array.stacks import signed_power
from hypodesk.methods.array.steering import delays_s

_PHASES = 8  # delays are rounded to this share of a sample
_SAMPLES_AT_ONCE = 2**16


class Correlator:
    """A stretch of data, with its roots taken once at every eighth of a sample.

    Steering is then only indexing. It holds for slownesses up to `limit_s_per_deg`.
    """

    def __init__(
        self,
        data: ArrayData,
        arms: Arms,
        first: int,
        count: int,
        order: int,
        limit_s_per_deg: float,
    ) -> None:
        if not (arms.red.any() and arms.blue.any()):
            raise ArrayError("A product needs an element in use on each of the two arms.")
        geometry = data.geometry
        longest_s = (
            np.hypot(geometry.east_km, geometry.north_km).max() * limit_s_per_deg / KM_PER_DEG
        )
        if data.surface_km_s:
            longest_s += np.abs(geometry.up_km).max() / data.surface_km_s
        self._data, self._arms, self._order, self._count = data, arms, order, count
        self._margin = math.ceil(longest_s * data.rate_hz) + 1
        kernels = shift_kernels(floats(np.arange(_PHASES) / _PHASES))
        stretch = (first - self._margin, count + 2 * self._margin)
        table = np.array([[shifted(row, *stretch, k) for k in kernels] for row in data.samples])
        live = np.isfinite(table)
        table[~live] = 0
        # Products come in units of `scale` squared, so that single precision holds them.
        self.scale = float(np.abs(table).max()) or 1.0
        roots = signed_power(table / np.float32(self.scale), 1 / order)
        self._roots = sliding_window_view(roots, count, axis=2)
        self._live = None if live.all() else sliding_window_view(live, count, axis=2)
        self.mean_square = float(
            np.mean((table[:, 0, self._margin : -self._margin] / self.scale) ** 2)
        )

    def products(self, east: ArrayLike, north: ArrayLike) -> Iterator[Matrix]:
        """ΣR times ΣB, as (steerings, samples), a few steerings at a time."""
        data = self._data
        delays = delays_s(data.geometry, np.ravel(east), np.ravel(north), data.surface_km_s)
        steps = np.rint((delays * data.rate_hz + self._margin) * _PHASES).astype(np.intp)
        steps = np.clip(steps, 0, 2 * self._margin * _PHASES)
        at_once = max(_SAMPLES_AT_ONCE // self._count, 1)
        for at in range(0, len(steps), at_once):
            own = steps[at : at + at_once]
            yield self._partial_sum(own, self._arms.red) * self._partial_sum(own, self._arms.blue)

    def power(self, east: Floats, north: Floats) -> Floats:
        """The mean product on (north, east) slownesses, over the elements' mean square."""
        means = np.concatenate(
            [part.mean(axis=1) for part in self.products(*np.meshgrid(east, north))]
        )
        return floats(means.reshape(north.size, east.size) / (self.mean_square or 1))

    def _partial_sum(self, steps: np.ndarray, members: Mask) -> Matrix:
        whole, phase = np.divmod(steps, _PHASES)
        total = np.zeros((len(steps), self._count), dtype=np.float32)
        heard = np.float32(members.sum()) if self._live is None else np.zeros_like(total)
        for element in np.flatnonzero(members):
            place = (element, phase[:, element], whole[:, element])
            total += self._roots[place]
            if self._live is not None:
                heard += self._live[place]
        return np.asarray(signed_power(total / np.maximum(heard, 1), self._order), dtype=np.float32)
