"""Any sequence of edits leaves a partition of the globe, and undo restores it."""

import contextlib
import os

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from hypodesk.core import Session
from hypodesk.earth import outlines, reshaping
from hypodesk.earth.geodesy import fibonacci_sphere, spherical
from hypodesk.errors import HypodeskError
from hypodesk.model import Project
from hypodesk.model.codec import decode, encode
from hypodesk.model.regions import Region, RegionMap
from hypodesk_plugins.mixedpath import edits, state

EXAMPLES = int(os.environ.get("HYPODESK_EXAMPLES", 60))
PROBES = np.column_stack(spherical(fibonacci_sphere(500))[::-1])

latitudes = st.floats(-90, 90) | st.sampled_from([-90.0, -70.0, 0.0, 5.0, 85.0, 90.0])
longitudes = st.floats(-180, 180) | st.sampled_from([-180.0, -175.0, 0.0, 175.0, 180.0])
points, which = st.tuples(longitudes, latitudes), st.integers(0, 1000)
steps = st.one_of(
    st.tuples(st.just("draw"), which, st.lists(points, min_size=3, max_size=6)),
    st.tuples(st.just("split"), which, st.lists(points, min_size=2, max_size=4)),
    st.tuples(st.sampled_from(["move", "nudge", "insert", "delete", "paint"]), which, points),
    st.tuples(st.sampled_from(["add", "merge", "rename", "snap"]), which, which),
)


def take(session, kind, choice, argument):
    regions = state.region_map(session.project)
    partition, index = regions.partition, choice % len(regions.regions)
    if kind in ("draw", "split"):
        corners = np.transpose(argument)[::-1]
        two = len(argument) == 2
        shape = outlines.hemisphere(*corners) if two else outlines.drawn_outline(*corners).shape
        if kind == "split":
            edits.split_region(session, index, shape)
        else:
            session.edit(kind, edits.painted(regions, shape, index))
    elif kind == "paint":
        cells = outlines.cells_near(*argument[::-1], 5, radius_deg=choice % 12)
        session.edit(kind, edits.painted(regions, outlines.cells_shape(cells, 5), index))
    elif kind == "add":
        edits.add_region(session)
    elif kind == "rename":
        edits.rename_region(session, index, f"Name {argument % 3}")
    elif kind == "merge":
        if index != argument % len(regions.regions):
            edits.merge_regions(session, index, argument % len(regions.regions))
    elif len(vertices := partition.vertices):
        vertex = vertices[choice % len(vertices)]
        if kind == "insert":
            edge = choice % len(partition.borders.start)
            partition = reshaping.with_vertex_inserted(partition, edge, argument)
        elif kind == "delete":
            partition = reshaping.with_vertex_deleted(partition, vertex)
        else:
            to = vertices[argument % len(vertices)] if kind == "snap" else np.array(argument)
            to = vertex + to / 50 if kind == "nudge" else to
            partition = reshaping.with_vertex_moved(partition, vertex, to)
        session.edit(kind, regions.reshaped(partition))


def assert_partition(regions):
    partition = decode(RegionMap, encode(regions)).partition
    shapes = partition.shapes
    assert shapely.is_valid(shapes).all()
    assert shapely.union_all(shapes).equals(shapely.box(-180, -90, 180, 90))
    assert shapely.area(shapes).sum() == pytest.approx(360 * 180, abs=1e-7)
    assert partition.area_shares.sum() == pytest.approx(1)
    assert (shapely.intersects_xy(shapes[:, None], *PROBES.T).sum(axis=0) >= 1).all()
    assert (shapely.contains_xy(shapes[:, None], *PROBES.T).sum(axis=0) <= 1).all()
    # Every edge but the frame's has a twin in another region, and so is a border that can be held.
    start, end = partition.borders.start, partition.borders.end
    inland = (start[:, 0] != 180) | (end[:, 0] != 180)
    twice = 2 * np.hypot(*(end - start)[inland].T).sum()
    assert shapely.length(shapes).sum() == pytest.approx(twice + 1080, abs=1e-6)


def test_any_sequence_of_edits_leaves_a_partition_and_undo_restores_it():
    session = Session()

    @settings(max_examples=EXAMPLES, deadline=None, derandomize=True, database=None)
    @given(st.sampled_from(["contour", "cells", "box"]), st.lists(steps, min_size=3, max_size=8))
    def check(start, sequence):
        session.replace_project(Project())
        if start == "box":
            box = reshaping.stacked([shapely.box(170, 60, 180, 90)])
            session.edit("", RegionMap(regions=(Region("A"), Region("B"))).reshaped(box))
        elif start == "cells":
            edits.use_default_regions(session, cells=True)
        session.project.forget_history()

        def model():
            return state.region_map(session.project), state.region_curves(session.project)

        history = [model()]
        for step in sequence:
            with contextlib.suppress(HypodeskError):  # a refusal, with its reason
                take(session, *step)
            assert_partition(model()[0])
            history += [model()] * (model() != history[-1])
        seen = [model()]
        while session.project.undo_label:
            session.project.undo()
            seen += [model()] * (model() != seen[-1])
        assert seen == history[::-1]

    check()
    session.close()
