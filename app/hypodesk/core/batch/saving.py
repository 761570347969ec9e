"""Saving a large edit in the background."""

from hypodesk.core.batch.delivery import in_slices
from hypodesk.core.jobs import Job
from hypodesk.core.session import Session, Topic, Update
from hypodesk.model.edits import MANY_RECORDS

_JOB = "saving"


def save_gradually(session: Session) -> None:
    """From now on the session's projects leave their large edits to a job, which shows as such."""

    def start(_: Update | None = None) -> None:
        project = session.project
        project.gradual = True
        if not project.backlog or session.jobs.is_active(_JOB):
            return
        most = project.backlog

        def work(job: Job) -> None:
            def step() -> bool:
                project.save_backlog(MANY_RECORDS / 2)
                job.fraction = max(1 - project.backlog / most, 0)
                return bool(project.backlog)

            in_slices(job, step)

        def done(_: None) -> None:
            session.announce(Topic.STATUS)

        session.jobs.submit(_JOB, "Saving", work, done, cancelled=start)

    session.updated.connect(start)
    start()
