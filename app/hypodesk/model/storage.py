"""What a Project asks of the place where it is kept."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple, Protocol

from hypodesk.errors import HypodeskError


class Key(NamedTuple):
    kind: str
    event_id: str
    id: str


class StoreError(HypodeskError):
    """The store could not be read or written."""


class Store(Protocol):
    def read(self, kind: str, event_id: str) -> dict[str, str]:
        """The text of each record of one kind and one event, by id."""

    def kinds(self, event_id: str) -> set[str]:
        """The kinds of record that an event has."""

    def rows(self) -> Iterator[tuple[Key, str]]:
        """Everything."""

    def write(self, texts: Mapping[Key, str | None]) -> None:
        """Store all of these or none; None deletes."""

    def close(self) -> None: ...


class MemoryStore:
    """A store that lasts as long as the program."""

    def __init__(self) -> None:
        self._texts: dict[str, dict[str, dict[str, str]]] = {}

    def read(self, kind: str, event_id: str) -> dict[str, str]:
        return dict(self._texts.get(event_id, {}).get(kind, {}))

    def kinds(self, event_id: str) -> set[str]:
        return set(self._texts.get(event_id, {}))

    def rows(self) -> Iterator[tuple[Key, str]]:
        for event_id, kinds in self._texts.items():
            for kind, texts in kinds.items():
                yield from ((Key(kind, event_id, id), text) for id, text in texts.items())

    def write(self, texts: Mapping[Key, str | None]) -> None:
        for key, text in texts.items():
            shelf = self._texts.setdefault(key.event_id, {}).setdefault(key.kind, {})
            if text is None:
                shelf.pop(key.id, None)
            else:
                shelf[key.id] = text

    def close(self) -> None:
        pass
