"""How far each reading is trusted, and how outliers lose their say."""

from collections.abc import Callable

import numpy as np

from hypodesk.earth.envelope import Indices
from hypodesk.earth.geodesy import KM_PER_DEG, Floats
from hypodesk.earth.phases import PHASES
from hypodesk.methods.location.readings import Readings

# The cost of residuals in units of their sigma, and the weights that go down its gradient.
Loss = Callable[[Floats], tuple[Floats, Floats]]

OUTLIER_SIGMAS = 5.0

_SPREAD = np.array([phase.spread for phase in PHASES])
_READING_SIGMA_S = 0.1
_READING_SIGMAS_S = _READING_SIGMA_S * _SPREAD
# A one-dimensional model's error for first P grows along the path through the crust and the upper
# mantle, peaks among the triplications, and falls for rays that turn in the smooth lower mantle.
_PATH_DEG = np.array([0.0, 1.0, 2.0, 5.0, 15.0, 22.0, 28.0, 90.0, 105.0])
_MODEL_SIGMA_S = np.array([0.02, 0.4, 0.7, 1.1, 1.6, 1.4, 0.9, 0.9, 1.3])


def model_sigma_s(phase: Indices, distance_deg: Floats, depth_km: Floats) -> Floats:
    path = np.hypot(distance_deg, depth_km[:, None] / KM_PER_DEG)
    return np.asarray(_SPREAD[phase] * np.interp(path, _PATH_DEG, _MODEL_SIGMA_S))


def time_sigma_s(readings: Readings, phase: Indices, model_s: Floats, excess: float) -> Floats:
    """The standard deviation of each time.

    A stated uncertainty is taken at its word, and a pick without one gets the usual errors of
    reading and model. `excess` model errors are added to all once the residuals demand it.
    """
    stated = np.isfinite(readings.uncertainty_s)
    reading = np.where(stated, readings.uncertainty_s, _READING_SIGMAS_S[phase])
    share = (excess if excess >= 1 else np.where(stated, excess, 1.0)) * readings.uncalibrated
    return np.asarray(np.hypot(reading, share * model_s) * readings.doubt)


def excess_model_error(
    residual_s: Floats, readings: Readings, model_s: Floats, unknowns: int
) -> float:
    """The least multiple of the model's usual error that explains the typical residual.

    The `unknowns` best-fitting readings are left out, since any location can be made to fit them.
    So are those whose residual is NaN.
    """
    freedom = np.count_nonzero(np.isfinite(residual_s)) - unknowns
    if freedom < 1:
        return 0.0
    # The median of |z| is 0.67; the margin is what chance does to a median of so few.
    typical = 0.6745 * (1 + 1.5 / freedom**0.5)
    stated = np.where(np.isnan(readings.uncertainty_s), _READING_SIGMA_S, readings.uncertainty_s)
    needed = ((residual_s / typical) ** 2 * readings.quality - stated**2) / model_s**2
    return float(np.sqrt(max(np.sort(needed)[unknowns + (freedom - 1) // 2], 0)))


def median(values: Floats) -> float:
    """As NumPy's, which spends far longer on its options than on a few dozen values.

    >>> median(np.array([9.0, 1.0, 2.0])), median(np.array([9.0, 1.0, 2.0, 3.0]))
    (2.0, 2.5)
    """
    ordered, middle = np.sort(values), values.size // 2
    return float(ordered[middle] + ordered[-1 - middle]) / 2


def cauchy(z: Floats) -> tuple[Floats, Floats]:
    """A loss whose pull never vanishes, to bring a far trial source in."""
    growth = 1 + z * z / 2
    return np.log(growth), 1 / growth


def rejecting(z: Floats) -> tuple[Floats, Floats]:
    """Least squares for ordinary residuals, fading smoothly to no weight at `OUTLIER_SIGMAS`.

    >>> rejecting(np.array([0.0, 2.0, 4.0, 9.0]))[1].round(2)
    array([1.  , 0.95, 0.35, 0.  ])
    """
    squared = np.minimum(z * z, OUTLIER_SIGMAS**2)
    u = (squared / OUTLIER_SIGMAS**2) ** 2
    return squared * (0.5 - u / 3 + u * u / 10), (1 - u) ** 2
