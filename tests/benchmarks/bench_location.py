"""Travel times, and the locators."""

from dataclasses import replace

import numpy as np
from timing import Figure, median_s, peak_mb, scaled

from hypodesk.earth import travel_times
from hypodesk.methods.location import Trials, locate_correlated, locate_geiger
from support.synthetic import ring, taup, taup_picks


def measure():
    tables, random = travel_times(), np.random.default_rng(0)
    count = scaled(100_000)
    distance, depth = random.uniform(0, 95, count), random.uniform(0, 700, count)
    call = median_s(lambda n: taup().get_travel_times(depth[n], distance[n], ["p", "P"]))

    def bulk(_):
        tables.predict("P", distance, depth)

    work = f"One travel time among {count:,}, within {peak_mb(bulk):.0f} MB"
    yield Figure(work, median_s(bulk, 5) / count, "one call of TauP", call)

    stations = ring(38, 22, np.linspace(10, 400, 25))
    exact = taup_picks(stations, 38, 22, 9, "PS")
    picks = [replace(pick, time_ns=pick.time_ns + round(random.normal(0, 2e8))) for pick in exact]
    for name, locate in (("Geiger", locate_geiger), ("correlated", locate_correlated)):
        origin, peer = locate(picks, stations, tables), "one call of TauP"

        def dragged(step, locate=locate, origin=origin):
            moved = [replace(picks[0], time_ns=picks[0].time_ns + step * 10**7), *picks[1:]]
            locate(moved, stations, tables, start=origin)

        cold = median_s(lambda _, locate=locate: locate(picks, stations, tables))
        yield Figure(f"Locate 50 picks from nothing, {name}", cold, peer, call)
        yield Figure(f"Relocate 50 picks during a drag, {name}", median_s(dragged), peer, call)

    trials = Trials(picks, stations, tables, origin)
    trial = median_s(lambda step: trials.origin_at(38 + step / 100, 22, 9))
    yield Figure("Residuals of 50 picks at a dragged epicentre", trial, peer, call)
