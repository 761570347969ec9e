"""Distance, location and the travel-time curve, against the papers and TauP."""

from dataclasses import replace

import numpy as np
import pytest
from shapely import Point, Polygon

from hypodesk.earth import KM_PER_DEG, VelocityModel, destination, separation, travel_times
from hypodesk.earth.branches import leg_above, p_rays, p_velocity_km_s
from hypodesk.methods.array import (
    ArrayError,
    Calibration,
    Mislocation,
    Slowness,
    all_distances,
    build_curve,
    distance_polynomial,
    herrin_distance_deg,
    invert_curve,
    locate_from_array,
    p_distance,
    why_no_p,
)
from hypodesk.methods.array.curve import EventArrivals, Slant
from hypodesk.methods.array.herrin import herrin_table
from hypodesk.methods.array.locate import name_later_phase
from hypodesk.model import NS, Pick
from support.synthetic import taup

IASP91 = VelocityModel("iasp91")


def test_the_refit_rounds_to_the_printed_coefficients():
    printed = [
        -4658.917,
        2581.286,
        -573.8067,
        67.37503,
        -4.553517,
        0.1785606,
        -3.783768e-3,
        3.356554e-5,
    ]
    assert distance_polynomial(7).coefficients == pytest.approx(printed, rel=2e-6)
    assert distance_polynomial(8, True).coefficients[:2] == pytest.approx(
        [1.004610e5, -1.218040e7], rel=2e-6
    )


@pytest.mark.parametrize("inverse", [False, True])
def test_table_2_is_reproduced_to_order_9_and_never_blows_up(inverse):
    for order in range(1, 10):
        fit = distance_polynomial(order, inverse)
        for ours, printed in zip(fit.departures, fit.printed_departures, strict=True):
            assert ours.mean == pytest.approx(printed.mean, abs=0.015)
            assert ours.deviation == pytest.approx(printed.deviation, abs=0.065)
    assert np.abs(distance_polynomial(12, inverse).residual_deg).max() < 2.5


def test_order_7_holds_a_degree_only_from_30_to_88_and_refuses_outside_the_table():
    error, distance = np.abs(distance_polynomial().residual_deg), herrin_table().distance_deg
    assert error.max() == pytest.approx(2.43, abs=0.005)
    assert error[(distance >= 30) & (distance <= 88)].max() < 1
    for convert in (herrin_distance_deg, distance_polynomial().distance_deg):
        for velocity in (9.8, 24.4):
            with pytest.raises(ArrayError, match=r"9\.85 to 24\.36"):
                convert(velocity)


@pytest.mark.parametrize(
    ("distance", "depth"), [(21, 0), (35, 0), (51.4, 583), (70, 120), (88, 33)]
)
def test_the_model_gives_back_taups_distance(distance, depth):
    slowness = taup().get_travel_times(depth, distance, ["P"])[0].ray_param_sec_degree
    assert p_distance(travel_times(), slowness, depth).distance_deg == pytest.approx(
        distance, abs=0.3
    )


def test_all_that_fits_is_listed_and_what_fits_nothing_has_a_reason():
    tables = travel_times()
    first, later, *others = all_distances(tables, 11.5)
    assert (first.distance_deg, "overtakes" in first.note) == (pytest.approx(18.45, abs=0.05), True)
    rays = taup().get_travel_times(0, later.distance_deg, ["P"])
    assert min(abs(ray.ray_param_sec_degree - 11.5) for ray in rays[1:]) < 0.02
    assert "S" in [fit.phase for fit in others]
    assert {"PcP", "ScP", "PKPbc"} <= {fit.phase for fit in all_distances(tables, 3.0)}
    for slowness, depth, word in ((2.0, 0, "core"), (2.0, 600, "core"), (25.0, 0, "surface wave")):
        assert p_distance(tables, slowness, depth) is None
        assert word in why_no_p(tables, slowness, depth)


def picks_of(phases, distance=47.0, depth=220.0, bias=0.3):
    rays = [taup().get_travel_times(depth, distance, [phase])[0] for phase in phases]
    return [
        Pick(
            station="A",
            phase=ray.name,
            time_ns=round(ray.time * NS),
            backazimuth_deg=(359.0, 1.0)[place % 2],
            backazimuth_uncertainty_deg=2.0,
            slowness_s_per_deg=ray.ray_param_sec_degree - bias,
            slowness_uncertainty_s_per_deg=0.5,
        )
        for place, ray in enumerate(rays)
    ]


