"""Keeping the selected event's live origin true to its picks."""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from hypodesk.core import Job, Locator, Session, Topic, Update
from hypodesk.errors import HypodeskError
from hypodesk.model import LIVE_ORIGIN, Event, Origin, Pick, SavedModel, Setting, Station, new_id
from hypodesk.model.records import content_id
from hypodesk.model.signal import Signal
from hypodesk.model.sub_networks import SubNetwork
from hypodesk_plugins.location.case import Case, case_digest, chosen_locator, current_case
from hypodesk_plugins.location.records import DrawnLine, GroundTruth

_JOB = "live location"
DRAFT = "draft"  # the basis of an origin found during a drag, which no finished state has


@dataclass(frozen=True)
class Request:
    """All that a location depends on, as it was at one moment."""

    event_id: str
    case: Case | None = field(compare=False)
    locator: Locator
    parameters: Any
    basis: str
    draft: bool


class LiveLocation:
    """Every change to the picks, the stations or the settings starts a job; `problem` says why
    the last one gave no origin. `answered` is the request that the live origin, or the lack of
    one, stands for; `settled` is emitted when that changes.

    During a drag each solution starts from the last. Afterwards the search is made afresh, so the
    saved origin depends on the picks alone and not on how they came to be where they are.
    """

    def __init__(self, session: Session) -> None:
        self._session = session
        self.problem = ""
        self.before_drag: Origin | None = None
        self._asked: Request | None = None
        self.answered: Request | None = None
        self.settled: Signal[[]] = Signal()
        self._to_keep = ""
        self.close = session.updated.connect(self._updated)
        self._update()

    def keep(self) -> None:
        """Add the live origin to the event's list, as soon as there is one that is up to date."""
        self._session.models.retry()
        self._asked, self._to_keep = None, self._session.selection.event_id
        self._update()

    def _updated(self, update: Update) -> None:
        if update.touches(Topic.PLUGINS, Topic.EVENT):
            self._asked = self.answered = None
        topics = (Topic.EVENT, Topic.TRAVEL_TIMES, Topic.PLUGINS)
        drawn = (SubNetwork, DrawnLine, GroundTruth)
        if update.touches(Pick, Station, Setting, SavedModel, Event, *drawn, *topics):
            self._update()

    def _stored(self) -> Origin | None:
        return self._session.project.get(Origin, LIVE_ORIGIN, self._session.selection.event_id)

    def _request(self) -> Request | None:
        session = self._session
        event_id, locator = session.selection.event_id, chosen_locator(session)
        if not (session.picks() and locator):
            return None
        parameters, case = session.parameters(locator, event_id), current_case(session)
        basis = content_id(case_digest(session), locator.id, parameters)
        return Request(event_id, case, locator, parameters, basis, session.project.previewing)

    def _update(self) -> None:
        session, request, stored = self._session, self._request(), self._stored()
        if not session.project.previewing:
            self.before_drag = None
        elif stored and stored.basis != DRAFT:
            self.before_drag = stored
        if request and request == self._asked:
            return
        self._asked = request if request and request.case else None
        if request is None or (stored and stored.basis == request.basis):
            session.jobs.cancel(_JOB)
            self._settle(stored if request else None, "", request)
            return
        if (case := request.case) is None:
            session.jobs.cancel(_JOB)
            waiting = "Waiting for the travel times of a sub-network's model…"
            if not session.models.tables():
                waiting = f"Waiting for the travel times of {session.models.current.name}…"
            self._settle(
                None, session.models.problem or waiting, final=bool(session.models.problem)
            )
            return
        start = stored if request.draft else None

        def work(job: Job) -> Origin:
            origin = case.locate(request.locator, request.parameters, start)
            basis = DRAFT if request.draft else request.basis
            return replace(origin, id=LIVE_ORIGIN, event_id=request.event_id, basis=basis, order=-1)

        session.jobs.submit(
            _JOB,
            "Locating",
            work,
            done=lambda origin: self._settle(origin, "", request),
            failed=partial(self._failed, request),
            cancelled=lambda: self._settle(None, "Locating was cancelled. F5 starts it again."),
            supersede=not request.draft,
        )

    def _failed(self, request: Request, error: BaseException) -> None:
        if isinstance(error, HypodeskError):
            self._settle(None, str(error), request)
        else:
            self._settle(None, f"{request.locator.title} failed.")
            self._session.registry.blame(request.locator, error)

    def _settle(
        self,
        origin: Origin | None,
        problem: str,
        request: Request | None = None,
        final: bool = True,
    ) -> None:
        """Show an origin or none: one that no longer fits the picks is never left standing."""
        session, stored, changed = self._session, self._stored(), problem != self.problem
        self.problem, self.answered = problem, request
        if origin and origin != stored:
            session.project.derive(put=[origin])
        elif stored and not origin:
            session.project.derive(delete=[stored])
        if changed:
            session.announce(Topic.STATUS)
        self.settled.emit()
        if self._to_keep and final and not session.project.previewing:
            event_id, self._to_keep = self._to_keep, ""
            if origin and origin.event_id == event_id:
                self._add_to_list(origin)
            elif problem:
                session.notify(problem)

    def _add_to_list(self, live: Origin) -> None:
        session = self._session
        kept = [o for o in session.project.origins(live.event_id) if o.id != LIVE_ORIGIN]
        if (event := session.event()) is None or any(o.basis == live.basis for o in kept):
            session.notify("This origin is already in the list.")
            return
        order = max((origin.order for origin in kept), default=-1) + 1
        origin = replace(live, id=new_id(), order=order)
        session.edit("Keep the origin", origin, replace(event, preferred_origin_id=origin.id))
        session.notify(f"Kept as {origin.label}, and made the preferred origin.")


def live_location(session: Session) -> LiveLocation | None:
    service: LiveLocation | None = session.service("live-location")
    return service
