"""Power over slowness in the frequency domain: FK, Capon's estimator and the array's response."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from hypodesk.earth.geodesy import KM_PER_DEG, Floats, floats
from hypodesk.methods.array.gathering import ArrayData, Matrix
from hypodesk.methods.array.geometry import ArrayError, Geometry
from hypodesk.methods.array.steering import Slowness, delays_s

Spectra = NDArray[np.complex64]

LEAST_SAMPLES = 8  # in a window
_TAPERED = 0.11  # of a window, at each end
_LOADING = 0.05  # white noise added to Capon's matrix, as a share of an element's power
_WINDOWS_AT_ONCE, _NODES_AT_ONCE = 128, 512  # so that their beams stay in the processor's cache


def taper(count: int) -> Matrix:
    ramp = max(int(count * _TAPERED + 0.5) - 1, 1)
    edge = np.minimum(np.arange(count), np.arange(count)[::-1])
    return np.asarray(0.5 - 0.5 * np.cos(np.pi * np.minimum(edge / ramp, 1)), dtype=np.float32)


def _transform(windows: Matrix, data: ArrayData) -> tuple[Floats, Spectra]:
    """The frequencies of the band, and the spectra with frequency first."""
    count = windows.shape[-1]
    size = 1 << max(count - 1, 1).bit_length()
    low, high = (int(corner * size / data.rate_hz + 0.5) for corner in data.band_hz)
    bins = np.arange(max(low, 1), min(high, size // 2 - 1) + 1)
    if not bins.size or count < LEAST_SAMPLES:
        raise ArrayError(f"A window of {count / data.rate_hz:g} s is too short for {data.band}.")
    level = np.nan_to_num(windows - windows.mean(axis=-1, keepdims=True))
    spectra = np.moveaxis(np.fft.rfft(level * taper(count), size)[..., bins], -1, 0)
    # Scaled, because ground motion in metres would underflow when squared.
    spectra = spectra / (np.abs(spectra).max() or 1)
    return floats(bins * data.rate_hz / size), np.ascontiguousarray(spectra, dtype=np.complex64)


def _phasors(cycles: Floats) -> Spectra:
    angle = (2 * np.pi * cycles).astype(np.float32)
    result = np.empty(angle.shape, dtype=np.complex64)
    result.real, result.imag = np.cos(angle), np.sin(angle)
    return result


@dataclass(frozen=True, eq=False)
class WindowSpectra:
    """One window's spectra, as (frequencies, elements).

    Each kind of power is given on (north, east) slownesses, and is 1 for a perfect plane wave.
    """

    geometry: Geometry
    frequency_hz: Floats
    values: Spectra
    surface_km_s: float | None = None

    @property
    def rms_frequency_hz(self) -> float:
        return float(np.average(self.frequency_hz**2, weights=self._power) ** 0.5)

    @property
    def bandwidth_hz(self) -> float:
        """The width of the flat spectrum that has as many degrees of freedom."""
        step = np.diff(self.frequency_hz)[0] if self.frequency_hz.size > 1 else self.frequency_hz[0]
        return float(step * self._power.sum() ** 2 / (self._power**2).sum())

    @property
    def _power(self) -> Floats:
        return floats((np.abs(self.values) ** 2).sum(axis=1))

    def fk(self, east: Floats, north: Floats) -> Floats:
        """The beam's power over the mean of the elements'."""
        power = np.zeros((north.size, east.size))
        for along_north, along_east, values in zip(
            *self._steering(east, north), self.values, strict=True
        ):
            beam = (along_north * values) @ along_east
            power += beam.real**2 + beam.imag**2
        return floats(power / (len(self.geometry) * self._power.sum()))

    def capon(self, east: Floats, north: Floats, focus: Slowness) -> Floats:
        """Capon's (1969) minimum-variance power.

        One window gives a matrix of rank one, so each frequency borrows its neighbours, turned to
        its own phases for a wave of the slowness `focus`, and the diagonal is loaded.
        """
        count, frequency = len(self.geometry), self.frequency_hz
        delays = delays_s(self.geometry, focus.east, focus.north, self.surface_km_s)
        power = np.zeros((north.size, east.size))
        for place, (along_north, along_east) in enumerate(
            zip(*self._steering(east, north), strict=True)
        ):
            near = slice(max(place - 2, 0), place + 3)
            looks = self.values[near] * _phasors(
                np.outer(frequency[near] - frequency[place], delays)
            )
            _, sizes, vectors = np.linalg.svd(looks, full_matrices=False)
            if not sizes.any():
                continue
            shares = floats(sizes) ** 2 / (floats(sizes) ** 2).sum()
            noise = _LOADING / count
            beams = (along_north * vectors[:, None]) @ along_east
            inside = np.tensordot(shares / (shares + noise), beams.real**2 + beams.imag**2, 1)
            power += self._power[place] * noise / np.maximum(1 - inside / count, 1e-6)
        return floats(power / (self._power.sum() * (1 + _LOADING / count)))

    def response(self, east: Floats, north: Floats, wave: Slowness) -> Floats:
        """What `fk` would give for a perfect plane wave with this window's spectrum."""
        delays = delays_s(self.geometry, wave.east, wave.north, self.surface_km_s)
        values = np.sqrt(self._power)[:, None] * _phasors(-np.outer(self.frequency_hz, delays))
        return replace(self, values=values.astype(np.complex64)).fk(east, north)

    def _steering(self, east: Floats, north: Floats) -> tuple[Spectra, Spectra]:
        """A plane wave's phases factor into north and east, so a grid is one matrix product.

        Elevation does not factor. Its delay is that at the middle of the grid, which is exact
        once a search has closed in on its peak.
        """
        geometry, frequency = self.geometry, self.frequency_hz[:, None, None]
        middle = (geometry, east.mean(), north.mean())
        rise = delays_s(*middle, self.surface_km_s) - delays_s(*middle)
        return (
            _phasors(frequency * (rise - np.outer(north, geometry.north_km) / KM_PER_DEG)),
            _phasors(frequency * -np.outer(geometry.east_km, east) / KM_PER_DEG),
        )


