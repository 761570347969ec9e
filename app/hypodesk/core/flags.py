"""The command line's flags for a dataclass of parameters."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from hypodesk.io import ReadOptions
from hypodesk.model.parameters import Parameter, describe_parameters


def add_flags(parser: argparse.ArgumentParser, classes: Sequence[type]) -> None:
    """And those of `ReadOptions`. Fields of one name share a flag, but each keeps its default."""
    reading = parser.add_argument_group("for tables that can be read in two ways")
    sharing: dict[str, list[Parameter]] = {}
    for cls in (*classes, ReadOptions):
        for spec in describe_parameters(cls):
            sharing.setdefault(spec.name, []).append(spec)
    for spec, *others in sharing.values():
        text = help_text(spec, all(other.default == spec.default for other in others))
        options: dict[str, Any] = {"help": text.replace("%", "%%")}
        if spec.flag.startswith("-"):
            options |= {"dest": spec.name, "default": argparse.SUPPRESS}
            group = reading if spec in describe_parameters(ReadOptions) else parser
            group.add_argument(spec.flag, **options | _values(spec))
        else:
            nargs = "+" if spec.many else None
            parser.add_argument(
                spec.name, metavar=spec.flag, nargs=nargs, type=spec.type, **options
            )


def help_text(spec: Parameter, with_default: bool = True) -> str:
    """With the default, unless the text names it or it is nothing.

    >>> help_text(Parameter("period_s", float, 1.0, "Period", "--period-s", "Of distant P"))
    'Of distant P (default: 1)'
    """
    text = spec.help or spec.label
    if not with_default or "default" in text or spec.default in (None, "", ()):
        return text
    if spec.type is bool:
        return f"{text} (default: on)" if spec.default else text
    values = spec.default if spec.many else (spec.default,)
    shown = (f"{value:g}" if isinstance(value, float) else str(value) for value in values)
    return f"{text} (default: {' '.join(shown)})"


def _values(spec: Parameter) -> dict[str, Any]:
    options: dict[str, Any] = {}
    if spec.type is bool:
        options["action"] = argparse.BooleanOptionalAction
    elif spec.choices:
        options |= {"choices": spec.choices, "type": spec.type}
    else:
        usual = "FILE" if spec.type is Path else "NAME" if spec.type is str else "NUMBER"
        options |= {"type": spec.type, "metavar": spec.unit.upper().replace("°", "DEG") or usual}
    if spec.count:
        names = tuple(spec.unit.split())
        options |= {"nargs": spec.count} | ({"metavar": names} if len(names) == spec.count else {})
    elif spec.many:
        # Further words after a flag that takes files would be taken from the positional ones.
        options |= {"action": "append"} if spec.type is Path else {"action": "extend", "nargs": "+"}
    return options
