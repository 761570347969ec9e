"""The tables of what is drawn and set on the map: sub-networks, lines and ground truths."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from hypodesk.core import Session, Topic, Update
from hypodesk.earth.geodesy import RADIUS_KM
from hypodesk.earth.tabulate import MAX_DEPTH_KM
from hypodesk.io.tables.cells import parse_number
from hypodesk.methods.location.j0 import J0, GroupRay
from hypodesk.methods.location.studies import offsets_km
from hypodesk.methods.location.yzx import Yzx
from hypodesk.model import Event, Origin, Pick, Record, SavedModel, Setting
from hypodesk.model.sub_networks import SubNetwork
from hypodesk.ui import PanelWidget, RowTable, TableColumn
from hypodesk.ui.widgets import Choice, IconButton, label, tool_bar
from hypodesk_plugins.location import geometry, records, wording
from hypodesk_plugins.location.records import DrawnLine, GroundTruth
from hypodesk_plugins.location.studies import result


def command_button(session: Session, icon: str, tip: str, command: str) -> IconButton:
    return IconButton(f"mdi6.{icon}", tip, partial(session.run_command, command))


def _setter(
    session: Session, field: str, parse: Callable[[Any], Any]
) -> Callable[[Any, Any], None]:
    def store(record: Record, entered: Any) -> None:
        title = record.kind.replace("_", " ")
        try:
            session.edit(f"Change the {title}", replace(record, **{field: parse(entered)}))
        except ValueError as error:
            session.notify(f"The {title} is unchanged: {error}", "warning")

    return store


def _number(low: float, high: float) -> Callable[[str], float]:
    def parse(text: str) -> float:
        if not low <= (value := parse_number(text.strip().replace(",", "."))) <= high:
            raise ValueError(f"the value must lie between {low:g} and {high:g}")
        return value

    return parse


def _names(text: str) -> tuple[str, ...]:
    if not (names := tuple(text.replace(",", " ").split())):
        raise ValueError("it cannot be empty")
    return names


def _summary(session: Session, made: J0 | Yzx | None, lines: str) -> str:
    if not (made and (crossing := made.crossing)):
        return ""
    parts = [f" {lines} cross at {crossing.angle_deg:.0f}°"]
    if crossing.scatter_km > 0.005:
        parts.append(f"scatter {wording.kilometres(crossing.scatter_km)} km")
    if made.origin and (reference := records.reference_origin(session)):
        off_km = np.hypot(*offsets_km(reference, [made.origin])[0])
        parts.append(f"{wording.kilometres(off_km)} km from ◎")
    return ", ".join(parts)


class GroupsPanel(PanelWidget):
    watches = (SubNetwork, Setting, SavedModel, Topic.DERIVED, Topic.EVENT)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._found: dict[str, GroupRay] = {}
        self._colours: dict[str, str] = {}
        self.model = Choice("The velocity model of the selected sub-network", {}, self._set_model)
        self.summary = label(role="muted")
        self.summary.setMinimumWidth(1)
        edit, ray = partial(_setter, session), self._of_ray
        self.table: RowTable[SubNetwork] = RowTable(
            [
                TableColumn(
                    "Name",
                    lambda g: g.name,
                    sample="WWW",
                    edit=edit("name", lambda text: " ".join(_names(text))),
                ),
                TableColumn(
                    "Clock",
                    lambda g: g.own_clock,
                    tip="It has a clock of its own, for the correlated locator",
                    edit=edit("own_clock", bool),
                ),
                TableColumn("Picks", ray(lambda f: f.origin.n_used), numeric=True),
                TableColumn(
                    "Ray (°)",
                    ray(lambda f: f.ray.azimuth_deg),
                    "{:.1f}".format,
                    numeric=True,
                    tip="The back-azimuth, at the sub-network",
                ),
                TableColumn(
                    "± (°)", ray(lambda f: f.ray.sigma_deg), "{:.1f}".format, "00.0", numeric=True
                ),
                TableColumn(
                    "Axis (°)",
                    ray(lambda f: f.origin.ellipse.azimuth_deg),
                    "{:.0f}".format,
                    numeric=True,
                    tip="The major axis of its ellipse",
                ),
                TableColumn("Model", lambda g: g.model or None, sample="iasp91 000"),
                TableColumn(
                    "Stations",
                    lambda g: " ".join(g.stations),
                    sample="WWW WWW",
                    edit=edit("stations", _names),
                ),
            ],
            key=lambda group: group.id,
            tint=lambda group: self._colours.get(group.id, "text"),
        )
        self.table.chosen.connect(lambda group: records.choose(session, group=group.id))
        button = partial(command_button, session)
        self.body.addWidget(
            tool_bar(
                button("lasso", "Lasso stations on the map", "tool.lasso"),
                button("auto-fix", "Propose sub-networks whose rays cross well", "groups.propose"),
                button("sitemap-outline", "Group by network code", "groups.by_network"),
                button("delete-outline", "Delete the selected sub-network", "groups.delete"),
                self.model,
                self.summary,
            )
        )
        self.body.addWidget(self.table)

    def refresh(self, update: Update) -> None:
        session, made = self.session, result(self.session, "j0")
        groups, chosen = records.sub_networks(session), records.selected_group(session)
        rays = {found.group.stations: found for found in made.groups if found.ray} if made else {}
        self._found = {g.id: rays[g.stations] for g in groups if g.stations in rays}
        self._colours = {g.id: records.group_colour(place) for place, g in enumerate(groups)}
        self.table.set_rows(groups)
        self.table.set_current(chosen.id if chosen else "")
        self.model.offer({"": "Project's model"} | {name: name for name in session.models.names})
        self.model.show_value(chosen.model if chosen else "")
        self.model.setEnabled(chosen is not None)
        self.summary.setText(_summary(session, made, "Rays"))
        hint = "Lasso the stations on one side, then those on another: J0 crosses their rays."
        self.show_hint("" if groups else hint, "Propose sub-networks", "groups.propose")

    def _of_ray(self, value: Callable[[Any], Any]) -> Callable[[SubNetwork], Any]:
        return lambda group: value(self._found[group.id]) if group.id in self._found else None

    def _set_model(self, name: str) -> None:
        if group := records.selected_group(self.session):
            self.session.edit(f"Change the model of {group.name}", replace(group, model=name))


class LinesPanel(PanelWidget):
    watches = (DrawnLine, Setting, Pick, Origin, Topic.DERIVED, Topic.EVENT)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._passes: dict[str, float] = {}
        self._notes: dict[str, str] = {}
        self.summary = label(role="muted")
        self.summary.setMinimumWidth(1)

        def of_ray(title: str, field: str, low: float, high: float) -> TableColumn[DrawnLine]:
            store = _setter(session, field, _number(low, high))
            return TableColumn(
                title,
                lambda line: getattr(line, field) if line.shape == "ray" else None,
                "{:.1f}".format,
                "000.0",
                numeric=True,
                edit=lambda line, text: line.shape == "ray" and store(line, text),
            )

        self.table: RowTable[DrawnLine] = RowTable(
            [
                TableColumn(
                    "Show",
                    lambda line: not line.hidden,
                    edit=_setter(session, "hidden", lambda shown: not shown),
                ),
                TableColumn("Line", lambda line: line.name, sample="Hyperbola 0"),
                TableColumn(
                    "Off (km)",
                    lambda line: self._passes.get(line.id),
                    wording.kilometres,
                    numeric=True,
                    tip="How far it passes from the live epicentre",
                ),
                of_ray("Az (°)", "azimuth_deg", 0, 360),
                of_ray("± (°)", "sigma_deg", 0.01, 90),
                TableColumn("Stations", self._stations, sample="WWW WWW WWW"),
            ],
            key=lambda line: line.id,
            tint=lambda line: (
                "muted" if line.hidden else "warning" if line.id in self._notes else "text"
            ),
        )
        self.table.chosen.connect(lambda line: records.choose(session, line=line.id))
        delete = command_button(
            session, "delete-outline", "Delete the selected line", "lines.delete"
        )
        self.body.addWidget(tool_bar(delete, self.summary))
        self.body.addWidget(self.table)

    def refresh(self, update: Update) -> None:
        session = self.session
        lines, chosen = records.drawn_lines(session), records.selected_line(session)
        self._passes = {}
        if origin := geometry.epicentre(session):
            point, courses = geometry.vector_of(origin), geometry.courses(session)
            self._passes = {id: geometry.distance_to_km(c, point) for id, c in courses.items()}
        outcomes = geometry.bisectors(session) | {
            line.id: geometry.hyperbola_course(session, line)
            for line in records.drawn_lines(session, "hyperbola")
        }
        self._notes = {id: outcome for id, outcome in outcomes.items() if isinstance(outcome, str)}
        self.table.set_rows(lines)
        self.table.set_current(chosen.id if chosen else "")
        self.summary.setText(_summary(session, result(session, "yzx"), "Bisectors"))
        hint = "Bisectors, hyperbolas and rays that you draw on the map are listed here."
        self.show_hint("" if lines else hint, "Draw a bisector", "tool.bisector")

    def _stations(self, line: DrawnLine) -> str:
        note = self._notes.get(line.id)
        return " ".join(line.stations) + (f": {note}" if note else "")


class CalibrationPanel(PanelWidget):
    watches = (GroundTruth, Event, Origin, Topic.SELECTION)

    def __init__(self, session: Session) -> None:
        super().__init__(session)

        def number(
            title: str, field: str, places: int, low: float, high: float
        ) -> TableColumn[GroundTruth]:
            return TableColumn(
                title,
                lambda truth: getattr(truth, field),
                f"{{:.{places}f}}".format,
                f"{-high:.{places}f}",
                numeric=True,
                edit=_setter(session, field, _number(low, high)),
            )

        self.table: RowTable[GroundTruth] = RowTable(
            [
                TableColumn("Use", lambda t: t.in_use, edit=_setter(session, "in_use", bool)),
                number("Lat (°)", "latitude", 4, -90, 90),
                number("Lon (°)", "longitude", 4, -180, 360),
                number("Z (km)", "depth_km", 1, 0, MAX_DEPTH_KM),
                number("Reach (km)", "reach_km", 0, 0, RADIUS_KM),
                TableColumn("Event", self._name, sample="Ground truth"),
            ],
            key=lambda truth: truth.id,
        )
        add = command_button(
            session, "plus", "Take this event's origin as ground truth", "origin.calibrate"
        )
        self.summary = label(role="muted")
        self.summary.setMinimumWidth(1)
        delete = IconButton(
            "mdi6.delete-outline", "Delete the selected ground truths", self._delete
        )
        self.body.addWidget(tool_bar(add, delete, self.summary))
        self.body.addWidget(self.table)

    def refresh(self, update: Update) -> None:
        truths = [truth for truth in self.session.project.all(GroundTruth) if self._name(truth)]
        origin = self.session.origin()
        notes = [text for text in origin.warnings if "calibrated by" in text] if origin else []
        self.table.set_rows(truths)
        self.summary.setText(" " + (notes[0] if notes else "This origin is not calibrated."))
        hint = (
            "The residuals of an event at its true place correct the times of its neighbours. "
            "Select its true origin first."
        )
        self.show_hint("" if truths else hint, "Take as ground truth", "origin.calibrate")

    def _name(self, truth: GroundTruth) -> str:
        event = self.session.project.get(Event, truth.id)
        return event.name if event else ""

    def _delete(self) -> None:
        self.session.edit("Delete the ground truth", delete=tuple(self.table.selected_rows()))
