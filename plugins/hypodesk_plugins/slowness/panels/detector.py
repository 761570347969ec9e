"""The settings of a scan, and the button that starts it."""

from hypodesk.core import Session, Update
from hypodesk.model import Setting
from hypodesk.ui import PanelWidget, ParameterForm
from hypodesk.ui.widgets import column_of, command_button, label, scrolling
from hypodesk_plugins.slowness.options import as_setting, saved
from hypodesk_plugins.slowness.scan_settings import ScanSettings

_ABOUT = "Goes through all the array's waveforms. Each arrival becomes an event with one pick."


class DetectorPanel(PanelWidget):
    watches = (Setting,)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.form = ParameterForm(ScanSettings)
        self.form.edited.connect(
            lambda given: session.edit("Change the scan's settings", as_setting(given))
        )
        self.button = command_button(session, "Scan the record", "array.scan")
        about = label(_ABOUT, "muted", wrap=True)
        self.body.addWidget(scrolling(column_of(self.form, self.button, about)))

    def refresh(self, update: Update) -> None:
        self.form.set_value(saved(self.session, ScanSettings))
