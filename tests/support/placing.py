"""The optimiser against chance."""

import numpy as np

from hypodesk.methods.network import Network, add_stations
from hypodesk.methods.network.stations import apart_km


def closest_km(placed, network):
    apart = apart_km(placed[:, None], np.vstack([placed, network.vectors]))
    return np.sort(apart, axis=1)[:, 1].min()


def against_chance(task, network, count=5, trials=1000):
    """The cost as it is, with optimised additions, and with the best of random lawful ones."""
    rules, random = task.constraints, np.random.default_rng(99)
    found = add_stations(task, network, count, 10.0).vectors
    assert rules.permits(found).all()
    assert closest_km(found, network) >= rules.spacing_km
    sites = rules.sites(20_000, network, task.target, random)
    costs = []
    while len(costs) < trials:
        drawn = random.choice(sites, count, replace=False)
        if closest_km(drawn, network) >= rules.spacing_km:
            costs.append(task.cost(network + Network.of(drawn)))
    result = task.cost(network), task.cost(network + Network.of(found)), min(costs)
    print(task.goal, task.statistic, "now {:.3f}, optimised {:.3f}, random {:.3f}".format(*result))
    return result
