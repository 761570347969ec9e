"""`hypodesk rayleigh`."""

from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from hypodesk.core import Invocation, Report, ReportTable, parameter
from hypodesk.core.waveform_bank import TraceLoader
from hypodesk.earth import separation
from hypodesk.errors import HypodeskError, InputError
from hypodesk.io import Bundle, ReadOptions, read_file, read_files
from hypodesk.io.dispersion_tables import read_dispersion
from hypodesk.io.region_files import default_regions
from hypodesk.methods.surface import Place, RayleighSettings
from hypodesk.model import Edit, Record, Station, StationIndex, Waveform, parse_time
from hypodesk.model.regions import DispersionCurve, RegionMap, curve_id
from hypodesk_plugins.mixedpath import state
from hypodesk_plugins.mixedpath.analysis import (
    Analysis,
    Model,
    Records,
    Source,
    analyse,
    write_synthetic,
)
from hypodesk_plugins.mixedpath.sites import Site, by_channel, is_vertical

_SAME_SITE_KM = 25.0
_MOST_NEIGHBOURS = 10


@dataclass(frozen=True)
class RayleighParameters(RayleighSettings):
    event: tuple[float, float] | None = parameter(None, unit="LAT LON", help="the epicentre")
    station: tuple[float, float] | None = parameter(None, unit="LAT LON", help="the station")
    time: str = parameter("", unit="TIME", help="the origin time, in UTC")
    record: Path | None = parameter(None, help="a vertical record to compare with")
    select: str = parameter("*", unit="GLOB", help="which channel of it, such as IU.ULN.*")
    stations: tuple[Path, ...] = parameter(
        (), help="metadata with the response (default: a StationXML file beside the record)"
    )
    regions: Path | None = parameter(None, help="GeoJSON or a project, with or without curves")
    cells: bool = parameter(False, help="the default regions on the paper's 5° cells")
    curves: tuple[Path, ...] = parameter(
        (), help="a dispersion table, with a column NAME_phase for each region or one for all"
    )
    out: Path | None = parameter(None, help="write the synthetic (.mseed or .sac)")


def rayleigh(invocation: Invocation, given: RayleighParameters) -> Report:
    if not (given.event and given.station and given.time):
        raise HypodeskError("give --event LAT LON, --station LAT LON and --time TIME")
    try:
        source = Source("", _place("--event", given.event), parse_time(given.time))
    except ValueError as error:
        raise HypodeskError(f"--time: {error}") from error
    inputs = filter(None, (given.record, given.regions, *given.stations, *given.curves))
    if given.out and given.out.resolve() in {path.resolve() for path in inputs}:
        raise InputError(given.out, "is one of the inputs, and is not overwritten")
    site = _site(invocation, given, _place("--station", given.station), source.time_ns)
    result = analyse(_model(invocation, given), source, site, Records(TraceLoader()))
    invocation.warnings += result.notes
    if result.problem:
        if given.record and result.synthetic and str(given.record.resolve()) not in result.problem:
            raise InputError(given.record, result.problem)
        raise HypodeskError(result.problem)
    result.add_packets()
    if given.out:
        write_synthetic(result, given.out)
    return _report(result, invocation.warnings)


def _place(flag: str, given: tuple[float, float]) -> Place:
    if abs(given[0]) > 90 or abs(given[1]) > 360:
        raise HypodeskError(f"{flag} takes latitude (-90 to 90) and then longitude, in degrees")
    return Place(*given)


def _read(invocation: Invocation, path: Path, needed: type[Record], lack: str) -> list[Bundle]:
    bundles = invocation.read([path])
    if not any(bundle.of(needed) for bundle in bundles):
        raise InputError(path, f"is read as {bundles[0].format}, and has no {lack}")
    return bundles


def _model(invocation: Invocation, given: RayleighParameters) -> Model:
    if given.regions and given.cells:
        raise HypodeskError("give either --regions or --cells")
    bundles = _read(invocation, given.regions, RegionMap, "regions") if given.regions else []
    project = invocation.project(bundles)
    if given.cells:
        project.apply(Edit("", [default_regions(cells=True)]))
    names, options = state.region_map(project).names, invocation.parameters(ReadOptions)
    for path in given.curves:
        bundle = read_file(path, options, [lambda path, _: read_dispersion(path, options.encoding)])
        curves = bundle.of(DispersionCurve)
        if not {curve.id for curve in curves} & set(map(curve_id, names)):
            if len(curves) > 1:
                raise InputError(path, f"has no curve named for a region: {', '.join(names)}")
            curves = [DispersionCurve(id=curve_id(n), name=n, curve=curves[0].curve) for n in names]
        project.apply(Edit("", curves))
    own = state.region_curves(project)
    if bare := [curve.name for curve in own if curve.source == state.STAND_IN]:
        invocation.warnings.append(
            f"no curve is given for {', '.join(bare)}: the global mean is used"
        )
    return Model(state.region_map(project), own, invocation.parameters(RayleighSettings))


