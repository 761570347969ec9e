"""Many events as a batch. The window and the subcommand both come this way."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from hypodesk.core import Locator
from hypodesk.core.batch import Batch, Portable
from hypodesk.core.contributions import resolve
from hypodesk.earth import VelocityModel, travel_times
from hypodesk.methods.location import Context, Group, LocationError, Ray
from hypodesk.model import Origin, Pick, Station, StationIndex
from hypodesk.model.parameters import build_parameters
from hypodesk_plugins.location.case import Calibration, Case

_CHUNK = 25
_FEW = 100  # events are located in the time that workers take to start


@dataclass(frozen=True)
class Common:
    """What all the events share. Without `arrivals`, the origins come back without theirs."""

    stations: tuple[Station, ...]
    model: VelocityModel
    locators: tuple[Portable, ...]
    calibrations: tuple[Calibration, ...] = ()
    arrivals: bool = True


@dataclass(frozen=True)
class Members:
    """A `Group` with its model in place of the tables."""

    name: str
    stations: tuple[str, ...]
    model: VelocityModel | None = None
    own_clock: bool = True


@dataclass(frozen=True)
class Task:
    """One event. `parameters` are the locator's, as `parameter_values` gives them."""

    event_id: str
    picks: tuple[Pick, ...]
    locator_id: str
    parameters: dict[str, Any]
    groups: tuple[Members, ...] = ()
    rays: tuple[Ray, ...] = ()
    triples: tuple[tuple[str, ...], ...] = ()


@dataclass(frozen=True)
class Located:
    """An origin, or why the readings give none."""

    origin: Origin | None = None
    reason: str = ""


def catalogue_batch(
    common: Common, tasks: Sequence[Task], progress: Callable[[float], None] = lambda _: None
) -> Batch[Located]:
    """The travel times are made here, once, so that local workers find them on disk."""
    for model in {common.model, *(group.model for task in tasks for group in task.groups)}:
        if model:
            travel_times(model, progress)
    return Batch(event_locator, common, tasks, Located, _CHUNK, _FEW)


def event_locator(common: Common) -> Callable[[Task], Located]:
    stations, tables = StationIndex(common.stations), travel_times(common.model)
    locators: dict[str, Locator] = {portable.id: portable.find() for portable in common.locators}

    @cache
    def group_of(members: Members) -> Group:
        own = travel_times(members.model) if members.model else None
        return Group(members.name, members.stations, own, members.own_clock)

    def work(task: Task) -> Located:
        locator, parameters = locators[task.locator_id], None
        if locator.parameters:
            parameters = build_parameters(resolve(locator.parameters), task.parameters)
        context = Context(tuple(map(group_of, task.groups)), task.rays, task.triples)
        known = tuple(c for c in common.calibrations if c.truth.id != task.event_id)
        case = Case(list(task.picks), stations, tables, context, known)
        try:
            origin = case.locate(locator, parameters)
        except LocationError as error:
            return Located(reason=str(error))
        arrivals = origin.arrivals if common.arrivals else ()
        return Located(replace(origin, event_id=task.event_id, arrivals=arrivals))

    return work
