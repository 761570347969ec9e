"""Locating every event of the project, each by its own settings, as a background job."""

from collections.abc import Callable
from dataclasses import replace

from hypodesk.core import Job, Locator, Session
from hypodesk.core.batch import Failure, Portable, after_any_drag, job_progress, run_batch
from hypodesk.core.batch.delivery import in_slices
from hypodesk.core.velocity_models import find_model
from hypodesk.methods.location.readings import listing
from hypodesk.model import (
    LIVE_ORIGIN,
    Change,
    Edit,
    Event,
    Record,
    SavedModel,
    Setting,
    Station,
    new_id,
)
from hypodesk.model.edits import owner_of
from hypodesk.model.parameters import parameter_values
from hypodesk.model.records import content_id
from hypodesk.model.sub_networks import SubNetwork
from hypodesk_plugins.location.case import (
    LOCATOR_SETTING,
    calibrations,
    case_digest,
    chosen_locator,
    drawn_rays,
)
from hypodesk_plugins.location.catalogue import Common, Located, Members, Task, catalogue_batch
from hypodesk_plugins.location.records import GroundTruth, drawn_lines, sub_networks

_JOB, _LABEL = "locate all", "Locate all events"
_ROUNDS = 5  # of preparing the edit, while the user goes on changing events
_SHARED_KINDS = {cls.kind for cls in (Station, SavedModel, SubNetwork, GroundTruth)}
_SHARED_SETTINGS = (LOCATOR_SETTING, "velocity_model")  # a locator's parameters begin as the first


def locate_all(session: Session) -> None:
    if session.jobs.is_active(_JOB):
        session.notify("The events are being located already.")
    else:
        run = _Run(session)
        session.jobs.submit(_JOB, "Locating all events", run.work, run.done)


