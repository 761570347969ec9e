"""Tables of phase velocity against period or frequency: one curve, or a column for each."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from hypodesk.earth.dispersion import FASTEST_KM_S, SLOWEST_KM_S, Dispersion, DispersionError
from hypodesk.errors import InputError
from hypodesk.io.bundle import Bundle, ReadOptions
from hypodesk.io.tables.table import Header, Layout, Row, Table, find_header
from hypodesk.io.tables.text import read_table_text
from hypodesk.io.tables.writing import write_table
from hypodesk.model.regions import DispersionCurve, curve_id, named_curve
from hypodesk_resources import resource

MOST_BYTES = 2**20
_AXES = {"period": "periods periodsec t ts", "frequency": "frequencyhz freq freqhz f fhz"}
_UNIT = r"(?:[\W_]*km[\W_]*(?:per)?[\W_]*s(?:ec)?)?[\W_]*"
_PHASE = re.compile(rf"(.*?)[\W_]*phase[\W_]*(?:vel(?:ocity)?)?{_UNIT}|(?:c|velocity){_UNIT}", re.I)
_GROUP = re.compile(rf".*group[\W_]*(?:vel(?:ocity)?)?{_UNIT}", re.I)
_DEFAULT_NAMES = {"otherocean": "Other ocean", "prem": "PREM"}


@cache
def default_curves() -> dict[str, DispersionCurve]:
    """The three regions' curves, the global mean, and PREM's, by id."""
    curves = read_dispersion(resource("rayleigh_velocities.csv")).of(DispersionCurve)
    return {
        curve.id: replace(
            curve,
            name=_DEFAULT_NAMES.get(curve.id, curve.name.capitalize()),
            source="PREM" if curve.id == "prem" else "GDM52",
        )
        for curve in curves
    }


def dispersion_header(text: str) -> tuple[Header, dict[str, int]] | None:
    """The header, and the column of each curve by its name, which is "" if it has none.

    A table of picks may have a `period` and a `phase` too, but it also has a `station`.
    """
    for axis, spellings in _AXES.items():
        layout = Layout("dispersion", (axis,), {axis: spellings, "station": "sta code"})
        lines = text.split("\n")
        # A title that mentions the period must not hide the header below it.
        while (header := find_header("\n".join(lines), layout)) and "station" not in header.places:
            matches = [_PHASE.fullmatch(cell) for cell in header.cells]
            curves = {(m[1] or "").replace("_", " "): at for at, m in enumerate(matches) if m}
            if curves or any(map(_GROUP.fullmatch, header.cells)):
                return header, curves
            lines[header.line - 1] = ""
    return None


def read_dispersion(path: Path, encoding: str | None = None) -> Bundle:
    """Group velocities are not read: they follow from the phase velocities."""
    if path.stat().st_size > MOST_BYTES:
        raise InputError(path, "is over 1 MiB, which is too much for a dispersion table")
    text, bundle = read_table_text(path, encoding), Bundle(path, "dispersion table")
    if not (found := dispersion_header(text)) or not found[1]:
        needs = "a dispersion table needs period_s and phase_km_s (or NAME_phase for each region)"
        raise InputError(
            path, f"has no phase velocities; {needs}", found[0].line if found else None
        )
    header, columns = found
    labels = {name: f"{name} phase velocity".strip() for name in columns}
    places = header.places | {labels[name]: place for name, place in columns.items()}
    table = Table(text, replace(header, places=places), ReadOptions(), bundle)

    def parse(row: Row) -> tuple[float, dict[str, float | None]]:
        frequency = row.number("frequency", 1e-4, 999)
        if not (period := 1 / frequency if frequency else row.number("period", 1e-3, 999.9)):
            raise ValueError("the period is missing")
        return period, {n: row.number(labels[n], SLOWEST_KM_S, FASTEST_KM_S) for n in columns}

    rows = table.read(parse)
    if bundle.errors:
        raise bundle.errors[0]  # a curve that lacks a point is another curve
    for name in columns:
        points = sorted({(period, cell) for period, row in rows if (cell := row[name])})
        try:
            curve = Dispersion(tuple(p for p, _ in points), tuple(c for _, c in points)).checked()
        except DispersionError as error:
            raise InputError(path, f"{labels[name]}: {error}") from error
        bundle.records.append(named_curve(name or path.stem, curve, path.name))
    return bundle


def write_dispersion(path: Path, curves: Sequence[DispersionCurve]) -> None:
    """A curve's cells are empty at the periods where it has no control point."""
    rows = []
    for period in sorted({period for named in curves for period in named.curve.period_s}):
        row: dict[str, object] = {"period_s": period}
        for named in curves:
            curve, name = named.curve, re.sub(r"\W+", "_", named.name).strip("_")
            phase = dict(zip(curve.period_s, curve.phase_km_s, strict=True)).get(period)
            name = name or curve_id(named.name)
            row[f"{name}_phase"] = phase
            row[f"{name}_group"] = phase and round(float(1 / curve.group_slowness(1 / period)), 4)
        rows.append(row)
    write_table(path, ["period_s"], rows)
