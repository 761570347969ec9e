"""Bringing a long job's results into a project that is being worked on."""

import queue
import time
from collections.abc import Callable

from hypodesk.core.jobs import Job
from hypodesk.core.session import Session

_SLICE_S = 0.02  # of the window's thread at a time
_BREATHER_S = 0.004  # or Qt would take one slice after another before its timers and the mouse


def in_slices(job: Job, step: Callable[[], object], detail: str = "") -> None:
    """From a job, repeat a step on the window's thread for as long as it returns a true value."""
    answers: queue.SimpleQueue[bool | Exception] = queue.SimpleQueue()

    def take_steps() -> None:
        deadline = time.monotonic() + _SLICE_S
        try:
            while (more := step()) and time.monotonic() < deadline:
                pass
            answers.put(bool(more))
        except Exception as error:
            answers.put(error)

    job.post(take_steps)
    while True:
        job.progress(job.fraction or 0, detail)
        try:
            answer = answers.get(timeout=0.1)
        except queue.Empty:
            continue
        if isinstance(answer, Exception):
            raise answer
        if not answer:
            return
        time.sleep(_BREATHER_S)
        job.post(take_steps)


def after_any_drag(session: Session, edit: Callable[[], object]) -> None:
    """Call now, or once the drag that is under way has ended, since an edit would cut it short."""
    project = session.project
    if not project.previewing:
        edit()
        return

    def changed(_: object) -> None:
        if not project.previewing:
            stop()
            session.jobs.call_soon(
                lambda: after_any_drag(session, edit) if session.project is project else None
            )

    stop = project.changed.connect(changed)
