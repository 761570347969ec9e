"""Files in and out: one module a format, and the project store."""

from hypodesk.io.bundle import Bundle, ReadOptions
from hypodesk.io.merging import plan_import
from hypodesk.io.reading import read_file, read_files
from hypodesk.io.store import open_project

__all__ = ["Bundle", "ReadOptions", "open_project", "plan_import", "read_file", "read_files"]
