"""What is worked out beside the live origin, each thing only while something shows it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from hypodesk.core import Job, Locator, MapLayer, Session, Topic, Update
from hypodesk.earth import KM_PER_DEG, VelocityModel, travel_times
from hypodesk.errors import HypodeskError
from hypodesk.methods.location import LocationError, construct_j0, construct_yzx
from hypodesk.methods.location import studies as science
from hypodesk.model import LIVE_ORIGIN, Origin, Setting
from hypodesk_plugins.location.case import Case, like_chosen
from hypodesk_plugins.location.live import DRAFT, Request, live_location
from hypodesk_plugins.location.records import TRIAL_ORIGIN, sub_networks, wants_sensitivity

MOST_LEFT_OUT = 80
_USUAL_DEPTH_KM = 10.0
_SLOW = ("jackknife", "sensitivity")


@dataclass(frozen=True)
class ModelRun:
    """Geiger's and J0's origins under one crust. None where the method has no answer."""

    model: VelocityModel
    geiger: Origin | None
    j0: Origin | None


@dataclass(frozen=True)
class _Task:
    title: str
    work: Callable[[Job], Any]
    settings: object = None


class Studies:
    """`results` holds "j0", "yzx", "misfit", "depth", "jackknife" and "sensitivity".

    They follow the live location, and `Topic.DERIVED` tells of each change. A panel asks for its
    own with `show`. The trial origin's residuals are kept true here as well.
    """

    def __init__(self, session: Session) -> None:
        self._session, self._live = session, live_location(session)
        self.results: dict[str, Any] = {}
        self._asked: dict[str, object] = {}
        self._shown: set[str] = set()
        self._ends = [session.updated.connect(self._updated)]
        if self._live:
            self._ends.append(self._live.settled.connect(self._update))
        self._update()

    def close(self) -> None:
        for end in self._ends:
            end()

    def show(self, name: str, shown: bool) -> None:
        (self._shown.add if shown else self._shown.discard)(name)
        self._update()

    def trial_maker(self) -> Callable[[float, float], Origin]:
        """A function from a latitude and a longitude to the trial origin there."""
        request, guide = self._live and self._live.answered, self._guide()
        if not (request and request.case):
            raise LocationError("A trial epicentre needs picks, and the model's travel times.")
        trials, event_id = request.case.trials(guide), request.event_id
        depth = guide.depth_km if guide else getattr(request.parameters, "depth_km", None)
        basis = DRAFT if request.draft else request.basis

        def make(latitude: float, longitude: float) -> Origin:
            origin = trials.origin_at(
                latitude, longitude, _USUAL_DEPTH_KM if depth is None else depth
            )
            return replace(
                origin,
                id=TRIAL_ORIGIN,
                event_id=event_id,
                author="Trial",
                basis=f"trial {basis}",
                order=-1,
            )

        return make

    def _guide(self) -> Origin | None:
        return self._session.project.get(Origin, LIVE_ORIGIN, self._session.selection.event_id)

    def _updated(self, update: Update) -> None:
        if update.touches(Topic.EVENT):
            self._drop(*self._asked)
        if update.touches(Setting, Topic.WORKSPACE, Topic.EVENT):
            self._update()

    def _update(self) -> None:
        request = self._live.answered if self._live else None
        tasks = {}
        if request and request.case:
            self._follow_trial(request)
            tasks = self._tasks(request, request.case, self._guide())
        self._drop(*(name for name in self._asked if name not in tasks))
        for name, task in tasks.items():
            assert request
            if self._asked.get(name) == (key := (request.basis, request.draft, task.settings)):
                continue
            if name in _SLOW:
                self._drop(name)
            self._asked[name] = key
            self._session.jobs.submit(
                f"locate {name}",
                task.title,
                task.work,
                done=partial(self._arrived, name),
                failed=partial(self._failed, name),
                supersede=not request.draft,
            )

    def _tasks(self, request: Request, case: Case, guide: Origin | None) -> dict[str, _Task]:
        session, tasks, context = self._session, {}, case.context
        here, start = session.workspace == "locate", guide if request.draft else None
        j0, yzx = (session.registry.get(Locator, id) for id in ("j0", "yzx"))
        for locator, code, drawn in (
            (j0, construct_j0, sub_networks(session) or context.rays),
            (yzx, construct_yzx, context.triples),
        ):
            if locator and (drawn or locator is request.locator) and session.workspace != "design":
                own = like_chosen(session, locator)
                tasks[locator.id] = _Task(
                    locator.title, partial(_construct, code, case, own, start), own
                )
        layer = session.registry.get(MapLayer, "misfit")
        if guide and here and layer and session.shows(layer):
            tasks["misfit"] = _Task(
                "Misfit", lambda _: case.trials(guide).misfit_map(guide, _reach_km(guide))
            )
        if guide and "depth" in self._shown:
            tasks["depth"] = _Task(
                "Misfit by depth", lambda _: case.trials(guide).depth_curve(guide)
            )
        if guide and "jackknife" in self._shown and not request.draft:
            tasks["jackknife"] = _Task("Jackknife", partial(_jackknife, request, case, guide))
        geiger = session.registry.get(Locator, "geiger")
        wanted = "sensitivity" in self._shown and wants_sensitivity(session) and not request.draft
        if wanted and geiger and j0:
            methods = [(locator, like_chosen(session, locator)) for locator in (geiger, j0)]
            work = partial(_sensitivity, case, methods, partial(self._arrived, "sensitivity"))
            tasks["sensitivity"] = _Task("Other crusts", work, methods)
        return tasks

    def _follow_trial(self, request: Request) -> None:
        project = self._session.project
        trial = project.get(Origin, TRIAL_ORIGIN, request.event_id)
        if trial and (request.draft or trial.basis != f"trial {request.basis}"):
            try:
                project.derive(put=[self.trial_maker()(trial.latitude, trial.longitude)])
            except LocationError:
                project.derive(
                    put=[replace(trial, arrivals=(), rms_s=None, n_used=None, gap_deg=None)]
                )

    def _arrived(self, name: str, result: object) -> None:
        self.results[name] = result
        self._session.announce(Topic.DERIVED)

    def _failed(self, name: str, error: BaseException) -> None:
        self._arrived(name, None)
        if not isinstance(error, LocationError):
            self._session.report(error)

    def _drop(self, *names: str) -> None:
        shown = [self.results.pop(name, None) for name in names]
        for name in names:
            self._asked.pop(name, None)
            self._session.jobs.cancel(f"locate {name}")
        if any(result is not None for result in shown):
            self._session.announce(Topic.DERIVED)


def _construct(
    code: Callable[..., Any], case: Case, own: object, start: Origin | None, job: Job
) -> Any:
    case = case.calibrated(start)[0]
    return code(case.picks, case.stations, case.tables, own, start, case.context)


def _reach_km(origin: Origin) -> float:
    """Far enough to show the valley in which the ellipse lies, at the scale of the network."""
    distances = [a.distance_deg for a in origin.arrivals if a.weight and a.distance_deg is not None]
    network_km = float(np.median(distances or [0])) * KM_PER_DEG
    return float(
        np.clip(
            max(min(0.5 * network_km, 500), 4 * origin.ellipse.major_km if origin.ellipse else 0),
            1,
            2500,
        )
    )


def _jackknife(request: Request, case: Case, guide: Origin, job: Job) -> list[science.LeftOut]:
    case, found = case.calibrated(None)[0], []
    total = min(len(science.jackknife_stations(case.picks, case.stations)), MOST_LEFT_OUT)

    def locate(picks: list[Any]) -> Origin:
        return replace(case, picks=picks).locate(request.locator, request.parameters, guide)

    for left_out in islice(science.jackknife(case.picks, case.stations, locate), total):
        found.append(left_out)
        job.progress(len(found) / total, left_out.station)
    return found


def _sensitivity(
    case: Case, methods: list[tuple[Locator, Any]], show: Callable[[object], None], job: Job
) -> list[ModelRun]:
    """Every path gets the same crust, and no calibration, as when neither is known."""
    groups = tuple(replace(group, tables=None) for group in case.context.groups)
    context, runs = replace(case.context, groups=groups), []
    models = list(dict.fromkeys([case.tables.model, *science.CRUSTS]))
    for place, model in enumerate(models):
        progress = partial(
            lambda done, name, part: job.progress((done + part) / len(models), name),
            place,
            model.name,
        )
        progress(0.0)
        under = Case(case.picks, case.stations, travel_times(model, progress), context)
        runs.append(ModelRun(model, *(_attempt(under, *method) for method in methods)))
        job.post(partial(show, list(runs)))
    return runs


def _attempt(case: Case, locator: Locator, parameters: Any) -> Origin | None:
    try:
        return case.locate(locator, parameters)
    except HypodeskError:
        return None


def studies(session: Session) -> Studies | None:
    service: Studies | None = session.service("location-studies")
    return service


def result(session: Session, name: str) -> Any:
    service = studies(session)
    return service.results.get(name) if service else None
