"""A method's parameters are one dataclass, from which its form and its flags are both made."""

import dataclasses
import functools
import math
import typing
from collections.abc import Mapping
from dataclasses import MISSING, dataclass
from pathlib import Path
from typing import Any, Literal, TypeVar

from hypodesk.errors import HypodeskError

T = TypeVar("T")
_TYPES = (bool, int, float, str, Path)


class ParameterError(HypodeskError):
    """A value that a parameter cannot take."""


def parameter(
    default: T,
    label: str = "",
    *,
    help: str = "",
    unit: str = "",
    minimum: float | None = None,
    maximum: float | None = None,
    flag: str = "",
    count: int = 0,
) -> T:
    """A dataclass field with what its form and its flag need to know.

    The flag is the field's name with dashes, unless `flag` gives another; one without leading
    dashes is a positional argument. A tuple with a `count` takes just so many values, which
    `unit` may name, as in "LAT LON".
    """
    about = {"label": label, "help": help, "unit": unit, "flag": flag, "count": count}
    metadata = {"hypodesk": about | {"minimum": minimum, "maximum": maximum}}
    return dataclasses.field(default=default, metadata=metadata)


@dataclass(frozen=True)
class Parameter:
    """One field, described. `optional` allows None, and `many` makes it a tuple of its type."""

    name: str
    type: type
    default: Any
    label: str
    flag: str
    help: str = ""
    unit: str = ""
    minimum: float | None = None
    maximum: float | None = None
    choices: tuple[Any, ...] = ()
    optional: bool = False
    many: bool = False
    count: int = 0

    def checked(self, value: Any) -> Any:
        """The value in the parameter's type, or a `ParameterError`."""
        if value is None and self.optional:
            return None
        if self.many:
            if self.count and len(value) not in (0, self.count):
                raise ParameterError(f"{self.label} takes {self.count} values")
            return tuple(dataclasses.replace(self, many=False).checked(item) for item in value)
        try:
            value = self.type(value)
        except (TypeError, ValueError, OverflowError):
            raise ParameterError(f"{self.label} cannot be {value!r}") from None
        if self.choices and value not in self.choices:
            raise ParameterError(f"{self.label} must be one of {', '.join(map(str, self.choices))}")
        if isinstance(value, float) and not math.isfinite(value):
            raise ParameterError(f"{self.label} must be a finite number")
        if self.minimum is not None and value < self.minimum:
            raise ParameterError(f"{self.label} must be at least {self.minimum:g} {self.unit}")
        if self.maximum is not None and value > self.maximum:
            raise ParameterError(f"{self.label} must be at most {self.maximum:g} {self.unit}")
        return value


def describe_parameters(cls: type) -> list[Parameter]:
    """The fields of a dataclass.

    >>> @dataclass
    ... class Rings:
    ...     radius_km: float | None = parameter(100.0, unit="km", minimum=0)
    >>> [(p.label, p.flag, p.optional) for p in describe_parameters(Rings)]
    [('Radius km', '--radius-km', True)]
    """
    if not dataclasses.is_dataclass(cls):
        raise ParameterError(f"the parameters {cls!r} are not a dataclass")
    return list(_described(cls))


@functools.lru_cache(maxsize=256)
def _described(cls: Any) -> tuple[Parameter, ...]:
    hints = typing.get_type_hints(cls)
    return tuple(_describe(field, hints[field.name]) for field in dataclasses.fields(cls))


def _describe(field: dataclasses.Field[Any], hint: Any) -> Parameter:
    optional = type(None) in typing.get_args(hint)
    if optional:
        hint = next(part for part in typing.get_args(hint) if part is not type(None))
    many = typing.get_origin(hint) is tuple
    count = 0
    if many:
        count = 0 if ... in typing.get_args(hint) else len(typing.get_args(hint))
        hint = typing.get_args(hint)[0]
    choices = typing.get_args(hint) if typing.get_origin(hint) is Literal else ()
    kind = type(choices[0]) if choices else hint
    if kind not in _TYPES or field.default is MISSING:
        raise ParameterError(
            f"the parameter {field.name} needs a default, and one of the types bool, int, float, "
            "str, Path or Literal"
        )
    about = dict(field.metadata.get("hypodesk", {}))
    about["count"] = about.get("count") or count
    about["label"] = about.get("label") or field.name.replace("_", " ").capitalize()
    about["flag"] = about.get("flag") or "--" + field.name.replace("_", "-")
    return Parameter(
        field.name, kind, field.default, choices=choices, optional=optional, many=many, **about
    )


def build_parameters(cls: type[T], values: Mapping[str, Any], strict: bool = True) -> T:
    """An instance from checked values. Unless `strict`, a bad one gives way to the default."""
    accepted = {}
    for spec in describe_parameters(cls):
        if spec.name in values:
            try:
                accepted[spec.name] = spec.checked(values[spec.name])
            except ParameterError:
                if strict:
                    raise
    return cls(**accepted)


def parameter_values(parameters: Any) -> dict[str, Any]:
    """An instance's fields as JSON values."""

    def plain(value: Any) -> Any:
        if isinstance(value, tuple):
            return [plain(item) for item in value]
        return str(value) if isinstance(value, Path) else value

    return {name: plain(value) for name, value in dataclasses.asdict(parameters).items()}
