"""Background work whose results come back on the thread that asked for it."""

import contextlib
import logging
import queue
import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar

from hypodesk.model.signal import Signal

T = TypeVar("T")


class CancelledError(BaseException):
    """Unwinds a job that nobody is waiting for. Code that catches `Exception` lets it pass."""


class Job:
    """The worker's handle on its own job."""

    def __init__(self, jobs: "Jobs", key: str, title: str) -> None:
        self.key, self.title = key, title
        self.fraction: float | None = None
        self.detail = ""
        self.started = time.monotonic()
        self.cancelled = False
        self.on_cancel: Callable[[], object] = lambda: None
        self._jobs = jobs

    def progress(self, fraction: float, detail: str = "") -> None:
        """Report how far the work is. This is also where a cancelled job stops."""
        if self.cancelled:
            raise CancelledError
        self.fraction, self.detail = fraction, detail

    def post(self, call: Callable[[], object]) -> None:
        """Have a part of the result taken in on the asking thread, unless cancelled by then."""
        self._jobs.call_soon(lambda: self.cancelled or call())


class Jobs:
    """One job of a key runs at a time, and of those that wait for it only the newest is kept.

    Results queue up until `deliver` is called. The window sets `wake` to have that done at once.
    """

    def __init__(self, report: Callable[[BaseException], object]) -> None:
        self.changed: Signal[[]] = Signal()
        self.wake: Callable[[], object] = lambda: None
        self._report = report
        self._running: dict[str, tuple[Job, threading.Thread]] = {}
        self._waiting: dict[str, tuple[Job, threading.Thread]] = {}
        self._inbox: queue.SimpleQueue[Callable[[], object]] = queue.SimpleQueue()

    @property
    def active(self) -> list[Job]:
        jobs = [*self._running.values(), *self._waiting.values()]
        return [job for job, _ in jobs if not job.cancelled]

    def is_active(self, key: str) -> bool:
        return any(job.key == key for job in self.active)

    def submit(
        self,
        key: str,
        title: str,
        work: Callable[[Job], T],
        done: Callable[[T], object],
        failed: Callable[[BaseException], object] | None = None,
        cancelled: Callable[[], object] = lambda: None,
        supersede: bool = True,
    ) -> None:
        """Run `work` on a thread, then `done` with its result.

        A newer job cancels the running one of its key, whose result is never delivered. During a
        drag pass `supersede=False`, or a steady stream of requests would let none finish.
        `cancelled` is called if the user cancels the job.
        """
        job = Job(self, key, title)
        job.on_cancel = cancelled

        def run() -> None:
            outcome: tuple[Callable[[Any], object], object]
            try:
                outcome = done, work(job)
            except BaseException as error:
                outcome = failed or self._report, error
            self.call_soon(lambda: self._finish(job, *outcome))

        self._waiting[key] = job, threading.Thread(target=run, name=f"job {key}", daemon=True)
        if key not in self._running:
            self._start_next(key)
        elif supersede:
            older, _ = self._running[key]
            older.cancelled = True
        self.changed.emit()

    def cancel(self, key: str, by_user: bool = False) -> None:
        jobs = [job for job in self.active if job.key == key]
        self._waiting.pop(key, None)
        for job in jobs:
            job.cancelled = True
        if jobs and by_user:
            jobs[-1].on_cancel()
        if jobs:
            self.changed.emit()

    def cancel_all(self) -> None:
        for job in self.active:
            self.cancel(job.key)

    def call_soon(self, call: Callable[[], object]) -> None:
        """From any thread: have something called on the asking thread."""
        self._inbox.put(call)
        self.wake()

    def deliver(self) -> None:
        for _ in range(self._inbox.qsize()):
            with contextlib.suppress(queue.Empty):
                self._call(self._inbox.get_nowait())

    def wait(self) -> None:
        """Without a window: deliver results until no job is left."""
        while self._running:
            self._call(self._inbox.get())

    def join(self, longest_s: float) -> None:
        """Give the running jobs, cancelled or not, this long to end. Nothing is delivered."""
        deadline = time.monotonic() + longest_s
        for _, thread in self._running.values():
            thread.join(max(0.0, deadline - time.monotonic()))

    def _call(self, call: Callable[[], object]) -> None:
        try:
            call()
        except Exception as error:
            logging.getLogger("hypodesk.jobs").info("A job's result was refused", exc_info=error)
            self._report(error)

    def _start_next(self, key: str) -> None:
        if key in self._waiting:
            _, thread = self._running[key] = self._waiting.pop(key)
            thread.start()

    def _finish(self, job: Job, callback: Callable[[Any], object], value: object) -> None:
        del self._running[job.key]
        self._start_next(job.key)
        try:
            if not job.cancelled:
                callback(value)
        finally:
            self.changed.emit()