def _site(invocation: Invocation, given: RayleighParameters, place: Place, time_ns: int) -> Site:
    """The station, with the channels of the record that are its verticals."""
    bundles = _read(invocation, given.record, Waveform, "waveforms") if given.record else []
    for path in given.stations:
        bundles += _read(invocation, path, Station, "stations")
    project = invocation.project(bundles)
    waveforms, stations = project.all(Waveform), project.all(Station)
    beside: list[Station] = []
    if given.record and not any(bundle.of(Station) for bundle in bundles):
        beside = _stations_beside(given.record, {w.station for w in waveforms})
    index = StationIndex(beside or stations)

    def away_km(station: Station) -> float:
        return float(separation(*place, station.latitude, station.longitude).distance_km)

    if not given.record:
        nearest = min(stations, key=away_km, default=None)
        if not nearest or away_km(nearest) > _SAME_SITE_KM:
            return Site("The station", place)
        return Site(
            nearest.label, place, index.find(nearest.network, nearest.code, time_ns).station
        )
    found: dict[str, tuple[Station | None, list[Waveform]]] = {}
    for waveform in waveforms:
        station = index.find(waveform.network, waveform.station, time_ns).station
        names = waveform.seed_id.upper(), waveform.station.upper(), waveform.channel.upper()
        if any(fnmatchcase(n, given.select.upper()) for n in names) and is_vertical(
            station, waveform
        ):
            label = f"{waveform.network}.{waveform.station}".lstrip(".")
            found.setdefault(label, (station, []))[1].append(waveform)
    if not found:
        matching = "" if given.select == "*" else f" that matches {given.select}"
        raise InputError(given.record, f"has no vertical channel{matching}")
    away = {label: away_km(station) for label, (station, _) in found.items() if station}
    label = min(found, key=lambda label: away.get(label, float("inf")))
    if len(found) > 1 and away.get(label, float("inf")) > _SAME_SITE_KM:
        listed = ", ".join(sorted(found)[:20])
        raise InputError(given.record, f"holds several stations ({listed}); choose with --select")
    station, verticals = found[label]
    if away.get(label, 0) > _SAME_SITE_KM:
        invocation.warnings.append(f"{label} is listed {away[label]:,.0f} km from --station")
    if station and station in beside:
        invocation.warnings.append(f"the metadata of {label} is taken from {station.source}")
    return Site(label, place, station, by_channel(verticals))


def _stations_beside(record: Path, codes: set[str]) -> list[Station]:
    files = sorted(path for path in record.parent.glob("*.xml") if path.is_file())
    files.sort(key=lambda path: not any(code in path.name for code in codes))
    bundles = read_files(files[:_MOST_NEIGHBOURS])
    return [station for b in bundles for station in b.of(Station) if station.code in codes]


def _report(result: Analysis, warnings: list[str]) -> Report:
    path, arrival, comparison = result.path, result.arrival_s, result.comparison
    assert path
    assert arrival
    lengths = dict(zip(result.model.regions.names, path.lengths_km.tolist(), strict=True))
    data: dict[str, Any] = {
        "distance_deg": path.distance_deg,
        "distance_km": path.distance_km,
        "path_km": lengths,
        "first_group_s": arrival[0],
        "last_group_s": arrival[1],
        "eq5_correlation": result.packet_correlation,
        "warnings": warnings,
    }
    facts = [
        ["Distance", f"{path.distance_deg:.2f}°, {path.distance_km:,.0f} km"],
        ["Groups arrive", f"{arrival[0]:,.0f} to {arrival[1]:,.0f} s after the origin"],
        ["Eq. 5 against eq. 4", f"{result.packet_correlation:.4f}"],
    ]
    if comparison and result.record:
        data |= {
            "record": result.record.seed_id,
            "correlation": comparison.correlation,
            "lag_s": comparison.lag_s,
            "source_phase_deg": comparison.phase_deg,
        }
        facts += [
            ["Record", result.record.seed_id],
            ["Correlation", f"{comparison.correlation:.3f}"],
            ["Lag of the record", f"{comparison.lag_s:+z.0f} s"],
            ["Source phase", f"{comparison.phase_deg:z.0f}°"],
        ]
    rows = [[name, f"{km:,.0f}", f"{km / path.distance_km:.1%}"] for name, km in lengths.items()]
    tables = [ReportTable(("Path", ""), facts), ReportTable(("Region", "km", "Share"), rows)]
    return Report(data, tables)
