"""The dialog that fetches from a data centre. Nothing is asked until its button is pressed."""

from dataclasses import replace

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QHBoxLayout,
    QPlainTextEdit,
    QProgressBar,
    QPushButton,
    QVBoxLayout,
)

from hypodesk.core import Session
from hypodesk.errors import HypodeskError, describe
from hypodesk.folders import data_folder
from hypodesk.io.fdsn import Download, Query, data_centres, download
from hypodesk.model import NS
from hypodesk.model.time import format_moment
from hypodesk.ui import ParameterForm
from hypodesk.ui.file_dialogs import front_window
from hypodesk.ui.widgets import label

_JOB = "fdsn"
_USUAL_RADIUS_DEG = 2.0


def open_dialog(session: Session) -> None:
    FdsnDialog(session).show()


def _first_query(session: Session) -> Query:
    """Around the selected event, if there is one."""
    query, event, origin = Query(), session.event(), session.origin()
    if event:
        start, end = (format_moment(event.time_ns + seconds * NS) for seconds in (-60, 300))
        query = replace(query, start=start, end=end)
    if origin:
        place = round(origin.latitude, 3), round(origin.longitude, 3)
        query = replace(query, latitude=place[0], longitude=place[1], radius_deg=_USUAL_RADIUS_DEG)
    return query


class FdsnDialog(QDialog):
    def __init__(self, session: Session) -> None:
        super().__init__(front_window())
        self.setWindowTitle("Fetch from a data centre")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._session, self._centres, self._result = session, data_centres(), Download()
        self.centre = QComboBox(editable=True)
        self.centre.addItems(sorted(self._centres))
        self.centre.setEditText(session.settings.get("data_centre", ""))
        if field := self.centre.lineEdit():
            field.setPlaceholderText("Choose, or type one")
        self.centre.setToolTip("A name from the list, or the address before /fdsnws")
        self.form = ParameterForm(Query)
        self.form.rows.insertRow(0, label("Data centre"), self.centre)
        self.form.set_value(_first_query(session))
        self.log = QPlainTextEdit(
            readOnly=True, placeholderText="What comes, and what does not, is listed here."
        )
        self.progress, self.fetch, self.cancel = (
            QProgressBar(textVisible=False),
            QPushButton("Fetch"),
            QPushButton("Cancel"),
        )
        for button, action in ((self.fetch, self._fetch), (self.cancel, self._cancel)):
            button.setAutoDefault(False)
            button.clicked.connect(action)
        buttons, right, row = QHBoxLayout(), QVBoxLayout(), QHBoxLayout(self)
        for widget in (self.progress, self.cancel, self.fetch):
            buttons.addWidget(widget)
        right.addWidget(self.log)
        right.addLayout(buttons)
        row.addWidget(self.form)
        row.addLayout(right, 1)
        self._poll = QTimer(self, interval=100)
        self._poll.timeout.connect(self._show_progress)
        self.finished.connect(self._cancel)
        self.resize(800, 440)
        self._show_progress()

    def _fetch(self) -> None:
        session, name = self._session, self.centre.currentText().strip()
        try:
            query: Query = self.form.value()
            query.span()
        except HypodeskError as error:
            self.log.setPlainText(str(error))
            return
        session.settings.set("data_centre", name)
        address, result = self._centres.get(name.upper(), name), Download()
        self._result = result
        folder = data_folder() / "downloads"
        session.jobs.submit(
            _JOB,
            f"Fetching from {name}",
            lambda job: download(address, query, folder, job.progress, result),
            done=lambda _: self._end("Done."),
            failed=lambda error: self._end(describe(error)),
            cancelled=lambda: self._end("Cancelled."),
        )
        self._poll.start()
        self._show_progress()

    def _cancel(self) -> None:
        self._session.jobs.cancel(_JOB, by_user=True)

    def _end(self, word: str) -> None:
        """What has come is imported, however the rest ended."""
        self._poll.stop()
        self._show_progress()
        self.log.appendPlainText(word)
        self._session.open_files(list(self._result.files))

    def _show_progress(self) -> None:
        job = next((job for job in self._session.jobs.active if job.key == _JOB), None)
        result = self._result
        self.fetch.setEnabled(job is None)
        self.cancel.setEnabled(job is not None)
        self.progress.setValue(round(100 * (job.fraction or 0)) if job else 0)
        lines = [f"Received {path.name}" for path in result.files]
        lines += [f"The centre has no {what}." for what in result.empty]
        lines += [f"Failed: {line}" for line in result.failures]
        self.log.setPlainText(
            "\n".join([*lines, *[f"Asking for {job.detail}…" for job in [job] if job]])
        )
