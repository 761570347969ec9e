"""Station corrections from an event whose place is known: Veith's (1975) SRST."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from hypodesk.earth.phases import interpret
from hypodesk.earth.traveltimes import TravelTimes
from hypodesk.methods.location.context import NO_CONTEXT, Context
from hypodesk.methods.location.geiger import GeigerParameters, locate_geiger
from hypodesk.methods.location.onsets import first_onsets
from hypodesk.methods.location.readings import LocationError
from hypodesk.methods.location.trial import Trials
from hypodesk.model import NS, Origin, Pick, StationIndex


@dataclass(frozen=True)
class Correction:
    """How late a phase comes at a station. "P" and "S" are the first arrivals, of any branch."""

    station: str
    phase: str
    delay_s: float


def station_corrections(
    picks: Sequence[Pick],
    stations: StationIndex,
    tables: TravelTimes,
    truth: Origin,
    context: Context = NO_CONTEXT,
) -> tuple[Correction, ...]:
    """The residuals of an event at its true hypocentre, less those of its blunders.

    They are taken about the origin time that fits best, so that stations with a correction and
    stations without one can be used together. The true time is therefore not needed.
    """
    depth = truth.depth_km or 0.0
    try:
        guide = locate_geiger(picks, stations, tables, GeigerParameters(depth), context=context)
    except LocationError:
        guide = None
    trials = Trials(picks, stations, tables, guide, context)
    arrivals = trials.origin_at(truth.latitude, truth.longitude, depth).arrivals
    found: dict[tuple[str, str], float] = {}
    for pick, arrival in zip(picks, arrivals, strict=True):
        station = stations.find(pick.network, pick.station, pick.time_ns).station
        if not (station and arrival.weight and arrival.residual_s is not None):
            continue
        found.setdefault((station.label, arrival.phase), arrival.residual_s)
        for wave in "PS":
            first = tables.predict(wave, [arrival.distance_deg or 0.0], max(depth, 0.0))
            if first.branch == [arrival.phase] and arrival.phase[0] == wave:
                found.setdefault((station.label, wave), arrival.residual_s)
        if not arrival.note and (named := interpret(pick.phase).phase):
            found.setdefault((station.label, named), arrival.residual_s)
    return tuple(Correction(*key, delay) for key, delay in sorted(found.items()))


def delays_s(
    picks: Sequence[Pick], stations: StationIndex, corrections: Sequence[Correction]
) -> dict[str, float]:
    """By pick id, the correction of each pick that has one."""
    known = {(found.station, found.phase): found.delay_s for found in corrections}
    first = {onset.pick.id for onset in first_onsets(picks, stations).values()}
    delays = {}
    for pick in picks:
        station = stations.find(pick.network, pick.station, pick.time_ns).station
        phase = interpret(pick.phase).phase or "P" * (pick.id in first)
        if station and (station.label, phase) in known:
            delays[pick.id] = known[station.label, phase]
    return delays


def corrected_picks(picks: Sequence[Pick], delays: dict[str, float]) -> list[Pick]:
    return [
        replace(pick, time_ns=pick.time_ns - round(delays[pick.id] * NS))
        if pick.id in delays
        else pick
        for pick in picks
    ]
