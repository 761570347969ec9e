"""Asking how a file is to be read, with a preview of each way."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QGridLayout, QPushButton, QWidget

from hypodesk.core import Session
from hypodesk.core.importing import Question
from hypodesk.ui.widgets import label

_MOST_CHARACTERS = 80


class QuestionDialog(QDialog):
    """Nothing of the file is imported until one of the buttons is pressed."""

    def __init__(self, parent: QWidget, session: Session, question: Question) -> None:
        super().__init__(parent)
        about, self._question = question.about, question
        self.setWindowTitle(Path(about.path).name)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        grid = QGridLayout(self)
        grid.setHorizontalSpacing(14)
        heading = f"{Path(about.path).name}, line {about.line}: {about.question}.\nWhich is right?"
        grid.addWidget(label(heading), 0, 0, 1, 2)
        self.buttons: dict[str, QPushButton] = {}
        self.previews = {}
        for row, (value, lines) in enumerate(about.readings.items(), start=1):
            self.buttons[value] = QPushButton(
                value.replace("-", " ").capitalize(), autoDefault=False
            )
            self.buttons[value].clicked.connect(lambda *_, value=value: self._choose(value))
            self.previews[value] = label(
                "\n".join(line[:_MOST_CHARACTERS] for line in lines), "muted"
            )
            grid.addWidget(self.buttons[value], row, 0)
            grid.addWidget(self.previews[value], row, 1)
        skip = QPushButton("Leave the file out", autoDefault=False)
        skip.clicked.connect(self.reject)
        grid.addWidget(skip, grid.rowCount(), 1, Qt.AlignmentFlag.AlignRight)
        self.rejected.connect(lambda: session.notify(f"{about.path} was left out.", "warning"))

    def _choose(self, value: str) -> None:
        self._question.answer(value)
        self.accept()
