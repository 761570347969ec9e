"""Asking for files."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QApplication, QFileDialog, QWidget

from hypodesk.core import Job, Session, Writer
from hypodesk.core.documents import Documents
from hypodesk.core.files import export
from hypodesk.errors import InputError
from hypodesk.io.pack import PACK_SUFFIX, copy_of
from hypodesk.io.store import SUFFIX
from hypodesk.model import Waveform
from hypodesk.ui.pictures import PICTURE_SUFFIXES, save_widget


def front_window() -> QWidget:
    """The parent for a dialog of a command that is given only the session."""
    shown = (widget for widget in QApplication.topLevelWidgets() if widget.isVisible())
    return QApplication.activeWindow() or next(shown)


def _folder(session: Session) -> str:
    return session.settings.get("folder", str(Path.cwd()))


def open_files(parent: QWidget, documents: Documents) -> None:
    session = documents.session
    names, _ = QFileDialog.getOpenFileNames(parent, "Open", _folder(session))
    if names:
        session.settings.set("folder", str(Path(names[0]).parent))
        documents.open_files([Path(name) for name in names])


def ask_open_path(parent: QWidget, session: Session, title: str) -> Path | None:
    name, _ = QFileDialog.getOpenFileName(parent, title, _folder(session))
    if name:
        session.settings.set("folder", str(Path(name).parent))
    return Path(name) if name else None


def open_folder(parent: QWidget, documents: Documents) -> None:
    if name := QFileDialog.getExistingDirectory(parent, "Open", _folder(documents.session)):
        documents.session.settings.set("folder", name)
        documents.open_files([Path(name)])


def ask_save_path(
    parent: QWidget, session: Session, title: str, suffixes: tuple[str, ...]
) -> Path | None:
    """The dialog adds the suffix itself, so that it asks before it replaces that very file."""
    patterns = " ".join(f"*{suffix}" for suffix in suffixes)
    dialog = QFileDialog(parent, title, _folder(session), f"{title} ({patterns})")
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(suffixes[0])
    path = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    if path:
        session.settings.set("folder", str(path.parent))
    return path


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
    title = "Where are the files now?"
    if name := QFileDialog.getExistingDirectory(parent, title, _folder(documents.session)):
        documents.relink(Path(name))


def export_picture(parent: QWidget, session: Session, panel: QWidget) -> None:
    if path := ask_save_path(parent, session, "Picture", PICTURE_SUFFIXES):
        save_widget(getattr(panel, "picture", None) or panel, path)
        session.notify(f"Wrote {path}")


def export_with(parent: QWidget, session: Session, writer: Writer) -> None:
    if path := ask_save_path(parent, session, writer.title, writer.suffixes):
        project = copy_of(session.project)
        _write(session, path, lambda job, path: export(writer, project, project.events(), path))
