"""Travel-time tables made from TauP's sampled branches."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from hypodesk import lazy
from hypodesk.earth.envelope import Arcs, Indices, fit_arcs, lower_envelope
from hypodesk.earth.geodesy import KM_PER_DEG, RADIUS_KM, Floats
from hypodesk.earth.phases import PHASE_INDEX, PHASES, Phase
from hypodesk.earth.taup import nodes_of, taup_model
from hypodesk.earth.velocity import VelocityModel

TABLE_VERSION = 2  # part of the cache's file name: raise it when the tables' content changes
MAX_DEPTH_KM = 750.0
ROW_STRIDE_DEG = 512.0

_LG_KM_S = 3.5
_LG_REACH_DEG = 25.0
_LOWER_CRUST_VP_KM_S = 6.4
_UPPERMOST_MANTLE_KM = 400.0
_BESIDE_KM = 0.002


@dataclass(frozen=True)
class Tables:
    """Every phase at every source depth, in arrays that one binary search can look into.

    The row of a phase and a depth is `phase * len(depth_km) + depth`. A piece of it starts at
    the key `row * ROW_STRIDE_DEG + distance`. The columns of `pieces` are the distance that the
    cubic counts from, the cubic's four coefficients (NaN in a shadow), +1 for a ray that leaves
    upwards or -1 for one that leaves downwards, and the index of the branch's name.
    """

    depth_km: Floats
    source_velocity_km_s: Floats  # (depths, 2): Vp and Vs
    keys: Floats
    pieces: Floats


def tabulate(model: VelocityModel, progress: Callable[[float], None]) -> Tables:
    surface = taup_model(model)
    nodes = nodes_of(surface.s_mod.v_mod)
    depths = _source_depths(nodes)
    rows: dict[int, tuple[Floats, Floats]] = {}
    for level, depth in enumerate(depths):
        progress(level / len(depths))
        source = _Source(surface.depth_correct(depth), nodes)
        for index, phase in enumerate(PHASES):
            rows[index * len(depths) + level] = source.row(phase)
    velocities = [np.interp(depths, nodes[:, 0], nodes[:, column]) for column in (1, 2)]
    return Tables(
        depth_km=depths,
        source_velocity_km_s=np.column_stack(velocities),
        keys=np.concatenate([row * ROW_STRIDE_DEG + rows[row][0] for row in sorted(rows)]),
        pieces=np.concatenate([rows[row][1] for row in sorted(rows)]),
    )


def _source_depths(nodes: Floats) -> Floats:
    """Close steps in the crust, and a depth on each side of every discontinuity."""
    regular = np.r_[0, 0.5, 1, 2:44:2, 45:100:5, 100:751:12.5]
    jumps = nodes[2::2, 0][np.any(nodes[2::2, 1:] != nodes[1:-1:2, 1:], axis=1)]
    jumps = jumps[(jumps > 2 * _BESIDE_KM) & (jumps < MAX_DEPTH_KM - 1)]
    clear = np.abs(regular[:, None] - jumps).min(axis=1, initial=np.inf) > 0.2
    clear[0] = True
    # Under a discontinuity the nearly horizontal rays change fastest with depth.
    beside = [jumps - _BESIDE_KM, jumps + _BESIDE_KM, jumps + 0.15]
    return np.unique(np.concatenate([regular[clear], *beside]))


class _Source:
    """The rays from one depth."""

    def __init__(self, tau_model: Any, nodes: Floats) -> None:
        self._tau_model, self._nodes = tau_model, nodes
        self._depth = float(tau_model.source_depth)
        self._moho = float(tau_model.moho_depth)
        lower_crust = nodes[np.argmax(nodes[:, 1] >= _LOWER_CRUST_VP_KM_S), 0]
        self._conrad = lower_crust if 0 < lower_crust < self._moho else self._moho
        self._traced: dict[str, Floats] = {}

    def row(self, phase: Phase) -> tuple[Floats, Floats]:
        """The starts and the pieces of a phase's earliest arrival."""
        pairs = self._pairs(phase)
        if phase.long_way:
            pairs = pairs[pairs[:, :2].max(axis=1) > 180]
            pairs[:, :2], pairs[:, 4:6] = 360 - pairs[:, :2], -pairs[:, 4:6]
        arcs = fit_arcs(pairs[:, :2], pairs[:, 2:4], pairs[:, 4:6])
        starts, arc = lower_envelope(arcs, np.flatnonzero((arcs.near < 180) & (arcs.near >= 0)))
        branch = np.where(pairs[:, 7] < 0, PHASE_INDEX[phase.name], pairs[:, 7])
        shadow = [0, *[np.nan] * 4, 0, PHASE_INDEX[phase.name]]
        pieces = np.vstack([np.column_stack([arcs.near, arcs.cubic, pairs[:, 6], branch]), shadow])
        if phase.name == "Lg" and self._depth < self._moho:
            return self._not_before_s(starts, pieces[arc])
        return starts, pieces[arc]

    def _not_before_s(self, starts: Floats, pieces: Floats) -> tuple[Floats, Floats]:
        """Near the source, Lg's speed along the surface would outrun S. There it is that S."""
        s_starts, s_pieces = self.row(PHASES[PHASE_INDEX["S"]])
        distance = np.arange(0.001, _LG_REACH_DEG, 0.001)
        s_arcs = Arcs(s_pieces[:, 0], np.append(s_starts[1:], 180), s_pieces[:, 1:5])
        s_squared = s_arcs.squared_time(s_starts.searchsorted(distance, "right") - 1, distance)
        ahead = distance[s_squared > (distance * KM_PER_DEG / _LG_KM_S) ** 2]
        parting = ahead.max(initial=0.0)
        own, of_s = slice(starts.searchsorted(parting, "right") - 1, None), s_starts < parting
        return (
            np.concatenate([s_starts[of_s], np.maximum(starts[own], parting)]),
            np.vstack([s_pieces[of_s], pieces[own]]),
        )

    def _pairs(self, phase: Phase) -> Floats:
        """Neighbouring rays: two distances, two times, two slownesses, direction and branch."""
        if phase.name == "Lg":
            slowness = KM_PER_DEG / _LG_KM_S
            line = [0, _LG_REACH_DEG, 0, _LG_REACH_DEG * slowness, slowness, slowness, 0, -1]
            return np.array([line])[: int(self._depth < self._moho)]
        for ray in phase.rays:
            if ray not in self._traced:
                self._traced[ray] = self._trace(ray)
        pairs = np.vstack([self._traced[ray] for ray in phase.rays])
        if not phase.branches:
            return pairs
        wanted = list(phase.branches)
        if phase.name in ("Pg", "Sg") and self._depth > self._conrad:
            wanted.append(f"{phase.name[0]}b")  # from the lower crust, that is the direct wave
        return pairs[np.isin(pairs[:, 7], [PHASE_INDEX[name] for name in wanted])]

    def _trace(self, ray: str) -> Floats:
        try:
            rays = lazy.load("obspy.taup.seismic_phase").SeismicPhase(ray, self._tau_model)
        except lazy.load("obspy.taup.helper_classes").TauModelError:
            return np.empty((0, 8))  # the model lacks the boundary that this ray needs
        x, t, p = np.degrees(rays.dist), rays.time, np.radians(rays.ray_param)
        # Two rays of one slowness bound a shadow zone, unless the wave runs along a boundary.
        real = (np.diff(p) != 0) | bool(rays.head_or_diffract_seq)
        # Beside such a zone TauP puts in a ray that, for converted phases, lacks some of its legs.
        slack = np.abs(np.diff(t) - (p[1:] + p[:-1]) / 2 * np.diff(x))
        real &= slack <= 2 * np.abs(np.diff(p) * np.diff(x)) + 0.05
        i = np.flatnonzero(real & (np.abs(np.diff(x)) > 1e-7))
        direction = np.full(i.size, 1 if ray[0].islower() else -1)
        branch = self._branches(ray, (p[i] + p[i + 1]) / 2, x[i + 1] > x[i])
        ends = [values[i + step] for values in (x, t, p) for step in (0, 1)]
        return np.column_stack([*ends, direction, branch])

    def _branches(self, ray: str, slowness: Floats, prograde: Any) -> Indices:
        """The index of each ray's own name, or -1 where it is just the phase's."""
        if ray == "PKP":
            return np.where(prograde, PHASE_INDEX["PKPbc"], PHASE_INDEX["PKPab"])
        if ray not in ("p", "s", "P", "S"):
            own = "PKPdf" if ray == "PKIKP" else ray
            return np.full(slowness.size, PHASE_INDEX.get(own, -1))
        wave = ray.upper()
        deepest = np.full(slowness.size, self._depth)
        reflected = np.zeros(slowness.size, dtype=bool)
        if ray == wave:
            nodes = self._nodes[self._nodes[:, 0] > self._depth]
            velocity = np.maximum(nodes[:, 1 if wave == "P" else 2], 1e-9)
            horizontal = np.minimum.accumulate(np.radians(RADIUS_KM - nodes[:, 0]) / velocity)
            node = np.searchsorted(-horizontal, -slowness)
            deepest = nodes[node, 0] - 1e-6
            reflected = (node > 0) & (nodes[node, 0] == nodes[node - 1, 0])
        zone = np.searchsorted([self._conrad, self._moho, _UPPERMOST_MANTLE_KM], deepest, "right")
        names = np.array([PHASE_INDEX[wave + suffix] for suffix in ("g", "b", "n", "")])
        return np.where(reflected, -1, names[zone])
