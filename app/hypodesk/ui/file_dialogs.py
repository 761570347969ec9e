"""Asking for files."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QApplication, QFileDialog, QToolButton, QTreeView, QWidget

from hypodesk.core import Job, Session, Writer
from hypodesk.core.documents import Documents
from hypodesk.core.files import export
from hypodesk.errors import InputError
from hypodesk.io.pack import PACK_SUFFIX, copy_of
from hypodesk.io.store import SUFFIX
from hypodesk.model import Waveform
from hypodesk.ui.pictures import PICTURE_SUFFIXES, save_widget
from hypodesk.ui.theme import icon

_Mode = QFileDialog.FileMode
_ARROWS = {
    "backButton": "mdi6.arrow-left",
    "forwardButton": "mdi6.arrow-right",
    "toParentButton": "mdi6.arrow-up",
}


def front_window() -> QWidget:
    """The parent for a dialog of a command that is given only the session."""
    shown = (widget for widget in QApplication.topLevelWidgets() if widget.isVisible())
    return QApplication.activeWindow() or next(shown)


def _ask(
    parent: QWidget,
    session: Session,
    title: str,
    mode: QFileDialog.FileMode,
    suffixes: tuple[str, ...] = (),
) -> list[Path]:
    """Starting in the folder of the last answer. With `suffixes`, it is for a file to write."""
    dialog = QFileDialog(parent, title, session.settings.get("folder", str(Path.cwd())))
    dialog.setFileMode(mode)
    dialog.setOption(QFileDialog.Option.ShowDirsOnly, mode == _Mode.Directory)
    if suffixes:
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setNameFilter(f"{title} ({' '.join(f'*{suffix}' for suffix in suffixes)})")
        dialog.setDefaultSuffix(suffixes[0])
    _dress(dialog)
    paths = [Path(name) for name in dialog.selectedFiles()] if dialog.exec() else []
    dialog.deleteLater()
    if paths:
        folder = paths[0] if mode == _Mode.Directory else paths[0].parent
        session.settings.set("folder", str(folder))
    return paths


def _dress(dialog: QFileDialog) -> None:
    """Qt's own, for a desktop that has none, is cramped, and its arrows are black in any theme."""
    line = dialog.fontMetrics().height()
    dialog.resize(QSize(60, 34) * line)
    for name, symbol in _ARROWS.items():
        if button := dialog.findChild(QToolButton, name):
            button.setIcon(icon(symbol))
    if listing := dialog.findChild(QTreeView, "treeView"):
        for column, lines in enumerate((22, 6, 8, 10)):
            listing.setColumnWidth(column, lines * line)


def open_files(parent: QWidget, documents: Documents) -> None:
    if paths := _ask(parent, documents.session, "Open", _Mode.ExistingFiles):
        documents.open_files(paths)


def ask_open_path(parent: QWidget, session: Session, title: str) -> Path | None:
    return next(iter(_ask(parent, session, title, _Mode.ExistingFile)), None)


def open_folder(parent: QWidget, documents: Documents) -> None:
    if paths := _ask(parent, documents.session, "Open", _Mode.Directory):
        documents.open_files(paths)


def ask_save_path(
    parent: QWidget, session: Session, title: str, suffixes: tuple[str, ...]
) -> Path | None:
    """The dialog adds the suffix itself, so that it asks before it replaces that very file."""
    return next(iter(_ask(parent, session, title, _Mode.AnyFile, suffixes)), None)


def ask_and_write(
    session: Session, title: str, suffixes: tuple[str, ...], write: Callable[[Job, Path], object]
) -> None:
    """Ask for a file, and have a job write it."""
    if path := ask_save_path(front_window(), session, title, suffixes):
        _write(session, path, write)


def _write(session: Session, path: Path, write: Callable[[Job, Path], object]) -> None:
    if path.resolve() in {Path(waveform.path) for waveform in session.project.all(Waveform)}:
        raise InputError(path, "holds waveforms of this project, and is not overwritten")
    session.jobs.submit(
        f"export {path}",
        f"Writing {path.name}",
        lambda job: write(job, path),
        lambda _: session.notify(f"Wrote {path}"),
    )


def save_as(parent: QWidget, documents: Documents) -> None:
    if path := ask_save_path(parent, documents.session, "Hypodesk project", (SUFFIX,)):
        documents.save_as(path)


def pack(parent: QWidget, documents: Documents) -> None:
    if path := ask_save_path(parent, documents.session, "Packed project", (PACK_SUFFIX,)):
        documents.pack(path)


def relink(parent: QWidget, documents: Documents) -> None:
    if paths := _ask(parent, documents.session, "Where are the files now?", _Mode.Directory):
        documents.relink(paths[0])


def export_picture(parent: QWidget, session: Session, panel: QWidget) -> None:
    if path := ask_save_path(parent, session, "Picture", PICTURE_SUFFIXES):
        save_widget(getattr(panel, "picture", None) or panel, path)
        session.notify(f"Wrote {path}")


def export_with(parent: QWidget, session: Session, writer: Writer) -> None:
    if path := ask_save_path(parent, session, writer.title, writer.suffixes):
        project = copy_of(session.project)
        _write(session, path, lambda job, path: export(writer, project, project.events(), path))
