"""The table of sub-networks, with the ray of each."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from hypodesk.core import Session, Topic, Update
from hypodesk.methods.location.j0 import GroupRay
from hypodesk.model import SavedModel, Setting
from hypodesk.model.sub_networks import SubNetwork
from hypodesk.ui import PanelWidget, RowTable, TableColumn
from hypodesk.ui.widgets import Choice, note, tool_bar
from hypodesk_plugins.location import records
from hypodesk_plugins.location.panels.tables import (
    command_button,
    crossing_summary,
    setter,
)
from hypodesk_plugins.location.studies import result


def _names(text: str) -> tuple[str, ...]:
    if not (names := tuple(text.replace(",", " ").split())):
        raise ValueError("it cannot be empty")
    return names


class GroupsPanel(PanelWidget):
    watches = (SubNetwork, Setting, SavedModel, Topic.DERIVED, Topic.EVENT)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._found: dict[str, GroupRay] = {}
        self._colours: dict[str, str] = {}
        self.model = Choice("The velocity model of the selected sub-network", {}, self._set_model)
        self.summary = note(wrap=False)
        edit, ray = partial(setter, session), self._of_ray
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
        self.summary.setText(crossing_summary(session, made, "Rays"))
        hint = "Lasso the stations on one side, then those on another: J0 crosses their rays."
        self.show_hint("" if groups else hint, "Propose sub-networks", "groups.propose")

    def _of_ray(self, value: Callable[[Any], Any]) -> Callable[[SubNetwork], Any]:
        return lambda group: value(self._found[group.id]) if group.id in self._found else None

    def _set_model(self, name: str) -> None:
        if group := records.selected_group(self.session):
            self.session.edit(f"Change the model of {group.name}", replace(group, model=name))
