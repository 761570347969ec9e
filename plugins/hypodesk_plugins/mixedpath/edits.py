"""The undoable edits of regions, curves and the path's ends."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from hypodesk.core import Session
from hypodesk.earth import reshaping
from hypodesk.earth.dispersion import Dispersion
from hypodesk.earth.partition import Geometry
from hypodesk.errors import HypodeskError
from hypodesk.io.dispersion_tables import default_curves
from hypodesk.io.region_files import default_regions
from hypodesk.methods.surface import Fit
from hypodesk.model.regions import (
    DispersionCurve,
    Region,
    RegionMap,
    curve_id,
    named_curve,
    tidy_name,
)
from hypodesk_plugins.mixedpath import WORKSPACE, state
from hypodesk_plugins.mixedpath.live import live_waves


def _offspring(session: Session, parent: int, stem: str) -> tuple[Region, DispersionCurve]:
    """A region with a free name and colour, and a copy of another's curve for it."""
    regions = state.region_map(session.project).regions
    ids, colours = {curve_id(r.name) for r in regions}, {r.colour for r in regions}
    name = next(name for n in count(2) if curve_id(name := f"{stem} {n}") not in ids)
    curve = state.region_curves(session.project)[parent]
    colour = next(colour for colour in count() if colour not in colours)
    return Region(name, colour), named_curve(name, curve.curve, curve.source)


def add_region(session: Session) -> None:
    """It is empty until it is drawn or painted, and starts with the chosen region's curve."""
    regions = state.region_map(session.project)
    region, curve = _offspring(session, state.chosen_region(session), "Region")
    session.edit("Add a region", replace(regions, regions=(*regions.regions, region)), curve)
    state.choose_region(session, region.name)
    if session.map_tool != "surface-paint":
        _take_tool(session, "surface-draw")


def rename_region(session: Session, index: int, name: str) -> None:
    regions, name = state.region_map(session.project), tidy_name(name)
    others = [curve_id(other) for place, other in enumerate(regions.names) if place != index]
    if not name:
        raise HypodeskError("A region needs a name.")
    if curve_id(name) in others:
        raise HypodeskError(f"There is a region called {name} already; merge the two instead.")
    old, listed = state.region_curves(session.project)[index], list(regions.regions)
    listed[index] = replace(listed[index], name=name)
    put = replace(regions, regions=tuple(listed)), named_curve(name, old.curve, old.source)
    session.edit(f"Rename {old.name}", *put, delete=(old,))
    state.choose_region(session, name)


def merge_regions(session: Session, index: int, into: int) -> None:
    regions = state.region_map(session.project)
    partition = reshaping.merged(regions.partition, index, into)
    rest = [region for place, region in enumerate(regions.regions) if place != index]
    label = f"Merge {regions.names[index]} into {regions.names[into]}"
    session.edit(label, regions.reshaped(partition, rest))
    state.choose_region(session, regions.names[into])


def painted(regions: RegionMap, shape: Geometry, index: int) -> RegionMap:
    return regions.reshaped(reshaping.painted(regions.partition, shape, index))


def split_region(session: Session, index: int, shape: Geometry) -> None:
    """What a region has within a shape becomes a region of its own, with the same curve."""
    regions = state.region_map(session.project)
    name = regions.names[index]
    partition = reshaping.painted(regions.partition, shape, len(regions.regions), only_from=index)
    if partition.shapes[-1].is_empty or partition.shapes[index].is_empty:
        raise HypodeskError(f"The cut does not divide {name}, which is the chosen region.")
    region, curve = _offspring(session, index, name)
    session.edit(f"Split {name}", regions.reshaped(partition, [*regions.regions, region]), curve)
    state.choose_region(session, region.name)


def use_default_regions(session: Session, cells: bool = False) -> None:
    regions = default_regions(cells)
    session.edit("Use the 5° cells" if cells else "Use the default regions", regions)


def use_default_curves(session: Session) -> None:
    ids = {curve_id(name) for name in state.region_map(session.project).names} | {*default_curves()}
    own = tuple(curve for curve in session.project.all(DispersionCurve) if curve.id in ids)
    session.edit("Use the default curves", delete=own)


def reworked(named: DispersionCurve, curve: Dispersion, how: str) -> DispersionCurve:
    source = named.source if named.source.endswith(how) else f"{named.source}, {how}"
    return replace(named, curve=curve, source=source)


def take_curves(session: Session, curves: Sequence[DispersionCurve]) -> None:
    """A lone curve goes to the chosen region, unless it bears the name of another."""
    names = state.region_map(session.project).names
    ids = {curve_id(name) for name in names}
    if len(curves) == 1 and curves[0].id not in ids:
        curves = [
            named_curve(names[state.chosen_region(session)], curves[0].curve, curves[0].source)
        ]
    session.edit("Import dispersion curves", *curves)
    used = [curve.name for curve in curves if curve.id in ids]
    if used:
        session.notify(f"New curves for {', '.join(used)}.")
    else:
        text = "No curve bears a region's name. The Dispersion panel offers them under “Take from”."
        session.notify(text, "warning")


def current_fit(session: Session) -> Fit | None:
    live = live_waves(session)
    return live.fit.value if live and live.fit.is_current else None


def apply_fit(session: Session) -> None:
    if fit := current_fit(session):
        curves = (reworked(fitted.before, fitted.curve, "fitted") for fitted in fit.curves)
        session.edit("Use the fitted curves", *curves)


def ends_with(
    session: Session,
    epicentre: tuple[float, float] | None = None,
    station: tuple[float, float] | None = None,
) -> state.PathEnds:
    ends = state.moved_ends(session) or state.PathEnds(event_id=session.selection.event_id)
    if epicentre:
        ends = replace(ends, epicentre=tuple(round(part, 4) for part in epicentre))
    if station:
        live = live_waves(session)
        chosen = live.scene.chosen if live and live.scene else ""
        ends = replace(ends, station=tuple(round(part, 4) for part in station), instead_of=chosen)
    return ends


def restore_ends(session: Session) -> None:
    if ends := state.moved_ends(session):
        session.edit("Put the path back", delete=(ends,))


def take_place_tool(session: Session) -> None:
    _take_tool(session, "surface-place")


def _take_tool(session: Session, id: str) -> None:
    """The regions and the path are drawn in their own workspace alone."""
    if session.workspace != WORKSPACE:
        session.run_command(f"workspace.{WORKSPACE}")
    session.choose_tool(id)
