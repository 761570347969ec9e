from dataclasses import replace

import numpy as np
import pytest

from hypodesk.earth import separation, travel_times
from hypodesk.methods.location import (
    GeigerParameters,
    LocationError,
    locate_geiger,
    predicted_times_s,
)
from hypodesk.model import NS, Pick, StationIndex
from support.synthetic import T0, ring, taup, taup_picks

LOCAL = [8, 15, 22, 30, 41, 55, 70, 90]
REGIONAL = [150, 260, 400, 520, 700, 950, 1200, 1500]
GLOBAL = [3300, 4100, 5000, 5800, 6600, 7400, 8300, 9100, 9800]


def locate(picks, stations, depth_km=None, **more):
    parameters = GeigerParameters(depth_km, ellipticity=False, **more)
    return locate_geiger(picks, stations, travel_times(), parameters)


def miss(origin, latitude, longitude):
    return separation(origin.latitude, origin.longitude, latitude, longitude).distance_km


def late(pick, seconds):
    return replace(pick, time_ns=pick.time_ns + round(seconds * NS))


@pytest.fixture(scope="module")
def local():
    stations = ring(38, 22, LOCAL)
    return taup_picks(stations, 38, 22, 9, "PS"), stations


@pytest.mark.parametrize(
    ("source", "distances", "phases"),
    [
        ((38, 22, 9), LOCAL, "PS"),
        ((46, 8, 1.5), [0, 0.8, 1.5, 2, 3, 4], "PS"),
        ((-17, 179.99, 27), LOCAL, "PS"),
        ((89.9, -40, 15), REGIONAL, "PS"),
        ((-90, 0, 5), REGIONAL, "PS"),
        ((36, 71, 220), REGIONAL, "PS"),
        ((-21, -178, 600), GLOBAL, ("P", "pP")),
        ((5, 95, 30), [*GLOBAL, 15_000, 17_500], ("P", "sP", "PKIKP")),
    ],
)
def test_exact_times_give_the_source_with_no_start(source, distances, phases):
    stations = ring(*source[:2], distances)
    origin = locate(taup_picks(stations, *source, phases), stations)
    assert miss(origin, *source[:2]) < 0.1
    assert origin.depth_km == pytest.approx(source[2], abs=0.2)
    assert abs(origin.time_ns - T0) < 0.03 * NS


@pytest.mark.parametrize("away_km", [120, 600, 2500, 7000])
def test_a_source_far_outside_the_network_is_no_false_minimum(away_km):
    stations = ring(60, 10, np.linspace(0.03, 0.25, 9) * away_km)
    source = ring(60, 10, [away_km], [77]).stations[0]
    picks = taup_picks(stations, source.latitude, source.longitude, 10, "PS")
    origin = locate(picks, stations, 10)
    assert miss(origin, source.latitude, source.longitude) < 0.5
    assert any("outside the network" in warning for warning in origin.warnings)


@pytest.mark.parametrize("blunder_s", [-3600, -60, -4, 9, 60, 86_400])
def test_a_blunder_is_left_out_and_named(local, blunder_s):
    picks, stations = local
    origin = locate([late(picks[0], blunder_s), *picks[1:]], stations)
    assert miss(origin, 38, 22) < 0.05
    assert (origin.n_used, origin.arrivals[0].weight) == (len(picks) - 1, 0)
    assert any("outliers: S00 P" in warning for warning in origin.warnings)


def test_unnamed_and_misnamed_phases_are_identified_and_reported(local):
    picks, stations = local
    picks = [*picks[:10], replace(picks[10], phase=""), replace(picks[11], phase="?"), *picks[12:]]
    picks[15] = replace(picks[15], phase="P")
    origin = locate(picks, stations)
    assert miss(origin, 38, 22) < 0.05
    notes = [origin.arrivals[i].note for i in (10, 11, 15)]
    assert notes == ["identified as Pg", "identified as Sg", "identified as Sg"]
    assert any("S07 P as Sg" in warning for warning in origin.warnings)
    assert locate(picks, stations, identify=False).n_used == len(picks) - 3


