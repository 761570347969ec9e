"""A dispersion curve from a layered Earth, by disba, which is an optional extra."""

import importlib.util
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from hypodesk import lazy
from hypodesk.earth import RADIUS_KM, VelocityModel
from hypodesk.earth.dispersion import Dispersion, DispersionError
from hypodesk.earth.geodesy import Floats, floats
from hypodesk.earth.taup import nodes_of
from hypodesk.errors import describe
from hypodesk.model.parameters import parameter

HOW_TO_INSTALL = "This needs the package disba: pip install 'hypodesk[dispersion]'"
_DEEPEST_KM = 2800.0
_WATER = (1.45, 0.0, 1.02)
_DENSITY_EXPONENT = 2.275  # for Rayleigh waves (Biswas 1972)
# PREM's shear quality factor, by the depth that each value starts at.
_Q_TOP_KM, _Q_SHEAR = (0, 80, 220, 670), (600.0, 80.0, 143.0, 312.0)


@dataclass(frozen=True)
class LayeredSettings:
    water_km: float = parameter(
        0.0, "Water", unit="km", minimum=0, maximum=11, help="an ocean in place of the model's top"
    )
    shortest_s: float = parameter(20.0, "Periods from", unit="s", minimum=1, maximum=400)
    longest_s: float = parameter(250.0, "Periods to", unit="s", minimum=1, maximum=400)
    flatten: bool = parameter(
        True, "Spherical Earth", help="without flattening, long periods come out 3% slow"
    )
    anelastic: bool = parameter(
        True, "Anelastic", help="the model's velocities hold at 1 s, and fall with PREM's Q"
    )


def has_disba() -> bool:
    return importlib.util.find_spec("disba") is not None


def model_nodes(model: VelocityModel) -> Floats:
    """Rows of depth, Vp, Vs and density. Vs is taken to be that of vertically polarised waves.

    A model that stops short goes on as it does for travel times, into iasp91. Density is that of
    the Nafe–Drake curve (Brocher 2005) in the crust, and PREM's at the same depth in the mantle.
    """
    load = lazy.load("obspy.taup.tau_model").TauModel.from_file
    prem = load("prem").s_mod.v_mod.layers
    nodes = nodes_of(load(model.name if model.is_built_in else "iasp91").s_mod.v_mod)
    if not model.is_built_in:
        own = np.column_stack([model.depth_km, model.vp_km_s, model.vs_km_s])
        below = nodes[nodes[:, 0] >= max(120.0, own[-1, 0] + 50)]
        nodes = np.vstack([own, [below[0, 0], *own[-1, 1:]], below]) if len(below) else own
    depth, vp, _ = nodes.T
    crust = np.polynomial.Polynomial([0, 1.6612, -0.4721, 0.0671, -0.0043, 0.000106])(vp)
    # The two nodes of a discontinuity are the bottom of one layer and the top of the next.
    side = np.where(np.diff(depth, append=np.inf) == 0, -1, 1) * 12.0
    tops, bottoms = (prem[[f"{end}_depth", f"{end}_density"]].tolist() for end in ("top", "bot"))
    known = floats([node for pair in zip(tops, bottoms, strict=True) for node in pair])
    mantle = np.interp(np.maximum(depth + side, 30), *known.T)
    return np.column_stack([nodes, np.where(vp < 7.6, crust, mantle)])


def layered_curve(
    nodes: Floats, settings: LayeredSettings, period_s: ArrayLike | None = None
) -> Dispersion:
    """The fundamental Rayleigh mode of a model given as rows of depth, Vp, Vs and density."""
    if not has_disba():
        raise DispersionError(HOW_TO_INSTALL)
    if period_s is None:
        if settings.longest_s < 1.2 * settings.shortest_s:
            raise DispersionError("The longest period must be well above the shortest.")
        period_s = np.geomspace(settings.shortest_s, settings.longest_s, 24).round(2)
    edges, vp, vs, density = _layers(nodes, settings.water_km)
    middle = (edges[1:] + edges[:-1]) / 2
    shear_loss = 1 / floats(_Q_SHEAR)[np.searchsorted(_Q_TOP_KM, middle) - 1]
    losses = 4 / 3 * (vs / vp) ** 2 * shear_loss, shear_loss
    if settings.flatten:
        stretch = RADIUS_KM / (RADIUS_KM - middle)
        edges = RADIUS_KM * np.log(RADIUS_KM / (RADIUS_KM - edges))
        vp, vs, density = vp * stretch, vs * stretch, density / stretch**_DENSITY_EXPONENT
    solver, velocities = lazy.load("disba").PhaseDispersion, []
    for period in floats(period_s):
        softening = np.log(period) / np.pi * settings.anelastic
        slowed = (v * (1 - softening * loss) for v, loss in zip((vp, vs), losses, strict=True))
        try:
            found = solver(np.diff(edges), *slowed, density)(np.array([period])).velocity[0]
        except Exception as error:
            cause = f"No Rayleigh wave is found at {period:g} s: {describe(error)}"
            raise DispersionError(cause) from error
        velocities.append(round(float(found), 6))
    return Dispersion(tuple(floats(period_s).tolist()), tuple(velocities)).checked()


def _layers(nodes: Floats, water_km: float) -> tuple[Floats, Floats, Floats, Floats]:
    """The edges of uniform layers, thin enough to follow the gradients, and their properties."""
    depth = nodes[:, 0]
    knots = np.unique([water_km, _DEEPEST_KM, *depth[(depth > water_km) & (depth < _DEEPEST_KM)]])
    pieces = (
        np.linspace(top, bottom, int((bottom - top) / (10 + top / 20)) + 2)[1:]
        for top, bottom in pairwise(knots)
    )
    edges = np.concatenate([knots[:1], *pieces])
    rows = np.column_stack([np.interp((edges[1:] + edges[:-1]) / 2, depth, c) for c in nodes.T[1:]])
    if water_km:
        edges, rows = np.append(0, edges), np.vstack([_WATER, rows])
    return edges, rows[:, 0], rows[:, 1], rows[:, 2]
