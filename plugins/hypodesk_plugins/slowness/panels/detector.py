"""The settings of a scan, and the button that starts it."""

from PySide6.QtWidgets import QPushButton, QVBoxLayout, QWidget

from hypodesk.core import Session, Update
from hypodesk.model import Setting
from hypodesk.ui import PanelWidget, ParameterForm
from hypodesk.ui.widgets import label, scrolling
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
        self.button = QPushButton("Scan the record")
        self.button.clicked.connect(lambda: session.run_command("array.scan"))
        content = QWidget()
        column = QVBoxLayout(content)
        column.setContentsMargins(9, 6, 9, 6)
        column.addWidget(self.form)
        column.addWidget(self.button)
        column.addWidget(label(_ABOUT, "muted", wrap=True))
        column.addStretch()
        self.body.addWidget(scrolling(content))

    def refresh(self, update: Update) -> None:
        self.form.set_value(saved(self.session, ScanSettings))
