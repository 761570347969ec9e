"""Trying a design: a synthetic event, for the Locate workspace to find."""

import numpy as np

from hypodesk.core import Locator, Session
from hypodesk.earth.geodesy import geographic
from hypodesk.methods.network import DesignError, Scenario
from hypodesk.methods.network.regions import Cap, target_points
from hypodesk.methods.network.simulation import detecting_stations, synthetic_picks
from hypodesk.model import Event, Magnitude, Origin, Record, Setting, stage
from hypodesk.model.time import DAY_NS
from hypodesk_plugins.network import state
from hypodesk_plugins.network.records import arrays_of


def try_in_the_middle(session: Session) -> None:
    zone, design = state.target(session), state.required(session)
    cap = Cap.around(target_points(zone.region() if zone else None, arrays_of(design).vectors))
    latitude, longitude = (0, 0) if cap.is_global and not zone else geographic(cap.centre)
    try_at(session, float(latitude), float(longitude))


def try_at(session: Session, latitude: float, longitude: float) -> None:
    """The trial has its own copies of the stations, which no change of the design moves."""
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
    start_ns = stage.next_free_day_ns(session.stations().stations)
    number = stage.day_number(start_ns)
    event = Event(
        name=f"Synthetic trial {number} of {design.name}",
        time_ns=start_ns + DAY_NS // 2,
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
    sites = stage.staged(map(design.station, rows.tolist()), start_ns)
    weights = [design.weight[row] for row in rows]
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
