"""A project file as a source of records for another project or a subcommand."""

import contextlib
from pathlib import Path

from hypodesk.io.bundle import Bundle
from hypodesk.io.store import SqliteStore
from hypodesk.model import (
    Amplitude,
    Event,
    Magnitude,
    Origin,
    Pick,
    Project,
    SavedModel,
    Station,
    Waveform,
)


def read_project(path: Path) -> Bundle:
    bundle = Bundle(path, "Hypodesk project")
    with contextlib.closing(Project(SqliteStore(path, read_only=True))) as project:
        for cls in (Station, Waveform, SavedModel, Event):
            bundle.records += project.all(cls)
        for event in project.events():
            for child in (Pick, Origin, Amplitude, Magnitude):
                bundle.records += project.all(child, event.id)
    return bundle
