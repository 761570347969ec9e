"""The list of pages beside the manual."""

from collections.abc import Sequence

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from hypodesk.ui.manual.pages import Page
from hypodesk.ui.theme import colour, scaled_font

_PLACE = Qt.ItemDataRole.UserRole


class Contents(QListWidget):
    chosen = Signal(Page, str)

    def __init__(self, pages: Sequence[Page]) -> None:
        super().__init__()
        self._pages = pages
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setStyleSheet("QListWidget { background: transparent; }")
        self.itemClicked.connect(self._clicked)

    def unfold(self, shown: Page, anchor: str, counts: Sequence[int]) -> None:
        """The page in view is unfolded. A search leaves only the pages that have its words."""
        scrolled, group = self.verticalScrollBar().value(), ""
        self.clear()
        self.setFixedWidth(35 * self.fontMetrics().averageCharWidth())
        for number, (page, count) in enumerate(zip(self._pages, counts, strict=True)):
            if any(counts) and not count:
                continue
            if page.group != group:
                group = page.group
                heading = self._add(group.upper(), 0, "muted")
                heading.setFlags(Qt.ItemFlag.NoItemFlags)
                heading.setFont(scaled_font(self.font(), 0.82, bold=True))
                heading.setTextAlignment(Qt.AlignmentFlag.AlignBottom)
            item = self._add(page.title + f"  ({count})" * bool(count), 0, "text", (number, ""))
            if page is shown:
                item.setFont(scaled_font(self.font(), 1.0, bold=True))
                item.setSelected(True)
                for section in (s for s in page.sections if s.level == 2 and not count):
                    item = self._add(section.title, 1, "muted", (number, section.anchor))
                    if section.anchor == anchor:
                        self.setCurrentItem(item)
        self.doItemsLayout()
        self.verticalScrollBar().setValue(scrolled)
        for item in self.selectedItems():
            self.scrollToItem(item)

    def _add(
        self, text: str, depth: int, role: str, place: tuple[int, str] | None = None
    ) -> QListWidgetItem:
        item = QListWidgetItem("  " + "    " * depth + text, self)
        item.setData(_PLACE, place)
        item.setForeground(colour(role))
        item.setSizeHint(QSize(0, round(self.fontMetrics().height() * (1.55 if place else 1.9))))
        return item

    def _clicked(self, item: QListWidgetItem) -> None:
        if place := item.data(_PLACE):
            self.chosen.emit(self._pages[place[0]], place[1])
