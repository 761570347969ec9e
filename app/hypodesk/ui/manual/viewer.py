"""The window of the manual: its contents, a page, and a search of all pages."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSize, Qt, QUrl
from PySide6.QtGui import QDesktopServices, QKeySequence, QShortcut, QTextDocumentFragment
from PySide6.QtWidgets import (
    QDialog,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from hypodesk.core import Session, Topic, Update
from hypodesk.ui.manual.contents import Contents
from hypodesk.ui.manual.markup import to_html
from hypodesk.ui.manual.page_view import PageView
from hypodesk.ui.manual.pages import Page, read_manual
from hypodesk.ui.widgets import IconButton, label


class ManualViewer(QDialog):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.pages = read_manual()
        self._history: list[tuple[Page, int]] = []
        self._plain_texts: list[str] = []
        self._match, self._anchor = -1, ""

        self.view, self.contents = PageView(self.pages[0]), Contents(self.pages)
        self.back = IconButton("mdi6.arrow-left", "Back (Alt+Left)", self._go_back)
        self.query = QLineEdit(placeholderText="Find in the manual", clearButtonEnabled=True)
        self.found = label(role="muted")
        self.keys = QPushButton("List or change the keys…", autoDefault=False)
        top, middle, column = QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        top.setContentsMargins(8, 6, 8, 6)
        top.setSpacing(8)
        for widget, stretch in (self.back, 0), (self.query, 1), (self.found, 1), (self.keys, 0):
            top.addWidget(widget, stretch)
        middle.addWidget(self.contents)
        middle.addWidget(self.view, 1)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addLayout(top)
        column.addLayout(middle)

        self.view.anchorClicked.connect(self._follow)
        self.contents.chosen.connect(self._choose)
        self.query.textChanged.connect(self._search)
        self.keys.clicked.connect(lambda: session.run_command("help.keys"))
        self._shortcut(QKeySequence.StandardKey.Find, self._begin_search)
        self._shortcut(QKeySequence.StandardKey.Back, self._go_back)
        self._shortcut(QKeySequence.StandardKey.FindNext, partial(self._step, 1))
        self._shortcut(QKeySequence.StandardKey.FindPrevious, partial(self._step, -1))
        self.query.returnPressed.connect(partial(self._step, 1))
        stop = session.updated.connect(self._updated)
        self.finished.connect(lambda: stop())
        wanted = QSize(148, 100) * self.fontMetrics().averageCharWidth() * 1.15
        self.resize(wanted.boundedTo(self.screen().availableSize() * 0.92))

    def open_at(self, page: Page, anchor: str = "") -> None:
        if self.isVisible():
            self._history.append((self.view.page, self.view.verticalScrollBar().value()))
        else:  # where a section lies depends on the width that is left for the page
            self.contents.unfold(page, anchor, self._counts())
            self.show()
        self._show(page, anchor)

    def _shortcut(self, key: QKeySequence.StandardKey, do: Callable[[], object]) -> None:
        QShortcut(key, self).activated.connect(do)

    def _show(self, page: Page, anchor: str = "", scrolled: int | None = None) -> None:
        self._anchor, self._match = anchor, -1
        self.setWindowTitle(f"{page.title} – Hypodesk's manual")
        self.view.show_page(page, anchor)
        if scrolled is not None:
            self.view.verticalScrollBar().setValue(scrolled)
        self.back.setEnabled(bool(self._history))
        self._show_matches()

    def _updated(self, update: Update) -> None:
        if Topic.THEME in update.subjects:
            self._show(self.view.page, self._anchor, self.view.verticalScrollBar().value())

    # Going about

    def _go_back(self) -> None:
        if self._history:
            page, scrolled = self._history.pop()
            self._show(page, scrolled=scrolled)

    def _choose(self, page: Page, anchor: str) -> None:
        self.open_at(page, anchor)
        if not anchor and self.view.matches:
            self._step(1)

    def _follow(self, link: QUrl) -> None:
        page, name = self.view.page, link.fileName()
        if link.scheme() in ("http", "https"):
            QDesktopServices.openUrl(link)
        elif not name:
            self.open_at(page, link.fragment())
        elif named := [other for other in self.pages if other.path and other.path.name == name]:
            self.open_at(named[0], link.fragment())

    # Finding

    def _begin_search(self) -> None:
        self.query.setFocus()
        self.query.selectAll()

    def _counts(self) -> list[int]:
        if not (words := self.query.text().lower()):
            return [0] * len(self.pages)
        self._plain_texts = self._plain_texts or [
            QTextDocumentFragment.fromHtml(to_html(page.text)).toPlainText().lower()
            for page in self.pages
        ]
        return [text.count(words) for text in self._plain_texts]

    def _search(self) -> None:
        self._match = -1
        self._show_matches()
        if self.view.matches:
            self._step(1)

    def _step(self, by: int) -> None:
        """To the next match or the one before, going on through the other pages."""
        if 0 <= self._match + by < len(self.view.matches):
            self._match += by
        elif any(counts := self._counts()):
            here = self.pages.index(self.view.page) if self.view.page in self.pages else 0
            around = ((here + by * step) % len(counts) for step in range(1, len(counts) + 1))
            self.open_at(self.pages[next(number for number in around if counts[number])])
            self._match = 0 if by > 0 else len(self.view.matches) - 1
        self._show_matches()

    def _show_matches(self) -> None:
        counts = self._counts()
        self.view.mark(self.query.text(), self._match)
        here = len(self.view.matches)
        place = f"{self._match + 1} of {here}" if self._match >= 0 else here or "None"
        said = f"{place} on this page, {sum(counts)} in all. Enter goes on."
        self.found.setText(said if here or any(counts) else "Not found" * bool(self.query.text()))
        self.contents.unfold(self.view.page, self._anchor, counts)
