"""`hypodesk network`."""

from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import shapely

from hypodesk.core import Invocation, Report, ReportTable, parameter
from hypodesk.earth import BUILT_IN_MODELS, TravelTimes, travel_times
from hypodesk.errors import HypodeskError, InputError
from hypodesk.io.geojson_points import outline_of
from hypodesk.io.score_grids import GRID_SUFFIXES
from hypodesk.methods.network import SCORES, Scenario
from hypodesk.methods.network.optimiser import MOST_PLACED
from hypodesk.methods.network.rotation import rotation_nearest, rotation_onto_land
from hypodesk.model import SavedModel
from hypodesk.model.parameters import build_parameters
from hypodesk_plugins.network import files, wording
from hypodesk_plugins.network.assessment import assess, frame_for, layout_of
from hypodesk_plugins.network.generators import RECIPES, generate, rotated
from hypodesk_plugins.network.optimising import optimised, task_for
from hypodesk_plugins.network.records import Candidates, Design, Role, Zone, arrays_of, zone_of
from hypodesk_plugins.network.state import Aim, Budget

_SOLIDS = ("icosahedron", "octahedron", "tetrahedron")
_HALVED = "start from this solid, with its edges halved so many times"
_AREA = "W/E/S/N in degrees, or a GeoJSON file"


@dataclass(frozen=True)
class _Flags:
    icosahedron: int | None = parameter(None, help=_HALVED, unit="level")
    octahedron: int | None = parameter(None, help=_HALVED, unit="level")
    tetrahedron: int | None = parameter(None, help=_HALVED, unit="level")
    stations: Path | None = parameter(None, help="start from the stations in a file")
    out: Path | None = parameter(None, help="write the stations: .xml, .csv, .geojson or .kml")
    rotate_to: Path | None = parameter(None, help="turn the solid nearest to these stations")
    rotate_onto_land: bool = parameter(False, help="turn the solid to put most stations on land")
    scores: bool = parameter(False, help="report the scores over the target")
    target: str = parameter("", help=f"the region to score: {_AREA}", unit="area")
    grid: Path | None = parameter(None, help="write the score maps: .nc or .csv")
    model: str = parameter("iasp91", help=f"{', '.join(BUILT_IN_MODELS)}, or a file")
    add: int | None = parameter(
        None, "--add", help="place this many new stations", minimum=1, maximum=MOST_PLACED
    )
    move: tuple[str, ...] = parameter(
        (), help="find better places for these stations (STA,STA), or for those 'unlocked'"
    )
    allowed: tuple[str, ...] = parameter((), help=f"place only within: {_AREA}", unit="area")
    forbidden: tuple[str, ...] = parameter((), help=f"never place within: {_AREA}", unit="area")
    candidates: Path | None = parameter(None, help="place only at the sites in this file")


@dataclass(frozen=True)
class NetworkParameters(Aim, Scenario, _Flags):
    """The panels' parameters are flags too."""


def network(invocation: Invocation, given: NetworkParameters) -> Report:
    _check_outputs(given)
    design, zones = _start(invocation, given), _zones(given)
    scenario, target = invocation.parameters(Scenario), next(iter(_of_target(zones)), None)
    data: dict[str, Any] = {}
    tables: list[ReportTable] = []
    original = design
    if given.add or given.move:
        design = _optimise(invocation, given, design, zones)
        data["optimiser"], tables = _gain(original, design)
    if given.scores or given.grid or target or design.gain:
        frame = frame_for(target, original, design)
        coarse = None if given.grid else frame.grid.thinned(1)
        found = assess(design, frame, scenario, _tables(invocation, given.model), coarse)
        data["scores"] = {files.score_key(n): asdict(f) for n, f in found.figures.items()}
        rows = [[SCORES[n].heading, *wording.figure_cells(n, f)] for n, f in found.figures.items()]
        tables.insert(0, ReportTable(("Over the target", "Worst", "Mean", "Covers"), rows))
        if given.grid:
            files.write_scores(found, given.grid)
    if given.out:
        files.write_design(design, given.out)

    layout, count = layout_of(design), len(design.labels)
    if text := wording.degeneracy(layout):
        invocation.warnings.append(text)
    summary = {
        "n_stations": count,
        "edge_km": dict(zip(("min", "max"), layout.edge_km or (None, None), strict=True)),
        "pinv_norm": layout.conditioning.pinv_norm,
        "pinv_norm_bound": layout.conditioning.bound,
        "determinant": layout.conditioning.determinant,
        "n_land": layout.on_land,
        "n_sea": count - layout.on_land,
        "warnings": list(invocation.warnings),
    }
    facts = wording.layout_facts(layout, count)
    return Report(summary | data, [ReportTable(list(facts), [list(facts.values())]), *tables])


def _check_outputs(given: NetworkParameters) -> None:
    areas = map(Path, (given.target, given.model, *given.allowed, *given.forbidden))
    inputs = {p.resolve() for p in (given.stations, given.rotate_to, given.candidates, *areas) if p}
    for path, suffixes in ((given.out, files.STATION_SUFFIXES), (given.grid, GRID_SUFFIXES)):
        if path:
            files.require_suffix(path, suffixes)
            if path.resolve() in inputs:
                raise InputError(path, "is given twice, and is not overwritten")
            inputs.add(path.resolve())


