"""What a subcommand is given and what it gives back."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from hypodesk.core.files import read_with_plugins
from hypodesk.core.registry import Registry
from hypodesk.errors import InputError
from hypodesk.io import Bundle, ReadOptions, plan_import
from hypodesk.model import Project
from hypodesk.model.parameters import build_parameters

T = TypeVar("T")


@dataclass(frozen=True)
class ReportTable:
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class Report:
    """`data` is printed for --json, and the tables otherwise."""

    data: Mapping[str, Any]
    tables: Sequence[ReportTable] = ()


@dataclass
class Invocation:
    """One run of a subcommand. Any entry in `errors` makes the exit status 2."""

    registry: Registry
    flags: Mapping[str, Any] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    event_ids: tuple[str, ...] = ()  # of the last `project`, in the order of the files

    def parameters(self, cls: type[T]) -> T:
        """A dataclass of parameters, filled from the flags that were given."""
        return build_parameters(cls, self.flags)

    def read(self, paths: Iterable[Path]) -> list[Bundle]:
        """Read files, noting what was wrong with them. If none can be read, raise the cause."""
        bundles = read_with_plugins(self.registry, paths, self.parameters(ReadOptions))
        self.warnings += [warning for bundle in bundles for warning in bundle.warnings]
        errors = [error for bundle in bundles for error in bundle.errors]
        if bundles and not any(bundle.records for bundle in bundles):
            self.errors += map(str, errors[:-1])
            raise (
                errors[-1] if errors else InputError(bundles[0].path.parent, "has nothing to read")
            )
        self.errors += map(str, errors)
        return bundles

    def project(self, bundles: Sequence[Bundle]) -> Project:
        """The bundles merged in memory, exactly as the window would merge them."""
        project = Project()
        planned = plan_import(project, bundles)
        project.apply(planned.edit)
        self.warnings += planned.warnings
        self.event_ids = planned.event_ids
        return project
