"""A result that a job keeps true to what it depends on."""

import time
from collections.abc import Callable
from typing import Generic, TypeVar

from hypodesk.core import Job, Session
from hypodesk.errors import HypodeskError
from hypodesk_plugins.slowness.beams import StackError

T = TypeVar("T")

_REST_MS = 150


class Computation(Generic[T]):
    """`value` or else `problem` is that of the last job to end, and `changed` is called for each.

    While a drag asks faster than jobs end, each result is shown until the next is ready. Call
    `clear` when the old one no longer has anything to do with what is asked.
    """

    def __init__(self, session: Session, title: str, changed: Callable[[], object]) -> None:
        self._session, self._title, self._changed = session, title, changed
        self._key = f"array: {title}"
        self.value: T | None = None
        self.problem = ""
        self._asked: object = None
        self._answered: object = None

    @property
    def is_current(self) -> bool:
        return self._asked is self._answered

    def want(
        self, basis: object, work: Callable[[Job], T], afresh: bool = False, patient: bool = False
    ) -> None:
        """Run `work`, unless `basis` is what it was. `afresh` drops the old result at once.

        `patient` work is too slow to keep up with a drag, and waits for the mouse to rest.
        """
        if basis == self._asked:
            return
        if afresh:
            self.clear()
        self._asked = basis

        def settle(value: T | None, problem: str = "") -> None:
            self.value, self.problem, self._answered = value, problem, basis
            self._changed()

        def failed(error: BaseException) -> None:
            settle(
                None, str(error) if isinstance(error, HypodeskError) else f"{self._title} failed."
            )
            if isinstance(error, StackError):
                self._session.registry.blame(error.stack, error.__cause__ or error)
            elif not isinstance(error, HypodeskError):
                self._session.report(error)

        def cancelled() -> None:
            settle(
                None, f"{self._title} was cancelled. Any change of its settings starts it again."
            )

        def run(job: Job) -> T:
            for _ in range(_REST_MS // 25 if patient else 0):
                time.sleep(0.025)
                job.progress(0)
            return work(job)

        self._session.jobs.submit(self._key, self._title, run, settle, failed, cancelled, patient)

    def clear(self) -> None:
        self._session.jobs.cancel(self._key)
        self.value, self.problem, self._asked, self._answered = None, "", None, None
