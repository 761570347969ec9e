"""The user's preferences, in one JSON file."""

import contextlib
import json
from typing import Any, TypeVar

from hypodesk.errors import InputError
from hypodesk.folders import config_folder
from hypodesk.io.atomic import replacing

T = TypeVar("T")


class Settings:
    """A damaged or unwritable file costs preferences, never the program.

    Settings that are not `persistent` start from the defaults and leave the file alone.
    """

    def __init__(self, persistent: bool = True) -> None:
        self._path = config_folder() / "settings.json"
        self._persistent = persistent
        self._values = self._read() if persistent else {}

    def get(self, name: str, default: T) -> T:
        value = self._values.get(name)
        return value if isinstance(value, type(default)) else default

    def set(self, name: str, value: object) -> None:
        self._values[name] = value
        if self._persistent:
            # Read again first, so that two windows do not undo each other's changes.
            text = json.dumps(self._read() | {name: value}, indent=1)
            with contextlib.suppress(OSError, InputError):
                self._path.parent.mkdir(parents=True, exist_ok=True)
                with replacing(self._path) as draft:
                    draft.write_text(text, encoding="utf-8")

    def _read(self) -> dict[str, Any]:
        with contextlib.suppress(OSError, ValueError):
            values = json.loads(self._path.read_text(encoding="utf-8"))
            if isinstance(values, dict):
                return values
        return {}
