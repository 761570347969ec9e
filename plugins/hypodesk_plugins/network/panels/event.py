"""The event that designs are scored for."""

from hypodesk.core import Session, Update
from hypodesk.methods.network import Scenario
from hypodesk.model import Setting
from hypodesk.ui import PanelWidget
from hypodesk.ui.widgets import column_of, command_button, scrolling
from hypodesk_plugins.network import state
from hypodesk_plugins.network.panels.common import setting_form
from hypodesk_plugins.network.records import Design


class EventPanel(PanelWidget):
    watches = (Setting, Design)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.form = setting_form(session, Scenario, "the event to score")
        tip = "Simulate this event in the middle of the target, and locate it"
        self.trial = command_button(session, "Try it", "design.trial", tip)
        self.body.addWidget(scrolling(column_of(self.form, self.trial)))

    def refresh(self, update: Update) -> None:
        if update.touches(Setting):
            self.form.set_value(state.stored(self.session, Scenario))
        self.trial.setEnabled(state.current(self.session) is not None)
