"""Travel times, and Geiger's locator."""

from dataclasses import replace

import numpy as np
from timing import Figure, median_s

from hypodesk.earth import travel_times
from hypodesk.methods.location import locate_geiger
from support.synthetic import ring, taup, taup_picks


def measure():
    tables, random = travel_times(), np.random.default_rng(0)
    distance, depth = random.uniform(0, 95, 100_000), random.uniform(0, 700, 100_000)
    call = median_s(lambda n: taup().get_travel_times(depth[n], distance[n], ["p", "P"]))
    bulk = median_s(lambda _: tables.predict("P", distance, depth), 5) / distance.size
    yield Figure("One travel time among 100,000", bulk, "one call of TauP", call)

    stations = ring(38, 22, np.linspace(10, 400, 25))
    exact = taup_picks(stations, 38, 22, 9, "PS")
    picks = [replace(pick, time_ns=pick.time_ns + round(random.normal(0, 2e8))) for pick in exact]
    origin, peer = locate_geiger(picks, stations, tables), "one call of TauP"

    def dragged(step):
        moved = [replace(picks[0], time_ns=picks[0].time_ns + step * 10**7), *picks[1:]]
        locate_geiger(moved, stations, tables, start=origin)

    cold = median_s(lambda _: locate_geiger(picks, stations, tables))
    yield Figure("Locate 50 picks from nothing", cold, peer, call)
    yield Figure("Relocate 50 picks during a drag", median_s(dragged), peer, call)
