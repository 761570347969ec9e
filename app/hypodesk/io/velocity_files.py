"""Velocity models in the files of other programs: TauP's, and HYPO71's printout."""

import re
from pathlib import Path

import numpy as np

from hypodesk import lazy
from hypodesk.earth import VelocityModel, layered_model
from hypodesk.earth.taup import nodes_of
from hypodesk.errors import InputError

_BOUNDARY_NAMES = ("mantle", "moho", "outer-core", "cmb", "inner-core", "iocb", "icocb")


def _numbers(line: str) -> list[float]:
    try:
        return [float(word) for word in re.split(r"[\s,;]+", line.partition("#")[0].strip())]
    except ValueError:
        return []


def from_rows(name: str, rows: list[list[float]], as_nodes: bool = False) -> VelocityModel:
    """Rows of depth, Vp and Vs: layer tops, unless a depth is repeated to mark a discontinuity."""
    depth, vp, vs = (tuple(row[column] for row in rows) for column in range(3))
    if as_nodes or len(set(depth)) < len(depth):
        return VelocityModel(name, depth, vp, vs)
    return layered_model(name, depth, vp, vs)


def read_bare_model(path: Path, text: str) -> VelocityModel | None:
    """TauP's .tvel and .nd, or bare rows of depth, Vp and Vs. None if the text is none of these."""
    lines = [(number, line) for number, line in enumerate(text.splitlines(), 1) if line.strip()]
    is_taup = path.suffix.lower() in (".tvel", ".nd")
    rows: list[list[float]] = []
    for place, (number, line) in enumerate(lines):
        values, words = _numbers(line), line.partition("#")[0].strip().lower()
        if 3 <= len(values) <= 6 and not (path.suffix.lower() == ".tvel" and place < 2):
            rows.append(values)
        elif words and words not in _BOUNDARY_NAMES and (rows or place >= 2):
            if is_taup:
                raise InputError(path, "a row of depth, Vp and Vs was expected", number)
            return None
    plausible = bool(rows) and rows[0][0] <= 0 and all(0 <= r[2] < r[1] <= 20 for r in rows)
    if not (plausible or (is_taup and rows)):
        return None
    return from_rows(path.stem, rows, as_nodes=is_taup or rows[-1][0] > 6000)


def read_taup_archive(path: Path) -> VelocityModel:
    """A model that ObsPy's `build_taup_model` has written."""
    tau_model = lazy.load("obspy.taup.tau_model").TauModel.deserialize(str(path))
    return from_rows(path.stem, np.round(nodes_of(tau_model.s_mod.v_mod), 6).tolist(), True)


def read_hypo71_model(path: Path, text: str) -> VelocityModel | None:
    """The crustal model and the Vp/Vs ratio (POS) that a HYPO71 printout begins with."""
    layers = re.search(r"CRUSTAL MODEL.*\s+VELOCITY\s+DEPTH\s+((?:[\d.]+ +[\d.]+\s+)+)", text)
    ratio = re.search(r"XNEAR\s+XFAR\s+POS.*\s+(?:[\d.]+\s+){4}([\d.]+)", text)
    if not (layers and ratio):
        return None
    vp, top = np.array(layers[1].split(), dtype=float).reshape(-1, 2).T
    vs = vp / float(ratio[1])
    return layered_model(f"{path.stem} (HYPO71)", top.tolist(), vp.tolist(), vs.tolist())
