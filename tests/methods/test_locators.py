from dataclasses import replace

import numpy as np
import pytest

from hypodesk.earth import KM_PER_DEG, destination, separation, travel_times
from hypodesk.earth.geodesy import distance_azimuth, geocentric_vector, unit_vector
from hypodesk.methods import location
from hypodesk.methods.location import (
    Context,
    Group,
    J0Parameters,
    LocationError,
    Ray,
    Trials,
    YzxParameters,
    construct_j0,
    construct_yzx,
    correlated,
    cross_rays,
    ellipse_holds,
    linear_epicentre,
)
from hypodesk.methods.location.loci import hyperbola, s_minus_p_circles
from hypodesk.methods.location.onsets import first_onsets, time_curve
from hypodesk.methods.location.studies import jackknife, jackknife_error_km
from hypodesk.methods.location.yzx import induced_points
from hypodesk.model import NS, Origin, Pick, StationIndex
from support.synthetic import T0, ring, taup_picks

METHODS = ("geiger", "correlated", "j0", "yzx", "burmin")
DISTANCES = [160, 420, 250, 610, 330, 520, 190, 450, 280, 640, 360, 560]
AZIMUTHS = [5, 12, 25, 34, 47, 58, 95, 103, 117, 124, 139, 150]
GROUPS = (
    Group("A", tuple(f"S{n:02d}" for n in range(6))),
    Group("B", tuple(f"S{n:02d}" for n in range(6, 12))),
)


def locate(method, picks, stations, context=Context(GROUPS), depth_km=10.0, **options):  # noqa: B008
    options |= {} if method == "burmin" else {"ellipticity": False}
    parameters = getattr(location, f"{method.capitalize()}Parameters")(depth_km, **options)
    return getattr(location, f"locate_{method}")(
        picks, stations, travel_times(), parameters, context=context
    )


def miss(origin, latitude=38, longitude=22):
    return float(separation(origin.latitude, origin.longitude, latitude, longitude).distance_km)


def late(picks, seconds, codes):
    return [
        replace(p, time_ns=p.time_ns + round(seconds * NS) * (p.station in codes)) for p in picks
    ]


@pytest.fixture(scope="module")
def exact():
    """TauP's times depend on distance alone, so they suit the same ring about any epicentre."""
    return taup_picks(ring(38, 22, DISTANCES, AZIMUTHS), 38, 22, 10, "PS")


@pytest.fixture(scope="module")
def event(exact):
    return [pick for pick in exact if pick.phase == "P"], ring(38, 22, DISTANCES, AZIMUTHS)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("source", [(38, 22), (-17, 179.99), (89.8, -40), (-90, 0)])
@pytest.mark.parametrize("phases", ["P", "PS"])
def test_exact_times_give_the_source(exact, method, source, phases):
    picks = [pick for pick in exact if pick.phase in phases]
    origin = locate(method, picks, ring(*source, DISTANCES, AZIMUTHS))
    assert miss(origin, *source) < 0.5
    assert (origin.method, origin.n_used) == (method, len(picks))
    assert abs(origin.time_ns - T0) < 0.4 * NS


@pytest.mark.parametrize("grouping", ["proposed", "sectors"])
def test_j0_finds_its_own_groups(event, grouping):
    assert miss(locate("j0", *event, Context(), grouping=grouping)) < 0.5


def test_a_late_clock_throws_geiger_but_neither_j0_nor_correlated(event):
    picks = late(event[0], 3, GROUPS[1].stations)
    misses = {method: miss(locate(method, picks, event[1])) for method in METHODS[:3]}
    assert misses["geiger"] > 10
    assert misses["j0"] < 0.5
    assert misses["correlated"] < 0.4 * misses["geiger"]
    assert miss(locate("correlated", picks, event[1], clock_s=0)) > misses["correlated"]


@pytest.mark.parametrize("method", ["correlated", "yzx", "j0"])
def test_a_blunder_has_no_say(event, method):
    origin = locate(method, late(event[0], 25, ["S04"]), event[1])
    assert miss(origin) < 0.5
    assert [a.weight for a in origin.arrivals].index(0) == 4


def test_a_crowd_of_stations_in_one_valley_counts_for_few():
    stations = ring(
        38,
        22,
        [200, 220, 240, 260, *np.linspace(200, 215, 20)],
        [60, 130, 220, 300, *np.linspace(0, 4, 20)],
    )
    crowd = [station.code for station in stations.stations[4:]]
    picks = late(taup_picks(stations, 38, 22, 10), 1, crowd)
    few, many = (
        {m: locate(m, picks[:count], stations, Context()) for m in METHODS[:2]} for count in (5, 24)
    )
    assert miss(many["correlated"]) < 0.85 * miss(many["geiger"])
    shrunk = {m: many[m].ellipse.minor_km / few[m].ellipse.minor_km for m in many}
    assert shrunk["geiger"] < 0.85 < shrunk["correlated"]


