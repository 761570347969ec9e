"""The slowness of what is in one window."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np

from hypodesk.earth.geodesy import KM_PER_DEG, Floats, floats
from hypodesk.methods.array.correlator import Correlator
from hypodesk.methods.array.fk import LEAST_SAMPLES, WindowSpectra, window_spectra
from hypodesk.methods.array.gathering import ArrayData
from hypodesk.methods.array.geometry import LEAST_ELEMENTS, Arms, ArrayError, find_arms
from hypodesk.methods.array.lags import PlaneWaveFit, fit_plane_wave, vertex
from hypodesk.methods.array.steering import Slowness, Uncertainty
from hypodesk.methods.location.readings import listing
from hypodesk.model import NS

Estimator = Literal["fk", "capon", "tap"]
LONGEST_WINDOW_S = 300.0

_Power = Callable[[Floats, Floats], Floats]
_NODES = {"fk": (121, 401), "capon": (121, 201), "tap": (71, 121)}  # the least and the most
_POOR_S_PER_DEG = 1.0


class NoSignalError(ArrayError):
    """The window holds nothing to measure."""


@dataclass(frozen=True, eq=False)
class Measurement:
    """`power` is on (north, east) slownesses, both along `axis`.

    The uncertainty is that of the measurement alone. Structure under the array biases it further.
    `relative_power` is the linear beam's at the peak, whatever the estimator.
    """

    slowness: Slowness
    uncertainty: Uncertainty
    relative_power: float
    estimator: Estimator
    axis: Floats
    power: Floats
    spectra: WindowSpectra
    fit: PlaneWaveFit
    warnings: tuple[str, ...]

    @property
    def backazimuth_deg(self) -> float | None:
        """None if the slowness cannot be told from zero, or the elements stand in a line."""
        unresolved = self.uncertainty.backazimuth_deg(self.slowness) > math.degrees(1)
        in_line = _is_line(self.spectra)
        return None if unresolved or in_line else self.slowness.backazimuth_deg


def measure_slowness(
    data: ArrayData,
    start_ns: int,
    end_ns: int,
    estimator: Estimator = "fk",
    limit_s_per_deg: float = 16.0,
    arms: Arms | None = None,
    order: int = 4,
) -> Measurement:
    """Search a disc of slownesses, then close in on the peak. `arms` and `order` are the TAP's."""
    first, count = data.span(start_ns, end_ns)
    if count > LONGEST_WINDOW_S * max(data.rate_hz, 20):
        raise ArrayError(
            f"A window of {count / data.rate_hz:.0f} s is too long to hold one arrival."
        )
    if count < LEAST_SAMPLES:
        raise ArrayError(f"A window of {(end_ns - start_ns) / NS:g} s is too short to measure.")
    cut = data.cut(first, count)
    whole = np.isfinite(cut).all(axis=1)
    if whole.sum() < LEAST_ELEMENTS:
        raise ArrayError("Fewer than three elements have samples throughout the window.")
    moving = np.asarray(whole & np.nan_to_num(cut).any(axis=1))
    if moving.sum() < LEAST_ELEMENTS:
        raise NoSignalError("The traces are flat in this window, so the direction is undefined.")
    absent = data.geometry[~moving].names
    data, arms = data[moving], arms and arms[moving]
    spectra = window_spectra(data, first, count)

    def search(power: _Power, kind: str) -> tuple[Slowness, Floats, Floats]:
        lobe = KM_PER_DEG / (spectra.rms_frequency_hz * max(data.geometry.aperture_km, 1e-3))
        nodes = int(np.clip(6 * limit_s_per_deg / lobe, *_NODES[kind])) | 1
        axis = floats(np.linspace(-limit_s_per_deg, limit_s_per_deg, nodes))
        values = power(axis, axis)
        return _peak(power, axis, values), axis, values

    if estimator == "tap":
        arms = arms or find_arms(data.geometry)
        correlator = Correlator(data, arms, first, count, order, 1.5 * limit_s_per_deg)
        slowness, axis, power = search(correlator.power, "tap")
    else:
        slowness, axis, power = search(spectra.fk, "fk")
    if estimator == "capon":
        slowness, axis, power = search(partial(spectra.capon, focus=slowness), "capon")
    relative = min(float(spectra.fk(floats([slowness.east]), floats([slowness.north]))[0, 0]), 1.0)
    length_s = count / data.rate_hz
    noise_s = _timing_bound_s(spectra, relative, length_s)
    fit = fit_plane_wave(data, first, count, slowness, 1 / spectra.rms_frequency_hz, noise_s)
    warnings = [f"{listing(absent)}: no signal throughout the window; left out."] if absent else []
    warnings += _cautions(spectra, slowness, fit.uncertainty, relative, length_s)
    if slowness.s_per_deg > 0.97 * limit_s_per_deg:
        warnings.append("The peak lies on the rim: raise the greatest slowness.")
    return Measurement(
        slowness, fit.uncertainty, relative, estimator, axis, power, spectra, fit, tuple(warnings)
    )


