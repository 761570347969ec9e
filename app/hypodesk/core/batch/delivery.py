"""Bringing a long job's results into a project that is being worked on."""

from collections.abc import Callable

from hypodesk.core.session import Session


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
