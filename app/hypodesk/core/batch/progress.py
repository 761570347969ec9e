"""Showing how far a batch is."""

import contextlib
import sys
import time
from collections.abc import Iterator
from typing import Any

from hypodesk.core.batch.running import Progress
from hypodesk.core.jobs import Job

_QUIET_S = 0.5  # a job that is over by then shows no bar, and does not wait for rich to load


def job_progress(job: Job) -> Progress:
    """In the window's status bar. Cancelling the job stops the batch."""
    return lambda done, total, note: job.progress(
        done / max(total, 1), note or f"{done:,} of {total:,}"
    )


@contextlib.contextmanager
def terminal_progress(title: str) -> Iterator[Progress]:
    """A bar on standard error if that is a terminal, and otherwise nothing."""
    shown = sys.stderr is not None and sys.stderr.isatty()
    start, bar, task = time.monotonic(), None, None

    def show(done: int, total: int, note: str) -> None:
        nonlocal bar, task
        if shown and bar is None and done < total and time.monotonic() > start + _QUIET_S:
            bar = _bar()
            task = bar.add_task(title, total=total, completed=done, note=note)
            bar.start()
        if bar is not None:
            bar.update(task, completed=done, note=note)

    try:
        yield show
    finally:
        if bar is not None:
            bar.stop()


def _bar() -> Any:
    from rich import console, progress

    return progress.Progress(
        progress.TextColumn("{task.description}"),
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeRemainingColumn(),
        progress.TextColumn("{task.fields[note]}", markup=False),
        console=console.Console(stderr=True),
        transient=True,
        redirect_stdout=False,
        refresh_per_second=4,
    )
