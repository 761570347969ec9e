"""The version, and whose work Hypodesk stands on."""

import platform
from collections.abc import Callable

from PySide6.QtCore import Qt, qVersion
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QGridLayout, QLabel, QWidget

from hypodesk import __version__
from hypodesk.ui.theme import scaled_font
from hypodesk.ui.widgets import label

_CREDITS = (
    "Methods after Aki and Nordquist; Arora, Ram Datt and Basu; Burmin; Geiger; Jih; and Ram Datt."
    "\n\nBuilt on ObsPy, NumPy, SciPy, Shapely, pyqtgraph and Qt for Python. Map data: Natural "
    "Earth. Icons: Material Design Icons."
)


class AboutDialog(QDialog):
    def __init__(self, parent: QWidget, show_credits: Callable[[], object]) -> None:
        super().__init__(parent)
        self.setWindowTitle("About Hypodesk")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        picture, title = QLabel(), label(f"Hypodesk {__version__}")
        picture.setPixmap(self.windowIcon().pixmap(88, 88))
        title.setFont(scaled_font(self.font(), 1.8, bold=True))
        system = f"Python {platform.python_version()}, Qt {qVersion()}, {platform.system()}"
        lines = [
            title,
            label("A desktop workstation for seismic analysts"),
            label(system, "muted"),
            label(f"\n{_CREDITS}\n", wrap=True),
        ]
        buttons = QDialogButtonBox()
        buttons.addButton("Close", buttons.ButtonRole.RejectRole).setDefault(True)
        self.credits = buttons.addButton("Credits and terms", buttons.ButtonRole.HelpRole)
        buttons.helpRequested.connect(show_credits)
        buttons.helpRequested.connect(self.close)
        buttons.rejected.connect(self.close)
        grid = QGridLayout(self)
        grid.setContentsMargins(20, 20, 20, 14)
        grid.setHorizontalSpacing(20)
        grid.setColumnMinimumWidth(1, 54 * self.fontMetrics().averageCharWidth())
        grid.setSizeConstraint(QGridLayout.SizeConstraint.SetFixedSize)
        grid.addWidget(picture, 0, 0, len(lines), 1, Qt.AlignmentFlag.AlignTop)
        for row, line in enumerate(lines):
            line.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            grid.addWidget(line, row, 1)
        grid.addWidget(buttons, len(lines), 0, 1, 2)
