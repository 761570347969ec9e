"""Layouts and scores, against Burmin (1994), closed forms, brute force and the real locators."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from obspy.signal.array_analysis import array_transff_freqslowness, array_transff_wavenumber
from pyproj import Proj
from scipy.spatial.transform import Rotation

from hypodesk.earth import KM_PER_DEG, RADIUS_KM, destination, separation, travel_times
from hypodesk.earth.geodesy import (
    azimuthal_gap,
    distance_azimuth,
    fibonacci_sphere,
    geocentric_vector,
    geographic,
    spherical,
    unit_vector,
)
from hypodesk.earth.land import is_land, is_land_roughly
from hypodesk.io import read_file
from hypodesk.methods.location import GeigerParameters, locate_geiger
from hypodesk.methods.location.burmin import linear_epicentre
from hypodesk.methods.network import (
    SCORES,
    DesignError,
    Grid,
    Network,
    Region,
    Scenario,
    array_limits,
    band_response,
    conditioning,
    failure_losses,
    greatest_volume,
    inscribed_volume,
    layouts,
    polyhedron,
    rotation,
    score_points,
    station_threshold,
    wavenumber_response,
)
from hypodesk.methods.network.geometry import edge_range_km, neighbour_edges
from hypodesk.methods.network.response import offsets_km
from hypodesk.methods.network.sight import Sight, curves_for
from hypodesk.methods.network.simulation import detecting_stations, synthetic_picks
from hypodesk.methods.network.stations import apart_km
from hypodesk.model import Origin, Station, StationIndex
from hypodesk_resources import resource

EDGES_KM = [
    (7053.6, 7053.6),
    (3526.8, 4003.0),
    (1763.4, 2079.3),
    (881.7, 1050.2),
    (440.9, 526.4),
    (220.4, 263.4),
    (110.2, 131.7),
]


def scattered(count, radius_km, seed=0, centre=(40, 20)):
    random = np.random.default_rng(seed)
    reach, azimuth = radius_km * random.random(count) ** 0.5, random.uniform(0, 360, count)
    return geocentric_vector(*destination(*centre, reach, azimuth))


def uneven(count, radius_km, seed=0):
    random = np.random.default_rng(seed)
    noise, weight = 10 ** random.uniform(0, 2, count), random.uniform(0.3, 3, count)
    return Network.of(scattered(count, radius_km, seed), noise, weight)


def listed(name):
    stations = read_file(resource(name)).of(Station)
    return Network.at([s.latitude for s in stations], [s.longitude for s in stations])


# Geometry


@pytest.mark.parametrize("level", range(7))
def test_the_icosahedral_table(level):
    mesh, count = polyhedron("icosahedron", level), 10 * 4**level + 2
    assert len(mesh.vectors) == count
    assert edge_range_km(mesh.vectors, mesh.edges) == pytest.approx(EDGES_KM[level], abs=0.05)
    assert np.bincount(mesh.edges.ravel()).tolist() == [5] * 12 + [6] * (count - 12)
    assert conditioning(mesh.vectors).pinv_norm == pytest.approx((3 / count) ** 0.5, rel=1e-12)


@pytest.mark.parametrize(
    ("solid", "corners", "sides"), [("octahedron", 6, 4), ("tetrahedron", 4, 3)]
)
def test_the_other_solids(solid, corners, sides):
    mesh, count = polyhedron(solid, 3), (corners - 2) * 64 + 2
    assert np.bincount(mesh.edges.ravel()).tolist() == [sides] * corners + [6] * (count - corners)
    assert conditioning(mesh.vectors).pinv_norm == pytest.approx((3 / count) ** 0.5)
    with pytest.raises(DesignError, match="level"):
        polyhedron(solid, 8)


@pytest.mark.parametrize(
    ("solid", "volume"), [("tetrahedron", 0.5132), ("octahedron", 1.3333), ("icosahedron", 2.5362)]
)
def test_the_greatest_volume_is_a_regular_solid(solid, volume):
    regular = polyhedron(solid, 0)
    assert inscribed_volume(regular.vectors) == pytest.approx(volume, abs=5e-5)
    for seed in range(2):
        found = greatest_volume(len(regular.vectors), seed)
        assert inscribed_volume(found) == pytest.approx(inscribed_volume(regular.vectors), rel=1e-6)
        edges = edge_range_km(found, neighbour_edges(found))
        assert edges == pytest.approx(edge_range_km(regular.vectors, regular.edges), rel=1e-3)


def test_eq_9_by_brute_force_and_j1_under_rotation():
    vectors = scattered(11, 6000)
    found = conditioning(vectors)
    triples = sum(np.linalg.det(np.array(triple)) ** 2 for triple in combinations(vectors, 3))
    assert found.determinant == pytest.approx(triples, rel=1e-12)
    assert found.pinv_norm == pytest.approx(np.linalg.norm(np.linalg.pinv(vectors), 2))
    assert found.pinv_norm > found.bound
    for turn in Rotation.random(5, 1):
        assert conditioning(turn.apply(vectors)).pinv_norm == pytest.approx(found.pinv_norm)


def test_neighbours_are_found_on_the_globe_in_an_array_and_along_a_line():
    mesh = polyhedron("icosahedron", 3)
    assert set(map(frozenset, neighbour_edges(mesh.vectors))) == set(map(frozenset, mesh.edges))
    tiny = layouts.on_sphere(layouts.rings(1, 6, 0.05), rotation.placement(-30, 180, 0))
    assert len(edges := neighbour_edges(np.vstack([tiny, tiny[:1]]))) == 12
    assert edge_range_km(tiny, edges) == pytest.approx((0.05, 0.05))
    line = unit_vector(0, [179, -178, 170, -179])
    lengths = np.array(edge_range_km(line, neighbour_edges(line))) / KM_PER_DEG
    assert lengths == pytest.approx([1, 9])


@pytest.mark.parametrize(
    ("vectors", "word"),
    [
        (np.empty((0, 3)), "none"),
        (scattered(2, 100), "two"),
        (geocentric_vector([10] * 5, 20), "one site"),
        (geocentric_vector(*destination(40, 20, np.arange(6) * 50, 33)), "great circle"),
    ],
)
def test_degenerate_networks_have_no_errors_and_no_infinities(vectors, word):
    assert word in conditioning(vectors).degeneracy
    with np.errstate(all="raise"):
        found = score_points(scattered(50, 300), Network.of(vectors), Scenario(), travel_times())
    assert not any(np.isinf(values).any() for values in found.values())
    for name in ("epicentre", "depth", "guaranteed", "j1", "determinant"):
        assert np.isnan(found[name]).all()


def test_events_at_a_station_its_antipode_and_the_poles():
    network = Network.of(polyhedron("icosahedron", 1).vectors)
    scenario = Scenario(magnitude=None, depth_km=0, depth_known=True)
    found = score_points(network.vectors, network, scenario, travel_times())
    assert all(np.isfinite(values).all() for name, values in found.items() if name != "depth")


# Scores


def test_thresholds_follow_iaspei_ml_and_veith_and_clawson():
    surface = Scenario(depth_km=0, snr=1)
    # Richter's anchor: 1 mm from zero to peak at 100 km, at a magnification of 2,080, is ML 3.
    assert station_threshold(100, 2e6 / 2080, surface) == pytest.approx(3, abs=0.005)
    far = station_threshold(np.array([20, 50, 100, 101]) * KM_PER_DEG, 10, surface)
    assert far == pytest.approx([3.77, 4.37, 5.46, np.inf])
    slow = replace(surface, snr=3, period_s=2)
    assert station_threshold(50 * KM_PER_DEG, 10, slow) == pytest.approx(4.37 + np.log10(1.5))
    assert np.abs(np.diff(station_threshold(np.arange(50, 3000), 10, surface))).max() < 0.02


@pytest.mark.parametrize(("count", "seen_by"), [(30, 3), (900, 4), (900, 9)])
def test_the_index_finds_the_same_threshold_as_all_pairs(count, seen_by):
    network, points = uneven(count, 12_000), fibonacci_sphere(700)
    network.noise_nm[0] = 0.01
    scenario = Scenario(seen_by=seen_by)
    each = station_threshold(apart_km(points[:, None], network.vectors), network.noise_nm, scenario)
    expected = np.sort(each, axis=1)[:, seen_by - 1]
    found = score_points(points, network, scenario, travel_times(), ["threshold"])["threshold"]
    assert np.nan_to_num(found, nan=np.inf) == pytest.approx(expected, abs=0.002)


@pytest.mark.parametrize(("radius_km", "magnitude", "nearest"), [(2, 0.7, 100), (400, 2.6, 12)])
def test_scores_come_from_the_stations_that_detect(radius_km, magnitude, nearest):
    network, tables = uneven(25, radius_km), travel_times()
    scenario = Scenario(magnitude=magnitude, nearest=nearest)
    points = scattered(15, radius_km / 2, seed=4)
    found = score_points(points, network, scenario, tables)
    assert 4 <= found["count"].min() <= found["count"].max() < 25
    for row, point in enumerate(points):
        distance, azimuth = distance_azimuth(point, network.vectors)
        heard = station_threshold(distance * KM_PER_DEG, network.noise_nm, scenario) <= magnitude
        heard &= distance <= np.sort(distance)[:nearest][-1]
        assert set(detecting_stations(*geographic(point), network, scenario, tables)) == set(
            np.flatnonzero(heard)
        )
        whole = conditioning(network.vectors[heard])
        assert found["count"][row] == heard.sum()
        assert found["gap"][row] == pytest.approx(azimuthal_gap(azimuth[heard]))
        assert found["j1"][row] == pytest.approx(whole.pinv_norm / whole.bound, rel=1e-4)
        assert found["determinant"][row] == pytest.approx(whole.determinant, rel=1e-4)


@pytest.mark.parametrize("name", SCORES)
def test_one_station_more_or_fewer_is_the_same_as_scoring_afresh(name):
    network, points, tables = uneven(9, 300), scattered(60, 350, seed=2), travel_times()
    scenario, formula = Scenario(magnitude=2.4), SCORES[name].formula

    def terms(some):
        return formula.terms(Sight(points, some, curves_for(scenario, tables)))

    def afresh(some):
        return score_points(points, some, scenario, tables, [name])[name]

    fewer = np.stack([afresh(network[np.arange(9) != n]) for n in range(9)], axis=1)
    assert formula.without_each(terms(network), scenario) == pytest.approx(fewer, 1e-4, nan_ok=True)
    for size in (0, 3, 6):
        more = np.stack([afresh(network[:size] + network[[n]]) for n in range(6, 9)], axis=1)
        added = formula.adder(terms(network[:size]), scenario)(terms(network[6:]))
        assert added == pytest.approx(more, rel=1e-4, nan_ok=True)
    whole, losses = (
        afresh(network)[:, None],
        failure_losses(name, points, network, scenario, tables),
    )
    assert np.abs(losses.mean) == pytest.approx(np.abs(np.nanmean(fewer - whole, axis=0)), 1e-4)
    assert losses.uncovered == pytest.approx((np.isnan(fewer) & np.isfinite(whole)).mean(axis=0))


def test_eq_8_is_never_exceeded_by_the_linear_locator():
    tables, random, shares = travel_times(), np.random.default_rng(8), []
    scenario = Scenario(magnitude=None, depth_km=0, timing_s=0.01)
    degrees = np.linspace(0, 100, 200_001)
    seconds = tables.predict("P", degrees, 0).time_s
    for seed in range(100):
        count, radius_km = random.integers(3, 15), random.choice([300, 2000, 5000])
        network, points = uneven(count, radius_km, seed), scattered(100, radius_km, seed + 100)
        bounds = score_points(points, network, scenario, tables, ["guaranteed"])["guaranteed"]
        distance = distance_azimuth(points[:, None], network.vectors)[0]
        # Every time is out by the whole limit, one way or the other: the hardest case.
        error = random.choice([-1, 1], distance.shape) * scenario.timing_s / network.weight**0.5
        read = np.interp(np.interp(distance, degrees, seconds) + error, seconds, degrees)
        found = np.array([linear_epicentre(network.vectors, row) for row in read])
        shares += list(np.linalg.norm(found - points, axis=1) * RADIUS_KM / bounds)
    assert len(shares) == 10_000
    print(f"eq. 8: the greatest error is {max(shares):.4f} of the bound")
    assert 0.9 < np.max(shares) <= 1


@pytest.mark.parametrize(
    ("network", "place", "scenario"),
    [
        (uneven(12, 40), (40.1, 20.2), Scenario(magnitude=1.6, timing_s=0.05, depth_km=9)),
        (
            listed("kara_sea_1997_stations.csv"),
            (72.6, 57.4),
            Scenario(magnitude=4.5, timing_s=0.5, depth_km=0, depth_known=True),
        ),
    ],
    ids=["local", "kara"],
)
def test_the_expected_error_is_that_of_geigers_locator(network, place, scenario):
    tables, random = travel_times(), np.random.default_rng(0)
    rows = detecting_stations(*place, network, scenario, tables)
    places = zip(*geographic(network.vectors[rows]), strict=True)
    stations = [Station(code=f"S{n}", latitude=a, longitude=b) for n, (a, b) in enumerate(places)]
    truth = Origin(time_ns=0, latitude=place[0], longitude=place[1], depth_km=scenario.depth_km)
    held = GeigerParameters(depth_km=scenario.depth_km if scenario.depth_known else None)
    origins, index = [], StationIndex(stations)
    for _ in range(400):
        picks = synthetic_picks(truth, stations, network.weight[rows], scenario, tables, random)
        # Each descent starts from the last answer, which spares all but one the global search.
        origins.append(locate_geiger(picks, index, tables, held, origins[-1] if origins else None))
    miss = separation(*place, [o.latitude for o in origins], [o.longitude for o in origins])
    shifts = miss.distance_km * np.exp(1j * np.radians(miss.azimuth_deg))
    errors = np.array([shifts.real, shifts.imag])
    major_km = np.sqrt(4.605 * np.linalg.eigvalsh(errors @ errors.T / len(origins))[-1])
    expected = score_points(geocentric_vector(*place), network, scenario, tables)
    print(f"epicentre: predicted {expected['epicentre']:.3f}, relocated {major_km:.3f}")
    assert expected["epicentre"] == pytest.approx(major_km, rel=0.1)
    if not scenario.depth_known:
        spread = np.sqrt(np.mean([(o.depth_km - truth.depth_km) ** 2 for o in origins]))
        print(f"depth: predicted {expected['depth']:.3f}, relocated {spread:.3f}")
        assert expected["depth"] == pytest.approx(spread, rel=0.1)


# Layouts, regions and land


def test_shapes_keep_their_sizes_at_a_pole_and_on_the_date_line():
    for latitude, longitude in ((90, 0), (-17, 180)):
        where = rotation.placement(latitude, longitude, 30)
        assert rotation.placement(*rotation.placement_angles(where)) == pytest.approx(where)
        vectors = layouts.on_sphere(layouts.arms(2, 10, 2.5), where)
        distance, azimuth = distance_azimuth(
            geocentric_vector(latitude, longitude), vectors[[10, 20]]
        )
        assert distance * KM_PER_DEG == pytest.approx([25, 25])
        assert azimuth == pytest.approx([30, 120])
    assert len(layouts.concentric(4, 1.5, 2.15)) == 25  # as at NORES
    assert np.hypot(*layouts.spiral(3, 5, 10, 120).T).max() == pytest.approx(10)


@pytest.mark.parametrize(
    "corners",
    [([-20, -20, -14, -14], [177, -177, -177, 177]), ([86, 86, 86, 86], [0, 90, 180, -90])],
)
def test_hexagons_cover_a_region_over_the_date_line_or_a_pole(corners):
    region = Region(*corners)
    points = region.samples()
    assert 350 < region.contains(points).sum() < 450
    assert not region.contains(-points).any()
    grid = Grid.around(points)
    latitude, longitude = geographic(points)
    assert ((grid.south < latitude) & (latitude <= grid.north)).all()
    assert ((longitude - grid.west) % 360 <= grid.east - grid.west).all()
    assert grid.north - grid.south < 15

    nodes = Network.of(layouts.hexagonal_cover(region, 80))
    assert nodes.nearest(nodes.vectors, 2)[0][:, 1] * RADIUS_KM == pytest.approx(80, rel=0.002)
    assert nodes.nearest(points, 1)[0].max() * RADIUS_KM <= 80 / 3**0.5
    for seen_by in (3, 4):
        scenario = Scenario(seen_by=seen_by)
        nodes = Network.of(layouts.cover_for_magnitude(region, 1.2, 10, scenario))
        worst = score_points(points, nodes, scenario, travel_times(), ["threshold"])["threshold"]
        assert 1.1 < worst.max() <= 1.2


def test_impossible_regions_and_covers_are_refused():
    with pytest.raises(DesignError, match="one line"):
        Region([0, 0, 0], [1, 2, 3])
    with pytest.raises(DesignError, match="hemisphere"):
        Region([0, 0, 0], [0, 120, 240])
    region = Region([0, 0, 10], [0, 10, 0])
    for spacing_km in (0.01, 2.5):
        with pytest.raises(DesignError, match="more than 40,962"):
            layouts.hexagonal_cover(region, spacing_km)
    with pytest.raises(DesignError, match="straight above"):
        layouts.cover_for_magnitude(region, -3, 10, Scenario())


def test_land_and_sea():
    land = [(0, 30), (45, 0), (60, 105), (-25, 135), (67, 180), (67, -180), (-80, 0), (73, 54.5)]
    sea = [(0, 0), (0, 180), (30, -45), (42, 51), (43, 34), (74, 68), (90, 0)]
    assert is_land(*np.transpose(land)).all()
    assert not is_land(*np.transpose(sea)).any()
    globe = spherical(fibonacci_sphere(40_000))
    assert is_land(*globe).mean() == pytest.approx(0.29, abs=0.005)
    assert (is_land(*globe) == is_land_roughly(*globe)).mean() > 0.997


def test_a_hidden_rotation_is_found_again():
    vectors = polyhedron("icosahedron", 1).vectors
    sites = vectors[5:25] @ Rotation.random(None, 3).as_matrix()
    assert rotation.mean_offset_km(vectors, sites) > 500
    assert (
        rotation.mean_offset_km(vectors @ rotation.rotation_nearest(vectors, sites).T, sites) < 10
    )


def test_the_rotation_onto_land_beats_random_ones():
    vectors = polyhedron("icosahedron", 2).vectors
    turned = vectors @ Rotation.random(300, 5).as_matrix()
    by_chance = is_land(*geographic(turned)).sum(axis=1).max()
    assert rotation.land_count(vectors @ rotation.rotation_onto_land(vectors).T) > by_chance


# Arrays


@pytest.mark.parametrize("name", ["yka", "wra"])
def test_the_array_response_is_obspys(name):
    vectors = listed(f"array_{name}.csv").vectors
    offsets, axis = offsets_km(vectors), np.linspace(-3, 3, 61)
    xyz = np.column_stack([offsets, np.zeros(len(offsets))])
    theirs = array_transff_wavenumber(xyz, 3.0, 0.1, coordsys="xy")
    assert wavenumber_response(offsets, axis) == pytest.approx(theirs.T, abs=1e-12)
    latitude, longitude = geographic(vectors)
    degrees = np.column_stack([longitude, latitude, np.zeros(len(offsets))])
    theirs = array_transff_wavenumber(degrees, 3.0, 0.1, coordsys="lonlat")
    # ObsPy's own projection is a few metres out, so the offsets are checked against PROJ.
    assert wavenumber_response(offsets, axis) == pytest.approx(theirs.T, abs=0.02)
    plane = Proj(proj="aeqd", ellps="WGS84", lat_0=latitude.mean(), lon_0=longitude.mean())
    exact = np.transpose(plane(longitude, latitude)) / 1000
    assert offsets == pytest.approx(exact - exact.mean(axis=0), abs=1e-4)
    theirs = array_transff_freqslowness(xyz, 0.2, 0.04, 0.5, 2.0, 0.02, coordsys="xy")
    ours = band_response(offsets, np.linspace(-0.2, 0.2, 11), 0.5, 2.0)
    assert ours == pytest.approx(theirs.T, abs=0.005)


def test_the_limits_of_a_square_grid_and_of_a_line():
    square = np.mgrid[:8, :8].reshape(2, -1).T * 2.0
    limits = array_limits(square)
    # A row of N elements d apart has half power at 0.443 × 2π / Nd, and repeats at 2π / d.
    assert limits.resolution == pytest.approx(0.443 * 2 * np.pi / 16, rel=0.04)
    assert limits.aliasing == pytest.approx(np.pi - limits.resolution, rel=0.01)
    assert (limits.aperture_km, limits.spacing_km) == pytest.approx((14 * 2**0.5, 2))
    assert array_limits(np.outer(np.arange(8.0), [0.6, 0.8])).resolution is None
