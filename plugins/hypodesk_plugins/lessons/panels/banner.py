"""The lesson across the top of the window: what to try, what is checked, and the way on."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QTextDocument
from PySide6.QtWidgets import (
    QDockWidget,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QMainWindow,
    QVBoxLayout,
    QWidget,
)

from hypodesk.core import Session, Topic, Update, Workspace
from hypodesk.errors import HypodeskError
from hypodesk.ui import PanelWidget
from hypodesk.ui.theme import colour, scaled_font
from hypodesk.ui.widgets import IconButton, command_button, label, scrolling
from hypodesk_plugins.lessons.panels.checklist import Checklist
from hypodesk_plugins.lessons.panels.pointer import Pointer
from hypodesk_plugins.lessons.progress import Progress, is_met, progress_of, with_figures
from hypodesk_plugins.lessons.script import Check

_NO_LESSON = "No lesson is under way. They are on the start page, and in the Lessons menu."
_FINISHED = (
    "The project is yours to go on with. *Lessons › Make a mystery event* sets you a problem "
    "whose answer is hidden, and the start page has the other lessons."
)
_LINES = 5.6


def _prose() -> QLabel:
    text = QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText)
    text.setAlignment(Qt.AlignmentFlag.AlignTop)
    return text


def _rich(markdown: str) -> str:
    """A "<" in a lesson is a sign, and never a tag."""
    document = QTextDocument()
    features = QTextDocument.MarkdownFeature
    document.setMarkdown(markdown, features.MarkdownDialectCommonMark | features.MarkdownNoHTML)
    return document.toHtml()


class LessonPanel(PanelWidget):
    watches = None

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.pointer = Pointer(self, session)
        self.heading, self.task, self.then = label(wrap=True), _prose(), _prose()
        self.heading.setFont(scaled_font(self.font(), 1.08, bold=True))
        self.problem, self.count = label(role="error", wrap=True), label(role="muted")
        self.checklist: Checklist | None = None
        self._page: object = None
        self._was_sized = False
        self.back = command_button(session, "Back", "lessons.back", "Read the step before")
        self.next = command_button(session, "", "lessons.next", "Alt+Right")
        for button in (self.back, self.next):
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.next.setObjectName("next")
        self.show_me = IconButton("mdi6.cursor-pointer", "Show me where", self._show_me)
        self.restart = IconButton(
            "mdi6.restart",
            "Start the lesson again",
            partial(session.run_command, "lessons.restart"),
        )
        present = IconButton(
            "mdi6.presentation",
            "Presentation mode (F11)",
            partial(session.run_command, "view.presentation"),
        )

        left, middle = QWidget(), QWidget()
        self._outcome = _column(middle, self.problem, self.then)
        _column(left, self.heading, self.task)
        icons, keys = QHBoxLayout(), QGridLayout()
        for own in (self.show_me, self.restart, present):
            icons.addWidget(own)
        keys.addWidget(self.count, 0, 0, 1, 2, Qt.AlignmentFlag.AlignCenter)
        keys.addWidget(self.back, 1, 0)
        keys.addWidget(self.next, 1, 1)
        keys.addLayout(icons, 2, 0, 1, 2)
        keys.setRowStretch(3, 1)
        keys.setVerticalSpacing(4)
        row = QHBoxLayout()
        row.setContentsMargins(10, 5, 10, 2)
        row.setSpacing(16)
        row.addWidget(scrolling(left), 58)
        row.addWidget(scrolling(middle), 42)
        row.addLayout(keys)
        self.body.addLayout(row)
        self._unwatch_project = session.updated.connect(self._close_without_lesson)

    def sizeHint(self) -> QSize:
        return QSize(600, round(_LINES * self.fontMetrics().lineSpacing()) + 10)

    def refresh(self, update: Update) -> None:
        session, progress = self.session, progress_of(self.session)
        if progress is None:
            self.pointer.point_at(())
            self._page = None
            self.show_hint(_NO_LESSON, "Start page", "view.start")
        elif not session.project.previewing:
            self.show_hint("")
            page = progress.text, progress.shown, progress.is_looking_back
            if self._page and page != self._page:
                self._tidy_up(progress)
            if page != self._page or update.touches(Topic.THEME):
                self._page = page
                self._turn_to(progress)
            self._judge(progress)

    def dispose(self) -> None:
        self._unwatch_project()
        self.pointer.point_at(())
        super().dispose()

    def _close_without_lesson(self, update: Update) -> None:
        dock = self.parentWidget()
        if Topic.PROJECT in update.subjects and dock and not progress_of(self.session):
            dock.close()

    def _tidy_up(self, progress: Progress) -> None:
        """Close what the step before had opened beside the workspace's own panels."""
        session, step = self.session, progress.step
        if progress.is_looking_back or not (step and progress.shown):
            return
        columns = (column for own in session.registry.all(Workspace) for column in own.columns)
        usual = {id for column in columns for _, ids in column.rows for id in ids}
        wanted = {point[0] for point in step.points}
        for name, *_ in progress.script.steps[progress.shown - 1].points:
            dock = self.pointer.control((name,))
            if dock and name not in wanted and dock.objectName() not in usual:
                dock.close()

    def _turn_to(self, progress: Progress) -> None:
        script, step = progress.script, progress.step
        self.heading.setText(step.title if step else f"You have finished “{script.title}”")
        self.task.setText(_rich(step.text if step else _FINISHED))
        self.count.setText(f"Step {progress.shown + 1} of {len(script.steps)}" if step else "")
        self.back.setEnabled(progress.shown > 0)
        is_last = progress.shown == len(script.steps) - 1
        self.next.setText("Finish" if is_last else "Next" if step else "Start page")
        if self.checklist:
            self.checklist.hide()
            self.checklist.deleteLater()
        checks = step.checks if step and not progress.is_looking_back else []
        self.checklist = Checklist(checks, progress, self._answered)
        self._outcome.insertWidget(0, self.checklist)
        QTimer.singleShot(0, self, self._make_room)

    def _make_room(self) -> None:
        """For the whole of the step's words, within a third of the window. Later it only grows."""
        dock, page = self.parentWidget(), self.task.parentWidget()
        if (
            isinstance(dock, QDockWidget)
            and isinstance(area := dock.parent(), QMainWindow)
            and page
        ):
            needed = max(page.heightForWidth(page.width()) + 16, self.sizeHint().height())
            height = min(needed + dock.height() - self.height(), area.height() // 3)
            if height > dock.height() or not self._was_sized:
                area.resizeDocks([dock], [height], Qt.Orientation.Vertical)
            self._was_sized = True

    def _judge(self, progress: Progress) -> None:
        assert self.checklist
        session, step, problem, then = self.session, progress.step, "", ""
        try:
            met = [is_met(session, progress, check) for check in self.checklist.checks]
            if step and all(met):
                looking_back = progress.is_looking_back
                then = (
                    progress.told[progress.shown]
                    if looking_back
                    else with_figures(session, step.then)
                )
        except HypodeskError as error:
            met, problem = [False] * len(self.checklist.checks), str(error)
        passed = all(met) and not problem
        self.checklist.show_states(met, progress)
        self.checklist.setVisible(not then)
        self.problem.setText(problem)
        self.problem.setVisible(bool(problem))
        if then != self.then.accessibleName():
            self.then.setAccessibleName(then)
            tick = f"<b style='color:{colour('predicted').name()}'>✓</b>"
            self.then.setText(_rich(f"✓ {then}").replace("✓", tick, 1))
        self.then.setVisible(bool(then))
        self.next.setEnabled(passed)
        self.pointer.point_at(step.points if step and not passed else ())

    def _answered(self, check: Check, text: str) -> None:
        if (progress := progress_of(self.session)) and text != progress.answer(check):
            others = (pair for pair in progress.answers if pair[0] != str(check.line))
            answers = (*others, (str(check.line), text))
            self.session.project.derive([replace(progress, answers=answers)])

    def _show_me(self) -> None:
        self.session.run_command("lessons.show")
        if (progress := progress_of(self.session)) and progress.step:
            self.pointer.point_at(progress.step.points, anew=True)


def _column(holder: QWidget, *widgets: QWidget) -> QVBoxLayout:
    column = QVBoxLayout(holder)
    column.setContentsMargins(0, 0, 0, 0)
    column.setSpacing(2)
    for widget in widgets:
        column.addWidget(widget)
    column.addStretch()
    return column