def _peak(power: _Power, axis: Floats, values: Floats) -> Slowness:
    inside = np.hypot(*np.meshgrid(axis, axis)) <= axis[-1]
    # Where nodes tie, as along the ridge of a line of elements, the least slowness is taken.
    leaning = values - 1e-5 * np.abs(values).max() * np.hypot(*np.meshgrid(axis, axis)) / axis[-1]
    row, column = np.unravel_index(np.where(inside, leaning, -np.inf).argmax(), values.shape)
    east, north, step = axis[column], axis[row], axis[1] - axis[0]
    offsets = floats(np.arange(-6, 7))
    for _ in range(2):
        step /= 4
        near = power(east + offsets * step, north + offsets * step)
        row, column = np.unravel_index(near.argmax(), near.shape)
        east += (vertex(near[None, row])[0] - 6) * step
        north += (vertex(near.T[None, column])[0] - 6) * step
    return Slowness(float(east), float(north))


def _timing_bound_s(spectra: WindowSpectra, relative: float, length_s: float) -> float:
    """The least error of an element's time that the incoherent power allows (Cramér–Rao)."""
    count = len(spectra.geometry)
    coherent = min(max((count * relative - 1) / (count - 1), 1e-3), 1.0)
    freedom = max(2 * spectra.bandwidth_hz * length_s, 1.0)
    return math.sqrt((1 - coherent) / coherent / freedom) / (2 * math.pi * spectra.rms_frequency_hz)


def _is_line(spectra: WindowSpectra) -> bool:
    points = spectra.geometry.offsets_km
    length, width = np.linalg.svd(points - points.mean(axis=0), compute_uv=False)
    return bool(width <= 0.01 * length)


def _cautions(
    spectra: WindowSpectra, slowness: Slowness, error: Uncertainty, relative: float, length_s: float
) -> list[str]:
    geometry, found = spectra.geometry, []
    if _is_line(spectra):
        return ["The elements stand in a line, so the direction is undefined."]
    if error.backazimuth_deg(slowness) > math.degrees(1) or slowness.backazimuth_deg is None:
        found.append("The wave reaches all elements together, so its direction is undefined.")
    if relative < min(0.25 + 1.5 / len(geometry), 0.75):
        found.append(f"The beam holds only {relative:.0%} of the power: this may be noise.")
    lobe = KM_PER_DEG / (spectra.rms_frequency_hz * geometry.aperture_km)
    if lobe > 15 or error.slowness_s_per_deg(slowness) > _POOR_S_PER_DEG:
        found.append(f"An aperture of {geometry.aperture_km:.2g} km resolves this wave poorly.")
    crossing_s = geometry.aperture_km * slowness.s_per_deg / KM_PER_DEG
    if crossing_s > length_s / 2:
        found.append(f"The wave takes {crossing_s:.1f} s to cross the array: lengthen the window.")
    if geometry.aperture_km > 500:
        found.append("The array is too wide for a wavefront to be plane across it.")
    return found
