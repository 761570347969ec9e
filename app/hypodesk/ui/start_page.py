"""The page that an empty window shows: open something, try an example, or go back to work."""

from collections.abc import Callable
from datetime import datetime
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QLabel, QPushButton, QSizePolicy, QVBoxLayout, QWidget

from hypodesk.core import Example, Lesson, Session, Workspace, untitled
from hypodesk.core.documents import Documents
from hypodesk.ui.theme import icon, scaled_font
from hypodesk.ui.widgets import label, plain_tip

_MOST_UNTITLED = 4
_CARD_WIDTH = 400


def _card(symbol: str, title: str, text: str, clicked: Callable[[], object]) -> QPushButton:
    card, picture = QPushButton(), QLabel()
    card.setObjectName("card")
    card.setAccessibleName(title)
    card.setToolTip(plain_tip(text))
    card.setCursor(Qt.CursorShape.PointingHandCursor)
    card.clicked.connect(lambda: clicked())
    picture.setPixmap(icon(symbol, "accent").pixmap(26, 26))
    heading, detail = label(title), label(role="muted")
    heading.setFont(scaled_font(card.font(), 1.0, bold=True))
    room = _CARD_WIDTH - 66
    detail.setText(detail.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, room))
    grid = QGridLayout(card)
    grid.setContentsMargins(12, 5, 12, 5)
    grid.setHorizontalSpacing(12)
    grid.setVerticalSpacing(1)
    grid.addWidget(picture, 0, 0, 2, 1)
    grid.addWidget(heading, 0, 1)
    grid.addWidget(detail, 1, 1)
    grid.setColumnStretch(1, 1)
    card.setFixedSize(_CARD_WIDTH, grid.sizeHint().height())
    return card


def _heading(text: str) -> QLabel:
    heading = label(text, "muted")
    heading.setContentsMargins(0, 10, 0, 0)
    return heading


def _examples(session: Session) -> tuple[list[QWidget], list[QWidget]]:
    """Two columns of about one length, under the titles of their workspaces."""
    titles = {w.id: w.title for w in sorted(session.registry.all(Workspace), key=lambda w: w.order)}
    examples = session.registry.all(Example)
    columns, placed = (list[QWidget](), list[QWidget]()), 0
    for id in dict.fromkeys([*titles, *(example.workspace for example in examples)]):
        if own := [example for example in examples if example.workspace == id]:
            column = columns[2 * placed + len(own) > len(examples) + 1]
            column.append(_heading(f"Examples: {titles.get(id, id)}"))
            for example in own:
                opened = partial(session.run_command, f"example.{example.id}")
                column.append(_card("mdi6.waveform", example.title, example.summary, opened))
            placed += len(own)
    return columns


def _lessons(session: Session) -> QGridLayout:
    grid, lessons = QGridLayout(), session.registry.all(Lesson)
    grid.setHorizontalSpacing(24)
    if lessons:
        grid.addWidget(_heading("Lessons"), 0, 0)
    rows = (len(lessons) + 1) // 2
    for place, lesson in enumerate(lessons):
        begin = partial(session.run_command, f"lesson.{lesson.id}")
        card = _card("mdi6.school-outline", lesson.title, lesson.summary, begin)
        grid.addWidget(card, 1 + place % rows, place // rows)
    grid.setRowStretch(rows + 1, 1)
    return grid


def start_page(documents: Documents) -> QWidget:
    session, page = documents.session, QWidget()
    run = session.run_command
    left: list[QWidget] = [
        _heading("Start"),
        _card(
            "mdi6.folder-open-outline",
            "Open files or a project",
            "Or drop waveforms, stations and bulletins here",
            partial(run, "file.open"),
        ),
    ]

    def project_card(path: Path, title: str, text: str) -> QPushButton:
        return _card("mdi6.history", title, text, partial(documents.open_files, [path]))

    recent = [project_card(path, path.stem, str(path.parent)) for path in documents.recent]
    for path in untitled.left_behind()[:_MOST_UNTITLED]:
        edited = datetime.fromtimestamp(path.stat().st_mtime)
        recent.append(project_card(path, "Untitled", f"Last edited {edited:%Y-%m-%d %H:%M}"))
    left.append(_heading("Recent"))
    left += recent or [label("The projects that you work on will be listed here.", "muted")]

    title = label("Hypodesk")
    title.setFont(scaled_font(page.font(), 2.6, bold=True))
    grid = QGridLayout(page)
    grid.setHorizontalSpacing(24)
    grid.addWidget(title, 1, 1, 1, 2)
    grid.addWidget(label("Pick phases, and watch the epicentre follow.", "muted"), 2, 1, 1, 2)
    grid.setRowMinimumHeight(3, 18)
    for place, widgets in enumerate((left, *_examples(session)), start=1):
        column = QVBoxLayout()
        for widget in widgets:
            widget.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
            column.addWidget(widget)
        column.addStretch()
        grid.addLayout(column, 4, place, 2 if widgets is left else 1, 1)
        grid.setColumnMinimumWidth(place, _CARD_WIDTH)
    grid.addLayout(_lessons(session), 5, 2, 1, 2)
    grid.setRowStretch(0, 1)
    grid.setRowStretch(6, 2)
    grid.setColumnStretch(0, 1)
    grid.setColumnStretch(4, 1)
    return page