def test_later_phases_sharpen_the_distance_and_give_the_depth():
    tables, true = travel_times(), destination(10, 20, 47 * KM_PER_DEG, 0)
    alone = locate_from_array(picks_of(["P"]), 10, 20, tables, 220.0)
    assert 3 < alone.distance_deg - 47 < 6
    region = alone.regions[0]
    assert Polygon(np.column_stack([region.longitude, region.latitude])).contains(Point(true[::-1]))
    found = locate_from_array(picks_of(["P", "pP", "PcP", "S"]), 10, 20, tables, None)
    assert separation(*true, found.latitude, found.longitude).distance_deg < 0.3
    assert found.depth_km == pytest.approx(220, abs=10)
    assert found.depth_range_km[0] <= 220 <= found.depth_range_km[1]
    assert abs(found.time_ns) < 1.5 * NS
    assert found.regions[0].far_deg - found.regions[0].near_deg < 2


def test_switches_count_and_impossible_readings_are_refused():
    tables, (p, pcp) = travel_times(), picks_of(["P", "PcP"])
    off = replace(pcp, use_time=False, use_slowness=False)
    assert locate_from_array([p, off], 0, 0, tables, 220.0).distance_deg > 50
    for picks, why in (
        ([replace(p, use_backazimuth=False)], "back-azimuth"),
        ([replace(p, use_slowness=False)], "slowness"),
        ([replace(p, slowness_s_per_deg=2.0)], "No P wave"),
        ([replace(p, phase="Pg"), replace(pcp, phase="PKPdf")], "no distance"),
    ):
        with pytest.raises(ArrayError, match=why):
            locate_from_array(picks, 0, 0, tables, 220.0)


def test_a_later_arrival_is_named_by_its_time_and_slowness():
    p, *later = picks_of(["P", "pP", "PcP", "ScP", "S"])
    names = [
        name_later_phase(replace(pick, phase=""), [p], travel_times(), 220.0) for pick in later
    ]
    assert names == ["pP", "PcP", "ScP", "S"]


def test_mislocation_vectors_correct_their_own_neighbourhood_alone():
    calibration = Calibration(vectors=(Mislocation(Slowness(5, 5), Slowness(5.4, 4.7)),))
    near, far = (calibration.corrected(Slowness(x, 5)) for x in (5.2, -5))
    assert (near.east, near.north) == pytest.approx((5.6, 4.7), abs=0.03)
    assert (far.east, far.north) == pytest.approx((-5, 5), abs=1e-3)


def test_a_buried_source_is_referred_to_the_surface():
    ray = taup().get_travel_times(300, 50, ["P"])[0]
    degrees, seconds = leg_above(IASP91, 300, ray.ray_param_sec_degree)
    surface = p_rays(IASP91).at(50 + degrees)
    assert surface.time_s[0] == pytest.approx(ray.time + seconds, abs=0.05)
    assert surface.slowness_s_per_deg[0] == pytest.approx(ray.ray_param_sec_degree, abs=0.01)


def events_at(distances, scatter, seed):
    random, first = np.random.default_rng(seed), travel_times().predict("P", distances, 0)
    rows = zip(distances, first.time_s, first.slowness_s_per_deg, strict=True)
    return [
        EventArrivals(
            str(x),
            0,
            (Slant(x, t + random.normal(0, 5 * scatter), p + random.normal(0, scatter), 1),),
        )
        for x, t, p in rows
    ]


def test_no_drop_is_found_where_the_slowness_only_falls_steadily():
    for seed in range(10):
        assert build_curve(events_at(np.linspace(30, 85, 200), 0.15, seed)).drops == ()
    with pytest.raises(ArrayError, match="four events"):
        build_curve([])


def test_exact_slownesses_integrate_to_the_times_and_invert_to_the_model():
    tables = travel_times()
    curve = build_curve(events_at(np.linspace(14, 60, 460), 0, 0))
    assert [d.distance_deg for d in curve.drops] == pytest.approx([18.45, 23.55], abs=0.1)
    assert curve.integrated_s == pytest.approx(
        tables.predict("P", curve.distance_deg, 0).time_s, abs=0.25
    )
    profile = invert_curve(curve.distance_deg, curve.slowness_s_per_deg, tables)
    deep = profile.depth_km > 780
    assert profile.velocity_km_s[deep] == pytest.approx(
        p_velocity_km_s(IASP91, profile.depth_km[deep]), abs=0.03
    )
