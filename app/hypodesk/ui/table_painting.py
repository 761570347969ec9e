"""A table's cells, drawn in one loop.

Qt would ask the model a dozen questions for each cell, every one a call into Python that may have
to wait for a busy job. That is most of a frame while a pick is dragged.
"""

from collections.abc import Callable, Iterator
from functools import cache, partial

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QPainter, QPixmap
from PySide6.QtWidgets import QHeaderView, QStyle, QStyleOptionViewItem, QTableView

from hypodesk.ui.theme import colour

_MARGIN = 3
_ONE_LINE = Qt.TextFlag.TextSingleLine.value


def paint_cells(
    table: QTableView,
    area: QRect,
    content: Callable[[int, int], str | bool],
    tint: Callable[[int], str],
    alignments: list[int],
) -> None:
    """`content` gives the text or the switch at a row and a column."""
    columns = list(_sections(table.horizontalHeader(), area.left(), area.right()))
    if not columns:
        return
    right, striped = columns[-1][1] + columns[-1][2], table.alternatingRowColors()
    parts = table.selectionModel().selection()
    chosen = [(part.top(), part.bottom()) for part in map(parts.at, range(parts.count()))]
    switch = cache(partial(_switch, table))
    metrics, eliding = table.fontMetrics(), table.textElideMode()
    with QPainter(table.viewport()) as painter:
        for row, top, height in _sections(table.verticalHeader(), area.top(), area.bottom()):
            is_selected = any(first <= row <= last for first, last in chosen)
            if is_selected or (striped and row % 2):
                paper = colour("selected" if is_selected else "stripe")
                painter.fillRect(0, top, right, height, paper)
            painter.setPen(colour("text" if is_selected else tint(row)))
            for column, left, width in columns:
                shown = content(row, column)
                if isinstance(shown, bool):
                    painter.drawPixmap(left, top, switch(width, height, shown))
                elif shown:
                    box = QRect(left + _MARGIN, top, width - 2 * _MARGIN, height)
                    text = metrics.elidedText(shown, eliding, width - 2 * _MARGIN)
                    painter.drawText(box, alignments[column] | _ONE_LINE, text)


def _sections(header: QHeaderView, first: int, last: int) -> Iterator[tuple[int, int, int]]:
    """The index, the start and the size of each that lies between two pixels."""
    while first <= last and (index := header.logicalIndexAt(first)) >= 0:
        start, size = header.sectionViewportPosition(index), header.sectionSize(index)
        yield index, start, size
        first = max(start + size, first + 1)


def _switch(table: QTableView, width: int, height: int, is_on: bool) -> QPixmap:
    """A cell with the style's check box, where Qt looks for clicks on it."""
    option, style, ratio = QStyleOptionViewItem(), table.style(), table.devicePixelRatioF()
    table.initViewItemOption(option)
    option.rect = QRect(0, 0, width, height)
    option.features = QStyleOptionViewItem.ViewItemFeature.HasCheckIndicator
    option.checkState = Qt.CheckState.Checked if is_on else Qt.CheckState.Unchecked
    pixmap = QPixmap(option.rect.size() * ratio)
    pixmap.setDevicePixelRatio(ratio)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        style.drawControl(QStyle.ControlElement.CE_ItemViewItem, option, painter, table)
    return pixmap
