"""`hypodesk locate`."""

from collections import defaultdict
from dataclasses import asdict, dataclass, replace
from operator import attrgetter
from pathlib import Path
from typing import Any

from hypodesk.core import Invocation, Locator, Report, ReportTable, Writer, parameter
from hypodesk.core.batch import Failure, Placement, Portable, run_batch, terminal_progress
from hypodesk.core.contributions import resolve
from hypodesk.core.files import choose_writer, export
from hypodesk.earth import BUILT_IN_MODELS, VelocityModel
from hypodesk.errors import HypodeskError, InputError
from hypodesk.io import Bundle, plan_import
from hypodesk.methods.location.readings import listing
from hypodesk.model import (
    Edit,
    Event,
    Origin,
    Pick,
    Project,
    Record,
    SavedModel,
    Station,
    format_time,
)
from hypodesk.model.parameters import parameter_values
from hypodesk_plugins.location import wording
from hypodesk_plugins.location.catalogue import Common, Located, Members, Task, catalogue_batch

_IN_ORDER = attrgetter("time_ns", "id")  # as a project has them
_COLUMNS = (
    "Event",
    "Time",
    "Latitude",
    "Longitude",
    "Depth",
    "Used",
    "RMS (s)",
    "Gap",
    "90% ellipse",
)


@dataclass(frozen=True)
class LocateParameters(Placement):
    picks: tuple[Path, ...] = parameter(
        (), flag="PICKS", help="tables of picks, bulletins, projects"
    )
    stations: tuple[Path, ...] = parameter((), help="station coordinates; may be given again")
    method: str = parameter(
        "geiger", help="geiger (default), correlated, j0, yzx, burmin, or a plugin's"
    )
    model: str = parameter(
        "iasp91", help=f"{', '.join(BUILT_IN_MODELS)}, or a file (default: iasp91)"
    )
    group: tuple[str, ...] = parameter(
        (), unit="A=STA,STA", help="a sub-network, for j0 and for a clock of its own in correlated"
    )
    group_model: tuple[str, ...] = parameter((), unit="A=MODEL", help="a sub-network's own model")
    out: Path | None = parameter(None, help="write QuakeML (.xml) or a table of origins (.csv)")


def locate(invocation: Invocation, given: LocateParameters) -> Report:
    locator = invocation.registry.require(Locator, given.method)
    own = invocation.parameters(resolve(locator.parameters)) if locator.parameters else None
    bundles = _read(invocation, given.picks, Event, "has no picks")
    bundles += _read(invocation, given.stations, Station, "has no stations")
    # A catalogue's picks go into a project, where each is kept as text too, only to be exported.
    planned, picks = plan_import(project := Project(), bundles), defaultdict[str, list[Pick]](list)
    invocation.warnings += planned.warnings
    invocation.event_ids = planned.event_ids
    for record in planned.edit.put:
        if type(record) is Pick:
            picks[record.event_id].append(record)
    kept = [record for record in planned.edit.put if given.out or not record.event_id]
    project.apply(Edit("Read", kept))
    project.forget_history()
    stations = tuple(project.all(Station))
    if not stations:
        raise HypodeskError("there are no station coordinates: give --stations FILE")
    writer = _writer(invocation, project, given.out, bundles) if given.out else None
    model, groups = _model(invocation, project, given.model), _groups(invocation, project, given)
    portable, values = (
        Portable.of(invocation.registry, locator),
        parameter_values(own) if own else {},
    )
    common = Common(stations, model, (portable,), arrivals=writer is not None)
    tasks = [
        Task(id, tuple(sorted(picks.pop(id, ()), key=_IN_ORDER)), locator.id, values, groups)
        for id in invocation.event_ids
    ]
    with (
        terminal_progress("Locating") as progress,
        run_batch(catalogue_batch(common, tasks), given, progress) as finished,
    ):
        invocation.warnings += finished.notes
        return _conclude(invocation, project, finished.outcomes, writer, given.out)


