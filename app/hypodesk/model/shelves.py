"""The records of a project that are in memory: a shelf for each kind and event."""

from collections.abc import Iterable, Iterator

from hypodesk.model.edits import Entries, Entry
from hypodesk.model.records import Event
from hypodesk.model.storage import Key, Store


class Shelves:
    """A shelf is read from the store when first asked for."""

    def __init__(self, store: Store) -> None:
        self.events_in_order: list[Event] | None = None  # kept here until one changes
        self.store = store
        self._shelves: dict[tuple[str, str], dict[str, Entry]] = {}
        self._kinds: set[str] = set()

    def shelf(self, kind: str, event_id: str) -> dict[str, Entry]:
        if (kind, event_id) not in self._shelves:
            texts = self.store.read(kind, event_id)
            self._shelves[kind, event_id] = {id: Entry(text) for id, text in texts.items()}
            self._kinds.add(kind)
        return self._shelves[kind, event_id]

    def present(self, keys: Iterable[Key]) -> Entries:
        return {key: self.shelf(key.kind, key.event_id).get(key.id) for key in keys}

    def place(self, entries: Entries) -> None:
        for key, entry in entries.items():
            shelf = self.shelf(key.kind, key.event_id)
            if key.kind == Event.kind:
                self.events_in_order = None
            if entry:
                shelf[key.id] = entry
            else:
                shelf.pop(key.id, None)

    def belongings(self, event_id: str) -> list[Key]:
        held = {kind for kind in self._kinds if (kind, event_id) in self._shelves}
        kinds = held | self.store.kinds(event_id)
        return [Key(kind, event_id, id) for kind in kinds for id in self.shelf(kind, event_id)]

    def rows(self) -> Iterator[tuple[Key, str]]:
        for shelf, entries in self._shelves.items():
            yield from ((Key(*shelf, id), entry.text) for id, entry in entries.items())
