"""What the panels share."""

from functools import partial

from PySide6.QtWidgets import QMenu, QWidget

from hypodesk.core import Command, Session
from hypodesk.ui import PanelWidget, ParameterForm
from hypodesk_plugins.network import state
from hypodesk_plugins.network.edits import real_stations
from hypodesk_plugins.network.scoring import Outcome, scoring


def ask_for_a_design(panel: PanelWidget) -> None:
    text = "Start a design in the Design panel, or double-click the map."
    if real_stations(panel.session):
        panel.show_hint(text, "Start from the project's stations", "design.new.project")
    else:
        panel.show_hint(text, "Start from a file of stations…", "design.new.file")


def command_menu(parent: QWidget, session: Session, path: str) -> QMenu:
    """The same entries as a menu of the window."""
    menu, group = QMenu(parent), None
    for command in (c for c in session.registry.all(Command) if c.menu == path):
        if group not in (None, command.group):
            menu.addSeparator()
        group = command.group
        menu.addAction(command.title, partial(session.run_command, command.id))
    return menu


def setting_form(session: Session, cls: type, what: str) -> ParameterForm:
    form = ParameterForm(cls)
    form.edited.connect(lambda value: session.edit(f"Change {what}", state.setting_of(value)))
    return form


def outcome_or_hint(panel: PanelWidget) -> Outcome | None:
    """The scores to show; when there are none, the panel says why."""
    session = panel.session
    service = scoring(session)
    if service and service.outcome:
        panel.show_hint("")
        return service.outcome
    if session.workspace != state.WORKSPACE:
        text = "Designs are scored in their own workspace."
        panel.show_hint(text, "Go to Design", f"workspace.{state.WORKSPACE}")
    elif not state.current(session):
        ask_for_a_design(panel)
    elif service and service.problem and not session.jobs.active:
        panel.show_hint(service.problem, "Score again", "design.score")
    else:
        panel.show_hint((service and service.problem) or "Scoring…")
    return None
