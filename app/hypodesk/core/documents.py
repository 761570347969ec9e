"""New, open, save as and import: which file the session's project lives in."""

import contextlib
from collections.abc import Sequence
from pathlib import Path

from hypodesk.core import untitled
from hypodesk.core.contributions import Example, Reader, resolve
from hypodesk.core.files import plugin_readers, snapshot
from hypodesk.core.jobs import Job
from hypodesk.core.session import Session, Topic, Update
from hypodesk.core.velocity_models import model_choice
from hypodesk.errors import HypodeskError, InputError, describe
from hypodesk.folders import data_folder
from hypodesk.io import Bundle, ReadOptions, open_project, plan_import, read_files
from hypodesk.io.store import SqliteStore, create_project_file, is_project
from hypodesk.model import Edit, Project, Record, SavedModel, new_id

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
        session.updated.connect(self._keep_edits)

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
        if self.path and path.resolve() == self.path:
            return
        self._require_saved()
        project = _copy_in_memory(path) if self._scratch else open_project(path)
        try:
            project.events()
        except HypodeskError:
            project.close()
            raise
        self._switch(project, path.resolve())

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
            create_project_file(path, project.rows())
            project.move_to(SqliteStore(path))
            if old and untitled.is_untitled(old):
                untitled.discard(old)
            self.path, self.example, self._homeless = path.resolve(), None, ""
            self._remember()
        self.session.announce(Topic.STATUS)

    def open_example(self, example: Example) -> None:
        def build(job: Job) -> list[Record]:
            folder = data_folder() / "examples" / example.id
            folder.mkdir(parents=True, exist_ok=True)
            return list(resolve(example.code)(folder))

        def show(records: list[Record]) -> None:
            self._require_saved()
            project = Project()
            project.apply(Edit(example.title, records))
            project.forget_history()
            self._switch(project, None, example)

        self.session.jobs.submit("example", f"Making the example “{example.title}”", build, show)

    def open_files(self, paths: Sequence[Path], options: ReadOptions | None = None) -> None:
        """Open the first project among the paths, and import all the rest in the background."""
        session, rest = self.session, list(paths)
        if project := next(filter(is_project, rest), None):
            rest.remove(project)
            try:
                self.open(project)
            except HypodeskError as error:
                session.report(error)
        if not rest:
            return
        readers = plugin_readers(
            session.registry.all(Reader),
            lambda reader, error: session.jobs.call_soon(
                lambda: session.registry.blame(reader, error)
            ),
        )
        session.jobs.submit(
            f"import {new_id()}",
            "Reading files",
            lambda job: read_files(rest, options, readers, job.progress),
            self._take_in,
        )

    def close(self) -> None:
        self.session.close()
        self._leave()

    def _take_in(self, bundles: list[Bundle]) -> None:
        session = self.session
        records = [record for bundle in bundles for record in bundle.records]
        models = [record for record in records if isinstance(record, SavedModel)]
        if self.example and not self.path and not all(record.is_model for record in records):
            # The user's data takes the place of an example that was only looked at.
            self._switch(Project(), None, keep_imports=True)
        planned = plan_import(session.project, bundles)
        choice = [model_choice(models[-1].id)] if models else []
        session.project.apply(Edit(planned.edit.label, [*planned.edit.put, *choice]))
        if planned.event_ids:
            session.select(event_id=planned.event_ids[0])
        for bundle in bundles:
            for error in bundle.errors:
                session.notify(str(error), "error")
        for warning in (*(w for bundle in bundles for w in bundle.warnings), *planned.warnings):
            session.notify(warning, "warning")
        if records:
            session.notify(planned.summary)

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
        self.session.replace_project(project, keep_jobs=("import ",) * keep_imports)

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
            path = untitled.create_untitled(project.rows())
            project.move_to(SqliteStore(path))
        except (OSError, InputError) as error:
            self._homeless = f"The untitled project cannot be saved: {describe(error)}"
        else:
            self.path, self._homeless = path.resolve(), ""


def _copy_in_memory(path: Path) -> Project:
    with contextlib.closing(Project(SqliteStore(path, read_only=True))) as original:
        return snapshot(original)
