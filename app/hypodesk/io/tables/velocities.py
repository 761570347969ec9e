"""Tables of layers: depth, Vp, and Vs or the ratio Vp/Vs."""

from hypodesk.errors import InputError
from hypodesk.io.tables.table import Layout, Row, Table
from hypodesk.io.velocity_files import from_rows
from hypodesk.model import SavedModel

LAYOUT = Layout(
    "velocity",
    required=("depth", "vp"),
    columns={
        "depth": "depthkm top topkm topdepth topdepthkm depthtop depthtopkm layertop z zkm",
        "vp": "vpkms vpkmpers vpkmsec pvelocity pvelocitykms velocityp",
        "vs": "vskms vskmpers vskmsec svelocity svelocitykms velocitys",
        "vp_vs": "vpvsratio ratio",
    },
)


def read_velocities(table: Table) -> None:
    bundle = table.bundle
    if not (table.has("vs") or table.has("vp_vs")):
        raise InputError(bundle.path, "no column 'vs', nor 'vp_vs'", table.header.line)
    rows = table.read(_layer)
    if bundle.errors:
        raise bundle.errors[0]  # a model that lacks a layer is another model
    if rows:
        model = from_rows(bundle.path.stem, rows)
        bundle.records.append(SavedModel(id=model.name, model=model))


def _layer(row: Row) -> list[float]:
    depth, vp, vs = (
        row.number("depth", -9, 6400),
        row.number("vp", 0.1, 20),
        row.number("vs", 0, 20),
    )
    if vs is None and vp and (ratio := row.number("vp_vs", 1.01, 20)):
        vs = vp / ratio
    if depth is None or vp is None or vs is None:
        raise ValueError("a layer needs a depth, Vp and Vs")
    if vs >= vp:
        raise ValueError(f"Vs ({vs:g}) must be less than Vp ({vp:g})")
    return [depth, vp, vs]
