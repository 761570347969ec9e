"""Files in and out: one module a format, and the project store."""

from hypodesk.io.bundle import Bundle, ReadOptions
from hypodesk.io.events import records_from_catalog
from hypodesk.io.inventories import stations_from_inventory
from hypodesk.io.merging import plan_import
from hypodesk.io.quakeml import to_catalog
from hypodesk.io.reading import read_file, read_files
from hypodesk.io.store import open_project
from hypodesk.io.waveforms import to_stream, traces_from_stream

__all__ = [
    "Bundle",
    "ReadOptions",
    "open_project",
    "plan_import",
    "read_file",
    "read_files",
    "records_from_catalog",
    "stations_from_inventory",
    "to_catalog",
    "to_stream",
    "traces_from_stream",
]
