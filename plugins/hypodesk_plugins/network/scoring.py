"""Keeping the scores true to the design in view."""

from dataclasses import dataclass, field, replace
from functools import partial

from hypodesk.core import Job, Session, Topic, Update
from hypodesk.earth import TravelTimes
from hypodesk.errors import describe
from hypodesk.methods.network import Grid, Scenario
from hypodesk.model import SavedModel, Setting
from hypodesk_plugins.network import state
from hypodesk_plugins.network.assessment import (
    Assessment,
    Frame,
    Layout,
    assess,
    draft_grid,
    frame_for,
    layout_of,
)
from hypodesk_plugins.network.records import Design, Zone

_JOB = "design scores"
_OPENINGS = {"array": "panel.design-array", "globe": "map.globe"}


@dataclass(frozen=True)
class Request:
    """All that the scores depend on. With `failed`, the design is compared with itself less one."""

    design: Design
    other: Design | None
    failed: int | None
    zone: Zone | None
    scenario: Scenario
    tables: TravelTimes
    dragging: bool

    def reference(self) -> Design | None:
        if self.failed is None:
            return self.other
        less = self.design.changed([self.failed], enabled=False)
        return replace(less, name=f"Without {less.labels[self.failed]}")


@dataclass(frozen=True, eq=False)
class Outcome:
    """`settled` is the last outcome before a drag, whose frame and colours the drag keeps."""

    request: Request
    frame: Frame
    layout: Layout
    own: Assessment
    other: Assessment | None
    settled: "Outcome | None" = field(default=None, repr=False)

    @property
    def before_and_after(self) -> tuple[Assessment, Assessment] | None:
        """A failure comes after the design; another design stands before it."""
        if self.other is None:
            return None
        return (self.other, self.own) if self.request.failed is None else (self.own, self.other)


def _compute(request: Request, last: Outcome | None, draft: bool, job: Job) -> Outcome:
    design, other, scenario = request.design, request.reference(), request.scenario
    settled = (last.settled or last) if last and request.dragging else None
    if settled and settled.request.zone == request.zone:
        frame = settled.frame
    else:
        frame = frame_for(request.zone, request.other or design, design)
    grid: Grid | None = None
    if draft:
        grid = draft_grid(frame.grid, scenario, design, other or design)
    if last and last.request.design is design and not last.request.dragging:
        layout = last.layout
    else:
        same = settled and settled.request.design.enabled == design.enabled
        layout = layout_of(design, settled.layout.edges if settled and same else None)

    def scored(which: Design) -> Assessment:
        earlier = (last.own, last.other) if last and _same_terms(last, request, frame) else ()
        for known in filter(None, earlier):
            fine_enough = known.grid == (grid or frame.grid) and (draft or known.losses)
            if known.design is which and fine_enough:
                return known
        return assess(which, frame, scenario, request.tables, grid, job.progress)

    return Outcome(
        request, frame, layout, scored(design), scored(other) if other else None, settled
    )


def _same_terms(last: Outcome, request: Request, frame: Frame) -> bool:
    old, target = last.request, last.frame.target
    alike = old.scenario == request.scenario and old.tables is request.tables
    return alike and target.shape == frame.target.shape and bool((target == frame.target).all())


class Scoring:
    """Each change brings a coarse `outcome` at once, and the full one when nothing is dragged.

    It works only in the Design workspace. `problem` says why there is no outcome.
    """

    def __init__(self, session: Session) -> None:
        self._session = session
        self.outcome: Outcome | None = None
        self.problem = ""
        self._asked: Request | None = None
        self.close = session.updated.connect(self._updated)
        self._update()

    def retry(self) -> None:
        self._session.models.retry()
        self._asked = None
        self._update()

    def _updated(self, update: Update) -> None:
        session = self._session
        if update.touches(Topic.PROJECT):
            self._asked = self.outcome = None
        topics = (Topic.WORKSPACE, Topic.TRAVEL_TIMES, Topic.SELECTION)
        if update.touches(Design, Zone, Setting, SavedModel, *topics):
            self._update()
        # An example says how it is best looked at.
        if (
            self._asked
            and (opening := str(session.setting(state.VIEW).get("opening"))) in _OPENINGS
        ):
            session.remember(state.VIEW, opening="")
            session.jobs.call_soon(partial(session.run_command, _OPENINGS[opening]))

    def _update(self) -> None:
        session = self._session
        design = state.current(session) if session.workspace == state.WORKSPACE else None
        if not design or not (tables := session.models.tables()):
            waiting = f"Waiting for the travel times of {session.models.current.name}…"
            if self._asked:
                self._asked = None
                session.jobs.cancel(_JOB)
            self._show(None, (session.models.problem or waiting) if design else "")
            return
        compared = state.compared_id(session)
        request = Request(
            design,
            session.project.get(Design, compared),
            state.selected_row(session) if compared == state.FAILURE else None,
            state.target(session),
            state.stored(session, Scenario),
            tables,
            session.project.previewing,
        )
        if request == self._asked:
            return
        in_drag = self._asked is not None and self._asked.dragging
        self._asked, last = request, self.outcome
        if last and last.request.design.id != design.id:
            last = None
            self._show(None, "")

        def work(job: Job) -> Outcome:
            coarse = _compute(request, last, True, job)
            if request.dragging:
                return coarse
            job.post(partial(self._show, coarse, ""))
            kept = last if last and last.request.design is design else coarse
            return _compute(request, kept, False, job)

        session.jobs.submit(
            _JOB,
            "Scoring the design",
            work,
            done=lambda outcome: self._show(outcome, ""),
            failed=self._failed,
            cancelled=lambda: self._show(None, "Scoring was cancelled."),
            supersede=not (request.dragging and in_drag),
        )

    def _failed(self, error: BaseException) -> None:
        self._show(None, describe(error))
        self._session.report(error)

    def _show(self, outcome: Outcome | None, problem: str) -> None:
        if outcome is not self.outcome or problem != self.problem:
            self.outcome, self.problem = outcome, problem
            self._session.announce(Topic.DERIVED)


def scoring(session: Session) -> Scoring | None:
    service: Scoring | None = session.service("design-scores")
    return service


def outcome_of(session: Session) -> Outcome | None:
    service = scoring(session)
    return service.outcome if service else None


def score_again(session: Session) -> None:
    if service := scoring(session):
        service.retry()
