"""What is under the mouse, what is running, and whether all is saved."""

import time

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QSizePolicy, QStatusBar

from hypodesk.core import Job
from hypodesk.core.documents import Documents
from hypodesk.ui.widgets import IconButton, label, plain_tip, set_role

_WORTH_SHOWING_S = 0.25
_NOTICE_MS = 6000


class StatusBar(QStatusBar):
    def __init__(self, documents: Documents) -> None:
        super().__init__()
        self._documents, self._jobs = documents, documents.session.jobs
        self._shown: Job | None = None
        self.readout, self.notice, self.saved = label(), label(role="muted"), label(role="muted")
        self.job_title, self.progress = label(), QProgressBar()
        self.progress.setFixedWidth(120)
        self.progress.setTextVisible(False)
        self.cancel = IconButton("mdi6.close-circle-outline", "Cancel this job", self._cancel)
        self.cancel.setFixedSize(20, 20)
        self.setSizeGripEnabled(False)
        self.setContentsMargins(6, 0, 6, 0)
        self.setMinimumHeight(26)
        for text in (self.readout, self.notice):
            text.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
            self.addPermanentWidget(text, 1)
        for widget in (self.job_title, self.progress, self.cancel, self.saved):
            self.addPermanentWidget(widget)

        self._poll = QTimer(self, interval=100)
        self._poll.timeout.connect(self._show_job)
        self._fade = QTimer(self, singleShot=True, interval=_NOTICE_MS)
        self._fade.timeout.connect(self.notice.clear)
        self._show_job()

    def tell(self, text: str) -> None:
        self.notice.setText(text)
        self._fade.start()

    def jobs_changed(self) -> None:
        if not self._poll.isActive() or not self._jobs.active:
            self._show_job()

    def show_saved(self) -> None:
        documents = self._documents
        if documents.save_error:
            text = "Not saved"
        elif documents.session.project.backlog:
            text = "Saving…"
        else:
            text = "Saved" if documents.is_named else "Saved, untitled" if documents.path else ""
        self.saved.setText(text)
        self.saved.setToolTip(plain_tip(documents.save_error or str(documents.path or "")))
        set_role(self.saved, "error" if documents.save_error else "muted")

    def _show_job(self) -> None:
        active = self._jobs.active
        (self._poll.start if active else self._poll.stop)()
        slow = [job for job in active if time.monotonic() - job.started > _WORTH_SHOWING_S]
        self._shown = job = slow[0] if slow else None
        for widget in (self.job_title, self.progress, self.cancel):
            widget.setVisible(job is not None)
        if job:
            self.job_title.setText(job.title + (f" (+{len(slow) - 1})" if slow[1:] else ""))
            self.job_title.setToolTip(plain_tip(job.detail))
            self.progress.setRange(0, 0 if job.fraction is None else 100)
            self.progress.setValue(round(100 * (job.fraction or 0)))

    def _cancel(self) -> None:
        if job := self._shown:
            self._jobs.cancel(job.key, by_user=True)
            self.tell(f"Cancelled: {job.title}")
