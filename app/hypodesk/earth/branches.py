"""Every branch of direct P, where the tables keep only the earliest; and the leg above a source."""

import threading
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from hypodesk import lazy
from hypodesk.earth.geodesy import RADIUS_KM, Floats, floats
from hypodesk.earth.taup import nodes_of, taup_model
from hypodesk.earth.velocity import VelocityModel

_TRACING = threading.Lock()


@dataclass(frozen=True, eq=False)
class Rays:
    """Rays in order of falling slowness. Distance runs back on itself in a triplication."""

    slowness_s_per_deg: Floats
    distance_deg: Floats
    time_s: Floats

    def at(self, distance_deg: float) -> "Rays":
        """Those that arrive at one distance, the earliest first."""
        x, p = self.distance_deg, self.slowness_s_per_deg
        i = np.flatnonzero(
            ((x[:-1] <= distance_deg) != (x[1:] <= distance_deg)) & (np.diff(p) != 0)
        )
        slowness = p[i] + (p[i + 1] - p[i]) * (distance_deg - x[i]) / (x[i + 1] - x[i])
        time = self.time_s[i] + (distance_deg - x[i]) * (p[i] + slowness) / 2
        order = np.argsort(time)
        return Rays(slowness[order], np.full(i.size, float(distance_deg)), time[order])


@lru_cache(maxsize=4)
def _model(model: VelocityModel) -> Any:
    return taup_model(model)


@lru_cache(maxsize=32)
def p_rays(model: VelocityModel, depth_km: float = 0.0) -> Rays:
    """The P rays that leave a source downwards and turn above the core."""
    with _TRACING:
        source = _model(model).depth_correct(depth_km)
        rays = lazy.load("obspy.taup.seismic_phase").SeismicPhase("P", source)
    return Rays(np.radians(rays.ray_param), np.degrees(rays.dist), floats(rays.time))


def p_velocity_km_s(model: VelocityModel, depth_km: Floats) -> Floats:
    nodes = nodes_of(_model(model).s_mod.v_mod)
    return floats(np.interp(depth_km, nodes[:, 0], nodes[:, 1]))


def leg_above(
    model: VelocityModel, depth_km: float, s_per_deg: float
) -> tuple[float, float] | None:
    """The degrees and seconds that a P ray would have spent from the surface down to a source.

    Adding them refers a reading to a surface focus. None if no such ray reaches that depth.
    """
    step = max(depth_km, 0.0) / 200
    radius = RADIUS_KM - (np.arange(200) + 0.5) * step
    velocity = p_velocity_km_s(model, floats(RADIUS_KM - radius))
    sine = np.degrees(s_per_deg) * velocity / radius
    if sine.max() >= 1:
        return None
    path = step / np.sqrt(1 - sine**2)
    return float(np.degrees((path * sine / radius).sum())), float((path / velocity).sum())
