"""Distance from apparent velocity by Herrin's (1968) table, and by a polynomial through it.

After Arora, Ram Datt and Basu (1974). Both are for P from a surface focus, at 20° to 100°.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial
from numpy.typing import ArrayLike

from hypodesk.earth.geodesy import Floats, floats
from hypodesk.methods.array.geometry import ArrayError
from hypodesk_resources import resource

RANGES_DEG = ((20, 28), (28, 88), (88, 100))
HIGHEST_ORDER = 12

# The paper's Table 2, by order: mean and deviation in each range, in V and then in 1/V.
_PRINTED = (
    (-5.51, 2.19, 1.37, 3.50, -3.37, 2.00, 3.17, 8.01, -1.08, 0.88, 2.86, 2.77),
    (-0.41, 4.62, -0.14, 1.68, 0.66, 2.72, -0.71, 4.36, 0.03, 1.74, 0.01, 2.53),
    (-0.28, 4.76, -0.14, 1.64, 0.58, 2.67, -0.98, 2.24, -0.17, 1.39, 1.22, 2.78),
    (-0.91, 1.89, 0.15, 0.96, -0.25, 1.33, -0.07, 2.60, -0.11, 0.84, 0.39, 2.40),
    (-0.80, 1.65, 0.13, 0.90, -0.22, 1.57, -0.57, 1.23, 0.06, 0.85, -0.04, 2.02),
    (-0.29, 2.01, 0.05, 0.53, -0.11, 1.02, -0.59, 1.29, 0.06, 0.85, -0.06, 2.00),
    (-0.47, 1.55, 0.05, 0.62, -0.01, 0.87, -0.19, 1.77, 0.04, 0.52, -0.17, 1.55),
    (-0.48, 1.32, 0.07, 0.62, -0.07, 0.96, -0.28, 0.85, 0.06, 0.48, -0.17, 1.18),
    (-0.29, 1.10, 0.02, 0.42, 0.05, 0.73, -0.28, 0.85, 0.06, 0.48, -0.17, 1.18),
    (-0.25, 1.16, 0.03, 0.39, 0.14, 0.75, -0.19, 1.12, 0.05, 0.41, -0.13, 1.07),
    (-0.04, 1.06, 2.17, 2.42, 12.90, 1.27, 1.26, 1.14, 0.27, 0.35, 0.01, 0.83),
    (0.90, 0.96, 14.38, 17.53, 96.40, 9.29, 23.96, 14.32, 3.74, 3.32, 0.23, 0.91),
)


@dataclass(frozen=True, eq=False)
class HerrinTable:
    distance_deg: Floats
    velocity_km_s: Floats


@cache
def herrin_table() -> HerrinTable:
    columns = np.loadtxt(resource("herrin_1968_velocity.csv"), delimiter=",", skiprows=1).T
    return HerrinTable(columns[0], columns[1])


def _require_in_table(velocity_km_s: float) -> None:
    low, high = herrin_table().velocity_km_s[[0, -1]]
    if not low <= velocity_km_s <= high:
        raise ArrayError(
            f"{velocity_km_s:.4g} km/s is outside Herrin's table, {low:.2f} to {high:.2f} km/s "
            "(20° to 100°)."
        )


def herrin_distance_deg(velocity_km_s: float) -> float:
    """
    >>> round(herrin_distance_deg(14.6695), 2)
    50.0
    """
    _require_in_table(velocity_km_s)
    table = herrin_table()
    velocity, first = np.unique(table.velocity_km_s, return_index=True)
    return float(np.interp(velocity_km_s, velocity, table.distance_deg[first]))


@dataclass(frozen=True)
class Departure:
    """True less computed distance over a range, in degrees."""

    mean: float
    deviation: float


@dataclass(frozen=True, eq=False)
class DistancePolynomial:
    """Fitted in a scaled basis: the paper's own coefficients are rounded too far to be used."""

    order: int
    inverse: bool
    series: Chebyshev

    def __call__(self, velocity_km_s: ArrayLike) -> Floats:
        velocity = floats(velocity_km_s)
        return floats(self.series(1 / velocity if self.inverse else velocity))

    def distance_deg(self, velocity_km_s: float) -> float:
        """Refuses a velocity outside the table, where a polynomial means nothing."""
        _require_in_table(velocity_km_s)
        return float(self(velocity_km_s))

    @property
    def coefficients(self) -> Floats:
        """Of plain powers of V or 1/V, from the constant up."""
        return floats(self.series.convert(kind=Polynomial).coef)

    @property
    def residual_deg(self) -> Floats:
        return herrin_table().distance_deg - self(herrin_table().velocity_km_s)

    @property
    def departures(self) -> list[Departure]:
        """In each of `RANGES_DEG`, ends included."""
        distance = herrin_table().distance_deg
        parts = (self.residual_deg[(distance >= a) & (distance <= b)] for a, b in RANGES_DEG)
        return [Departure(float(part.mean()), float(part.std(ddof=1))) for part in parts]

    @property
    def printed_departures(self) -> list[Departure]:
        """The same as the paper has them. From order 10 on they carry its round-off."""
        row = _PRINTED[self.order - 1][6 * self.inverse :]
        return [Departure(row[place], row[place + 1]) for place in (0, 2, 4)]


@cache
def distance_polynomial(order: int = 7, inverse: bool = False) -> DistancePolynomial:
    """
    >>> round(distance_polynomial().distance_deg(14.6695))
    50
    """
    if not 1 <= order <= HIGHEST_ORDER:
        raise ArrayError(f"The order must be between 1 and {HIGHEST_ORDER}.")
    table = herrin_table()
    variable = 1 / table.velocity_km_s if inverse else table.velocity_km_s
    return DistancePolynomial(order, inverse, Chebyshev.fit(variable, table.distance_deg, order))