def _read(invocation: Invocation, path: Path) -> Design:
    if files.is_geojson(path):
        return files.read_geojson_design(path)
    return files.design_from(path, invocation.read([path]))


def _start(invocation: Invocation, given: NetworkParameters) -> Design:
    solids = [solid for solid in _SOLIDS if getattr(given, solid) is not None]
    if len(solids) + bool(given.stations) != 1:
        flags = ", ".join(f"--{solid} LEVEL" for solid in _SOLIDS)
        raise HypodeskError(f"give one of {flags} and --stations FILE")
    rotations = given.rotate_onto_land + bool(given.rotate_to)
    if rotations > len(solids):
        raise HypodeskError("give one of --rotate-to and --rotate-onto-land, and only for a solid")
    if given.stations:
        return _read(invocation, given.stations)
    values = {"level": getattr(given, solids[0]), "noise_nm": given.noise_nm}
    design = generate(build_parameters(RECIPES[solids[0]], values))
    vectors = arrays_of(design).vectors
    if given.rotate_to:
        sites = arrays_of(_read(invocation, given.rotate_to)).vectors
        return rotated(design, rotation_nearest(vectors, sites, given.seed))
    return rotated(design, rotation_onto_land(vectors, given.seed)) if rotations else design


def _area(text: str, role: Role) -> list[Zone]:
    try:
        west, east, south, north = map(float, text.split("/"))
    except ValueError:
        if not Path(text).exists():
            raise InputError(text, "is neither a file nor W/E/S/N in degrees") from None
        return files.read_zones(Path(text), role)
    if not (-90 <= south < north <= 90 and -360 <= west <= 360 and -360 <= east <= 360):
        raise InputError(text, "is not W/E/S/N: south must lie below north, within ±90°")
    box = shapely.box(west, south, east + 360 * (east < west), north)
    return [zone_of(role, outline_of(box))]


def _zones(given: NetworkParameters) -> list[Zone]:
    areas: dict[Role, tuple[str, ...]] = {
        "target": (given.target,) * bool(given.target),
        "allowed": given.allowed,
        "forbidden": given.forbidden,
    }
    return [zone for role, texts in areas.items() for text in texts for zone in _area(text, role)]


def _of_target(zones: list[Zone]) -> list[Zone]:
    return [zone for zone in zones if zone.role == "target"]


def _tables(invocation: Invocation, name: str) -> TravelTimes:
    if name.lower() in BUILT_IN_MODELS:
        return travel_times(name.lower())
    if not Path(name).exists():
        raise InputError(name, f"is neither a file nor one of {', '.join(BUILT_IN_MODELS)}")
    for bundle in invocation.read([Path(name)]):
        for saved in bundle.of(SavedModel):
            return travel_times(saved.model)
    raise InputError(name, "has no velocity model")


def _optimise(
    invocation: Invocation, given: NetworkParameters, design: Design, zones: list[Zone]
) -> Design:
    if given.add and given.move:
        raise HypodeskError("give --add or --move, not both")
    locks, names = design.locked, {name for text in given.move for name in text.split(",")}
    if names - {"unlocked"}:
        known = [{label, label.rpartition(".")[2]} for label in design.labels]
        if unknown := names.difference(*known):
            raise HypodeskError(f"--move: there is no station {', '.join(sorted(unknown))}")
        design = replace(design, locked=tuple(names.isdisjoint(own) for own in known))
    sites = _read(invocation, given.candidates) if given.candidates else None
    candidates = Candidates(latitude=sites.latitude, longitude=sites.longitude) if sites else None
    scenario, tables = invocation.parameters(Scenario), _tables(invocation, given.model)
    task = task_for(design, zones, candidates, given, scenario, tables)
    budget = Budget("add", given.add) if given.add else Budget("move")
    better = optimised(design, task, budget, given.noise_nm)
    return replace(better, locked=(*locks, *better.locked[len(locks) :]))


def _gain(before: Design, after: Design) -> tuple[dict[str, Any], list[ReportTable]]:
    gain, old = after.gain, set(zip(before.labels, before.latitude, before.longitude, strict=True))
    assert gain is not None
    every = zip(after.labels, after.latitude, after.longitude, strict=True)
    placed = [site for site in every if site not in old]
    data = {
        "goal": files.score_key(gain.goal),
        "statistic": gain.statistic,
        "stations": [
            dict(zip(("station", "latitude", "longitude"), s, strict=True)) for s in placed
        ],
        "gain": [{"k": k, **asdict(figures)} for k, figures in enumerate(gain.steps)],
    }
    heading = ("Moved" if gain.moved else "Added", f"{SCORES[gain.goal].heading}: worst")
    steps = [[str(k), *wording.figure_cells(gain.goal, f)] for k, f in enumerate(gain.steps)]
    sites = [[label, f"{north:.4f}", f"{east:.4f}"] for label, north, east in placed]
    return data, [
        ReportTable((*heading, "Mean", "Covers"), steps),
        ReportTable(("Station", "Latitude", "Longitude"), sites),
    ]
