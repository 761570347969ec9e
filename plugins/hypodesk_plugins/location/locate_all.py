"""Locating every event of the project, each by its own settings, as a background job."""

import queue
import time
from collections.abc import Callable
from dataclasses import replace

from hypodesk.core import Job, Locator, Session
from hypodesk.core.batch import Failure, Portable, after_any_drag, job_progress, run_batch
from hypodesk.core.velocity_models import find_model
from hypodesk.methods.location.readings import listing
from hypodesk.model import LIVE_ORIGIN, Change, Event, Record, SavedModel, Setting, Station, new_id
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

_JOB = "locate all"
_SLICE_S = 0.02  # of the window's thread at a time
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
        self._up_to_date = 0
        self._unwatch: Callable[[], object] = lambda: None

    def work(self, job: Job) -> list[Located | Failure]:
        try:
            self._in_slices(job, self._begin)
            self._in_slices(job, self._read_next)
            assert self._common
            batch = catalogue_batch(self._common, self._tasks, job.progress)
            with run_batch(batch, progress=job_progress(job)) as finished:
                self._in_slices(job, self._check_next)
                return finished.outcomes
        except BaseException:
            self._session.jobs.call_soon(lambda: self._unwatch())
            raise

    def _in_slices(self, job: Job, step: Callable[[], bool]) -> None:
        """Repeat a step on the window's thread until it returns False."""
        answers: queue.SimpleQueue[bool | Exception] = queue.SimpleQueue()

        def take_steps() -> None:
            deadline = time.monotonic() + _SLICE_S
            try:
                while (more := step()) and time.monotonic() < deadline:
                    pass
                answers.put(more)
            except Exception as error:
                answers.put(error)

        job.post(take_steps)
        while True:
            job.progress(job.fraction or 0, "reading the events")
            try:
                answer = answers.get(timeout=0.1)
            except queue.Empty:
                continue
            if isinstance(answer, Exception):
                raise answer
            if not answer:
                return
            job.post(take_steps)

    def _begin(self) -> bool:
        self._unwatch = self._project.changed.connect(self._touched)
        self._start_reading()
        return False

    def _start_reading(self) -> None:
        self._unread = self._project.events()[::-1]
        self._events, self._tasks, self._bases, self._up_to_date = {}, [], {}, 0

    def _touched(self, change: Change) -> None:
        ids = {key.event_id or key.id for key in change.keys}
        shared = [key for key in change.keys if not key.event_id]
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
            self._up_to_date += 1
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

    def _check_next(self) -> bool:
        if self._doubted:
            id = self._doubted.pop()
            self._changed.discard(id)
            if not self._project.get(Event, id) or self._basis(id) != self._bases[id]:
                self._changed.add(id)
        return bool(self._doubted)

    def done(self, outcomes: list[Located | Failure]) -> None:
        after_any_drag(self._session, lambda: self._add(outcomes))

    def _add(self, outcomes: list[Located | Failure]) -> None:
        self._unwatch()
        while self._check_next():
            pass
        records: list[Record] = []
        failures, count = [], 0
        for (id, before), outcome in zip(self._events.items(), outcomes, strict=True):
            if id in self._changed or not (event := self._project.get(Event, id)):
                continue
            if isinstance(outcome, Failure) or not outcome.origin:
                why = outcome.cause if isinstance(outcome, Failure) else outcome.reason
                failures.append(f"{event.name} ({why.rstrip('.')})")
                continue
            kept = [origin for origin in self._project.origins(id) if origin.id != LIVE_ORIGIN]
            if any(origin.basis == self._bases[id] for origin in kept):
                self._up_to_date += 1
                continue
            order = max((origin.order for origin in kept), default=-1) + 1
            origin = replace(outcome.origin, id=new_id(), basis=self._bases[id], order=order)
            records.append(origin)
            count += 1
            if not event.reviewed and event.preferred_origin_id == before.preferred_origin_id:
                records.append(replace(event, preferred_origin_id=origin.id))
        self._session.edit("Locate all events", *records)
        self._report(count, failures)

    def _report(self, count: int, failures: list[str]) -> None:
        parts = [f"Located {count:,} event{'s' * (count != 1)}"]
        if self._up_to_date:
            parts.append(f"{self._up_to_date:,} had this origin already")
        if self._changed:
            parts.append(f"{len(self._changed):,} changed meanwhile and got none")
        self._session.notify("; ".join(parts) + ".")
        if failures:
            self._session.notify(f"Not located: {listing(failures, 3)}.", "warning")
