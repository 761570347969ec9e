"""Finding a project's files again after they have moved."""

import dataclasses
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from itertools import takewhile
from pathlib import Path, PureWindowsPath

from hypodesk.model import Edit, Project, Record, Station, Waveform


def linked_files(project: Project) -> set[str]:
    """The waveform files, and the metadata files that may hold responses."""
    sources = {station.source for station in project.all(Station) if station.channels}
    return {waveform.path for waveform in project.all(Waveform)} | (sources - {""})


def missing_files(project: Project) -> list[str]:
    return sorted(path for path in linked_files(project) if not Path(path).exists())


def find_moved(
    missing: Iterable[str], folder: Path, alive: Callable[[float], None] = lambda _: None
) -> dict[str, str]:
    """For each path, the one file below a folder whose own path ends most like it."""
    by_name: dict[str, list[Path]] = defaultdict(list)
    for file in folder.resolve().rglob("*"):
        alive(0)
        by_name[file.name].append(file)
    found = {}
    for path in missing:
        parts = PureWindowsPath(path).parts[::-1]  # it takes either kind of slash
        likeness: dict[int, list[Path]] = defaultdict(list)
        for file in by_name[parts[0]]:
            pairs = zip(parts, file.parts[::-1], strict=False)
            likeness[len(list(takewhile(lambda pair: pair[0] == pair[1], pairs)))].append(file)
        if likeness and len(best := likeness[max(likeness)]) == 1:
            found[path] = str(best[0])
    return found


def relink(project: Project, moves: Mapping[str, str]) -> Edit:
    waveforms, stations = project.all(Waveform), project.all(Station)
    put: list[Record] = [
        dataclasses.replace(w, path=moves[w.path]) for w in waveforms if w.path in moves
    ]
    put += [dataclasses.replace(s, source=moves[s.source]) for s in stations if s.source in moves]
    return Edit(f"Re-link {len(moves)} file{'s' * (len(moves) != 1)}", put)
