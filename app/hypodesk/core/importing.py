"""Reading files in the background, and telling what came of it."""

import time
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from hypodesk.core.contributions import Reader
from hypodesk.core.files import plugin_readers
from hypodesk.core.import_report import FileOutcome, ImportReport
from hypodesk.core.jobs import Job
from hypodesk.core.session import Session, Topic
from hypodesk.core.velocity_models import model_choice
from hypodesk.errors import AmbiguityError
from hypodesk.io import Bundle, ReadOptions, plan_import, read_files
from hypodesk.model import Edit, Original, SavedModel, Waveform, new_id
from hypodesk.model.signal import Signal

IMPORT_JOB = "import "
PATIENCE_S = 1.0  # of a long import, until the waveforms that are listed by then are shown
_MOST_WARNINGS_SHOWN = 3


@dataclass(frozen=True)
class Question:
    """A file waits to be told how it is to be read. `answer` takes a key of the readings."""

    about: AmbiguityError
    answer: Callable[[str], None]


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

        def work(job: Job) -> list[Bundle]:
            def so_far(bundles: Sequence[Bundle]) -> None:
                is_long = time.monotonic() - job.started > PATIENCE_S and (job.fraction or 0) < 0.5
                if is_long and not early:
                    early.extend(b for b in bundles if 0 < len(b.of(Waveform)) == len(b.records))
                    if early:
                        job.post(partial(self._take_in_early, early))

            return read_files(paths, options, readers, job.progress, so_far)

        def done(bundles: list[Bundle]) -> None:
            if early and session.project.undo_label == _early_label(early):
                session.project.undo()  # so that the whole import is one step
            self._take_in(bundles, options)

        session.jobs.submit(f"{IMPORT_JOB}{new_id()}", "Reading files", work, done)

    def _take_in_early(self, bundles: list[Bundle]) -> None:
        self._make_room(bundles)
        project = self._session.project
        project.apply(Edit(_early_label(bundles), plan_import(project, bundles).edit.put))

    def _take_in(self, bundles: list[Bundle], options: ReadOptions) -> None:
        session = self._session
        self._make_room(bundles)
        planned = plan_import(session.project, bundles)
        models = [model for bundle in bundles for model in bundle.of(SavedModel)]
        choice = [model_choice(model.id) for model in models[-1:]]
        session.project.apply(Edit(planned.edit.label, [*planned.edit.put, *choice]))
        if planned.event_ids:
            session.select(event_id=planned.event_ids[0])
        session.import_report = ImportReport(
            tuple(map(_outcome, bundles)), planned.warnings, planned.event_ids
        )
        session.announce(Topic.STATUS)

        for error in (error for bundle in bundles for error in bundle.errors):
            if isinstance(error, AmbiguityError) and len(self.asked):
                self._ask(error, options)
            else:
                session.notify(str(error), "error")
        warnings = [*planned.warnings, *(w for bundle in bundles for w in bundle.warnings)]
        for warning in warnings[:_MOST_WARNINGS_SHOWN]:
            session.notify(warning, "warning")
        if (more := len(warnings) - _MOST_WARNINGS_SHOWN) > 0:
            session.notify(f"File › Import report has {more} more.", "warning")
        if any(bundle.records for bundle in bundles):
            session.notify(f"{planned.summary} See File › Import report.")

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
