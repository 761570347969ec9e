"""Excel workbooks, as the text that the table readers take."""

import csv
import io
import zipfile
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from pathlib import Path

from hypodesk import lazy
from hypodesk.io.archives import require_room

_PREFIX = "xl/workbook.xml"


def is_workbook(path: Path) -> bool:
    if not zipfile.is_zipfile(path):
        return False
    with zipfile.ZipFile(path) as archive:
        return _PREFIX in archive.namelist()


def _text(value: object) -> str:
    if isinstance(value, datetime):  # Excel keeps times to the millisecond
        rounded = value.replace(microsecond=0) + timedelta(
            milliseconds=round(value.microsecond / 1000)
        )
        return rounded.isoformat(timespec="milliseconds")
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, float):
        return f"{value:.12f}".rstrip("0").rstrip(".") if abs(value) < 1e15 else repr(value)
    return "" if value is None else " ".join(str(value).split())


def sheets(path: Path) -> Iterator[tuple[str, str]]:
    """Each sheet's name and its cells as CSV, a row on a line. A formula gives its last value."""
    with zipfile.ZipFile(path) as archive:
        require_room(path, sum(item.file_size for item in archive.infolist()))
    with path.open("rb") as file:
        for sheet in lazy.load("openpyxl").load_workbook(file, read_only=True, data_only=True):
            sheet.reset_dimensions()  # a sheet may claim a million rows that it does not have
            text = io.StringIO()
            csv.writer(text, lineterminator="\n").writerows(
                [_text(value) for value in row] for row in sheet.iter_rows(values_only=True)
            )
            yield sheet.title, text.getvalue()