def test_dealing_many_readings_into_blocks_changes_little(monkeypatch):
    random = np.random.default_rng(2)
    distances = random.uniform(200, 900, 90)
    stations, times = (
        ring(38, 22, distances),
        travel_times().predict("P", distances / KM_PER_DEG, 10).time_s,
    )
    picks = [
        Pick(
            station=station.code, phase="P", time_ns=T0 + round((time + random.normal(0, 0.4)) * NS)
        )
        for station, time in zip(stations.stations, times, strict=True)
    ]
    whole = locate("correlated", picks, stations, Context())
    monkeypatch.setattr(correlated, "_LARGEST_BLOCK", 30)
    dealt = locate("correlated", picks, stations, Context())
    assert 0 < miss(dealt, whole.latitude, whole.longitude) < 0.15 * whole.ellipse.minor_km
    assert dealt.ellipse.major_km == pytest.approx(whole.ellipse.major_km, rel=0.2)


def test_correlated_solves_for_depth_and_a_warm_start_agrees():
    stations = ring(38, 22, [8, 15, 22, 30, 41, 55])
    picks = late(taup_picks(stations, 38, 22, 9, "PS"), 0.05, ["S02"])
    cold = location.locate_correlated(picks, stations, travel_times())
    warm = location.locate_correlated(picks, stations, travel_times(), start=cold)
    assert cold.depth_km == pytest.approx(9, abs=0.5)
    assert miss(warm, cold.latitude, cold.longitude) < 0.01


@pytest.mark.parametrize(
    ("groups", "warning"),
    [
        ((Group("A", ("S00", "S01")), *GROUPS[1:]), "Group A has too few picks for a ray"),
        ((Group("A", ("S00", "S02", "S05")), *GROUPS[1:]), "too few picks for a slip to show"),
    ],
)
def test_j0_warns_of_a_small_group(event, groups, warning):
    made = construct_j0(*event, travel_times(), J0Parameters(10.0), context=Context(groups))
    assert warning in " ".join(made.warnings)


@pytest.mark.parametrize(
    ("azimuths", "warning"),
    [
        ([*AZIMUTHS[:6], *(np.array(AZIMUTHS[:6]) + 180)], "shallow angle"),
        ([*AZIMUTHS[:6], 0, 60, 120, 180, 240, 300], "Group B is not one-sided"),
    ],
)
def test_j0_warns_of_bad_geometry(event, azimuths, warning):
    assert warning in " ".join(locate("j0", event[0], ring(38, 22, DISTANCES, azimuths)).warnings)
    assert locate("j0", *event).warnings == ()


def test_an_array_and_a_drawn_ray_join_a_single_group(event):
    picks, stations = event
    site = stations.stations[8]
    towards = float(separation(38, 22, site.latitude, site.longitude).backazimuth_deg)
    with pytest.raises(LocationError, match="J0 needs two rays"):
        locate("j0", picks, stations, Context(GROUPS[:1]))
    drawn = Ray("drawn", site.latitude, site.longitude, towards, 2.0)
    assert miss(locate("j0", picks, stations, Context(GROUPS[:1], (drawn,)))) < 0.5
    heard = [replace(p, backazimuth_deg=towards) if p.station == site.code else p for p in picks]
    assert miss(locate("j0", heard, stations, Context(GROUPS[:1]))) < 0.5


def test_the_ellipse_of_rays_holds_nine_truths_in_ten_and_a_stray_ray_has_little_say():
    random, starts = (
        np.random.default_rng(3),
        list(zip(*destination(60, 179, [500, 900], [20, 95]), strict=True)),
    )
    true = [float(separation(60, 179, *start).backazimuth_deg) for start in starts]
    held = 0
    for _ in range(400):
        met = cross_rays(
            [Ray("", *s, a + random.normal(0, 1), 1.0) for s, a in zip(starts, true, strict=True)]
        )
        held += ellipse_holds(
            Origin(time_ns=0, latitude=met.latitude, longitude=met.longitude, ellipse=met.ellipse),
            60,
            179,
        )
    assert 0.86 < held / 400 < 0.94
    starts = list(zip(*destination(60, 179, 600, [0, 70, 140, 220, 290]), strict=True))
    rays = [Ray("", *s, float(separation(60, 179, *s).backazimuth_deg), 1.0) for s in starts]
    assert (
        miss(
            cross_rays([*rays[1:], replace(rays[0], azimuth_deg=rays[0].azimuth_deg + 30)]), 60, 179
        )
        < 2
    )


def test_linear_interpolation_puts_s4_in_proportion_along_the_arc():
    sites = unit_vector([0, 5, 0], [178, 180, -174])[None]
    assert induced_points(sites, np.array([[10.0, 15.0, 30.0]]))[0] == pytest.approx(
        unit_vector(0, 180)
    )


