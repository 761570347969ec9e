"""The Project: all records, with edits that are saved at once and can be undone."""

import contextlib
import math
from collections.abc import Iterable, Iterator
from typing import TypeVar, cast

from hypodesk.model.backlog import Backlog
from hypodesk.model.codec import decode
from hypodesk.model.edits import (
    MANY_RECORDS,
    Entries,
    Entry,
    LargeStep,
    Step,
    Texts,
    entries_of,
    key_of,
    owner_of,
    texts_of,
)
from hypodesk.model.edits import Change as Change
from hypodesk.model.edits import Edit as Edit
from hypodesk.model.records import LIVE_ORIGIN, Event, Origin, Pick, Record
from hypodesk.model.shelves import Shelves
from hypodesk.model.signal import Signal
from hypodesk.model.storage import Key, MemoryStore, Store, StoreError

R = TypeVar("R", bound=Record)


class Project:
    """Records are read from the store an event at a time, so a large project opens at once.

    Use a project from one thread, and hand its frozen records to jobs.

    In a `gradual` project a large edit can be read at once, but is written by `save_backlog`, some
    events at a time. Each event is written whole, and before any later edit of it. So a crash can
    cut an import short, but can lose no edit that was made after it.

    >>> project = Project()
    >>> project.apply(Edit("Add an event", put=[Event(id="a", name="A", time_ns=0)]))
    >>> project.undo()
    >>> project.events(), project.redo_label
    ([], 'Add an event')
    """

    def __init__(self, store: Store | None = None) -> None:
        self.changed: Signal[[Change]] = Signal()
        self.save_error = ""
        self.gradual = False
        self.revision = 0  # counts edits, undos and redos
        self._store = store or MemoryStore()
        self._shelves = Shelves(self._store)
        self._backlog = Backlog(self._shelves)
        self._unsaved: Texts = {}
        self._preview: dict[Key, Record] = {}
        self._done: list[Step | LargeStep] = []
        self._undone: list[Step | LargeStep] = []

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
        if (events := self._shelves.events_in_order) is None:
            events = sorted(self.all(Event), key=lambda event: event.time_ns)
            self._shelves.events_in_order = events
        return list(events)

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
        if self.gradual and edit.is_large and not any(isinstance(r, Event) for r in edit.delete):
            self._done.append(large := LargeStep(edit.label, edit.prepared))
            self._undone.clear()
            self._begin(large, undoing=False)
            return
        after = entries_of(edit.put, edit.delete)
        after |= self._orphans(after)
        before = {key: self._shelf(key.kind, key.event_id).get(key.id) for key in after}
        old, new = texts_of(before), texts_of(after)
        differing = [key for key in after if old[key] != new[key]]
        step = Step(
            edit.label, *({key: side[key] for key in differing} for side in (before, after))
        )
        if differing:
            self._done.append(step)
            self._undone.clear()
        self._commit(step.after)

    def undo(self) -> None:
        if self._done:
            self._undone.append(self._done.pop())
            self._take(self._undone[-1], undoing=True)

    def redo(self) -> None:
        if self._undone:
            self._done.append(self._undone.pop())
            self._take(self._done[-1], undoing=False)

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
        self._show({key_of(record): record for record in records})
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
        entries = entries_of(put, delete)
        self._shelve(entries)
        if not self.previewing:
            at_risk = bool(self._unsaved)
            self._save(entries)
            if not at_risk:  # nothing of the user's is
                self._unsaved, self.save_error = {}, ""
        self.changed.emit(Change(frozenset(entries)))

    # Keeping

    @property
    def backlog(self) -> int:
        """About how many events and other records large edits have yet to write."""
        taken_up = 0 if self.save_error else len(self._unsaved)
        return taken_up + len(self._backlog)

    def save_backlog(self, records: float = math.inf) -> None:
        """Write about so many records of the backlog, in one transaction."""
        self._backlog.take_some(self._unsaved, records)
        self._save({})

    def reader(self) -> "Project | None":
        """The project as it is stored, for one other thread to read; None if more is in memory.

        It holds true while `revision` stays the same.
        """
        return None if self._backlog or self._unsaved else Project(self._store)

    def rows(self, backlog: bool = True) -> Iterator[tuple[Key, str]]:
        """All that should be in the store, including what it has refused to take.

        Without the `backlog`, that is left for the store which is moved to.
        """
        if backlog:
            self._backlog.take_some(self._unsaved, math.inf)
        yield from (row for row in self._store.rows() if row[0] not in self._unsaved)
        yield from ((key, text) for key, text in self._unsaved.items() if text is not None)

    def salvage(self) -> Iterator[tuple[Key, str]]:
        """As `rows`, for a damaged store: what it still gives up, and all that is in memory."""
        found: dict[Key, str] = {}
        while self._backlog:
            with contextlib.suppress(StoreError):
                self._backlog.take_some(self._unsaved, math.inf)
        with contextlib.suppress(StoreError):
            for key, text in self._store.rows():
                found[key] = text
        found.update(self._shelves.rows())
        yield from (row for row in found.items() if self._unsaved.get(row[0], "") is not None)

    def move_to(self, store: Store) -> None:
        """Go on in a store that already holds `rows()`."""
        self._store.close()
        self._store = self._shelves.store = store
        self._unsaved, self.save_error = {}, ""

    def flush(self) -> None:
        """Write the backlog, and try again to write what the store has refused."""
        self.save_backlog()

    def close(self) -> None:
        if self.backlog:
            self.flush()
        self._store.close()

    def _shelf(self, kind: str, event_id: str) -> dict[str, Entry]:
        if event_id:
            self._backlog.catch_up(event_id)
        return self._shelves.shelf(kind, event_id)

    @staticmethod
    def _decoded(cls: type[R], entry: Entry) -> R:
        # The class differs from the cached record's after its plugin has been reloaded.
        if not isinstance(entry.record, cls):
            try:
                entry.record = decode(cls, entry.text)
            except (ValueError, TypeError, AttributeError) as error:
                raise StoreError(f"a {cls.kind} in the project is damaged: {error}") from error
        return entry.record

    def _orphans(self, entries: Entries) -> Entries:
        """Deletions for everything that belongs to the events that `entries` deletes."""
        gone = {key.id for key, entry in entries.items() if key.kind == Event.kind and not entry}
        for id in gone:
            self._backlog.catch_up(id)
        return {key: None for id in gone for key in self._shelves.belongings(id)}

    def _take(self, step: Step | LargeStep, undoing: bool) -> None:
        if isinstance(step, LargeStep):
            self._begin(step, undoing)
        else:
            self._commit(step.before if undoing else step.after)

    def _begin(self, step: LargeStep, undoing: bool) -> None:
        self._backlog.add(step, undoing)
        self.revision += 1
        self.save_backlog(MANY_RECORDS)
        self.preview()
        self.changed.emit(step.edit.change)

    def _commit(self, entries: Entries) -> None:
        self.revision += bool(entries)
        entries = self._orphans(entries) | entries
        keys = frozenset(self._preview).union(entries)
        self._show({})
        self._shelve(entries)
        self._save(entries)
        if keys:
            self.changed.emit(Change(keys))

    def _show(self, preview: dict[Key, Record]) -> None:
        if any(key.kind == Event.kind for key in (*self._preview, *preview)):
            self._shelves.events_in_order = None
        self._preview = preview

    def _shelve(self, entries: Entries) -> None:
        """What a large edit has left unwritten of the same events goes with the next write."""
        for owner in set(map(owner_of, entries)) if self._backlog else ():
            self._unsaved |= self._backlog.take(owner)
        self._shelves.place(entries)

    def _save(self, entries: Entries) -> None:
        """What the store refuses stays in memory and is offered again with the next edit."""
        self._unsaved |= texts_of(entries)
        try:
            if self._unsaved:
                self._store.write(self._unsaved)
        except StoreError as error:
            self.save_error = str(error)
        else:
            self._unsaved, self.save_error = {}, ""
