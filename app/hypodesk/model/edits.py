"""Edits, the changes that they make, and the steps of undo that they leave."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from hypodesk.model.codec import encode
from hypodesk.model.records import Record
from hypodesk.model.storage import Key

MANY_RECORDS = 500  # an edit of more is worth preparing in a job, and saving in instalments


@dataclass(slots=True)
class Entry:
    """A stored record, decoded when first asked for."""

    text: str
    record: Record | None = None


Entries = dict[Key, Entry | None]  # None stands for no record
Texts = dict[Key, str | None]


def key_of(record: Record) -> Key:
    return Key(record.kind, record.event_id, record.id)


def owner_of(key: Key) -> str:
    """What an instalment holds whole: an event with all its records, or one other record."""
    return key.event_id or key.id


def texts_of(entries: Entries) -> Texts:
    return {key: entry.text if entry else None for key, entry in entries.items()}


def entries_of(put: Iterable[Record], delete: Iterable[Record]) -> Entries:
    entries: Entries = {key_of(record): None for record in delete}
    entries.update((key_of(record), Entry(encode(record), record)) for record in put)
    return entries


@dataclass(frozen=True)
class Change:
    """Which records may now read differently."""

    keys: frozenset[Key]

    @cached_property
    def kinds(self) -> frozenset[str]:
        return frozenset(key.kind for key in self.keys)

    def touches(self, *classes: type[Record]) -> bool:
        return any(cls.kind in self.kinds for cls in classes)


@dataclass(frozen=True)
class Side:
    """Records before or after a step: those of no event, and those of each event by its id."""

    shared: Entries = field(default_factory=dict)
    by_event: dict[str, Entries] = field(default_factory=dict)


@dataclass(frozen=True)
class Prepared:
    """An edit's records as text. `owners` has, for each, the keys of its shared records."""

    after: Side
    owners: dict[str, tuple[Key, ...]]
    change: Change


@dataclass(frozen=True)
class Edit:
    """One step of undo: records to add or replace, and records to delete."""

    label: str
    put: Sequence[Record] = ()
    delete: Sequence[Record] = ()

    @property
    def is_large(self) -> bool:
        return len(self.put) + len(self.delete) > MANY_RECORDS

    def prepare(self) -> None:
        """Do all the work that needs no project. A job calls this for a large edit."""
        _ = self.prepared.change.kinds

    @cached_property
    def prepared(self) -> Prepared:
        entries, after = entries_of(self.put, self.delete), Side()
        owners: dict[str, tuple[Key, ...]] = {}
        for key, entry in entries.items():
            if key.event_id:
                after.by_event.setdefault(key.event_id, {})[key] = entry
                owners.setdefault(key.event_id, ())
            else:
                after.shared[key] = entry
                owners[key.id] = (*owners.get(key.id, ()), key)
        return Prepared(after, owners, Change(frozenset(entries)))


@dataclass(frozen=True)
class Step:
    label: str
    before: Entries
    after: Entries


@dataclass(frozen=True)
class LargeStep:
    """`before` gets each event's records as the edit first reaches that event."""

    label: str
    edit: Prepared
    before: Side = field(default_factory=Side)
