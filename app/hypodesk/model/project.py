"""The Project: all records, with edits that are saved at once and can be undone."""

import contextlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar, cast

from hypodesk.model.codec import decode, encode
from hypodesk.model.records import LIVE_ORIGIN, Event, Origin, Pick, Record
from hypodesk.model.signal import Signal
from hypodesk.model.storage import Key, MemoryStore, Store, StoreError

R = TypeVar("R", bound=Record)


@dataclass(frozen=True)
class Edit:
    """One step of undo: records to add or replace, and records to delete."""

    label: str
    put: Sequence[Record] = ()
    delete: Sequence[Record] = ()


@dataclass(frozen=True)
class Change:
    """Which records may now read differently."""

    keys: frozenset[Key]

    def touches(self, *classes: type[Record]) -> bool:
        kinds = {cls.kind for cls in classes}
        return any(key.kind in kinds for key in self.keys)


@dataclass
class _Entry:
    """A stored record, decoded when first asked for."""

    text: str
    record: Record | None = None


_Entries = dict[Key, _Entry | None]


@dataclass(frozen=True)
class _Step:
    label: str
    before: _Entries
    after: _Entries


def _key(record: Record) -> Key:
    return Key(record.kind, record.event_id, record.id)


class Project:
    """Records are read from the store an event at a time, so a large project opens at once.

    Use a project from one thread, and hand its frozen records to jobs.

    >>> project = Project()
    >>> project.apply(Edit("Add an event", put=[Event(id="a", name="A", time_ns=0)]))
    >>> project.undo()
    >>> project.events(), project.redo_label
    ([], 'Add an event')
    """

    def __init__(self, store: Store | None = None) -> None:
        self.changed: Signal[[Change]] = Signal()
        self.save_error = ""
        self._store = store or MemoryStore()
        self._shelves: dict[tuple[str, str], dict[str, _Entry]] = {}
        self._unsaved: dict[Key, str | None] = {}
        self._preview: dict[Key, Record] = {}
        self._done: list[_Step] = []
        self._undone: list[_Step] = []

    # Reading

    def get(self, cls: type[R], id: str, event_id: str = "") -> R | None:
        if shown := self._preview.get(Key(cls.kind, event_id, id)):
            return cast(R, shown)
        entry = self._shelf(cls.kind, event_id).get(id)
        return self._decoded(cls, entry) if entry else None

    def all(self, cls: type[R], event_id: str = "") -> list[R]:
        """The records of a class that belong to an event, or to none, in the order of their ids."""
        shelf = self._shelf(cls.kind, event_id)
        found = {id: self._decoded(cls, entry) for id, entry in shelf.items()}
        for key, record in self._preview.items():
            if key[:2] == (cls.kind, event_id):
                found[key.id] = cast(R, record)
        return [found[id] for id in sorted(found)]

    def events(self) -> list[Event]:
        return sorted(self.all(Event), key=lambda event: event.time_ns)

    def picks(self, event_id: str) -> list[Pick]:
        return sorted(self.all(Pick, event_id), key=lambda pick: pick.time_ns)

    def origins(self, event_id: str) -> list[Origin]:
        return sorted(self.all(Origin, event_id), key=lambda origin: origin.order)

    def preferred_origin(self, event: Event) -> Origin | None:
        """What stands for an event: the origin made preferred, the live one, or the last."""
        for id in (event.preferred_origin_id, LIVE_ORIGIN):
            if origin := self.get(Origin, id, event.id):
                return origin
        return next(reversed(self.origins(event.id)), None)

    # Editing

    def apply(self, edit: Edit) -> None:
        """Make an edit, save it, and end any preview. One that changes nothing is not a step."""
        after: _Entries = {_key(record): None for record in edit.delete}
        after |= {_key(record): _Entry(encode(record), record) for record in edit.put}
        after |= self._orphans(after)
        before = {key: self._shelf(key.kind, key.event_id).get(key.id) for key in after}
        differing = [key for key in after if _text(before[key]) != _text(after[key])]
        step = _Step(
            edit.label, *({key: side[key] for key in differing} for side in (before, after))
        )
        if differing:
            self._done.append(step)
            self._undone.clear()
        self._commit(step.after)

    def undo(self) -> None:
        if self._done:
            self._undone.append(self._done.pop())
            self._commit(self._undone[-1].before)

    def redo(self) -> None:
        if self._undone:
            self._done.append(self._undone.pop())
            self._commit(self._done[-1].after)

    @property
    def undo_label(self) -> str:
        return self._done[-1].label if self._done else ""

    @property
    def redo_label(self) -> str:
        return self._undone[-1].label if self._undone else ""

    def forget_history(self) -> None:
        self._done.clear()
        self._undone.clear()

    def preview(self, *records: Record) -> None:
        """Show records as a drag would leave them, without writing. With none, the preview ends."""
        keys = frozenset(self._preview)
        self._preview = {_key(record): record for record in records}
        if keys or records:
            self.changed.emit(Change(keys.union(self._preview)))

    @property
    def previewing(self) -> bool:
        return bool(self._preview)

    def derive(self, put: Iterable[Record] = (), delete: Iterable[Record] = ()) -> None:
        """Store what follows from other records, such as the live origin.

        It is no step of undo, because it is computed again after one. During a preview it is
        shown and not written, so its author must derive it once more when the preview ends.
        """
        entries: _Entries = {_key(record): None for record in delete}
        entries |= {_key(record): _Entry(encode(record), record) for record in put}
        self._shelve(entries)
        if not self.previewing:
            had_error = bool(self.save_error)
            self._save(entries)
            if not had_error:  # nothing of the user's is at risk
                self._unsaved, self.save_error = {}, ""
        self.changed.emit(Change(frozenset(entries)))

    # Keeping

    def rows(self) -> Iterator[tuple[Key, str]]:
        """All that should be in the store, including what it has refused to take."""
        yield from (row for row in self._store.rows() if row[0] not in self._unsaved)
        yield from ((key, text) for key, text in self._unsaved.items() if text is not None)

    def salvage(self) -> Iterator[tuple[Key, str]]:
        """As `rows`, for a damaged store: what it still gives up, and all that is in memory."""
        found: dict[Key, str] = {}
        with contextlib.suppress(StoreError):
            for key, text in self._store.rows():
                found[key] = text
        for shelf, entries in self._shelves.items():
            found |= {Key(*shelf, id): entry.text for id, entry in entries.items()}
        yield from (row for row in found.items() if self._unsaved.get(row[0], "") is not None)

    def move_to(self, store: Store) -> None:
        """Go on in a store that already holds `rows()`."""
        self._store.close()
        self._store, self._unsaved, self.save_error = store, {}, ""

    def flush(self) -> None:
        """Try again to write what the store has refused."""
        self._save({})

    def close(self) -> None:
        self._store.close()

    def _shelf(self, kind: str, event_id: str) -> dict[str, _Entry]:
        if (kind, event_id) not in self._shelves:
            texts = self._store.read(kind, event_id)
            self._shelves[kind, event_id] = {id: _Entry(text) for id, text in texts.items()}
        return self._shelves[kind, event_id]

    @staticmethod
    def _decoded(cls: type[R], entry: _Entry) -> R:
        # The class differs from the cached record's after its plugin has been reloaded.
        if not isinstance(entry.record, cls):
            try:
                entry.record = decode(cls, entry.text)
            except (ValueError, TypeError, AttributeError) as error:
                raise StoreError(f"a {cls.kind} in the project is damaged: {error}") from error
        return entry.record

    def _orphans(self, entries: _Entries) -> _Entries:
        """Deletions for everything that belongs to the events that `entries` deletes."""
        gone = {key.id for key, entry in entries.items() if key.kind == Event.kind and not entry}
        if not gone:
            return {}
        shelves = {(kind, id) for id in gone for kind in self._store.kinds(id)}
        shelves |= {shelf for shelf in self._shelves if shelf[1] in gone}
        return {Key(*shelf, id): None for shelf in shelves for id in self._shelf(*shelf)}

    def _commit(self, entries: _Entries) -> None:
        entries = self._orphans(entries) | entries
        keys = frozenset(self._preview).union(entries)
        self._preview = {}
        self._shelve(entries)
        self._save(entries)
        if keys:
            self.changed.emit(Change(keys))

    def _shelve(self, entries: _Entries) -> None:
        for key, entry in entries.items():
            shelf = self._shelf(key.kind, key.event_id)
            if entry:
                shelf[key.id] = entry
            else:
                shelf.pop(key.id, None)

    def _save(self, entries: _Entries) -> None:
        """What the store refuses stays in memory and is offered again with the next edit."""
        self._unsaved |= {key: _text(entry) for key, entry in entries.items()}
        try:
            if self._unsaved:
                self._store.write(self._unsaved)
        except StoreError as error:
            self.save_error = str(error)
        else:
            self._unsaved, self.save_error = {}, ""


def _text(entry: _Entry | None) -> str | None:
    return entry.text if entry else None
