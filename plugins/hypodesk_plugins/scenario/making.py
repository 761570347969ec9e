"""From the recipe to an event in the project."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hypodesk.core import Job, Session
from hypodesk.core.velocity_models import find_model
from hypodesk.earth import VelocityModel, destination, separation, travel_times
from hypodesk.earth.tabulate import MAX_DEPTH_KM
from hypodesk.errors import HypodeskError
from hypodesk.folders import data_folder
from hypodesk.io import read_file
from hypodesk.io.waveforms import write_miniseed
from hypodesk.methods.network.scenario import (
    Onsets,
    is_readable,
    noisy_picks,
    seismograms,
    true_onsets,
)
from hypodesk.model import NS, Event, Origin, Record, Station, Trace, new_id, stage
from hypodesk.model.time import DAY_NS
from hypodesk_plugins.scenario.recipe import Recipe, recipe_of, stations_of, without_place
from hypodesk_plugins.scenario.truth import TRUTH, Truth

_LONGEST_CODE = 5  # in miniSEED


def make(session: Session, hidden: bool) -> None:
    recipe = recipe_of(session)
    sites, day_ns = (
        stations_of(session, recipe),
        stage.next_free_day_ns(session.stations().stations),
    )
    model = find_model(session.project, recipe.model) or session.models.current

    def done(records: list[Record]) -> None:
        # A mystery at the very place that was typed would be none while the form shows it.
        forgotten = [without_place(session)] * (hidden and not recipe.source.scatter_km)
        session.edit("Make a mystery event" if hidden else "Make a scenario", *records, *forgotten)
        session.select(event_id=records[0].id)
        session.choose_tool("")
        session.run_command(f"workspace.{'pick' if recipe.faults.waveforms else 'locate'}")
        for panel in ("traces",) * recipe.faults.waveforms + ("scenario",):
            session.run_command(f"panel.{panel}")

    def work(job: Job) -> list[Record]:
        return _records(recipe, sites, model, day_ns, hidden, job)

    session.jobs.submit("scenario", "Making the scenario", work, done)


def _records(
    recipe: Recipe,
    sites: Sequence[Station],
    model: VelocityModel,
    day_ns: int,
    hidden: bool,
    job: Job,
) -> list[Record]:
    """The event comes first. A scenario is the same for the same recipe, and a mystery never."""
    faults, number = recipe.faults, stage.day_number(day_ns)
    if not (faults.waveforms or faults.picks):
        raise HypodeskError("Tick waveforms or picks, or the scenario would be empty.")
    random = np.random.default_rng(None if hidden else number)
    event = Event(
        name=f"{'Mystery event' if hidden else 'Scenario'} {number} (synthetic)",
        time_ns=day_ns + DAY_NS // 2,
        synthetic=True,
    )
    origin = _origin(recipe, event, hidden, random)
    sites, clocks_s = _nearest(recipe, sites)
    stations = stage.staged((replace(s, channels=(), source="") for s in sites), day_ns)
    tables, faster = travel_times(model, job.progress), 1 + faults.faster_percent / 100
    onsets = true_onsets(origin, recipe.source.magnitude, stations, clocks_s, tables, faster)
    readable = [own for own in onsets if is_readable(own, faults.noise_nm)]
    if len(readable) < 3:
        raise HypodeskError(
            f"P would stand above the noise at {len(readable)} of the stations, and a location "
            "needs three. Raise the magnitude, lower the noise, or place the source nearer."
        )
    truth = Truth(
        event_id=event.id,
        origin=origin,
        magnitude=recipe.source.magnitude,
        model=model.name,
        faster_percent=faults.faster_percent,
        onsets=tuple(onsets),
        hidden=hidden,
    )
    records: list[Record] = [event, truth, *stations, *([] if hidden else truth.revealed())]
    is_picked = faults.picks and (not hidden or faults.mystery_picks or not faults.waveforms)
    for own in readable if is_picked else ():
        records += noisy_picks(own, stage.NETWORK, event.id, faults.error_s, random)
    if faults.waveforms:
        records += _waveforms(onsets, faults.noise_nm, random, job)
    return records


def _origin(recipe: Recipe, event: Event, hidden: bool, random: np.random.Generator) -> Origin:
    source, moved = recipe.source, hidden and recipe.source.scatter_km > 0
    away_km, azimuth = moved * source.scatter_km * np.sqrt(random.random()), 360 * random.random()
    latitude, longitude = destination(source.latitude, source.longitude, away_km, azimuth)
    return Origin(
        id=TRUTH,
        event_id=event.id,
        time_ns=event.time_ns + hidden * int(random.integers(60_000)) * NS // 1000,
        latitude=round(float(latitude), 5),
        longitude=round(float(longitude), 5),
        depth_km=min(source.depth_km * (random.uniform(0.5, 1.5) if moved else 1), MAX_DEPTH_KM),
        author="Truth (synthetic)",
    )


def _nearest(recipe: Recipe, sites: Sequence[Station]) -> tuple[list[Station], list[float]]:
    """The stations to use, with codes that fit a waveform's file, and the error of each clock."""
    source, faults = recipe.source, recipe.faults
    named = {name.rpartition(".")[2].upper() for name in faults.late}
    if unknown := sorted(named - {site.code.upper() for site in sites}):
        raise HypodeskError(f"{unknown[0]}, whose clock is to be wrong, is not among the stations.")
    places = [site.latitude for site in sites], [site.longitude for site in sites]
    apart = separation(source.latitude, source.longitude, *places)
    chosen, clocks_s, taken = list[Station](), list[float](), set[str]()
    for n in np.argsort(apart.distance_deg)[: faults.most].tolist():
        code = sites[n].code.upper()
        is_late = code in named if named else 0 < apart.azimuth_deg[n] < 180
        if code in taken or not (code.isascii() and code.isalnum() and len(code) <= _LONGEST_CODE):
            code = f"Y{len(chosen) + 1:04d}"
        taken.add(code)
        chosen.append(replace(sites[n], code=code))
        clocks_s.append(faults.clock_s if is_late else 0.0)
    return chosen, clocks_s


def _waveforms(
    onsets: Sequence[Onsets], noise_nm: float, random: np.random.Generator, job: Job
) -> list[Record]:
    strike_deg, traces = random.uniform(0, 180), list[Trace]()
    for place, own in enumerate(onsets):
        job.progress(place / len(onsets))
        traces += seismograms(own, f"{stage.NETWORK}.{own.station}..", strike_deg, noise_nm, random)
    path = data_folder() / "scenarios" / f"synthetic-{new_id()}.mseed"
    path.parent.mkdir(parents=True, exist_ok=True)
    write_miniseed(traces, path)
    return read_file(path).records