@pytest.mark.parametrize("seconds", [0.9, 1.2, 1.5])
def test_a_late_p_near_the_source_is_not_taken_for_lg(local, seconds):
    picks, stations = local
    origin = locate([*picks[:2], late(picks[2], seconds), *picks[3:]], stations)
    assert origin.arrivals[2].phase == "Pg"
    assert origin.arrivals[2].residual_s == pytest.approx(seconds, abs=0.1)


def test_a_first_arrival_beyond_the_core_is_identified_as_pkp():
    stations = ring(0, 0, [*GLOBAL, 15_000])
    picks = taup_picks(stations, 0, 0, 10)[:-1] + taup_picks(stations, 0, 0, 10, ["PKIKP"])[-1:]
    origin = locate([replace(pick, phase="P/PKP") for pick in picks], stations, 10)
    assert (origin.arrivals[-1].note, origin.n_used) == ("identified as PKPdf", 10)


def test_no_pick_is_dropped_without_a_word(local):
    picks, stations = local
    odd = [replace(picks[0], id=name, phase=name) for name in ("LR", "sPP")]
    origin = locate([*picks, *odd, replace(picks[0], id="lost", station="NOWHERE")], stations)
    assert [bool(arrival.note) for arrival in origin.arrivals[-4:]] == [False, True, True, True]
    assert "No coordinates for NOWHERE." in origin.warnings


def test_a_switched_off_pick_has_a_residual_but_no_say(local):
    picks, stations = local
    origin = locate([replace(late(picks[0], 0.2), use_time=False), *picks[1:]], stations)
    assert origin.arrivals[0].residual_s == pytest.approx(0.2, abs=0.002)
    assert (origin.n_used, origin.rms_s) == (len(picks) - 1, pytest.approx(0, abs=0.002))


def test_uncertainties_are_weights(local):
    picks, stations = local
    sharp = [replace(pick, uncertainty_s=0.1) for pick in picks[1:]]
    shifts = [
        miss(
            locate([replace(late(picks[0], 0.15), uncertainty_s=sigma), *sharp], stations, 9),
            38,
            22,
        )
        for sigma in (0.1, 1.0)
    ]
    assert shifts[0] > 20 * shifts[1]


def test_the_ellipse_holds_nine_truths_in_ten(local):
    picks, stations = local
    random, inside = np.random.default_rng(5), 0
    for _ in range(400):
        noisy = [replace(late(p, random.normal(0, 0.1)), uncertainty_s=0.1) for p in picks[:10]]
        origin = locate(noisy, stations, 9)
        apart, ellipse = separation(origin.latitude, origin.longitude, 38, 22), origin.ellipse
        angle = np.radians(apart.azimuth_deg - ellipse.azimuth_deg)
        shape = np.hypot(np.cos(angle) / ellipse.major_km, np.sin(angle) / ellipse.minor_km)
        inside += apart.distance_km * shape <= 1
    assert 0.87 <= inside / 400 <= 0.93


def test_the_gap_is_that_of_the_stations_in_use():
    stations = ring(0, 0, [30] * 5, [0, 60, 120, 200, 280])
    picks = taup_picks(stations, 0, 0, 5)
    assert locate(picks, stations, 5).gap_deg == pytest.approx(80, abs=0.1)
    picks[3] = replace(picks[3], use_time=False)
    assert locate(picks, stations, 5).gap_deg == pytest.approx(160, abs=0.1)


def test_station_heights_are_corrected_for():
    stations = ring(0, 0, GLOBAL)
    picks = taup_picks(stations, 0, 0, 10)
    high = StationIndex([replace(stations.stations[0], elevation_m=4000.0), *stations.stations[1:]])
    distance = float(
        separation(0, 0, high.stations[0].latitude, high.stations[0].longitude).distance_deg
    )
    incidence = np.radians(taup().get_travel_times(10, distance, ["P"])[0].incident_angle)
    picks[0] = late(picks[0], 4 * np.cos(incidence) / 5.8)
    assert (
        locate(picks, high, 10).rms_s < 0.005 < 0.1 < locate(picks, high, 10, elevation=False).rms_s
    )


