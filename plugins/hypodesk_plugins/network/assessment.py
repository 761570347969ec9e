"""All that is shown of one design, computed away from the window."""

from dataclasses import dataclass

import numpy as np

from hypodesk.earth import KM_PER_DEG, TravelTimes
from hypodesk.earth.geodesy import Floats
from hypodesk.earth.land import is_land
from hypodesk.methods.network import SCORES, Grid, Scenario, failure_losses, score_points
from hypodesk.methods.network.geometry import (
    Conditioning,
    conditioning,
    edge_range_km,
    neighbour_edges,
)
from hypodesk.methods.network.regions import Cap, target_points
from hypodesk.methods.network.scores import Figures, Losses, Progress, figures_of
from hypodesk.methods.network.stations import Indices
from hypodesk_plugins.network.generators import Icosahedron, recipe_of
from hypodesk_plugins.network.records import Design, Zone, arrays_of

_DRAFT_PAIRS = 130_000
_DRAFT_POINTS = 6400
_CELLS_A_STATION = 10


@dataclass(frozen=True, eq=False)
class Frame:
    """Where scores are taken: a grid for the maps, and the target's points for the figures."""

    grid: Grid
    target: Floats


def is_too_coarse(grid: Grid, design: Design) -> bool:
    """Whether a map would miss what happens between neighbouring stations."""
    return grid.rows * grid.columns < _CELLS_A_STATION * len(design.labels)


def frame_for(zone: Zone | None, reference: Design, *others: Design) -> Frame:
    """With no zone, the target is the circle around the reference design."""
    region, own = zone.region() if zone else None, arrays_of(reference).vectors
    target = target_points(region, own)
    shown = np.vstack([target, own, *(arrays_of(other).vectors for other in others)])
    grid = Grid.around(shown)
    cell_km = (grid.north - grid.south) / grid.rows * KM_PER_DEG
    if region and region.cap.radius_km < 3 * cell_km:  # it would be lost among distant stations
        grid = Grid.around(Cap(region.cap.centre, 4 * region.cap.radius_km).evenly(200))
    elif region and is_too_coarse(grid, reference):
        grid = Grid.around(target)
    return Frame(grid, target)


@dataclass(frozen=True, eq=False)
class Layout:
    """`edges` join rows of the design, and `corners` are a polyhedron's own."""

    conditioning: Conditioning
    edges: Indices
    edge_km: tuple[float, float] | None
    corners: Indices
    on_land: int


def layout_of(design: Design, edges: Indices | None = None) -> Layout:
    """Of the stations that are on. A drag passes the `edges` that it began with."""
    arrays, recipe = arrays_of(design), recipe_of(design)
    rows, corners = arrays.rows, np.empty(0, dtype=np.intp)
    if isinstance(recipe, Icosahedron):
        mesh = recipe.mesh()
        numbers = (label.lstrip("S") for label in design.labels[: mesh.corners])
        own = [i for i, n in enumerate(numbers) if n.isdecimal() and int(n) <= mesh.corners]
        corners = np.array(own, dtype=np.intp)
        last = design.labels[-1].lstrip("S") if design.labels else ""
        if len(mesh.vectors) == len(rows) == len(design.labels) and last.isdecimal():
            edges = mesh.edges
    if edges is None:
        edges = rows[neighbour_edges(arrays.vectors[rows])]
    return Layout(
        conditioning(arrays.vectors[rows]),
        edges,
        edge_range_km(arrays.vectors, edges),
        corners,
        int(is_land(arrays.latitude[rows], arrays.longitude[rows]).sum()),
    )


@dataclass(frozen=True, eq=False)
class Assessment:
    """A draft has a coarser `grid`, and no `losses`. Those are by station that is on."""

    design: Design
    grid: Grid
    maps: dict[str, Floats]
    figures: dict[str, Figures]
    losses: dict[str, Losses]


def draft_grid(grid: Grid, scenario: Scenario, *designs: Design) -> Grid:
    """As fine as can be scored between two moves of the mouse."""
    width = max(min(len(design.labels), scenario.nearest) for design in designs)
    return grid.thinned(min(_DRAFT_PAIRS // max(width, 1), _DRAFT_POINTS))


def assess(
    design: Design,
    frame: Frame,
    scenario: Scenario,
    tables: TravelTimes,
    draft: Grid | None = None,
    progress: Progress = lambda _: None,
) -> Assessment:
    network, grid = arrays_of(design).network, draft or frame.grid
    points = np.vstack([frame.target, grid.vectors.reshape(-1, 3)])
    values, split = (
        score_points(points, network, scenario, tables, SCORES, progress),
        len(frame.target),
    )
    losses = {}
    for name in SCORES if len(network) and not draft else ():
        progress(1)
        losses[name] = failure_losses(name, frame.target, network, scenario, tables)
    return Assessment(
        design,
        grid,
        {name: found[split:].reshape(grid.rows, grid.columns) for name, found in values.items()},
        {name: figures_of(name, found[:split]) for name, found in values.items()},
        losses,
    )