class _Run:
    """The project may only be read on the window's thread, so the job has that done in slices.

    An origin's basis is a digest of all that it was computed from. Events that are touched while
    the job runs are `_doubted`, and get their origin only if the basis is still the same.
    """

    def __init__(self, session: Session) -> None:
        self._session, self._project = session, session.project
        self._unread: list[Event] = []
        self._events: dict[str, Event] = {}
        self._tasks: list[Task] = []
        self._bases: dict[str, str] = {}
        self._common: Common | None = None
        self._doubted: set[str] = set()
        self._changed: set[str] = set()
        self._outcomes: dict[str, Located | Failure] = {}
        self._unjudged: list[str] = []
        self._records: dict[str, list[Record]] = {}
        self._failures: dict[str, str] = {}
        self._edit = Edit(_LABEL)
        self._up_to_date: set[str] = set()
        self._unwatch: Callable[[], object] = lambda: None

    def work(self, job: Job) -> None:
        try:
            in_slices(job, self._begin)
            in_slices(job, self._read_next, "reading the events")
            assert self._common
            batch = catalogue_batch(self._common, self._tasks, job.progress)
            with run_batch(batch, progress=job_progress(job)) as finished:
                self._outcomes = dict(zip(self._events, finished.outcomes, strict=True))
                self._unjudged = list(self._outcomes)
                for _ in range(_ROUNDS):
                    in_slices(job, self._judge_next, "adding the origins")
                    self._edit = self._edit_of_all()
                    self._edit.prepare()
                    if not self._doubted:
                        break
        except BaseException:
            self._session.jobs.call_soon(lambda: self._unwatch())
            raise

    def _begin(self) -> bool:
        self._unwatch = self._project.changed.connect(self._touched)
        self._start_reading()
        return False

    def _start_reading(self) -> None:
        self._unread = self._project.events()[::-1]
        self._events, self._tasks, self._bases, self._up_to_date = {}, [], {}, set()

    def _touched(self, change: Change) -> None:
        # The live origin changes as the user goes through the events, and nothing here rests on it.
        keys = [key for key in change.keys if key.id != LIVE_ORIGIN]
        ids, shared = set(map(owner_of, keys)), [key for key in keys if not key.event_id]
        if (
            any(key.kind in _SHARED_KINDS for key in shared)
            or any(k.kind == Setting.kind and k.id.startswith(_SHARED_SETTINGS) for k in shared)
            or any(truth.id in ids for truth in self._project.all(GroundTruth))
        ):
            ids = set(self._bases)
            if not self._common:
                self._start_reading()
        self._doubted |= ids & self._bases.keys()

    def _basis(self, event_id: str) -> str:
        session, locator = self._session, chosen_locator(self._session, event_id)
        parameters = locator and session.parameters(locator, event_id)
        return content_id(case_digest(session, event_id), locator and locator.id, parameters)

    def _read_next(self) -> bool:
        session, project = self._session, self._project
        if not self._unread:
            used = {task.locator_id for task in self._tasks}
            locators = [one for one in session.registry.all(Locator) if one.id in used]
            self._common = Common(
                session.stations().stations,
                session.models.current,
                tuple(Portable.of(session.registry, locator) for locator in locators),
                calibrations(session, ""),
            )
            return False
        event = self._unread.pop()
        picks, locator = project.picks(event.id), chosen_locator(session, event.id)
        if not (picks and locator):
            return True
        basis = self._basis(event.id)
        if any(o.basis == basis and o.id != LIVE_ORIGIN for o in project.origins(event.id)):
            self._up_to_date.add(event.id)
            return True
        parameters = session.parameters(locator, event.id)
        groups = tuple(
            Members(g.name, g.stations, find_model(project, g.model), g.own_clock)
            for g in sub_networks(session, event.id)
        )
        self._events[event.id], self._bases[event.id] = event, basis
        self._tasks.append(
            Task(
                event.id,
                tuple(picks),
                locator.id,
                parameter_values(parameters) if parameters else {},
                groups,
                drawn_rays(session, event.id),
                tuple(line.stations for line in drawn_lines(session, "bisector", event.id)),
            )
        )
        return True

    def _judge_next(self) -> bool:
        """Work out what one event's outcome adds to the project as it is now."""
        if not (self._unjudged or self._doubted):
            return False
        id = self._unjudged.pop() if self._unjudged else next(iter(self._doubted))
        doubted, event = id in self._doubted, self._project.get(Event, id)
        for verdicts in (self._doubted, self._changed, self._up_to_date):
            verdicts.discard(id)
        self._records.pop(id, None)
        self._failures.pop(id, None)
        outcome, basis = self._outcomes[id], self._bases[id]
        kept = [origin for origin in self._project.origins(id) if origin.id != LIVE_ORIGIN]
        if not event or (doubted and self._basis(id) != basis):
            self._changed.add(id)
        elif isinstance(outcome, Failure) or not outcome.origin:
            why = outcome.cause if isinstance(outcome, Failure) else outcome.reason
            self._failures[id] = f"{event.name} ({why.rstrip('.')})"
        elif any(origin.basis == basis for origin in kept):
            self._up_to_date.add(id)
        else:
            order = max((origin.order for origin in kept), default=-1) + 1
            origin = replace(outcome.origin, id=new_id(), basis=basis, order=order)
            self._records[id] = [origin]
            same = event.preferred_origin_id == self._events[id].preferred_origin_id
            if same and not event.reviewed:
                self._records[id].append(replace(event, preferred_origin_id=origin.id))
        return True

    def _edit_of_all(self) -> Edit:
        return Edit(_LABEL, [record for id in self._events for record in self._records.get(id, ())])

    def done(self, _: None) -> None:
        after_any_drag(self._session, self._add)

    def _add(self) -> None:
        self._unwatch()
        if self._doubted:  # in the moment since the job's end, or by a drag that outlasted it
            while self._judge_next():
                pass
            self._edit = self._edit_of_all()
        self._project.apply(self._edit)
        self._report()

    def _report(self) -> None:
        count = len(self._records)
        failures = [self._failures[id] for id in self._events if id in self._failures]
        parts = [f"Located {count:,} event{'s' * (count != 1)}"]
        if self._up_to_date:
            parts.append(f"{len(self._up_to_date):,} had this origin already")
        if self._changed:
            parts.append(f"{len(self._changed):,} changed meanwhile and got none")
        self._session.notify("; ".join(parts) + ".")
        if failures:
            self._session.notify(f"Not located: {listing(failures, 3)}.", "warning")
