"""Running a batch, wherever that is."""

import contextlib
from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Generic

from hypodesk.core.batch.journal import Journal
from hypodesk.core.batch.work import Batch, Failure, News, R, attempt
from hypodesk.model.codec import decode
from hypodesk.model.parameters import parameter

# Told how many items are done, of how many, and what is being waited for. It may raise, to stop.
Progress = Callable[[int, int, str], object]


@dataclass(frozen=True)
class Placement:
    """Where a batch runs. A subcommand's parameters inherit these flags."""

    workers: int | None = parameter(
        None,
        minimum=0,
        maximum=1024,
        help="local processes; 0 for none but this (default: one a core, and none for a small job)",
    )
    scheduler: str = parameter(
        "", unit="address", help="run on this Dask scheduler's workers, as tcp://HOST:8786"
    )


@dataclass(frozen=True)
class Finished(Generic[R]):
    """`outcomes` are in the order of the items. `notes` tell the user about the run itself."""

    outcomes: list[R | Failure]
    notes: list[str]


@contextlib.contextmanager
def run_batch(
    batch: Batch[R], where: Placement = Placement(), progress: Progress = lambda *_: None
) -> Iterator[Finished[R]]:
    """Do every item that an interrupted run of the same batch has left undone.

    Write the results out inside the `with` block: the journal is removed only when that succeeds.
    """
    total = len(batch.items)
    journal = Journal(batch) if total > batch.few else None
    found: dict[int, R | Failure] = dict(journal.read()) if journal else {}
    notes = [f"Resumed: {len(found):,} of {total:,} were done already."] if found else []
    places = [place for place in range(total) if place not in found]
    progress(len(found), total, "")
    with contextlib.ExitStack() as stack:
        if journal:
            stack.callback(journal.close)
        for news in stack.enter_context(contextlib.closing(_start(batch, places, where))):
            if isinstance(news, tuple):
                place, outcome = news
                if isinstance(outcome, Failure):
                    found[place] = outcome
                else:
                    found[place] = result = decode(batch.result, outcome)
                    if journal and batch.final(result):
                        journal.add(place, outcome)
            progress(len(found), total, news if isinstance(news, str) else "")
    notes += [journal.problem] if journal and journal.problem else []
    yield Finished([found[place] for place in range(total)], notes)
    if journal:
        journal.remove()


def _start(
    batch: Batch[Any], places: Sequence[int], where: Placement
) -> Generator[News, None, None]:
    if not places:
        return
    if where.scheduler:
        from hypodesk.core.batch.cluster import on_cluster

        yield from on_cluster(batch, places, where.scheduler)
    elif where.workers == 0 or (where.workers is None and len(batch.items) <= batch.few):
        work = batch.prepare(batch.shared)
        for place in places:
            yield place, attempt(work, batch.items[place])
    else:
        from hypodesk.core.batch.processes import on_processes, usable_cores

        yield from on_processes(batch, places, where.workers or usable_cores())
