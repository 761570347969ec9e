"""Reading files in the background, and telling what came of it."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from hypodesk.core.contributions import Reader
from hypodesk.core.files import plugin_readers
from hypodesk.core.import_report import FileOutcome, ImportReport
from hypodesk.core.session import Session, Topic
from hypodesk.core.velocity_models import model_choice
from hypodesk.errors import AmbiguityError
from hypodesk.io import Bundle, ReadOptions, plan_import, read_files
from hypodesk.model import Edit, Original, SavedModel, new_id
from hypodesk.model.signal import Signal

IMPORT_JOB = "import "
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
        session.jobs.submit(
            f"{IMPORT_JOB}{new_id()}",
            "Reading files",
            lambda job: read_files(paths, options, readers, job.progress),
            lambda bundles: self._take_in(bundles, options),
        )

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


def _outcome(bundle: Bundle) -> FileOutcome:
    kinds = Counter(r.kind.replace("_", " ") for r in bundle.records if not isinstance(r, Original))
    read = ", ".join(f"{count:,} {kind}{'s' * (count != 1)}" for kind, count in kinds.items())
    return FileOutcome(
        bundle.path, bundle.format, read, (*map(str, bundle.errors), *bundle.warnings)
    )
