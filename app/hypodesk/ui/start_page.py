"""The page that an empty window shows: open something, try an example, or go back to work."""

import os
from collections.abc import Callable
from datetime import datetime
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QLabel, QPushButton, QVBoxLayout, QWidget

from hypodesk.core import Example, Lesson, Session, Workspace, untitled
from hypodesk.core.documents import Documents
from hypodesk.ui.theme import icon, scaled_font
from hypodesk.ui.widgets import label, plain_tip

_MOST_UNTITLED = 4
_CARD_LINES = 29  # a card's width, in heights of the type
_GAP = 24


class _Cards:
    """They stand in three columns, within `room` pixels."""

    def __init__(self, page: QWidget, room: int) -> None:
        self.width = min(_CARD_LINES * page.fontMetrics().height(), max(room // 3 - 2 * _GAP, 260))

    def __call__(
        self, symbol: str, title: str, text: str, clicked: Callable[[], object]
    ) -> QPushButton:
        card, picture = QPushButton(), QLabel()
        card.setObjectName("card")
        card.setAccessibleName(title)
        card.setToolTip(plain_tip(f"{title}\n{text}"))
        card.setCursor(Qt.CursorShape.PointingHandCursor)
        card.clicked.connect(lambda: clicked())
        picture.setPixmap(icon(symbol, "accent").pixmap(26, 26))
        heading, detail = label(), label(role="muted")
        heading.setFont(scaled_font(card.font(), 1.0, bold=True))
        cut = Qt.TextElideMode.ElideMiddle if os.sep in text else Qt.TextElideMode.ElideRight
        for line, words in ((heading, title), (detail, text)):
            line.setText(line.fontMetrics().elidedText(words, cut, self.width - 66))
        grid = QGridLayout(card)
        grid.setContentsMargins(12, 5, 12, 5)
        grid.setHorizontalSpacing(12)
        grid.setVerticalSpacing(1)
        grid.addWidget(picture, 0, 0, 2, 1)
        grid.addWidget(heading, 0, 1)
        grid.addWidget(detail, 1, 1)
        grid.setColumnStretch(1, 1)
        card.setFixedSize(self.width, grid.sizeHint().height())
        return card


def _heading(text: str) -> QLabel:
    heading = label(text, "muted")
    heading.setContentsMargins(0, 8, 0, 0)
    return heading


def _projects(documents: Documents, card: _Cards) -> list[QWidget]:
    def project_card(path: Path, title: str, text: str) -> QPushButton:
        return card("mdi6.history", title, text, partial(documents.open_files, [path]))

    cards = [project_card(path, path.stem, str(path.parent)) for path in documents.recent]
    left = []
    for path in untitled.left_behind():
        edited = f"{datetime.fromtimestamp(path.stat().st_mtime):%Y-%m-%d %H:%M}"
        title = ": ".join(filter(None, ("Untitled", untitled.beginning_of(path))))
        left.append(partial(project_card, path, title, f"Last edited {edited}"))
    cards += [make() for make in left[:_MOST_UNTITLED]]
    if older := left[_MOST_UNTITLED:]:

        def unfold() -> None:
            for make in older:
                column.addWidget(make())
            more.hide()

        holder = QWidget()
        column = QVBoxLayout(holder)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(4)
        more = card("mdi6.dots-horizontal", f"{len(older)} more", "Older untitled projects", unfold)
        column.addWidget(more)
        return [*cards, holder]
    return [*cards] or [label("The projects that you work on will be listed here.", "muted", True)]


def _examples(session: Session, card: _Cards) -> list[list[QWidget]]:
    """Under the titles of their workspaces."""
    titles = {w.id: w.title for w in sorted(session.registry.all(Workspace), key=lambda w: w.order)}
    groups: dict[str, list[QWidget]] = {id: [] for id in titles}
    for example in session.registry.all(Example):
        opened = partial(session.run_command, f"example.{example.id}")
        own = card("mdi6.waveform", example.title, example.summary, opened)
        groups.setdefault(example.workspace, []).append(own)
    return [
        [_heading(f"Examples: {titles.get(id, id)}"), *own] for id, own in groups.items() if own
    ]


def _lessons(session: Session, card: _Cards) -> list[QWidget]:
    cards: list[QWidget] = []
    for lesson in session.registry.all(Lesson):
        begin = partial(session.run_command, f"lesson.{lesson.id}")
        cards.append(card("mdi6.school-outline", lesson.title, lesson.summary, begin))
    return [_heading("Lessons"), *cards] if cards else []


def start_page(documents: Documents, room: int = 1366) -> QWidget:
    session, page = documents.session, QWidget()
    card = _Cards(page, room)
    opening = card(
        "mdi6.folder-open-outline",
        "Open files or a project",
        "Or drop waveforms, stations and bulletins here",
        partial(session.run_command, "file.open"),
    )
    left = [_heading("Start"), opening, _heading("Recent"), *_projects(documents, card)]
    # The examples fill the middle column, and go on in the right one above the lessons.
    groups = [*_examples(session, card), _lessons(session, card)]
    middle, right, count = list[QWidget](), list[QWidget](), sum(map(len, groups))
    for group in groups:
        (right if right or 2 * len(middle) + len(group) > count + 1 else middle).extend(group)

    title = label("Hypodesk")
    title.setFont(scaled_font(page.font(), 2.6, bold=True))
    grid = QGridLayout(page)
    grid.setHorizontalSpacing(_GAP)
    grid.addWidget(title, 1, 1, 1, 2)
    grid.addWidget(label("Pick phases, and watch the epicentre follow.", "muted"), 2, 1, 1, 2)
    for place, widgets in enumerate((left, middle, right), start=1):
        column = QVBoxLayout()
        column.setSpacing(4)
        for widget in widgets:
            column.addWidget(widget)
        column.addStretch()
        grid.addLayout(column, 3, place)
        grid.setColumnMinimumWidth(place, card.width)
    grid.setRowStretch(0, 1)
    grid.setRowStretch(4, 2)
    grid.setColumnStretch(0, 1)
    grid.setColumnStretch(4, 1)
    return page
