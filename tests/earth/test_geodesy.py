import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pyproj import Geod

from hypodesk.earth import destination, separation
from hypodesk.earth.geodesy import wrap_azimuth


@pytest.mark.parametrize(
    ("source", "expected"), [((10, 0), 0), ((0, 10), 90), ((-10, 0), 180), ((0, -10), 270)]
)
def test_backazimuth_runs_clockwise_from_north_towards_the_source(source, expected):
    assert separation(*source, 0, 0).backazimuth_deg == pytest.approx(expected, abs=1e-9)


def test_distance_is_between_geocentric_positions():
    # 45° geographic is 44.8076° geocentric on WGS84.
    assert separation(0, 0, 45, 0).distance_deg == pytest.approx(44.8076, abs=1e-4)


def test_agrees_with_geodesics_on_the_ellipsoid():
    random = np.random.default_rng(0)
    a, b = random.uniform(-80, 80, (2, 200))
    x, y = random.uniform(-60, 60, (2, 200))
    azimuth, _, metres = Geod(ellps="WGS84").inv(x, a, y, b)
    apart = separation(a, x, b, y)
    assert apart.distance_km == pytest.approx(metres / 1000, rel=0.004)
    assert np.abs((apart.azimuth_deg - azimuth + 180) % 360 - 180).max() < 0.5


@pytest.mark.parametrize("station", [(30, 40), (-30, -140), (90, 0), (-90, 0)])
@pytest.mark.parametrize("source", [(30, 40), (90, 0)])
def test_coincident_antipodal_and_polar_points_have_answers(source, station):
    apart = separation(*source, *station)
    assert 0 <= apart.distance_deg <= 180
    assert 0 <= apart.azimuth_deg < 360


@settings(derandomize=True, deadline=None)
@given(st.floats(-89.9, 89.9), st.floats(-180, 180), st.floats(1, 19_000), st.floats(0, 359))
def test_destination_inverts_separation(latitude, longitude, km, azimuth):
    apart = separation(latitude, longitude, *destination(latitude, longitude, km, azimuth))
    assert apart.distance_km == pytest.approx(km, abs=1e-5)
    assert (apart.azimuth_deg - azimuth + 180) % 360 == pytest.approx(180, abs=1e-5)


def test_an_azimuth_is_never_360():
    assert wrap_azimuth(-1e-20) == 0
