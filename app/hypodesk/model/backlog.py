"""Large edits that read as done, and are still to be written."""

from dataclasses import dataclass

from hypodesk.model.edits import LargeStep, Texts, texts_of
from hypodesk.model.records import Event
from hypodesk.model.shelves import Shelves
from hypodesk.model.storage import Key

_USUAL_LENGTH = 500  # of a record's text; a longer one counts as several


@dataclass(frozen=True)
class _Pass:
    """A large step, or its undoing, and the owners that it has yet to reach, last first."""

    step: LargeStep
    undoing: bool
    waiting: dict[str, tuple[Key, ...]]


class Backlog:
    """Shared records change in memory at once, and an event's when it is first read or written.

    Its length is the number of owners that are still to be written.
    """

    def __init__(self, shelves: Shelves) -> None:
        self._shelves = shelves
        self._passes: list[_Pass] = []
        self._ready: dict[str, Texts] = {}  # by owner: changed in memory, and not yet taken

    def __len__(self) -> int:
        return len(self._ready) + sum(len(one.waiting) for one in self._passes)

    def add(self, step: LargeStep, undoing: bool) -> None:
        if not undoing:
            step.before.shared.update(self._shelves.present(step.edit.after.shared))
        self._shelves.place((step.before if undoing else step.edit.after).shared)
        self._passes.append(_Pass(step, undoing, dict(reversed(step.edit.owners.items()))))

    def catch_up(self, owner: str) -> None:
        """Bring an owner's records up to date in memory."""
        if not self._passes:
            return
        shelves = self._shelves
        for one in self._passes:
            if (shared := one.waiting.pop(owner, None)) is None:
                continue
            before = one.step.before
            if not one.undoing:
                entries = one.step.edit.after.by_event.get(owner, {})
                before.by_event[owner] = shelves.present(entries)
            elif before.shared.get(Key(Event.kind, "", owner), True) is None:
                entries = dict.fromkeys(shelves.belongings(owner))
            else:
                entries = before.by_event.get(owner, {})
            shelves.place(entries)
            self._ready.setdefault(owner, {}).update(texts_of(entries | shelves.present(shared)))
        self._passes = [one for one in self._passes if one.waiting]

    def take(self, owner: str) -> Texts:
        """What is to be written of one owner."""
        self.catch_up(owner)
        return self._ready.pop(owner, {})

    def take_some(self, into: Texts, records: float) -> None:
        """Whole owners, until they come to so many records."""
        while records > 0 and self:
            if self._ready:
                owner = next(iter(self._ready))
            elif waiting := self._passes[0].waiting:
                # Popping, unlike looking, sheds the gaps that earlier owners have left.
                owner, shared = waiting.popitem()
                waiting[owner] = shared
            else:
                del self._passes[0]
                continue
            into.update(texts := self.take(owner))
            records -= sum(max(len(text or "") / _USUAL_LENGTH, 1) for text in texts.values())
