"""From a velocity model to ObsPy's TauP model of it."""

from typing import Any

import numpy as np

from hypodesk import lazy
from hypodesk.earth.geodesy import RADIUS_KM, Floats
from hypodesk.earth.velocity import ModelError, VelocityModel
from hypodesk.errors import describe

_MANTLE_VP_KM_S = 7.6
_HALF_SPACE_BOTTOM_KM = 120.0
_FIELDS = ("depth", "p_velocity", "s_velocity")


def nodes_of(taup_velocities: Any) -> Floats:
    """Rows of depth, Vp and Vs: the top and then the bottom of each of TauP's layers."""
    layers = taup_velocities.layers
    columns = [layers[f"{side}_{field}"] for side in ("top", "bot") for field in _FIELDS]
    return np.column_stack(columns).reshape(-1, 3)


def taup_model(model: VelocityModel) -> Any:
    """The `obspy.taup.tau_model.TauModel` of a model. One of the user's takes seconds."""
    tau_model = lazy.load("obspy.taup.tau_model").TauModel
    if model.is_built_in:
        return tau_model.from_file(model.name, cache=False)
    nodes = np.column_stack([model.depth_km, model.vp_km_s, model.vs_km_s])
    if nodes[-1, 0] < RADIUS_KM - 10:
        nodes = _continued(nodes, nodes_of(tau_model.from_file("iasp91").s_mod.v_mod))
    nodes[-1, 0] = RADIUS_KM
    try:
        creator = lazy.load("obspy.taup.taup_create").TauPCreate(None, None)
        return creator.create_tau_model(_taup_velocities(model.name, nodes))
    except Exception as error:
        raise ModelError(f"TauP cannot trace rays in {model.name}: {describe(error)}") from error


def _continued(nodes: Floats, reference: Floats) -> Floats:
    """Carry the last layer down, then join the reference where it is no slower than that."""
    depth, vp, vs = nodes[-1]
    deep = reference[:, 0] >= max(_HALF_SPACE_BOTTOM_KM, depth + 50)
    faster = deep & (reference[:, 1] >= vp) & (reference[:, 2] >= vs)
    below = reference[np.argmax(faster if faster.any() else deep) :]
    return np.vstack([nodes, [below[0, 0], vp, vs], below])


def _taup_velocities(name: str, nodes: Floats) -> Any:
    top, bottom = nodes[:-1], nodes[1:]
    thick = bottom[:, 0] > top[:, 0]
    layers = np.ones(thick.sum(), dtype=lazy.load("obspy.taup.velocity_layer").VelocityLayer)
    for column, field in enumerate(_FIELDS):
        layers[f"top_{field}"], layers[f"bot_{field}"] = top[thick, column], bottom[thick, column]
    fluid = nodes[nodes[:, 2] == 0, 0]
    velocities = lazy.load("obspy.taup.velocity_model").VelocityModel(
        model_name=name,
        radius_of_planet=RADIUS_KM,
        min_radius=0.0,
        max_radius=RADIUS_KM,
        moho_depth=nodes[np.argmax(nodes[:, 1] >= _MANTLE_VP_KM_S), 0],
        cmb_depth=fluid[0] if fluid.size else RADIUS_KM,
        iocb_depth=fluid[-1] if fluid.size else RADIUS_KM,
        is_spherical=True,
        layers=layers,
    )
    velocities.validate()
    return velocities