def _conclude(
    invocation: Invocation,
    project: Project,
    outcomes: list[Located | Failure],
    writer: Writer | None,
    out: Path | None,
) -> Report:
    """Readings that give no origin are a warning; a locator that breaks down is an error."""
    entries, rows, events = [], [], []
    records: list[Record] = []
    for id, outcome in zip(invocation.event_ids, outcomes, strict=True):
        event = project.get(Event, id)
        assert event is not None
        if isinstance(outcome, Failure) or not (origin := outcome.origin):
            why = outcome.cause if isinstance(outcome, Failure) else outcome.reason
            entries.append({"id": event.name, "error": why})
            rows.append([event.name, "not located"])
            said = invocation.errors if isinstance(outcome, Failure) else invocation.warnings
            said.append(f"{event.name}: {why}")
            events += [event] * bool(writer and writer.id != "origins")
            continue
        entries.append(_entry(event, origin))
        rows.append(_row(event, origin))
        invocation.warnings += [f"{event.name}: {warning}" for warning in origin.warnings]
        if writer:
            events.append(replace(event, preferred_origin_id=origin.id))
            records += [replace(origin, order=len(project.origins(id))), events[-1]]
    if writer and out and events:
        project.apply(Edit("Locate", records))
        export(writer, project, events, out)
    elif out:
        invocation.warnings.append(f"{out}: not written, since no event was located")
    return Report({"events": entries}, [ReportTable(_COLUMNS, rows)])


def _read(invocation: Invocation, paths: tuple[Path, ...], needed: type, lack: str) -> list[Bundle]:
    bundles = invocation.read(paths)
    usable = [bundle for bundle in bundles if bundle.records]
    if usable and not any(
        b.of(needed) or (needed is Station and b.header_stations) for b in usable
    ):
        raise InputError(usable[0].path, f"is read as {usable[0].format}, and {lack}")
    return bundles


def _by_name(flag: str, entries: tuple[str, ...], form: str) -> dict[str, str]:
    found: dict[str, str] = {}
    for entry in entries:
        name, _, value = (part.strip() for part in entry.partition("="))
        if not (name and value.strip(", ")):
            raise HypodeskError(f"{flag} {entry!r} is not of the form {form}")
        if name in found:
            raise HypodeskError(f"{flag} {name} is given twice")
        found[name] = value
    return found


def _groups(
    invocation: Invocation, project: Project, given: LocateParameters
) -> tuple[Members, ...]:
    members = _by_name("--group", given.group, "A=STA,STA")
    models = _by_name("--group-model", given.group_model, "A=MODEL")
    if strays := sorted(models.keys() - members.keys()):
        raise HypodeskError(f"--group-model {strays[0]}: no --group has that name")
    codes, groups = {station.code.upper() for station in project.all(Station)}, []
    for name, text in members.items():
        labels = tuple(text.replace(",", " ").split())
        if unknown := [label for label in labels if label.rpartition(".")[2].upper() not in codes]:
            invocation.warnings.append(f"group {name}: no station is called {listing(unknown)}")
        own = _model(invocation, project, models[name]) if name in models else None
        groups.append(Members(name, labels, own))
    return tuple(groups)


def _writer(invocation: Invocation, project: Project, out: Path, inputs: list[Bundle]) -> Writer:
    if any(out.resolve() == bundle.path.resolve() for bundle in inputs):
        raise InputError(out, "is one of the inputs, and is not overwritten")
    writers = [writer for writer in invocation.registry.all(Writer) if Origin in writer.writes]
    return choose_writer(writers, project, out)


def _model(invocation: Invocation, project: Project, name: str) -> VelocityModel:
    if saved := project.get(SavedModel, name):
        return saved.model
    if name.lower() in BUILT_IN_MODELS:
        return VelocityModel(name.lower())
    if not Path(name).exists():
        raise InputError(name, f"is neither a file nor one of {', '.join(BUILT_IN_MODELS)}")
    bundles = _read(invocation, (Path(name),), SavedModel, "has no velocity model")
    return next(saved.model for bundle in bundles for saved in bundle.of(SavedModel))


def _entry(event: Event, origin: Origin) -> dict[str, Any]:
    ellipse = origin.ellipse
    return {
        "id": event.name,
        "latitude": origin.latitude,
        "longitude": origin.longitude,
        "depth_km": origin.depth_km,
        "time": format_time(origin.time_ns, 6),
        "n_used": origin.n_used,
        "rms_s": origin.rms_s,
        "ellipse": ellipse and {k: v for k, v in asdict(ellipse).items() if k != "confidence"},
        "warnings": list(origin.warnings),
        "depth_fixed": origin.depth_fixed,
        "depth_uncertainty_km": origin.depth_uncertainty_km,
        "gap_deg": origin.gap_deg,
        "method": origin.method,
        "model": origin.model,
    }


def _row(event: Event, origin: Origin) -> list[str]:
    return [
        event.name,
        format_time(origin.time_ns, 2),
        f"{origin.latitude:.4f}",
        f"{origin.longitude:.4f}",
        wording.depth(origin),
        str(origin.n_used or ""),
        "" if origin.rms_s is None else f"{origin.rms_s:.2f}",
        "" if origin.gap_deg is None else f"{origin.gap_deg:.0f}°",
        wording.axes(origin.ellipse) if origin.ellipse else "",
    ]
