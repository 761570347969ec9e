"""Spherically symmetric velocity models."""

import hashlib
import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from hypodesk.earth.geodesy import RADIUS_KM
from hypodesk.errors import HypodeskError

BUILT_IN_MODELS = ("iasp91", "ak135", "herrin")


class ModelError(HypodeskError):
    """A velocity model that is not physical, or that no travel times can be computed for."""


@dataclass(frozen=True)
class VelocityModel:
    """A built-in model by its name alone, or velocities at depths.

    Velocity is linear between the depths, and a depth given twice is a discontinuity. A model
    that stops short of the centre is continued: its last velocities reach 120 km (at least 50 km
    below its last depth), and iasp91 lies under that.
    """

    name: str
    depth_km: tuple[float, ...] = ()
    vp_km_s: tuple[float, ...] = ()
    vs_km_s: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        if not len(self.depth_km) == len(self.vp_km_s) == len(self.vs_km_s):
            raise ModelError("every depth needs one Vp and one Vs")
        if not self.depth_km:
            if self.name not in BUILT_IN_MODELS:
                known = ", ".join(BUILT_IN_MODELS)
                raise ModelError(f"no velocity model is called {self.name!r}; there are {known}")
            return
        if self.depth_km[0] != 0:
            raise ModelError(f"the model starts at {self.depth_km[0]:g} km; it must start at 0")
        for above, below in pairwise(self.depth_km):
            if not above <= below <= RADIUS_KM + 1:
                raise ModelError(f"depth {below:g} km cannot follow {above:g} km")
        for depth, vp, vs in zip(self.depth_km, self.vp_km_s, self.vs_km_s, strict=True):
            if not 0.1 <= vp <= 20:
                raise ModelError(f"Vp at {depth:g} km is {vp:g}; it must be in km/s")
            if not (0 < vs < vp or (vs == 0 and depth > 1000)):
                raise ModelError(f"Vs at {depth:g} km is {vs:g}; it must lie between 0 and Vp")

    @property
    def is_built_in(self) -> bool:
        return not self.depth_km

    @property
    def fingerprint(self) -> str:
        """The same for two models exactly when their travel times are."""
        if self.is_built_in:
            return self.name
        numbers = [float(value) for value in (*self.depth_km, *self.vp_km_s, *self.vs_km_s)]
        return hashlib.sha256(repr(numbers).encode()).hexdigest()[:16]


def layered_model(
    name: str, top_km: Sequence[float], vp_km_s: Sequence[float], vs_km_s: Sequence[float]
) -> VelocityModel:
    """Layers of constant velocity, each given by the depth of its top.

    Depths count from sea level; what lies above it is left to the elevation correction.

    >>> layered_model("crust", [0, 30], [6.0, 8.0], [3.5, 4.6]).vp_km_s
    (6.0, 6.0, 8.0)
    """
    nodes: list[tuple[float, float, float]] = []
    bottoms = [*top_km[1:], math.inf]
    for top, bottom, vp, vs in zip(top_km, bottoms, vp_km_s, vs_km_s, strict=True):
        if not bottom > top:
            raise ModelError(f"depth {bottom:g} km cannot follow {top:g} km")
        if bottom > 0:
            nodes.append((max(float(top), 0.0), float(vp), float(vs)))
            if bottom < math.inf:
                nodes.append((float(bottom), float(vp), float(vs)))
    if not nodes:
        raise ModelError("the model has no layers")
    return VelocityModel(name, *zip(*nodes, strict=True))
