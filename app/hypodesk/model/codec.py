"""Records as JSON text. Only data is stored: decoding builds the class that the caller names."""

import dataclasses
import json
import typing
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

T = TypeVar("T")
_Decoder = Callable[[Any], Any]


def _plain(value: Any) -> Any:
    if dataclasses.is_dataclass(value):
        return vars(value)
    return value.item()  # a NumPy scalar


def encode(record: object) -> str:
    """Defaults are written too, so that a later change of default leaves saved work alone."""
    return json.dumps(record, default=_plain, allow_nan=False, separators=(",", ":"))


def decode(cls: type[T], text: str) -> T:
    """A field that the text lacks takes its default; one that the class lacks is passed over."""
    return typing.cast(T, _decoder(typing.cast(Any, cls))(json.loads(text)))


def _same(value: Any) -> Any:
    return value


@cache
def _decoder(hint: Any) -> _Decoder:
    if isinstance(hint, type) and dataclasses.is_dataclass(hint):
        hints = typing.get_type_hints(hint)
        parts = {field.name: _decoder(hints[field.name]) for field in dataclasses.fields(hint)}
        nested = [(name, part) for name, part in parts.items() if part is not _same]

        def build(data: dict[str, Any]) -> Any:
            if not data.keys() <= parts.keys():
                data = {name: value for name, value in data.items() if name in parts}
            for name, part in nested:
                if name in data:
                    data[name] = part(data[name])
            return hint(**data)

        return build
    arguments = typing.get_args(hint)
    if typing.get_origin(hint) is tuple:
        item = _decoder(arguments[0])
        return lambda data: tuple(map(item, data))
    if type(None) in arguments:
        inner = _decoder(arguments[0])
        return _same if inner is _same else lambda data: None if data is None else inner(data)
    return _same
