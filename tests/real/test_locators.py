import numpy as np
import pytest

from hypodesk.earth import travel_times
from hypodesk.methods.location import (
    Context,
    GeigerParameters,
    corrected_picks,
    delays_s,
    locate_geiger,
    station_corrections,
)
from hypodesk.model import Origin
from support import bulletins as real
from support.real_data import miss_km

pytestmark = pytest.mark.usefixtures("data")


@pytest.mark.parametrize("name", ["nts", "wells", "dprk", "hukkakero"])
def test_correlated_misses_by_no_more_than_iloc_and_its_ellipses_are_honest(name):
    ours, iloc = real.score(real.bulletins(name), "correlated"), real.iloc_score(name)
    assert ours.failures == 0
    assert ours.median_km <= iloc.median_km
    assert ours.held >= 0.8
    assert ours.area_km2 <= 5 * iloc.area_km2


@pytest.mark.parametrize("name", ["nts", "wells"])
def test_a_free_depth_of_correlated_is_near_the_truth_and_its_uncertainty_is_honest(name):
    error, sigma = real.depth_errors(name, "correlated")
    assert np.median(np.abs(error)) <= 2.5
    assert abs(np.median(error)) <= 2
    assert np.mean(np.abs(error) <= 1.645 * sigma) >= 0.75


def test_correlated_is_within_5_km_of_each_mangyshlak_explosion():
    assert real.score(real.bulletins("mangyshlak"), "correlated").misses_km.max() <= 5


def test_automatic_triples_on_wells():
    assert real.score(real.bulletins("wells"), "yzx").median_km <= 7


@pytest.mark.parametrize("fault", [real.late_clock, real.unlike_sides])
def test_a_fault_of_one_cluster_harms_j0_and_correlated_less_than_geiger(fault):
    events = [fault(event) for event in real.two_clusters(90)]
    geiger, j0, correlated = (
        real.score(events, m).median_km for m in ("geiger", "j0", "correlated")
    )
    assert len(events) >= 20
    assert j0 <= 0.7 * geiger
    assert correlated <= 0.55 * geiger


def test_j0_warns_of_clusters_on_opposite_sides():
    events = real.two_clusters(180)
    assert real.score(events, "j0").warned == len(events) >= 20


def test_one_north_korean_test_calibrates_the_others():
    *others, master, _ = real.bulletins("dprk")
    at, tables = master.known, travel_times()
    true = Origin(time_ns=0, latitude=at["lat"], longitude=at["lon"], depth_km=0.0)
    corrections = station_corrections(master.picks, master.stations, tables, true)
    misses = []
    for event in others:
        delays = delays_s(event.picks, event.stations, corrections)
        picks, context = corrected_picks(event.picks, delays), Context(calibrated=frozenset(delays))
        origin = locate_geiger(
            picks, event.stations, tables, GeigerParameters(0.0), context=context
        )
        misses.append(miss_km(origin.latitude, origin.longitude, event.known))
    assert np.median(misses) < 0.5 * real.score(others, "geiger").median_km
