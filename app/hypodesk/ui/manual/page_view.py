"""One page on screen, in a column of a readable width."""

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QPalette, QResizeEvent, QTextCursor, QTextDocument
from PySide6.QtWidgets import QApplication, QFrame, QTextBrowser, QTextEdit

from hypodesk.ui.manual.markup import style_sheet, to_html
from hypodesk.ui.manual.pages import Page
from hypodesk.ui.theme import colour, scaled_font

_COLUMN_LETTERS, _MARGIN = 124, 22


class PageView(QTextBrowser):
    def __init__(self, page: Page) -> None:
        super().__init__(openLinks=False)
        self.page = page
        self.matches: list[QTextCursor] = []
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setBackgroundRole(QPalette.ColorRole.Base)  # beside the column, too
        self.setAutoFillBackground(True)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.document().setDocumentMargin(_MARGIN)

    def show_page(self, page: Page, anchor: str = "") -> None:
        self.page, self.matches = page, []
        self.setExtraSelections([])
        self.setFont(scaled_font(QApplication.font(), 1.1))
        self.document().setDefaultStyleSheet(style_sheet())
        self.setHtml(to_html(page.text))
        self.document().size()  # lays it all out, so that it can be scrolled at once
        self.scrollToAnchor(anchor)

    def mark(self, words: str, current: int = -1) -> None:
        """Tint every match, and bring one of them into sight."""
        self.matches, found = [], QTextCursor(self.document())
        while words and not (found := self.document().find(words, found)).isNull():
            self.matches.append(found)
        self._tint(self.matches, current)
        if 0 <= current < len(self.matches):
            bar, box = self.verticalScrollBar(), self.cursorRect(self.matches[current])
            if not self.viewport().rect().contains(box):
                bar.setValue(bar.value() + box.top() - self.height() // 3)

    def point_at(self, name: str, anchor: str) -> None:
        """Tint a name where it first stands in a section, which may be about much else."""
        titles = [section.title for section in self.page.sections if section.anchor == anchor]
        flags, block = QTextDocument.FindFlag, self.document().begin()
        while block.isValid() and not (
            block.blockFormat().headingLevel() and block.text() in titles
        ):
            block = block.next()
        exactly = flags.FindCaseSensitively | flags.FindWholeWords
        found = self.document().find(name, block.position(), exactly)
        end = block.next()
        while end.isValid() and not end.blockFormat().headingLevel():
            end = end.next()
        if not found.isNull() and (not end.isValid() or found.position() < end.position()):
            self._tint([found], -1)

    def _tint(self, places: list[QTextCursor], current: int) -> None:
        tints = []
        for number, match in enumerate(places):
            tint = QTextEdit.ExtraSelection()
            tint.cursor = match
            tint.format.setBackground(colour("#e69f00", 0.75 if number == current else 0.28))
            tints.append(tint)
        self.setExtraSelections(tints)

    def loadResource(self, type: int, name: QUrl | str) -> QImage:
        """Pictures are shrunk here, since Qt's own shrinking drops thin lines."""
        picture = QImage()
        if self.page.path and type == QTextDocument.ResourceType.ImageResource.value:
            picture.load(str(self.page.path.parent / QUrl(name).path()))
        width = round((self._column - 2 * _MARGIN) * self.devicePixelRatio())
        if picture.width() > width:
            picture = picture.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
            picture.setDevicePixelRatio(self.devicePixelRatio())
        return picture

    def resizeEvent(self, event: QResizeEvent) -> None:
        side = max(0, (self.width() - self.verticalScrollBar().width() - self._column) // 2)
        self.setViewportMargins(side, 0, side, 0)
        super().resizeEvent(event)

    @property
    def _column(self) -> int:
        return _COLUMN_LETTERS * self.fontMetrics().averageCharWidth()
