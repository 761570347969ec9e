"""Writing tables that read back the same, here and in a spreadsheet."""

import csv
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from hypodesk.io.atomic import replacing


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str) and value.startswith(("=", "+", "-", "@", "'")):
        return f"'{value}"  # text, and never a formula
    return value


def write_table(path: Path, always: Sequence[str], rows: Iterable[Mapping[str, object]]) -> None:
    """CSV, or tab-separated for .tsv. Columns beyond `always` are left out if empty."""
    rows = list(rows)
    every = rows[0] if rows else always
    columns = [c for c in every if c in always or any(row[c] not in (None, "") for row in rows)]
    with replacing(path) as draft, draft.open("w", encoding="utf-8", newline="") as file:
        separator = "\t" if path.suffix.lower() == ".tsv" else ","
        writer = csv.writer(file, delimiter=separator, lineterminator="\n")
        writer.writerow(columns)
        writer.writerows([_cell(row[column]) for column in columns] for row in rows)
