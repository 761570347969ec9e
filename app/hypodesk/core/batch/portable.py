"""A plugin's contribution, in a form that another process or machine can find it by."""

import pkgutil
import sys
import types
import weakref
from dataclasses import dataclass
from importlib.util import decode_source
from pathlib import Path
from typing import Any, cast

from hypodesk.core.batch.work import BatchError
from hypodesk.core.contributions import Contribution, Plugin
from hypodesk.core.registry import Registry
from hypodesk.errors import InputError, describe

_at_hand: weakref.WeakValueDictionary["Portable", Contribution] = weakref.WeakValueDictionary()


@dataclass(frozen=True)
class Portable:
    """An installed plugin goes by its `address` and `version`, a one-file plugin as its `source`.

    Either way a changed plugin makes a different batch, which reuses no result of the old.
    """

    kind: str
    id: str
    address: str
    version: str = ""
    source: str | None = None

    @classmethod
    def of(cls, registry: Registry, contribution: Contribution) -> "Portable":
        home = next(
            installed.source
            for installed in registry.installed.values()
            if installed.plugin and any(c is contribution for c in installed.plugin.contributions)
        )
        name = type(contribution).__name__, contribution.id
        if isinstance(home, Path):
            try:
                portable = cls(*name, str(home), source=decode_source(home.read_bytes()))
            except OSError as error:
                raise InputError(home, f"cannot be read: {describe(error)}") from error
        else:
            built_in = home.value.startswith("hypodesk_plugins.")
            portable = cls(
                *name, home.value, "" if built_in or not home.dist else home.dist.version
            )
        _at_hand[portable] = contribution
        return portable

    def find(self) -> Any:
        if found := _at_hand.get(self):
            return found
        for item in self._plugin().contributions:
            if (type(item).__name__, item.id) == (self.kind, self.id):
                return item
        raise BatchError(f"{self.address} has no {self.kind.lower()} called {self.id!r}")

    def _plugin(self) -> Plugin:
        if self.source is None:
            return cast(Plugin, pkgutil.resolve_name(self.address))
        module = types.ModuleType(f"hypodesk_user_plugin_{Path(self.address).stem}")
        module.__file__ = self.address
        sys.modules[module.__name__] = module
        exec(compile(self.source, self.address, "exec"), vars(module))
        return cast(Plugin, module.plugin)
