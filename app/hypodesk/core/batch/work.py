"""What a batch is, and how one of its items is done in whatever process."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from hypodesk import __version__
from hypodesk.errors import HypodeskError, describe
from hypodesk.model.codec import encode

R = TypeVar("R")


class BatchError(HypodeskError):
    """The run as a whole cannot go on. What it has done is kept for the next."""


@dataclass(frozen=True)
class Failure:
    """Why one item has no result."""

    cause: str


@dataclass(frozen=True)
class Batch(Generic[R]):
    """Items that do not depend on each other.

    `prepare(shared)`, a function at the top of a module, is called once in each process. It
    returns the function that turns an item into a `result`. `shared`, the items and the results
    are dataclasses that a project could store, and the first two must hold all that a result
    depends on: for a file, its size and time of change as well as its path.

    A worker is handed `chunk` items at a time. Up to `few` are not worth starting a process for.
    A result that is not `final` is computed again by a run that resumes.
    """

    prepare: Callable[[Any], Callable[[Any], R]]
    shared: object
    items: Sequence[object]
    result: type[R]
    chunk: int = 1
    few: int = 1
    final: Callable[[R], bool] = lambda _: True

    def digest(self) -> str:
        name = f"{__version__} {self.prepare.__module__} {self.prepare.__qualname__}"
        digest = hashlib.sha256(name.encode())
        for part in (self.shared, *self.items):
            digest.update(encode(part).encode())
        return digest.hexdigest()[:32]


Outcome = str | Failure  # a result travels as JSON
# An item's place and its outcome. A stream of them has a note between, whenever it has to wait.
News = tuple[int, Outcome] | str
PATIENCE_S = 0.2  # between notes, and so the longest that a cancellation goes unnoticed
KILLED = Failure("it ends the process that works on it")


def attempt(work: Callable[[Any], object], item: object) -> Outcome:
    try:
        return encode(work(item))
    except (Exception, SystemExit) as error:
        return Failure(describe(error))


def in_chunks(places: Sequence[int], size: int) -> list[list[int]]:
    """
    >>> in_chunks([0, 1, 4, 5, 6], 2)
    [[0, 1], [4, 5], [6]]
    """
    return [list(places[at : at + size]) for at in range(0, len(places), size)]