def test_one_station_locates_with_a_backazimuth():
    stations = ring(10, 10, [400], [60])
    site = stations.stations[0]
    first, second = taup_picks(stations, 10, 10, 10, "PS")
    towards = float(separation(10, 10, site.latitude, site.longitude).backazimuth_deg)
    picks = [replace(first, backazimuth_deg=towards), second]
    assert miss(locate(picks, stations, 10), 10, 10) < 0.5
    with pytest.raises(LocationError, match="Too few"):
        locate([replace(picks[0], use_backazimuth=False), second], stations, 10)


def test_slowness_gives_the_distance_from_one_array():
    stations = ring(10, 10, [6000], [20])
    site = stations.stations[0]
    apart = separation(10, 10, site.latitude, site.longitude)
    ray = taup().get_travel_times(10, float(apart.distance_deg), ["P"])[0]
    pick = replace(
        taup_picks(stations, 10, 10, 10)[0],
        backazimuth_deg=float(apart.backazimuth_deg),
        backazimuth_uncertainty_deg=1.0,
        slowness_s_per_deg=ray.ray_param_sec_degree,
        slowness_uncertainty_s_per_deg=0.1,
    )
    assert miss(locate([pick], stations, 10), 10, 10) < 30


def test_an_unresolved_depth_is_held_and_said_to_be():
    stations = ring(0, 0, [6000] * 8)
    origin = locate(taup_picks(stations, 0, 0, 100), stations)
    assert origin.depth_fixed
    assert any("not resolved" in warning for warning in origin.warnings)


@pytest.mark.parametrize(
    ("distances", "azimuths", "phases", "depth", "reason"),
    [
        ([20, 30], [0, 90], "P", 5, "Too few"),
        ([20, 30, 40], [0, 90, 200], "P", None, "fix the depth"),
        ([20, 30], [0, 90], "PS", 5, "two sites"),
        ([10, 30, 50, 20, 40], [0, 0, 0, 180, 180], "PS", 5, "great circle"),
    ],
)
def test_too_few_or_degenerate_data_get_a_reason(distances, azimuths, phases, depth, reason):
    stations = ring(0, 0, distances, azimuths)
    with pytest.raises(LocationError, match=reason):
        locate(taup_picks(stations, 0.1, 0.2, 5, phases), stations, depth)


def test_a_plane_wave_across_a_small_array_gets_a_reason():
    stations = ring(60, 10, [0.5, 1, 2, 3, 4, 5, 6])
    with pytest.raises(LocationError, match="do not constrain"):
        locate(taup_picks(stations, 10, 60, 10), stations, 10)


def test_no_picks_or_no_stations_get_a_reason(local):
    for picks, stations in (([], local[1]), (local[0], StationIndex([]))):
        with pytest.raises(LocationError, match="Too few"):
            locate(picks, stations)


def test_random_times_give_a_reason_or_finite_numbers():
    random = np.random.default_rng(2)
    for trial in range(40):
        stations = ring(0, 0, 10 ** random.uniform(0, 4.2, 7))
        names = random.choice(["P", "S", "Pg", "PKP", "pP", "Lg", ""], 7)
        times = T0 + (random.uniform(0, 10 ** (trial % 4), 7) * NS).astype(int)
        picks = [
            Pick(station=s.code, phase=str(name), time_ns=int(time))
            for s, name, time in zip(stations.stations, names, times, strict=True)
        ]
        try:
            origin = locate(picks, stations)
        except LocationError:
            continue
        figures = [origin.latitude, origin.depth_km, origin.rms_s, origin.ellipse.major_km]
        assert np.isfinite(figures).all()


def test_a_warm_start_reaches_the_same_origin(local):
    picks, stations = local
    moved = [late(picks[0], 0.2), *picks[1:]]
    cold = locate_geiger(moved, stations, travel_times())
    warm = locate_geiger(moved, stations, travel_times(), start=locate(picks, stations))
    assert miss(warm, cold.latitude, cold.longitude) < 0.01


def test_a_pick_lies_off_its_prediction_by_its_residual(local):
    picks, stations = local
    origin = locate_geiger([late(picks[0], 0.2), *picks[1:]], stations, travel_times())
    predicted = predicted_times_s(origin, stations.stations[:1], ["P"], travel_times())[0, 0]
    observed = (picks[0].time_ns - origin.time_ns) / NS + 0.2
    assert observed - predicted == pytest.approx(origin.arrivals[0].residual_s, abs=1e-5)
