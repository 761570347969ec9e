"""`hypodesk info` and `hypodesk convert`."""

from dataclasses import asdict, dataclass
from pathlib import Path

from hypodesk.core import Invocation, Report, ReportTable, Writer, parameter
from hypodesk.core.files import choose_writer, export, has_records
from hypodesk.core.import_report import loose_ends
from hypodesk.core.velocity_models import model_choice
from hypodesk.errors import HypodeskError, InputError
from hypodesk.io.pack import PACK_SUFFIX, write_pack
from hypodesk.io.store import SUFFIX, create_project_file
from hypodesk.model import (
    Edit,
    Event,
    Origin,
    Pick,
    Project,
    Record,
    SavedModel,
    Station,
    StationIndex,
    Waveform,
)

_COUNTED: dict[str, type[Record]] = {
    "waveforms": Waveform,
    "stations": Station,
    "events": Event,
    "picks": Pick,
    "origins": Origin,
}


@dataclass(frozen=True)
class InfoParameters:
    files: tuple[Path, ...] = parameter((), flag="FILE", help="files or folders, in any format")


@dataclass(frozen=True)
class ConvertParameters(InfoParameters):
    out: Path | None = parameter(None, help="the file to write; its suffix says the format")
    to: str = parameter("", help="the format, where the suffix leaves a choice (stations, say)")


def _counts(project: Project) -> dict[str, int]:
    """A channel counts once, whatever its gaps and files, and a station whatever its epochs."""
    events = project.events()
    return {
        "waveforms": len({waveform.seed_id for waveform in project.all(Waveform)}),
        "stations": len({station.label for station in project.all(Station)}),
        "events": len(events),
        "picks": sum(len(project.all(Pick, event.id)) for event in events),
        "origins": sum(len(project.all(Origin, event.id)) for event in events),
    }


def info(invocation: Invocation, parameters: InfoParameters) -> Report:
    bundles = [bundle for bundle in invocation.read(parameters.files) if bundle.records]
    project = invocation.project(bundles)
    totals = _counts(project)
    ends = loose_ends(project, StationIndex(project.all(Station)), invocation.event_ids)
    files, rows = [], []
    for bundle in bundles:
        counts = {name: len(bundle.of(cls)) for name, cls in _COUNTED.items()}
        counts["stations"] += len({station.id for station in bundle.header_stations})
        files.append({"path": str(bundle.path), "format": bundle.format, **counts})
        rows.append([str(bundle.path), bundle.format, *(str(n or "") for n in counts.values())])
    if len(rows) > 1:
        rows.append(["Together", "", *map(str, totals.values())])
    table = ReportTable(["File", "Format", *map(str.capitalize, _COUNTED)], rows)
    return Report({**totals, "files": files, **asdict(ends)}, [table])


def convert(invocation: Invocation, parameters: ConvertParameters) -> Report:
    if not (out := parameters.out):
        raise HypodeskError("convert needs --out FILE")
    bundles = invocation.read(parameters.files)
    if any(out.resolve() == bundle.path.resolve() for bundle in bundles):
        raise InputError(out, "is one of the inputs, and is not overwritten")
    if invocation.errors and out.exists():
        raise InputError(out, "is not replaced, since some of the input could not be read")
    project = invocation.project(bundles)
    if out.suffix.lower() in (SUFFIX, PACK_SUFFIX):
        if out.exists():
            raise InputError(out, "exists, and a project is never overwritten; choose a new name")
        models = [model for bundle in bundles for model in bundle.of(SavedModel)]
        project.apply(Edit("Choose the model", [model_choice(model.id) for model in models[-1:]]))
        if out.suffix.lower() == SUFFIX:
            create_project_file(out, project.rows())
        else:
            write_pack(project, out)
        title = "Hypodesk project"
    else:
        registry, events = invocation.registry, project.events()
        named = registry.require(Writer, parameters.to) if parameters.to else None
        writer = named or choose_writer(registry.all(Writer), project, out)
        export(writer, project, events, out)
        title = writer.title
        others = {name: cls for name, cls in _COUNTED.items() if cls not in writer.writes}
        if left := [name for name, cls in others.items() if has_records(project, events, cls)]:
            invocation.warnings.append(f"{out}: {title} has no place for the {' and '.join(left)}")
    data = {"out": str(out), "format": title, **_counts(project)}
    return Report(data, [ReportTable(["Wrote", "Format"], [[str(out), title]])])
