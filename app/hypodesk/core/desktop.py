"""Hypodesk in a Linux desktop's menu, and as the opener of its files, for this user alone."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import platformdirs

from hypodesk.errors import HypodeskError, InputError, describe
from hypodesk.io.atomic import replacing
from hypodesk_resources import resource

_FOLDERS = {
    "hypodesk.desktop": "applications",
    "hypodesk.xml": "mime/packages",
    "hypodesk.svg": "icons/hicolor/scalable/apps",
}
# The program that lists each folder for the desktop, and the package that it comes in.
_INDEXERS = {
    "applications": ("update-desktop-database", "desktop-file-utils"),
    "mime": ("update-mime-database", "shared-mime-info"),
}


@dataclass(frozen=True)
class Outcome:
    files: list[Path]
    warnings: list[str]


def add_to_desktop() -> Outcome:
    """The entry starts this very installation, so it must be made again if that moves."""
    frozen = getattr(sys, "frozen", False)
    command = exec_value([sys.executable, *(() if frozen else ("-P", "-m", "hypodesk"))])
    for path in _files():
        text = resource(f"desktop/{path.name}").read_text(encoding="utf-8")
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(path, f"cannot be written: {describe(error)}") from error
        with replacing(path) as draft:
            draft.write_text(text.replace("Exec=hypodesk", f"Exec={command}"), encoding="utf-8")
    return Outcome(_files(), _index())


def remove_from_desktop() -> Outcome:
    present = [path for path in _files() if path.exists()]
    for path in present:
        try:
            path.unlink()
        except OSError as error:
            raise InputError(path, f"cannot be removed: {describe(error)}") from error
    return Outcome(present, _index() if present else ["Hypodesk was not on the desktop"])


def exec_value(words: Sequence[str]) -> str:
    r"""Quoted as the Desktop Entry Specification asks: as arguments, and then as a string.

    >>> print(exec_value(["/opt/my $5/run", "-m", "100%"]))
    "/opt/my \\$5/run" -m "100%%"
    """
    escaped = (re.sub(r'["`$\\]', r"\\\g<0>", word) for word in words)
    line = " ".join(word if re.fullmatch(r"[\w./+-]+", word) else f'"{word}"' for word in escaped)
    return line.replace("\\", "\\\\").replace("%", "%%").replace("\n", r"\n")


def _files() -> list[Path]:
    if sys.platform in ("win32", "darwin"):
        raise HypodeskError("a desktop entry is for Linux; here, make a shortcut to the program")
    return [platformdirs.user_data_path() / folder / name for name, folder in _FOLDERS.items()]


def _index() -> list[str]:
    environment, warnings = dict(os.environ), []
    if getattr(sys, "frozen", False):  # the system's programs must not load our libraries
        environment["LD_LIBRARY_PATH"] = environment.get("LD_LIBRARY_PATH_ORIG", "")
    for folder, (program, package) in _INDEXERS.items():
        if not shutil.which(program):
            warnings.append(f"file types take effect only with {program}, from {package}")
            continue
        command = program, platformdirs.user_data_path() / folder
        done = subprocess.run(command, env=environment, capture_output=True, text=True)
        if done.returncode:
            warnings.append(f"{program} failed: {done.stderr}")
    return warnings