def window_spectra(data: ArrayData, first: int, count: int) -> WindowSpectra:
    return WindowSpectra(
        data.geometry, *_transform(data.cut(first, count), data), data.surface_km_s
    )


@dataclass(frozen=True, eq=False)
class SlidingPeaks:
    """The best node of the grid in each window. A window without signal has NaN slownesses."""

    start_ns: NDArray[np.int64]
    east_s_per_deg: Floats
    north_s_per_deg: Floats
    relative_power: Floats

    @property
    def slowness_s_per_deg(self) -> Floats:
        return floats(np.hypot(self.east_s_per_deg, self.north_s_per_deg))

    @property
    def backazimuth_deg(self) -> Floats:
        """NaN where the direction is undefined."""
        angle = np.degrees(np.arctan2(self.east_s_per_deg, self.north_s_per_deg)) % 360 % 360
        return np.where(self.slowness_s_per_deg > 1e-9, angle, np.nan)


def sliding_fk(
    data: ArrayData,
    length_s: float,
    step_s: float,
    limit_s_per_deg: float = 16.0,
    nodes: int = 101,
    windows: slice = slice(None),
) -> SlidingPeaks:
    """FK in windows along the data, on a square grid of `nodes` a side.

    No window depends on another, so a long record can be shared out by `windows`. An element is
    left out of the windows in which it has a gap.
    """
    count, step = round(length_s * data.rate_hz), max(round(step_s * data.rate_hz), 1)
    starts = np.arange(0, data.samples.shape[1] - count + 1, step)[windows]
    axis = np.linspace(-limit_s_per_deg, limit_s_per_deg, nodes)
    east, north = (values.ravel() for values in np.meshgrid(axis, axis))
    delays = delays_s(data.geometry, east, north, data.surface_km_s)
    best, relative = np.zeros(starts.size, dtype=np.intp), np.zeros(starts.size)
    for at in range(0, starts.size, _WINDOWS_AT_ONCE):
        part = slice(at, at + _WINDOWS_AT_ONCE)
        cuts = sliding_window_view(data.samples, count, axis=1)[:, starts[part]]
        frequency, spectra = _transform(cuts, data)
        power = _grid_power(frequency, spectra, delays)
        each = (np.abs(spectra) ** 2).sum(axis=0)
        total = each.sum(axis=0) * (each > 0).sum(axis=0)
        best[part], relative[part] = (
            power.argmax(axis=0),
            power.max(axis=0) / np.where(total, total, 1),
        )
    times = np.array([data.time_ns(start) for start in starts.tolist()], dtype=np.int64)
    found = (np.where(relative > 0, values[best], np.nan) for values in (east, north))
    return SlidingPeaks(times, next(found), next(found), relative)


def _grid_power(frequency_hz: Floats, spectra: Spectra, delays: Floats) -> Matrix:
    """(nodes, windows), by one matrix product a frequency."""
    power = np.empty((len(delays), spectra.shape[2]), dtype=np.float32)
    step_hz = frequency_hz[1] - frequency_hz[0] if frequency_hz.size > 1 else 0.0
    for at in range(0, len(delays), _NODES_AT_ONCE):
        own = delays[at : at + _NODES_AT_ONCE]
        steering, turn = _phasors(own * frequency_hz[0]), _phasors(own * step_hz)
        beams = np.empty((len(own), spectra.shape[2]), dtype=np.complex64)
        parts = beams.view(np.float32)
        squares = np.zeros_like(parts)
        for values in spectra:
            np.matmul(steering, values, out=beams)
            squares += np.square(parts, out=parts)
            steering *= turn
        power[at : at + len(own)] = squares[:, ::2] + squares[:, 1::2]
    return power
