"""New, open, save as, pack and re-link: which file the session's project lives in."""

import contextlib
import zipfile
import zlib
from collections.abc import Sequence
from pathlib import Path

from hypodesk.core import untitled
from hypodesk.core.batch.saving import save_gradually
from hypodesk.core.contributions import Command, Example, Lesson, resolve
from hypodesk.core.importing import IMPORT_JOB, Importer
from hypodesk.core.session import Session, Topic, Update
from hypodesk.errors import HypodeskError, InputError, describe
from hypodesk.folders import data_folder
from hypodesk.io import Bundle, ReadOptions, open_project
from hypodesk.io.pack import copy_of, is_pack, read_pack, write_pack
from hypodesk.io.relinking import find_moved, missing_files, relink
from hypodesk.io.store import SqliteStore, create_project_file, is_project
from hypodesk.model import Edit, Project
from hypodesk.model.storage import StoreError

_MOST_RECENT = 8


class Documents:
    """Nothing here asks "save changes?": every edit is already in a file.

    A new project or an example stays in memory until its first edit, and then becomes an untitled
    file, which is kept until it is saved under a name. With `scratch`, no file is ever changed.
    """

    def __init__(self, session: Session, scratch: bool = False) -> None:
        self.session, self._scratch = session, scratch
        self.path: Path | None = None
        self.example: Example | None = None
        self._homeless = ""
        self.importer = Importer(session, self._make_room)
        session.updated.connect(self._keep_edits)
        save_gradually(session)
        session.files_requested.connect(self.open_files)

    @property
    def is_named(self) -> bool:
        return self.path is not None and not untitled.is_untitled(self.path)

    @property
    def title(self) -> str:
        if self.path and self.is_named:
            return self.path.stem
        return self.example.title if self.example else "Untitled"

    @property
    def save_error(self) -> str:
        """Why some edits are in memory only."""
        return self.session.project.save_error or self._homeless

    @property
    def recent(self) -> list[Path]:
        paths = (Path(str(path)) for path in self.session.settings.get("recent", list[str]()))
        return [path for path in paths if path.is_file()]

    def new(self) -> None:
        self._require_saved()
        self._switch(Project(), None)

    def open(self, path: Path) -> None:
        """A pack opens as an example does: the user's edits go to an untitled project."""
        if self.path and path.resolve() == self.path:
            return
        self._require_saved()
        if is_pack(path):
            self.session.jobs.submit(
                "unpack", f"Unpacking {path.name}", lambda _: _unpacked(path), self._show_pack
            )
            return
        project = _copy_in_memory(path) if self._scratch else open_project(path)
        try:
            project.events()
            missing = missing_files(project)
        except HypodeskError:
            project.close()
            raise
        self._switch(project, path.resolve())
        if missing and self.is_named:  # a project and its data are often moved together
            self.relink(path.resolve().parent, missing)

    def relink(self, folder: Path, missing: Sequence[str] = ()) -> None:
        """Look below a folder for the files that are not where the project says."""
        session, missing = self.session, missing or missing_files(self.session.project)
        if not missing:
            session.notify("Every file is where the project expects it.")
            return

        def found(moves: dict[str, str]) -> None:
            session.project.apply(relink(session.project, moves))
            session.notify(f"Found {len(moves)} of {len(missing)} moved files in {folder}")
            if left := [path for path in missing if path not in moves]:
                more = f" and {len(left) - 1} more" * (len(left) > 1)
                session.notify(
                    f"Not found: {left[0]}{more}. Use File › Re-link moved files.", "warning"
                )

        session.jobs.submit(
            "relink",
            "Looking for moved files",
            lambda job: find_moved(missing, folder, job.progress),
            found,
        )

    def pack(self, path: Path) -> None:
        project, session = copy_of(self.session.project), self.session
        session.jobs.submit(
            f"pack {path}",
            f"Packing {path.name}",
            lambda job: write_pack(project, path, job.progress),
            lambda _: session.notify(f"Wrote {path}"),
        )

    def recover(self) -> bool:
        """Reopen the untitled project of a window that crashed, if there is one."""
        for path in untitled.crashed():
            try:
                self.open(path)
            except HypodeskError as error:
                untitled.mark_editing(path, False)
                self.session.report(error)
            else:
                text = "Hypodesk did not close properly. Your untitled project is recovered."
                self.session.notify(text, "warning")
                return True
        return False

    def save_as(self, path: Path) -> None:
        project, old = self.session.project, self.path
        if path.resolve() == old:
            project.flush()
        else:
            try:
                create_project_file(path, project.rows())
            except StoreError as error:
                create_project_file(path, project.salvage())
                old = None  # it may hold more than could be read, so it is never discarded
                self.session.notify(
                    f"{error}. What could be read, and all your edits, are saved.", "warning"
                )
            project.move_to(SqliteStore(path))
            if old and untitled.is_untitled(old):
                untitled.discard(old)
            self.path, self.example, self._homeless = path.resolve(), None, ""
            self._remember()
        self.session.announce(Topic.STATUS)

    def open_example(self, example: Example) -> None:
        def show(project: Project) -> None:
            self._require_saved()
            self._switch(project, None, example)

        title = f"Making the example “{example.title}”"
        self.session.jobs.submit("example", title, lambda _: example_project(example), show)

    def open_lesson(self, lesson: Lesson) -> None:
        with self.session.guard(lesson):
            self.open_files([Path(self.session.call(lesson))])

    def open_files(self, paths: Sequence[Path], options: ReadOptions | None = None) -> None:
        """Open the first project among the paths, and import all the rest in the background."""
        rest = [path for path in paths if not self._open_by_command(path)]
        if project := next((path for path in rest if is_project(path) or is_pack(path)), None):
            rest.remove(project)
            try:
                self.open(project)
            except HypodeskError as error:
                self.session.report(error)
        if rest:
            self.importer.read(rest, options or ReadOptions())

    def close(self) -> None:
        self.session.close()
        self._leave()

    def _open_by_command(self, path: Path) -> bool:
        session = self.session
        for command in session.registry.all(Command):
            if path.suffix.lower() in command.opens:
                with session.guard(command):
                    session.call(command, session, *command.arguments, path)
                return True
        return False

    def _make_room(self, bundles: list[Bundle]) -> None:
        """The user's data takes the place of an example that was only looked at."""
        records = (record for bundle in bundles for record in bundle.records)
        if self.example and not self.path and not all(record.is_model for record in records):
            self._switch(Project(), None, keep_imports=True)

    def _show_pack(self, project: Project) -> None:
        self._require_saved()
        self._switch(project, None, keep_imports=True)

    def _require_saved(self) -> None:
        self.session.project.flush()
        if self.save_error:
            raise HypodeskError(
                f"{self.save_error}. Use Save As first, or your edits would be lost."
            )

    def _switch(
        self,
        project: Project,
        path: Path | None,
        example: Example | None = None,
        keep_imports: bool = False,
    ) -> None:
        self._leave()
        self.path, self.example, self._homeless = path, example, ""
        if path and not self._scratch and untitled.is_untitled(path):
            untitled.mark_editing(path, True)
        self._remember()
        self.session.replace_project(project, keep_jobs=(IMPORT_JOB,) * keep_imports)

    def _leave(self) -> None:
        if self.path and not self._scratch and untitled.is_untitled(self.path):
            untitled.mark_editing(self.path, False)

    def _remember(self) -> None:
        if self.path and self.is_named:
            paths = dict.fromkeys([self.path, *self.recent])
            self.session.settings.set("recent", [str(path) for path in paths][:_MOST_RECENT])

    def _keep_edits(self, update: Update) -> None:
        """Give a project that is only in memory a file, as soon as it has been edited."""
        project = self.session.project
        edited = any(isinstance(subject, str) for subject in update.subjects) and project.undo_label
        if self.path or self._scratch or project.previewing or not edited:
            return
        try:
            beginning = self.example.title if self.example else ""
            path = untitled.create_untitled(project.rows(backlog=False), beginning)
            project.move_to(SqliteStore(path))
        except (OSError, InputError) as error:
            self._homeless = f"The untitled project cannot be saved: {describe(error)}"
        else:
            self.path, self._homeless = path.resolve(), ""


def example_project(example: Example) -> Project:
    """In memory, with nothing to undo. It may be made in a job."""
    folder = data_folder() / "examples" / example.id
    folder.mkdir(parents=True, exist_ok=True)
    project = made = resolve(example.code)(folder)
    if not isinstance(project, Project):
        project = Project()
        project.apply(Edit(example.title, list(made)))
    project.forget_history()
    return project


def project_copy(path: Path) -> Project:
    """A project file or a pack, in memory. The file is not changed."""
    return _unpacked(path) if is_pack(path) else _copy_in_memory(path)


def _unpacked(path: Path) -> Project:
    try:
        return read_pack(path)
    except (OSError, EOFError, zipfile.BadZipFile, zlib.error) as error:
        raise InputError(path, f"cannot be unpacked: {describe(error)}") from error


def _copy_in_memory(path: Path) -> Project:
    with contextlib.closing(Project(SqliteStore(path, read_only=True))) as original:
        return copy_of(original)
