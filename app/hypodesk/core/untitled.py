"""Projects that have no name yet. They are files like any other, in the user's data folder."""

import contextlib
import re
from collections.abc import Iterable
from datetime import datetime
from pathlib import Path

from filelock import Timeout

from hypodesk.folders import data_folder
from hypodesk.io.store import SUFFIX, create_project_file, writer_lock
from hypodesk.model import new_id
from hypodesk.model.storage import Key


def _folder() -> Path:
    return data_folder() / "untitled"


def _marker(path: Path) -> Path:
    """It exists from the first edit until a proper close, so one that is left means a crash."""
    return path.with_suffix(".editing")


def is_untitled(path: Path) -> bool:
    return path.resolve().parent == _folder().resolve()


def create_untitled(rows: Iterable[tuple[Key, str]], beginning: str = "") -> Path:
    """`beginning` is the title of the example or lesson that it grew from."""
    _folder().mkdir(parents=True, exist_ok=True)
    words = re.sub(r"[^\w ,()'-]", "", beginning)[:50].strip()
    name = f"{datetime.now():%Y%m%d-%H%M%S}-{new_id()[:6]} {words}".strip()
    path = _folder() / f"{name}{SUFFIX}"
    mark_editing(path, True)
    create_project_file(path, rows)
    return path


def beginning_of(path: Path) -> str:
    return path.stem.partition(" ")[2]


def mark_editing(path: Path, editing: bool) -> None:
    with contextlib.suppress(OSError):
        if editing:
            _marker(path).touch()
        else:
            _marker(path).unlink()


def discard(path: Path) -> None:
    with contextlib.suppress(OSError):
        path.unlink()
    mark_editing(path, False)


def left_behind() -> list[Path]:
    """The untitled projects that no window has open, the latest first."""
    free = []
    for path in _folder().glob(f"*{SUFFIX}"):
        with contextlib.suppress(Timeout, OSError), writer_lock(path):
            free.append((path.stat().st_mtime_ns, path))
    return [path for _, path in sorted(free, reverse=True)]


def crashed() -> list[Path]:
    return [path for path in left_behind() if _marker(path).exists()]
