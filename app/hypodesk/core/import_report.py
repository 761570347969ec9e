"""What an import read, what it left, and what does not join up afterwards."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from hypodesk.model import Pick, Project, StationIndex, Waveform
from hypodesk.model.records import station_label


@dataclass(frozen=True)
class FileOutcome:
    path: Path
    format: str
    read: str
    problems: tuple[str, ...]


@dataclass(frozen=True)
class ImportReport:
    files: tuple[FileOutcome, ...] = ()
    warnings: tuple[str, ...] = ()
    event_ids: tuple[str, ...] = ()


@dataclass(frozen=True)
class LooseEnds:
    """The first two count picks and channels by the label of the station that they lack."""

    picks_without_station: dict[str, int]
    waveforms_without_station: dict[str, int]
    stations_without_data: list[str]


def loose_ends(project: Project, stations: StationIndex, event_ids: Iterable[str]) -> LooseEnds:
    used: set[str] = set()

    def unplaced(items: Iterable[tuple[str, str, int]]) -> dict[str, int]:
        lacking: Counter[str] = Counter()
        for network, code, time_ns in items:
            if station := stations.find(network, code, time_ns).station:
                used.add(station.label)
            else:
                lacking[station_label(network, code)] += 1
        return dict(sorted(lacking.items()))

    picks = (pick for id in event_ids for pick in project.all(Pick, id))
    return LooseEnds(
        unplaced((pick.network, pick.station, pick.time_ns) for pick in picks),
        unplaced((w.network, w.station, w.start_ns) for w in project.all(Waveform)),
        sorted({station.label for station in stations.stations} - used),
    )
