"""Editing a partition of the globe."""

import numpy as np
import pytest
import shapely

from hypodesk.earth.outlines import RegionError, cells_near, cells_shape, drawn_outline, hemisphere
from hypodesk.earth.partition import GLOBE, Partition, area_share
from hypodesk.earth.reshaping import (
    merged,
    painted,
    stacked,
    with_vertex_deleted,
    with_vertex_inserted,
    with_vertex_moved,
)


def corners(partition):
    return sorted(map(tuple, partition.vertices.tolist()))


@pytest.fixture
def square():
    return stacked([shapely.box(160, 0, 170, 10)])


def test_a_vertex_is_moved_inserted_and_deleted(square):
    moved = with_vertex_moved(square, (170, 10), (175, 20))
    assert corners(moved) == [(160, 0), (160, 10), (170, 0), (175, 20)]
    south = np.flatnonzero((square.borders.start[:, 1] == 0) & (square.borders.end[:, 1] == 0))[0]
    for at in ((165, -5), (165, 0), (163, 4)):
        bent = with_vertex_inserted(square, south, at)
        assert corners(bent) == sorted([*corners(square), at])
        assert bent.shapes[0].area == pytest.approx(100 - 5 * at[1])
        assert corners(with_vertex_deleted(bent, at)) == corners(square)
    triangle = with_vertex_deleted(square, (170, 10))
    assert triangle.shapes[0].area == 50
    assert with_vertex_deleted(triangle, (160, 0)).shapes[0].is_empty


def test_a_vertex_crosses_the_date_line(square):
    across = with_vertex_moved(square, (170, 10), (-170, 10))
    assert across.shapes[0].area == pytest.approx(200)
    assert across.region_at([9, 9, 1], [179.9, -179.9, 179.9]).tolist() == [0, 0, 1]
    assert sorted(y for x, y in corners(across) if abs(x) == 180) == [5, 10]
    raised = with_vertex_moved(across, (180, 10), (178, 15))
    assert raised.region_at([11, 11], [177, -177]).tolist() == [0, 0]


def test_a_border_along_the_date_line_is_a_border():
    flush = stacked([shapely.box(170, 0, 180, 10)])
    assert len(flush.vertices) == 4
    assert with_vertex_moved(flush, (180, 10), (-170, 10)).shapes[0].area == pytest.approx(150)


def test_a_border_pushes_aside_what_it_runs_into():
    pair = stacked([shapely.box(0, 0, 10, 10), shapely.box(20, -20, 30, 30)])
    pushed = with_vertex_moved(pair, (10, 10), (40, 10))
    assert pushed.region_at([9, 9, 20, 0], [25, 35, 25, 25]).tolist() == [0, 0, 1, 1]
    assert pushed.is_sound


def test_a_junction_of_three_regions_moves_as_one():
    three = stacked([shapely.box(0, 0, 10, 10), shapely.box(10, 0, 20, 10)])
    moved = with_vertex_moved(three, (10, 10), (12, 16))
    assert [shape.area for shape in moved.shapes[:2]] == pytest.approx([140, 120])


@pytest.mark.parametrize("pole", [90, -90])
@pytest.mark.parametrize("turn", [1, -1])
def test_an_outline_holds_a_pole(pole, turn):
    longitude = np.arange(7, 367, 10)[::turn]
    cap = drawn_outline(np.full(36, pole * 2 / 3), longitude).shape
    assert area_share(cap) == pytest.approx((1 - np.sin(np.pi / 3)) / 2, rel=1e-3)
    assert painted(Partition([GLOBE]), cap, 1).region_at([pole, -pole], [0, 0]).tolist() == [1, 0]


def test_an_outline_follows_great_circles_over_the_date_line():
    octant = drawn_outline([0, 0, 90], [135, -135, 0]).shape
    assert area_share(octant) == pytest.approx(1 / 8, rel=0.01)
    assert shapely.contains_xy(octant, [179.9, -179.9, 0], 30).tolist() == [True, True, False]


def test_an_outline_that_crosses_itself_is_mended_and_a_flat_one_refused():
    bow = drawn_outline([0, 10, 0, 10], [0, 10, 10, 0])
    assert bow.mended
    assert bow.shape.area == pytest.approx(50)
    with pytest.raises(RegionError, match="no area"):
        drawn_outline([0, 0, 0], [0, 5, 10])
    with pytest.raises(RegionError, match="three corners"):
        drawn_outline([0, 1], [0, 5])


@pytest.mark.parametrize("ends", [([0, 0], [0, 10]), ([0, 40], [20, 20]), ([-30, 50], [170, -100])])
def test_two_points_halve_the_globe(ends):
    left, right = hemisphere(*ends), hemisphere(ends[0][::-1], ends[1][::-1])
    assert [area_share(left), area_share(right)] == pytest.approx([0.5, 0.5], abs=0.003)
    assert area_share(left.intersection(right)) < 0.003


def test_the_brush_reaches_over_the_date_line_and_merging_undoes_it(square):
    assert cells_near(90, 180, 5) == {(0, 35)}
    cells = cells_near(0, 180, 5, radius_deg=4)
    assert cells == {(0, 17), (0, 18), (71, 17), (71, 18)}
    three = painted(square, cells_shape(cells, 5), 2)
    assert three.shapes[2].area == 100
    assert corners(merged(three, 2, 1)) == corners(square)
