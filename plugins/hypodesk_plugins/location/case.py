"""All that an event is located from, taken out of the session so that a job can work on it."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import lru_cache
from typing import Any

from hypodesk.core import Locator, Session
from hypodesk.core.contributions import resolve
from hypodesk.core.velocity_models import find_model
from hypodesk.earth import TravelTimes, separation
from hypodesk.methods.location import (
    Context,
    Correction,
    GeigerParameters,
    Group,
    LocationError,
    Ray,
    Trials,
    corrected_picks,
    delays_s,
    locate_geiger,
    station_corrections,
)
from hypodesk.model import Event, Origin, Pick, StationIndex
from hypodesk.model.records import content_id
from hypodesk_plugins.location.records import GroundTruth, drawn_lines, sub_networks

LOCATOR_SETTING, USUAL_LOCATOR = "locator", "correlated"


@dataclass(frozen=True)
class Calibration:
    name: str
    truth: GroundTruth
    picks: tuple[Pick, ...]

    def distance_km(self, origin: Origin) -> float:
        at = self.truth
        return float(
            separation(at.latitude, at.longitude, origin.latitude, origin.longitude).distance_km
        )


@dataclass(frozen=True)
class Case:
    picks: list[Pick]
    stations: StationIndex
    tables: TravelTimes
    context: Context
    calibrations: tuple[Calibration, ...] = ()

    def locate(self, locator: Locator, parameters: Any, start: Origin | None = None) -> Origin:
        """Run any locator, on times that the nearest ground truth has corrected."""
        case, delays, source = self.calibrated(start)
        code, own = resolve(locator.code), [parameters] if locator.parameters else []
        more = {"context": case.context} if _takes_context(code) else {}
        origin: Origin = code(case.picks, case.stations, case.tables, *own, start=start, **more)
        if not delays:
            return origin
        arrivals = tuple(
            replace(a, note=f"{a.note}; calibrated {delays[a.pick_id]:+z.2f} s".removeprefix("; "))
            if a.pick_id in delays
            else a
            for a in origin.arrivals
        )
        note = f"{len(delays)} of {len(case.picks)} times are calibrated by {source}."
        return replace(origin, arrivals=arrivals, warnings=(*origin.warnings, note))

    def calibrated(self, near: Origin | None) -> tuple["Case", dict[str, float], str]:
        """The case with corrected times, the correction by pick id, and whose they are."""
        if not self.calibrations:
            return self, {}, ""
        try:
            near = near or locate_geiger(
                self.picks, self.stations, self.tables, context=self.context
            )
            within = [c for c in self.calibrations if c.distance_km(near) <= c.truth.reach_km]
            if not (nearest := min(within, key=lambda c: c.distance_km(near), default=None)):
                return self, {}, ""
            corrections = _corrections(nearest, self.stations, self.tables, self.context.groups)
        except LocationError:
            return self, {}, ""
        delays = delays_s(self.picks, self.stations, corrections)
        context = replace(self.context, calibrated=frozenset(delays))
        picks = corrected_picks(self.picks, delays)
        return Case(picks, self.stations, self.tables, context), delays, nearest.name

    def trials(self, guide: Origin | None) -> Trials:
        case = self.calibrated(guide)[0] if guide else self
        return Trials(case.picks, case.stations, case.tables, guide, case.context)


@lru_cache(maxsize=32)
def _takes_context(code: Callable[..., Origin]) -> bool:
    return "context" in inspect.signature(code).parameters


@lru_cache(maxsize=4)
def _corrections(
    known: Calibration, stations: StationIndex, tables: TravelTimes, groups: tuple[Group, ...]
) -> tuple[Correction, ...]:
    at = known.truth
    truth = Origin(time_ns=0, latitude=at.latitude, longitude=at.longitude, depth_km=at.depth_km)
    return station_corrections(known.picks, stations, tables, truth, Context(groups))


def chosen_locator(session: Session, event_id: str = "") -> Locator | None:
    """That of an event, by default the selected one."""
    chosen = session.setting(LOCATOR_SETTING, event_id or session.selection.event_id)
    name = chosen.get("id", USUAL_LOCATOR)
    return session.registry.get(Locator, name) or next(iter(session.registry.all(Locator)), None)


def like_chosen(session: Session, locator: Locator) -> Any:
    """A locator's parameters, with the depth and the corrections of the one that is in use."""
    event_id, chosen = session.selection.event_id, chosen_locator(session)
    own, theirs = (
        session.parameters(locator, event_id),
        chosen and session.parameters(chosen, event_id),
    )
    shared = [
        f.name for f in fields(GeigerParameters) if hasattr(own, f.name) and hasattr(theirs, f.name)
    ]
    return replace(own, **{name: getattr(theirs, name) for name in shared}) if shared else own


def calibrations(session: Session, event_id: str) -> tuple[Calibration, ...]:
    """Those of other events: an event that is corrected by its own truth tells nothing."""
    project = session.project
    return tuple(
        Calibration(event.name, truth, tuple(project.picks(truth.id)))
        for truth in project.all(GroundTruth)
        if truth.in_use and truth.id != event_id
        if (event := project.get(Event, truth.id))
    )


def drawn_rays(session: Session, event_id: str = "") -> tuple[Ray, ...]:
    return tuple(
        Ray(line.name, line.latitude, line.longitude, line.azimuth_deg, line.sigma_deg)
        for line in drawn_lines(session, "ray", event_id)
    )


def case_digest(session: Session, event_id: str = "") -> str:
    """It differs whenever `current_case` would, with that event selected."""
    event_id = event_id or session.selection.event_id
    picks = session.project.picks(event_id) if event_id else []
    index, known = session.stations(), calibrations(session, event_id)
    every = [*picks, *(pick for calibration in known for pick in calibration.picks)]
    matches = [index.find(pick.network, pick.station, pick.time_ns) for pick in every]
    sites = [
        (m.warning, (s := m.station) and (s.latitude, s.longitude, s.elevation_m)) for m in matches
    ]
    groups, lines = (
        sub_networks(session, event_id),
        [*drawn_lines(session, "bisector", event_id), *drawn_lines(session, "ray", event_id)],
    )
    models = [session.models.current, *(find_model(session.project, g.model) for g in groups)]
    named = [model and (model.name, model.fingerprint) for model in models]
    return content_id(picks, sites, named, groups, lines, known)


def current_case(session: Session) -> Case | None:
    """None while the travel times of one of its models are being made."""
    tables, groups = session.models.tables(), []
    for group in sub_networks(session):
        own = session.models.tables(group.model) if group.model else None
        if group.model and not own:
            return None
        groups.append(Group(group.name, group.stations, own, group.own_clock))
    triples = tuple(line.stations for line in drawn_lines(session, "bisector"))
    context = Context(tuple(groups), drawn_rays(session), triples)
    picks, known = session.picks(), calibrations(session, session.selection.event_id)
    return Case(picks, session.stations(), tables, context, known) if tables else None
