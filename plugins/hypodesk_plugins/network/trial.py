"""Trying a design: a synthetic event, for the Locate workspace to find."""

from dataclasses import replace

import numpy as np

from hypodesk.core import Locator, Session
from hypodesk.earth.geodesy import geographic
from hypodesk.methods.network import DesignError, Scenario
from hypodesk.methods.network.regions import Cap, target_points
from hypodesk.methods.network.simulation import detecting_stations, synthetic_picks
from hypodesk.model import NS, Event, Magnitude, Origin, Record, Setting, Station, parse_time
from hypodesk.model.stations import station_id
from hypodesk_plugins.network import state
from hypodesk_plugins.network.records import arrays_of

NETWORK = "SY"  # the FDSN's code for synthetic data
_FIRST_NS = parse_time("2100-01-01T00:00:00")
_DAY_NS = 86_400 * NS


def is_trial_station(station: Station) -> bool:
    return station.network == NETWORK and (station.start_ns or 0) >= _FIRST_NS


def try_in_the_middle(session: Session) -> None:
    zone, design = state.target(session), state.required(session)
    cap = Cap.around(target_points(zone.region() if zone else None, arrays_of(design).vectors))
    latitude, longitude = (0, 0) if cap.is_global and not zone else geographic(cap.centre)
    try_at(session, float(latitude), float(longitude))


def try_at(session: Session, latitude: float, longitude: float) -> None:
    """Each trial has a day of its own in the year 2100, and stations that exist on that day alone.

    So no real pick can find them, and a later change of the design leaves the trial as it was.
    """
    design, scenario = state.required(session), state.stored(session, Scenario)
    if not (tables := session.models.tables()):
        raise DesignError(session.models.problem or "The travel times are not ready yet.")
    arrays = arrays_of(design)
    rows = arrays.rows[detecting_stations(latitude, longitude, arrays.network, scenario, tables)]
    if len(rows) < 3:
        raise DesignError(
            f"An event there would be detected by {len(rows)} of the stations, and a location "
            "needs three. Raise its magnitude, or try it nearer."
        )
    earlier = (s.start_ns or 0 for s in session.stations().stations if is_trial_station(s))
    start_ns = max(earlier, default=_FIRST_NS - _DAY_NS) + _DAY_NS
    number = (start_ns - _FIRST_NS) // _DAY_NS + 1
    event = Event(
        name=f"Synthetic trial {number} of {design.name}",
        time_ns=start_ns + _DAY_NS // 2,
        description=f"Simulated on the design {design.name}",
        synthetic=True,
    )
    truth = Origin(
        event_id=event.id,
        time_ns=event.time_ns,
        latitude=latitude,
        longitude=longitude,
        depth_km=scenario.depth_km,
        author="True (synthetic)",
    )
    stations: dict[str, Station] = {}
    for site in map(design.station, rows.tolist()):
        code = site.code
        while code.upper() in stations:  # one code in two networks
            code += "X"
        stations[code.upper()] = replace(
            site,
            id=station_id(NETWORK, code, start_ns),
            network=NETWORK,
            code=code,
            start_ns=start_ns,
            end_ns=start_ns + _DAY_NS,
        )
    sites, weights = list(stations.values()), [design.weight[row] for row in rows]
    picks = synthetic_picks(truth, sites, weights, scenario, tables, np.random.default_rng(number))
    records: list[Record] = [event, truth, *sites, *picks]
    if scenario.magnitude is not None:
        size = Magnitude(
            event_id=event.id, value=scenario.magnitude, origin_id=truth.id, author=truth.author
        )
        records.append(size)
    held = scenario.depth_km if scenario.depth_known else None
    records += [
        Setting(id=f"locator:{locator.id}", event_id=event.id, values={"depth_km": held})
        for locator in session.registry.all(Locator)
    ]
    # The scores are for independent timing errors, which is what Geiger's method assumes.
    records.append(Setting(id="locator", event_id=event.id, values={"id": "geiger"}))
    session.edit(f"Try {design.name}", *records)
    session.select(event_id=event.id)
    session.run_command("workspace.locate")
