"""The response of an array to plane waves, and its limits."""

from dataclasses import dataclass

import numpy as np

from hypodesk import lazy
from hypodesk.earth.geodesy import Floats, east_north, floats, normalised

_SEMI_AXES_KM = np.array([6378.137, 6378.137, 6356.752314])
_HALF_POWER = 0.5
_SAMPLES_ACROSS_LOBE = 10
_MOST_SAMPLES = 700


def offsets_km(vectors: Floats) -> Floats:
    """Rows of km east and north of the middle of the elements.

    They are taken on the WGS84 ellipsoid: the sphere's 0.4% would shift the outer lobes visibly.
    """
    places = vectors / np.linalg.norm(vectors / _SEMI_AXES_KM, axis=1, keepdims=True)
    middle = places.mean(axis=0)
    return floats(
        (places - middle) @ np.transpose(east_north(normalised(middle / _SEMI_AXES_KM**2)))
    )


def wavenumber_response(offsets: Floats, wavenumber_rad_km: Floats) -> Floats:
    """Relative power on a square grid, as (north, east).

    The phase is a sum of an east and a north part, so the grid is one product of matrices.
    """
    east, north = (np.exp(1j * np.outer(wavenumber_rad_km, axis)) for axis in offsets.T)
    beam = north @ east.T
    return floats((beam.real**2 + beam.imag**2) / len(offsets) ** 2)


def band_response(
    offsets: Floats, slowness_s_per_km: Floats, low_hz: float, high_hz: float
) -> Floats:
    """The mean of the response over a band, on a square grid of slowness."""
    cycles = (
        (high_hz - low_hz) * np.abs(slowness_s_per_km).max() * np.hypot(*np.ptp(offsets, axis=0))
    )
    count = int(np.clip(2 * cycles, 8, 96)) if high_hz > low_hz else 1
    frequencies = low_hz + (high_hz - low_hz) * (np.arange(count) + 0.5) / count
    powers = (wavenumber_response(offsets, 2 * np.pi * f * slowness_s_per_km) for f in frequencies)
    return floats(sum(powers) / count)


@dataclass(frozen=True)
class ArrayLimits:
    """Wavenumbers in rad/km, or None where there is no such limit.

    `resolution` is the radius of the main lobe at half power, in its widest direction. `aliasing`
    is the nearest other place with half power, looked for as far as `searched`.
    """

    aperture_km: float
    spacing_km: float
    resolution: float | None
    aliasing: float | None
    searched: float


def array_limits(offsets: Floats) -> ArrayLimits:
    """For two or more elements that are not all at one site."""
    apart = np.linalg.norm(offsets[:, None] - offsets, axis=-1)
    aperture, nearest = float(apart.max()), np.where(apart > 0, apart, np.inf).min(axis=1)
    step = 2 * np.pi / aperture / _SAMPLES_ACROSS_LOBE
    half = int(min(3 * np.pi / np.median(nearest) / step, _MOST_SAMPLES / 2))
    axis = floats(np.arange(-half, half + 1) * step)
    strong = wavenumber_response(offsets, axis) >= _HALF_POWER
    lobes = lazy.load("scipy.ndimage").label(strong, np.ones((3, 3)))[0]
    radius = np.hypot(axis[:, None], axis)
    aliased = strong & (lobes != lobes[half, half]) & (radius <= axis[-1])
    resolution = _main_lobe(offsets, aperture)
    aliasing = None
    if aliased.any():
        row, column = np.unravel_index(np.where(aliased, radius, np.inf).argmin(), radius.shape)
        back = np.linspace(1 - step / radius[row, column], 1, 21)
        power = _along(offsets @ np.array([axis[column], axis[row]]), back)
        aliasing = float(radius[row, column] * back[(power >= _HALF_POWER - 1e-9).argmax()])
    return ArrayLimits(aperture, float(nearest.min()), resolution, aliasing, float(axis[-1]))


def _along(projected: Floats, wavenumber: Floats) -> Floats:
    return floats(np.abs(np.exp(1j * np.outer(wavenumber, projected)).mean(axis=1)) ** 2)


def _main_lobe(offsets: Floats, aperture_km: float) -> float | None:
    centred = offsets - offsets.mean(axis=0)
    narrow = np.linalg.svd(centred, full_matrices=False)[2][-1]
    widest = 0.0
    for angle in np.arctan2(*narrow) + np.radians(np.arange(0, 180, 7.5)):
        projected = centred @ np.array([np.sin(angle), np.cos(angle)])
        if projected.std() < 1e-3 * aperture_km:
            return None
        wavenumber = np.linspace(0, 4 / projected.std(), 81)
        power = _along(projected, wavenumber)
        if not (first := int((power < _HALF_POWER).argmax())):
            return None
        edge = np.interp(_HALF_POWER, power[[first, first - 1]], wavenumber[[first, first - 1]])
        widest = max(widest, float(edge))
    return widest
