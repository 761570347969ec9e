"""A project file as a source of records for another project or a subcommand."""

import contextlib
from pathlib import Path

from hypodesk.io.bundle import Bundle
from hypodesk.io.pack import is_pack, read_pack
from hypodesk.io.store import SqliteStore
from hypodesk.model import (
    Amplitude,
    Event,
    Magnitude,
    Origin,
    Original,
    Pick,
    Project,
    SavedModel,
    Station,
    Waveform,
)


def read_project(path: Path) -> Bundle:
    """A project file or a pack."""
    bundle = Bundle(path, "Hypodesk project")
    opened = read_pack(path) if is_pack(path) else Project(SqliteStore(path, read_only=True))
    with contextlib.closing(opened) as project:
        for cls in (Station, Waveform, SavedModel, Event):
            bundle.records += project.all(cls)
        for event in project.events():
            for child in (Pick, Origin, Amplitude, Magnitude, Original):
                bundle.records += project.all(child, event.id)
    return bundle
