"""A network as the scores see it, and the event that it is judged by."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hypodesk import lazy
from hypodesk.earth.geodesy import RADIUS_KM, Floats, floats, geocentric_vector
from hypodesk.earth.tabulate import MAX_DEPTH_KM
from hypodesk.errors import HypodeskError
from hypodesk.model.parameters import parameter

Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]

DEFAULT_NOISE_NM = 10.0
MOST_STATIONS = 40_962


class DesignError(HypodeskError):
    """A layout that cannot be made, or a search that has nowhere to look."""


@dataclass(frozen=True)
class Scenario:
    magnitude: float | None = parameter(
        4.0,
        "Magnitude",
        help="Errors come from the stations that detect this; with none, from all within 100°",
        minimum=-3,
        maximum=9,
    )
    depth_km: float = parameter(
        10.0,
        "Depth",
        help="The event's",
        unit="km",
        minimum=0,
        maximum=MAX_DEPTH_KM,
        flag="--depth",
    )
    depth_known: bool = parameter(
        False, "The depth is known", help="Locate with the depth held at its true value"
    )
    seen_by: int = parameter(
        4, "Seen by", help="How many must detect an event", unit="stations", minimum=1, maximum=50
    )
    timing_s: float = parameter(
        0.2,
        "Timing error",
        help="Of P at weight 1, and twice this for S: a standard deviation for the expected "
        "errors, and the limit for the guaranteed one",
        unit="s",
        minimum=0.001,
        maximum=30,
    )
    s_within_km: float = parameter(
        300.0, "S is read to", help="Beyond it, P alone", unit="km", minimum=0, maximum=10_000
    )
    snr: float = parameter(
        1.5, "Signal to noise", help="The least ratio for a detection", minimum=1, maximum=100
    )
    period_s: float = parameter(
        1.0, "Period", help="Of distant P waves", unit="s", minimum=0.1, maximum=10
    )
    nearest: int = parameter(
        100,
        "Locate with",
        help="Only this many of the nearest stations take part in a location",
        unit="nearest",
        minimum=4,
        maximum=3000,
    )


@dataclass(frozen=True, eq=False)
class Network:
    """Geocentric unit vectors, noise in nm peak to peak, and weights that divide the variance."""

    vectors: Floats
    noise_nm: Floats
    weight: Floats

    @classmethod
    def of(
        cls, vectors: Floats, noise_nm: ArrayLike = DEFAULT_NOISE_NM, weight: ArrayLike = 1.0
    ) -> Self:
        ones = np.ones(len(vectors))
        return cls(vectors, ones * floats(noise_nm), ones * floats(weight))

    @classmethod
    def at(cls, latitude: ArrayLike, longitude: ArrayLike, **qualities: ArrayLike) -> Self:
        return cls.of(geocentric_vector(latitude, longitude), **qualities)

    def __len__(self) -> int:
        return len(self.vectors)

    def __getitem__(self, rows: Indices | Mask | slice) -> "Network":
        return Network(self.vectors[rows], self.noise_nm[rows], self.weight[rows])

    def __add__(self, other: "Network") -> "Network":
        return Network(
            np.vstack([self.vectors, other.vectors]),
            np.append(self.noise_nm, other.noise_nm),
            np.append(self.weight, other.weight),
        )

    @cached_property
    def _tree(self) -> Any:
        return lazy.load("scipy.spatial").cKDTree(self.vectors, balanced_tree=False)

    def nearest(self, points: Floats, count: int) -> tuple[Floats, Indices]:
        """The chords to the stations nearest to each point, in order, and their indices."""
        chord, index = self._tree.query(points, count)
        return chord.reshape(len(points), count), index.reshape(len(points), count)


def arc_km(chord: ArrayLike) -> Floats:
    """The distance along the ground between unit vectors that are a chord apart."""
    return floats(2 * RADIUS_KM * np.arcsin(np.minimum(floats(chord) / 2, 1)))


def apart_km(one: Floats, other: Floats) -> Floats:
    return arc_km(np.linalg.norm(one - other, axis=-1))