def test_s4_is_as_far_from_the_source_as_s2_and_linear_interpolation_is_biased(event):
    made = construct_yzx(*event, travel_times(), YzxParameters(10.0, ellipticity=False))
    source = geocentric_vector(38, 22)
    for bisector in made.automatic:
        second, fourth = distance_azimuth(source, np.array([bisector.sites[1], bisector.induced]))[
            0
        ]
        assert abs(second - fourth) * KM_PER_DEG < 0.1
    assert 5 * miss(made.origin) < miss(locate("yzx", *event, interpolation="linear")) < 15


def test_two_equal_times_give_the_plain_bisector_and_others_a_reason():
    stations = ring(38, 22, [200, 200, 350, 500], [10, 100, 200, 300])
    triples = (("S00", "S01"), ("S00", "S02"), ("S00", "S01", "GONE"))
    made = construct_yzx(
        taup_picks(stations, 38, 22, 10), stations, travel_times(), context=Context(triples=triples)
    )
    plain, unequal, lacking = made.drawn
    one, other = (geocentric_vector(s.latitude, s.longitude) for s in stations.stations[:2])
    assert abs(plain.pole @ (one - other)) == pytest.approx(np.linalg.norm(one - other))
    assert ("the times differ by" in unequal, lacking) == (True, "GONE has no P in use")
    assert "needs two bisectors" in made.problem


def test_circles_and_hyperbolas_pass_through_the_source(exact, event):
    stations, source = event[1], geocentric_vector(38, 22)
    circles = s_minus_p_circles(exact, stations, travel_times(), 10)
    assert sorted(c.radius_deg * KM_PER_DEG for c in circles) == pytest.approx(
        sorted(DISTANCES), abs=0.5
    )
    onsets, curve = first_onsets(exact, stations), time_curve(travel_times(), 10)
    course = hyperbola(onsets["S00"], onsets["S09"], curve)
    near, far = (
        curve.time_at(distance_azimuth(onsets[s].vector, course)[0]) for s in ("S00", "S09")
    )
    assert far - near == pytest.approx(
        (onsets["S09"].pick.time_ns - onsets["S00"].pick.time_ns) / NS, abs=0.01
    )
    assert distance_azimuth(source, course)[0].min() * KM_PER_DEG < 10  # the spacing of its points
    tardy = replace(onsets["S02"], pick=late([onsets["S02"].pick], 100, ["S02"])[0])
    assert len(hyperbola(onsets["S00"], tardy, curve)) == 0


def test_the_linear_locator_refuses_stations_on_one_great_circle():
    with pytest.raises(LocationError, match="off one great circle"):
        linear_epicentre(unit_vector(0, [0, 10, 20, 30]), [5, 6, 7, 8])


def test_the_misfit_is_least_at_the_source_and_at_its_depth(exact, event):
    origin = locate("geiger", exact, event[1])
    trials = Trials(exact, event[1], travel_times(), origin)
    grid, curve = trials.misfit_map(origin, 100), trials.depth_curve(origin)
    row, column = np.unravel_index(grid.rms_s.argmin(), grid.rms_s.shape)
    assert (grid.latitude[row], grid.longitude[column]) == pytest.approx((38, 22), abs=0.01)
    assert curve.depth_km[curve.rms_s.argmin()] == 10


def test_a_trial_on_a_station_its_antipode_or_a_pole_has_numbers_or_a_reason(event):
    trials, site = Trials(*event, travel_times()), event[1].stations[0]
    for place in ((site.latitude, site.longitude), (-site.latitude, site.longitude - 180), (90, 0)):
        origin = trials.origin_at(*place, 0.0)
        assert np.isfinite([origin.rms_s, *(a.residual_s for a in origin.arrivals)]).all()
        assert np.isfinite(trials.misfit_map(origin, 300).rms_s).all()


def test_the_jackknife_names_the_station_that_pulls(event):
    picks, stations = late(event[0], 1.5, ["S06"]), event[1]
    rows = list(jackknife(picks, stations, lambda rest: locate("geiger", rest, stations)))
    best = min(rows, key=lambda row: miss(row.origin))
    assert (len(rows), best.station, miss(best.origin) < 0.1) == (12, "S06", True)
    assert jackknife_error_km([row.origin for row in rows]) > 1


@pytest.mark.parametrize("method", METHODS[1:])
def test_random_or_missing_times_give_a_reason_or_finite_numbers(event, method):
    random, located = np.random.default_rng(1), 0
    for count in (0, 1, 2, 3, 4, 6, 8, 12, 12, 12):
        picks = [
            replace(p, time_ns=p.time_ns + round(random.normal(0, 8) * NS))
            for p in event[0][:count]
        ]
        try:
            origin = locate(method, picks, event[1], depth_km=None)
        except LocationError:
            continue
        located += 1
        assert np.isfinite([origin.latitude, origin.rms_s, origin.ellipse.major_km]).all()
    assert located
    with pytest.raises(LocationError):
        locate(method, [Pick(station="X", phase="P", time_ns=T0)], StationIndex([]))
