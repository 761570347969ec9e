"""Writers of what belongs to no event."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from hypodesk.core.waveform_bank import TraceLoader, TraceRequest
from hypodesk.io.inventories import write_stationxml
from hypodesk.io.tables.stations import write_stations
from hypodesk.io.waveforms import write_miniseed
from hypodesk.model import Event, Project, Station, Waveform


def stations_table(project: Project, events: Sequence[Event], path: Path) -> None:
    write_stations(project.all(Station), path)


def stationxml(project: Project, events: Sequence[Event], path: Path) -> None:
    write_stationxml(project.all(Station), path)


def miniseed(project: Project, events: Sequence[Event], path: Path) -> None:
    channels: dict[str, list[Waveform]] = defaultdict(list)
    for waveform in project.all(Waveform):
        channels[waveform.seed_id].append(waveform)
    loader = TraceLoader()
    write_miniseed(
        (loader.load(TraceRequest(tuple(channels[id]))) for id in sorted(channels)), path
    )
