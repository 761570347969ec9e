"""Finding plugins, and switching off those that fail."""

import contextlib
import logging
import sys
import traceback
import types
from collections.abc import Iterator
from dataclasses import dataclass, field
from importlib.metadata import EntryPoint, entry_points
from pathlib import Path
from typing import Any, TypeVar

from hypodesk.core.contributions import Contribution, Plugin, Workspace, resolve
from hypodesk.core.settings import Settings
from hypodesk.errors import HypodeskError, describe
from hypodesk.folders import plugin_folder
from hypodesk.model.parameters import describe_parameters
from hypodesk.model.signal import Signal

C = TypeVar("C", bound=Contribution | Workspace)


@dataclass
class Installed:
    """A plugin that was found. One that is disabled has not been run, and has no `plugin`."""

    name: str
    source: EntryPoint | Path
    plugin: Plugin | None = None
    enabled: bool = True
    error: str = ""
    details: str = ""
    stamp: tuple[int, int] | None = None
    _sorted: dict[type, list[Any]] = field(default_factory=dict, repr=False, compare=False)

    def of(self, cls: type[C]) -> list[C]:
        if self.plugin and cls not in self._sorted:
            self._sorted[cls] = [c for c in self.plugin.contributions if isinstance(c, cls)]
        return self._sorted.get(cls, [])

    def unload(self) -> None:
        self.plugin, self._sorted = None, {}

    @property
    def title(self) -> str:
        return self.plugin.title if self.plugin else self.name


class Registry:
    def __init__(self, settings: Settings) -> None:
        self.changed: Signal[[]] = Signal()
        self.failed: Signal[[Installed]] = Signal()
        self.installed: dict[str, Installed] = {}
        self.settings = settings
        for entry in sorted(entry_points(group="hypodesk.plugins"), key=_built_in_first):
            self.installed[entry.name] = Installed(entry.name, entry)
            self._load(self.installed[entry.name])
        self.rescan()

    def all(self, cls: type[C]) -> list[C]:
        """The contributions of a class from the plugins that are on."""
        active = (p for p in self.installed.values() if p.enabled and not p.error)
        return [item for installed in active for item in installed.of(cls)]

    def get(self, cls: type[C], id: str) -> C | None:
        return next((item for item in self.all(cls) if item.id == id), None)

    def require(self, cls: type[C], id: str) -> C:
        if found := self.get(cls, id):
            return found
        others = ", ".join(item.id for item in self.all(cls)) or "none"
        raise HypodeskError(f"no {cls.__name__.lower()} is called {id!r}; there are: {others}")

    def rescan(self) -> None:
        """Load, reload and drop the user's one-file plugins to match the folder."""
        stamps = {}
        for path in sorted(plugin_folder().glob("[!._]*.py")):
            with contextlib.suppress(OSError):
                stamps[path] = (path.stat().st_mtime_ns, path.stat().st_size)
        known = {p.source: p.stamp for p in self.installed.values() if isinstance(p.source, Path)}
        if stamps == known:
            return
        for gone in known.keys() - stamps.keys():
            del self.installed[gone.name]
        for path, stamp in stamps.items():
            if known.get(path) != stamp:
                self.installed[path.name] = Installed(path.name, path, stamp=stamp)
                self._load(self.installed[path.name])
        self.changed.emit()

    def set_enabled(self, name: str, enabled: bool) -> None:
        """Switching a plugin on also gives one that failed another try."""
        disabled = set(self.settings.get("disabled_plugins", list[str]())) - {name}
        self.settings.set("disabled_plugins", sorted(disabled if enabled else disabled | {name}))
        self._load(self.installed[name])
        self.changed.emit()

    @contextlib.contextmanager
    def guard(self, contribution: Contribution) -> Iterator[None]:
        """Run a plugin's code. An exception that was not meant for the user switches it off."""
        try:
            yield
        except HypodeskError:
            raise
        except (Exception, SystemExit) as error:
            self.blame(contribution, error)

    def blame(self, contribution: Contribution, error: BaseException) -> None:
        for installed in self.installed.values():
            if installed.plugin and any(c is contribution for c in installed.plugin.contributions):
                self._fail(installed, error)
                self.changed.emit()
                return
        logging.getLogger("hypodesk").error("%s failed", contribution.title, exc_info=error)

    def _load(self, installed: Installed) -> None:
        installed.error = installed.details = ""
        installed.enabled = installed.name not in self.settings.get("disabled_plugins", [])
        if not installed.enabled:
            return
        installed.unload()
        try:
            source = installed.source
            plugin = _run_file(source) if isinstance(source, Path) else source.load()
            installed.plugin = self._checked(plugin)
        except (Exception, SystemExit) as error:
            self._fail(installed, error)

    def _checked(self, plugin: object) -> Plugin:
        if not isinstance(plugin, Plugin):
            raise HypodeskError("it must define `plugin = Plugin(...)`")
        others: list[Contribution | Workspace] = [*self.all(Contribution), *self.all(Workspace)]
        taken = {(type(item), item.id) for item in others}
        for item in plugin.contributions:
            if not isinstance(item, Contribution | Workspace):
                raise HypodeskError(f"{item!r} is not a contribution")
            if (type(item), item.id) in taken:
                raise HypodeskError(f"there is already a {type(item).__name__} called {item.id!r}")
            taken.add((type(item), item.id))
            if isinstance(item, Contribution) and callable(item.parameters):
                describe_parameters(resolve(item.parameters))
        return plugin

    def _fail(self, installed: Installed, error: BaseException) -> None:
        frames = traceback.extract_tb(error.__traceback__)
        own = [frame.lineno for frame in frames if frame.filename == str(installed.source)]
        installed.error = describe(error) + (f" (line {own[-1]})" if own else "")
        installed.details = "".join(traceback.format_exception(error))
        logging.getLogger("hypodesk.plugins").info("%s failed", installed.name, exc_info=error)
        self.failed.emit(installed)


def _built_in_first(entry: EntryPoint) -> tuple[bool, str]:
    return not entry.value.startswith("hypodesk_plugins."), entry.name


def _run_file(path: Path) -> object:
    """Compile afresh: Python's cached bytecode misses a second edit within the same second."""
    module = types.ModuleType(f"hypodesk_user_plugin_{path.stem}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    exec(compile(path.read_bytes(), str(path), "exec"), vars(module))
    return getattr(module, "plugin", None)
