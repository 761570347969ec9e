from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from hypodesk.earth import destination, travel_times
from hypodesk.earth.geodesy import distance_azimuth, fibonacci_sphere, geocentric_vector, geographic
from hypodesk.earth.land import is_land
from hypodesk.methods.network import (
    Constraints,
    DesignError,
    Network,
    Region,
    Scenario,
    Task,
    add_stations,
    move_stations,
)
from hypodesk_plugins.network.examples import kara_sea
from hypodesk_plugins.network.records import Design, Zone, arrays_of
from support.placing import against_chance, closest_km

NOBODY = Network.of(np.empty((0, 3)))


@pytest.fixture
def kara(tmp_path):
    records = {type(record): record for record in kara_sea(tmp_path)}
    scenario = Scenario(magnitude=4.5, depth_km=0, depth_known=True, timing_s=1)
    rules = Constraints(land_only=True, spacing_km=100)
    task = Task(records[Zone].region().samples(), scenario, travel_times(), constraints=rules)
    return task, arrays_of(records[Design]).network


@pytest.fixture
def small():
    target = Region([39.8, 39.8, 40.2, 40.2], [19.8, 20.2, 20.2, 19.8]).samples()[::8]
    network = Network.at(*destination(40, 20, [30, 40, 50, 35], [10, 40, 70, 100]))
    return Task(target, Scenario(), travel_times()), network


@pytest.mark.parametrize(("goal", "statistic"), [("epicentre", "worst"), ("threshold", "mean")])
def test_five_additions_beat_a_thousand_random_ones_in_the_kara_sea(kara, goal, statistic):
    now, optimised, by_chance = against_chance(
        replace(kara[0], goal=goal, statistic=statistic), kara[1]
    )
    assert optimised < by_chance < now


def test_the_least_gap_around_a_point_is_an_even_ring():
    task = Task(geocentric_vector([40], [20]), Scenario(), travel_times(), "gap")
    one = Network.at(*destination(40, 20, [50], [0]))
    found = add_stations(task, one, 3, 10)
    azimuths = np.sort(distance_azimuth(task.target[0], found.vectors)[1])
    assert azimuths == pytest.approx([90, 180, 270], abs=3)
    assert [step.worst for step in found.steps] == pytest.approx([360, 180, 120, 90], abs=3)


def test_among_candidates_it_finds_what_trying_all_finds(small):
    task, network = small
    sites = geocentric_vector(*destination(40, 20, np.linspace(5, 60, 12), np.arange(12) * 137.5))
    task = replace(task, constraints=Constraints(candidates=sites, spacing_km=20))
    lawful = (s for s in map(np.array, combinations(sites, 3)) if closest_km(s, network) >= 20)
    best = min(task.cost(network + Network.of(chosen)) for chosen in lawful)
    assert add_stations(task, network, 3, 10).steps[-1].worst == pytest.approx(best)


def test_a_long_list_of_candidates_is_searched_near_the_target(small):
    task, network = small
    near = geocentric_vector(*destination(40, 20, 30, 240))
    listed = Constraints(candidates=np.vstack([fibonacci_sphere(30_000), near]))
    assert (add_stations(replace(task, constraints=listed), network, 1, 10).vectors == near).all()


def test_the_constraints_hold_and_the_seed_repeats(small):
    task, network = small
    allowed = Region([39, 39, 41, 41], [19, 20.3, 20.3, 19])
    forbidden = Region([39.7, 39.7, 40.3, 40.3], [19.7, 20.3, 20.3, 19.7])
    rules = Constraints([allowed], [forbidden], land_only=True, spacing_km=15)
    task = replace(task, constraints=rules, goal="threshold")
    found = add_stations(task, network, 3, 10).vectors
    assert allowed.contains(found).all()
    assert not forbidden.contains(found).any()
    assert is_land(*geographic(found)).all()
    assert closest_km(found, network) >= 15
    assert (add_stations(task, network, 3, 10).vectors == found).all()
    assert (add_stations(replace(task, seed=1), network, 3, 10).vectors != found).any()


def test_moving_gains_and_leaves_the_given_network_alone(small):
    task, network = small
    before, free = network.vectors.copy(), np.array([False, True, True, False])
    found = move_stations(task, network, free)
    assert (network.vectors == before).all()
    assert found.steps[-1].worst == pytest.approx(
        task.cost(network[~free] + Network.of(found.vectors))
    )
    assert found.steps[2].worst < found.steps[1].worst < found.steps[0].worst


def test_a_network_is_built_from_nothing(small):
    found = add_stations(replace(small[0], scenario=Scenario(magnitude=1.0)), NOBODY, 5, 10)
    assert [step.covered for step in found.steps[:3]] == [0, 0, 0]
    assert found.steps[-1].covered == 1
    assert found.steps[-1].worst < 5


def test_it_says_when_there_is_nowhere_to_go(small):
    task, network = small
    ocean = Constraints([Region([30, 30, 35], [-45, -40, -45])], land_only=True)
    with pytest.raises(DesignError, match="No site meets"):
        add_stations(replace(task, constraints=ocean), network, 1, 10)
    two = Constraints(candidates=geocentric_vector([39, 41], [20, 20]))
    with pytest.raises(DesignError, match="no room for station 3"):
        add_stations(replace(task, constraints=two), network, 3, 10)
    with pytest.raises(DesignError, match="unlock"):
        move_stations(task, network, np.zeros(4, dtype=bool))
