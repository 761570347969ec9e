"""Rebuild resources/hypodesk_resources/ellipticity.npz with EllipticiPy. It takes minutes."""

import numpy as np
from ellipticipy.tools import ellipticity_coefficients
from obspy.taup import TauPyModel

from hypodesk.earth.geodesy import Floats
from hypodesk.earth.phases import PHASE_INDEX, PHASES, Phase
from hypodesk_resources import resource

DEPTHS_KM = np.array([0.0, 100, 200, 300, 500, 750])
TRACED_DEG = np.array([0.1, 1, 2, 3, *range(5, 140, 3), *range(140, 180, 2), 179.9])
# Crustal phases lie so near the first arrival that they share its coefficients.
SHARED = {f"{wave}{end}": wave for wave in "PS" for end in ("g", "b", "n", f"m{wave}")}
SHARED["Lg"] = "S"


def curve(model: TauPyModel, phase: Phase, depth_km: float) -> Floats:
    """The three coefficients at every whole degree, held level beyond the phase's reach."""
    rows = []
    for distance in TRACED_DEG:
        paths = model.get_ray_paths(max(depth_km, 0.01), distance, phase.rays)
        paths = [path for path in paths if (path.purist_distance > 180) == phase.long_way]
        if phase.name == "PKPab":
            paths = sorted(paths, key=lambda path: -path.ray_param)
        if paths:
            first, second, third = ellipticity_coefficients(paths[0])
            # The long way round leaves in the direction opposite to the station's azimuth.
            rows.append([distance, first, -second if phase.long_way else second, third])
    known = np.array(rows)
    known = known[np.isfinite(known).all(axis=1)]
    return np.column_stack([np.interp(np.arange(181), known[:, 0], c) for c in known.T[1:]])


def main() -> None:
    model = TauPyModel("ak135")
    table = np.zeros((len(PHASES), DEPTHS_KM.size, 181, 3), dtype=np.float32)
    for index, phase in enumerate(PHASES):
        if phase.name not in SHARED:
            print(phase.name, flush=True)
            table[index] = [curve(model, phase, depth) for depth in DEPTHS_KM]
    for name, source in SHARED.items():
        table[PHASE_INDEX[name]] = table[PHASE_INDEX[source]]
    names = np.array(list(PHASE_INDEX))
    np.savez_compressed(
        resource("ellipticity.npz"), phases=names, depth_km=DEPTHS_KM, coefficients=table.round(4)
    )


if __name__ == "__main__":
    main()
