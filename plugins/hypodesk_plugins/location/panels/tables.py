"""What the tables of sub-networks, lines and ground truths share."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from hypodesk.core import Session
from hypodesk.io.tables.cells import parse_number
from hypodesk.methods.location.j0 import J0
from hypodesk.methods.location.studies import offsets_km
from hypodesk.methods.location.yzx import Yzx
from hypodesk.model import Record
from hypodesk.ui.widgets import IconButton
from hypodesk_plugins.location import records, wording


def command_button(session: Session, icon: str, tip: str, command: str) -> IconButton:
    return IconButton(f"mdi6.{icon}", tip, partial(session.run_command, command))


def setter(session: Session, field: str, parse: Callable[[Any], Any]) -> Callable[[Any, Any], None]:
    def store(record: Record, entered: Any) -> None:
        title = record.kind.replace("_", " ")
        try:
            session.edit(f"Change the {title}", replace(record, **{field: parse(entered)}))
        except ValueError as error:
            session.notify(f"The {title} is unchanged: {error}", "warning")

    return store


def bounded_number(low: float, high: float) -> Callable[[str], float]:
    def parse(text: str) -> float:
        if not low <= (value := parse_number(text.strip().replace(",", "."))) <= high:
            raise ValueError(f"the value must lie between {low:g} and {high:g}")
        return value

    return parse


def crossing_summary(session: Session, made: J0 | Yzx | None, lines: str) -> str:
    if not (made and (crossing := made.crossing)):
        return ""
    parts = [f"{lines} cross at {crossing.angle_deg:.0f}°"]
    if crossing.scatter_km > 0.005:
        parts.append(f"scatter {wording.kilometres(crossing.scatter_km)} km")
    if made.origin and (reference := records.reference_origin(session)):
        off_km = np.hypot(*offsets_km(reference, [made.origin])[0])
        parts.append(f"{wording.kilometres(off_km)} km from ◎")
    return ", ".join(parts)
