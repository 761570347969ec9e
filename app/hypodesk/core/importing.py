"""Reading files in the background, and telling what came of it."""

import contextlib
import time
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from hypodesk.core.batch.delivery import in_slices
from hypodesk.core.contributions import Reader
from hypodesk.core.files import plugin_readers
from hypodesk.core.import_report import FileOutcome, ImportReport
from hypodesk.core.jobs import Job
from hypodesk.core.session import Session, Topic
from hypodesk.core.velocity_models import model_choice
from hypodesk.errors import AmbiguityError
from hypodesk.io import Bundle, ReadOptions, plan_import, read_files
from hypodesk.model import Edit, Original, Project, SavedModel, Waveform, new_id
from hypodesk.model.edits import MANY_RECORDS
from hypodesk.model.signal import Signal
from hypodesk.model.storage import StoreError

IMPORT_JOB = "import "
PATIENCE_S = 1.0  # of a long import, until the waveforms that are listed by then are shown
_MOST_WARNINGS_SHOWN = 3


@dataclass(frozen=True)
class Question:
    """A file waits to be told how it is to be read. `answer` takes a key of the readings."""

    about: AmbiguityError
    answer: Callable[[str], None]


_State = tuple[Project, int]  # a project and its revision


@dataclass(frozen=True)
class _Plan:
    """What an import does to a project in one state."""

    state: _State
    edit: Edit
    report: ImportReport
    summary: str


def _plan(project: Project, bundles: list[Bundle], state: _State) -> _Plan:
    planned = plan_import(project, bundles)
    models = [model for bundle in bundles for model in bundle.of(SavedModel)]
    choice = [model_choice(model.id) for model in models[-1:]]
    edit = Edit(planned.edit.label, [*planned.edit.put, *choice])
    if edit.is_large:
        edit.prepare()
    report = ImportReport(tuple(map(_outcome, bundles)), planned.warnings, planned.event_ids)
    return _Plan(state, edit, report, planned.summary)


class Importer:
    """`make_room` is given the bundles just before they are added to the session's project."""

    def __init__(self, session: Session, make_room: Callable[[list[Bundle]], None]) -> None:
        self.asked: Signal[[Question]] = Signal()
        self._session, self._make_room = session, make_room

    def read(self, paths: Sequence[Path], options: ReadOptions) -> None:
        session = self._session

        def blame(reader: Reader, error: BaseException) -> None:
            session.jobs.call_soon(lambda: session.registry.blame(reader, error))

        readers = plugin_readers(session.registry.all(Reader), blame)
        early: list[Bundle] = []

        def work(job: Job) -> tuple[list[Bundle], _Plan | None]:
            def so_far(bundles: Sequence[Bundle]) -> None:
                is_long = time.monotonic() - job.started > PATIENCE_S and (job.fraction or 0) < 0.5
                if is_long and not early:
                    early.extend(b for b in bundles if 0 < len(b.of(Waveform)) == len(b.records))
                    if early:
                        job.post(partial(self._take_in_early, early))

            bundles = read_files(paths, options, readers, job.progress, so_far)
            is_large = sum(len(bundle.records) for bundle in bundles) > MANY_RECORDS
            return bundles, self._plan_ahead(job, bundles) if is_large and not early else None

        def done(read: tuple[list[Bundle], _Plan | None]) -> None:
            if early and session.project.undo_label == _early_label(early):
                session.project.undo()  # so that the whole import is one step
            self._take_in(*read, options)

        session.jobs.submit(f"{IMPORT_JOB}{new_id()}", "Reading files", work, done)

    def _take_in_early(self, bundles: list[Bundle]) -> None:
        self._make_room(bundles)
        project = self._session.project
        project.apply(Edit(_early_label(bundles), plan_import(project, bundles).edit.put))

    def _plan_ahead(self, job: Job, bundles: list[Bundle]) -> _Plan | None:
        """On the job's thread, from the project as it is stored."""
        session, found = self._session, list[tuple[Project | None, _State]]()

        def look() -> bool:
            self._make_room(bundles)
            project = session.project
            if project.backlog:
                project.save_backlog(MANY_RECORDS)
                return True
            found.append((project.reader(), (project, project.revision)))
            return False

        in_slices(job, look, "adding to the project")
        with contextlib.suppress(StoreError):  # as when another project is opened meanwhile
            if stored := found[0][0]:
                return _plan(stored, bundles, found[0][1])
        return None

    def _take_in(self, bundles: list[Bundle], plan: _Plan | None, options: ReadOptions) -> None:
        session = self._session
        self._make_room(bundles)
        state = session.project, session.project.revision
        if not plan or plan.state != state:
            plan = _plan(session.project, bundles, state)
        session.project.apply(plan.edit)
        if plan.report.event_ids:
            session.select(event_id=plan.report.event_ids[0])
        session.import_report = plan.report
        session.announce(Topic.STATUS)

        for error in (error for bundle in bundles for error in bundle.errors):
            if isinstance(error, AmbiguityError) and len(self.asked):
                self._ask(error, options)
            else:
                session.notify(str(error), "error")
        warnings = [*plan.report.warnings, *(w for bundle in bundles for w in bundle.warnings)]
        for warning in warnings[:_MOST_WARNINGS_SHOWN]:
            session.notify(warning, "warning")
        if (more := len(warnings) - _MOST_WARNINGS_SHOWN) > 0:
            session.notify(f"File › Import report has {more} more.", "warning")
        if any(bundle.records for bundle in bundles):
            session.notify(f"{plan.summary} See File › Import report.")

    def _ask(self, error: AmbiguityError, options: ReadOptions) -> None:
        def answer(value: str) -> None:
            self.read([Path(error.path)], replace(options, **{error.option: value}))  # type: ignore[arg-type]

        self.asked.emit(Question(error, answer))


def _early_label(bundles: Sequence[Bundle]) -> str:
    return f"Import the first {len(bundles)} files, from {bundles[0].path.name}"


def _outcome(bundle: Bundle) -> FileOutcome:
    kinds = Counter(r.kind.replace("_", " ") for r in bundle.records if not isinstance(r, Original))
    read = ", ".join(f"{count:,} {kind}{'s' * (count != 1)}" for kind, count in kinds.items())
    return FileOutcome(
        bundle.path, bundle.format, read, (*map(str, bundle.errors), *bundle.warnings)
    )
