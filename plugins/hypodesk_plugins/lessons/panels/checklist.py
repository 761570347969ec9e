"""A step's checks, each with its tick and, if it is a question, a box for the answer."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import QGridLayout, QLabel, QLineEdit, QWidget

from hypodesk.ui import icon
from hypodesk.ui.widgets import label
from hypodesk_plugins.lessons.progress import ANSWER, Progress
from hypodesk_plugins.lessons.script import Check

_SHORT = 32  # characters of a question that stands on one line with its box
_MARKS = {
    "done": ("mdi6.check-circle", "predicted"),
    "wrong": ("mdi6.close-circle-outline", "error"),
    "to do": ("mdi6.checkbox-blank-circle-outline", "muted"),
}


class Checklist(QWidget):
    def __init__(
        self, checks: Sequence[Check], progress: Progress, answered: Callable[[Check, str], object]
    ) -> None:
        super().__init__()
        self.checks, self._answered = checks, answered
        self.marks: list[QLabel] = []
        self.boxes: list[QLineEdit] = []
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(2)
        grid.setColumnStretch(3, 1)
        for row, check in enumerate(checks):
            self.marks.append(QLabel())
            grid.addWidget(self.marks[-1], row, 0)
            asks = any(reading.gauge == ANSWER for reading in check.condition.readings)
            text = label(check.label, wrap=not asks or len(check.label) > _SHORT)
            grid.addWidget(text, row, 1, 1, 1 if asks else 3)
            if asks:
                box = QLineEdit(progress.answer(check), placeholderText="Your answer")
                box.setAccessibleName(check.label)
                box.setToolTip("Type it, and press Enter")
                box.setFixedWidth(7 * self.fontMetrics().height())
                box.editingFinished.connect(partial(self._typed, check, box))
                grid.addWidget(box, row, 2)
                self.boxes.append(box)

    def show_states(self, met: Sequence[bool], progress: Progress) -> None:
        for check, mark, is_met in zip(self.checks, self.marks, met, strict=True):
            state = "done" if is_met else "wrong" if progress.answer(check) else "to do"
            if state != mark.accessibleName():
                mark.setAccessibleName(state)
                mark.setPixmap(icon(*_MARKS[state]).pixmap(self.fontMetrics().height() + 2))

    def _typed(self, check: Check, box: QLineEdit) -> None:
        self._answered(check, box.text().strip())
