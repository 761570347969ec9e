"""Choosing a lesson's file."""

from pathlib import Path

from PySide6.QtWidgets import QFileDialog

from hypodesk.core import Session
from hypodesk.ui.file_dialogs import front_window
from hypodesk_plugins.lessons.course import begin


def open_lesson(session: Session, path: Path | None = None) -> None:
    if path is None:
        kinds = "Lessons (*.lesson);;All files (*)"
        name = QFileDialog.getOpenFileName(front_window(), "Open a lesson", "", kinds)[0]
        path = Path(name) if name else None
    if path:
        begin(session, path)
