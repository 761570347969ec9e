"""A sortable table of records, which keeps its place while they change."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Generic, TypeVar

from PySide6.QtCore import (
    QAbstractTableModel,
    QItemSelectionModel,
    QModelIndex,
    QPersistentModelIndex,
    Qt,
    Signal,
)
from PySide6.QtGui import QFocusEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QAbstractScrollArea,
    QTableView,
)

from hypodesk.ui.table_painting import paint_cells
from hypodesk.ui.theme import colour
from hypodesk.ui.widgets import plain_tip

R = TypeVar("R")
_Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_ROOT = QModelIndex()
_INDENT = "\xa0\xa0"
_STYLE = "QTableView { outline: 0; } QAbstractScrollArea::corner { border: none; }"


@dataclass(frozen=True)
class TableColumn(Generic[R]):
    """`value` gives None for an empty cell and a bool for a switch; `text` formats the others.

    The column is as wide as `sample` or its title. With `edit`, it is called with a row and the
    text that was typed or the state of the switch.
    """

    title: str
    value: Callable[[R], Any]
    text: Callable[[Any], str] = str
    sample: str = ""
    numeric: bool = False
    tip: str = ""
    edit: Callable[[R, Any], object] | None = None


class _Model(QAbstractTableModel):
    def __init__(self, table: "RowTable[Any]") -> None:
        super().__init__(table)
        self.columns, self.tint = table.columns, table.tint
        self.rows: list[Any] = []
        pairs = enumerate(pairwise(self.columns), start=1)
        self.indented = {place for place, (a, b) in pairs if a.numeric and not b.numeric}

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return len(self.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return None
        column = self.columns[section]
        if role == _Role.TextAlignmentRole:
            return _alignment(column)
        title = _INDENT * (section in self.indented) + column.title
        texts = {_Role.DisplayRole: title, _Role.ToolTipRole: column.tip or None}
        return texts.get(_Role(role)) if role <= _Role.ToolTipRole else None

    def data(self, index: _Index, role: int = 0) -> Any:
        if role not in _ANSWERED:
            return None
        column, row = self.columns[index.column()], self.rows[index.row()]
        if role == _ALIGNMENT:
            return _alignment(column)
        if role == _FOREGROUND:
            return colour(self.tint(row))
        value = column.value(row)
        if isinstance(value, bool):
            state = Qt.CheckState.Checked if value else Qt.CheckState.Unchecked
            return state if role == _CHECK else None
        if role == _CHECK or value is None:
            return None
        text = column.text(value)
        return plain_tip(text if len(text) > 12 else "") if role == _TIP else text

    def content(self, row: int, place: int) -> str | bool:
        column = self.columns[place]
        value = column.value(self.rows[row])
        if value is None or isinstance(value, bool):
            return "" if value is None else value
        return _INDENT * (place in self.indented) + column.text(value)

    def flags(self, index: _Index) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        if not index.isValid() or not (column := self.columns[index.column()]).edit:
            return flags
        if isinstance(column.value(self.rows[index.row()]), bool):
            return flags | Qt.ItemFlag.ItemIsUserCheckable
        return flags | Qt.ItemFlag.ItemIsEditable if column.sample else flags

    def setData(self, index: _Index, value: Any, role: int = _Role.EditRole) -> bool:
        if role == _CHECK:
            value = Qt.CheckState(value) == Qt.CheckState.Checked
        elif value == (self.data(index, _Role.EditRole) or ""):
            return False  # the text on show may be rounded, and must not replace the value
        if edit := self.columns[index.column()].edit:
            edit(self.rows[index.row()], value)
        return True


# Plain integers: a table asks for every role of every cell, and enums compare slowly.
_ALIGNMENT, _FOREGROUND = _Role.TextAlignmentRole.value, _Role.ForegroundRole.value
_CHECK, _TIP = _Role.CheckStateRole.value, _Role.ToolTipRole.value
_ANSWERED = {_Role.DisplayRole.value, _Role.EditRole.value, _ALIGNMENT, _FOREGROUND, _CHECK, _TIP}
_LEFT = int(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
_RIGHT = int(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)


def _alignment(column: TableColumn[Any]) -> int:
    return _RIGHT if column.numeric else _LEFT


class RowTable(QTableView, Generic[R]):
    """`chosen` carries the row that the user has moved to. `tint` gives a row's colour role.

    While it has no rows, it shows the text `when_empty`.
    """

    chosen = Signal(object)
    when_empty = ""

    def __init__(
        self,
        columns: Sequence[TableColumn[R]],
        key: Callable[[R], str],
        tint: Callable[[R], str] = lambda row: "text",
    ) -> None:
        super().__init__()
        self.columns, self.tint, self._key = columns, tint, key
        self._given: Sequence[R] = ()
        self._current = ""
        self._following = False
        self._model = _Model(self)
        self.setModel(self._model)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setShowGrid(False)
        self.setStyleSheet(_STYLE)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setAlternatingRowColors(True)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setEditTriggers(QAbstractItemView.EditTrigger.DoubleClicked)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        header, width = self.horizontalHeader(), self.fontMetrics().horizontalAdvance
        header.setMinimumSectionSize(20)
        header.setHighlightSections(False)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorShown(True)
        header.setSortIndicatorClearable(True)
        header.sortIndicatorChanged.connect(lambda: self.set_rows(self._given))
        self._added = [0] * len(columns)
        for place, column in enumerate(columns):
            indent = width(_INDENT) * (place in self._model.indented)
            self.setColumnWidth(place, max(width(column.title), width(column.sample)) + 14 + indent)
        self._usual_delegate = self.itemDelegate()
        self.selectionModel().currentRowChanged.connect(self._moved)

    @property
    def rows(self) -> list[R]:
        return self._model.rows

    def selected_rows(self) -> list[R]:
        return [self.rows[index.row()] for index in self.selectionModel().selectedRows()]

    def set_rows(self, rows: Sequence[R]) -> None:
        self._given, ordered, header = rows, list(rows), self.horizontalHeader()
        if 0 <= header.sortIndicatorSection() < len(self.columns):
            value = self.columns[header.sortIndicatorSection()].value
            filled = [row for row in rows if value(row) is not None]
            filled.sort(
                key=value, reverse=header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
            )
            ordered = filled + [row for row in rows if value(row) is None]
        if list(map(self._key, ordered)) == list(map(self._key, self.rows)):
            self._model.rows = ordered
            self.viewport().update()
            return
        self._model.beginResetModel()
        self._model.rows = ordered
        self._model.endResetModel()
        self._mark(self._current)

    def set_current(self, key: str) -> None:
        """Light up a row, without saying that it was chosen."""
        index = self.currentIndex()
        if key != (self._key(self.rows[index.row()]) if index.isValid() else ""):
            self._mark(key)
            if self.currentIndex().isValid():
                sideways = self.horizontalScrollBar().value()
                self.scrollTo(self.currentIndex())
                self.horizontalScrollBar().setValue(sideways)
        self._current = key

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fill_width()

    def setColumnHidden(self, column: int, hide: bool) -> None:
        if hide != self.isColumnHidden(column):
            super().setColumnHidden(column, hide)
            self._fill_width()

    def focusInEvent(self, event: QFocusEvent) -> None:
        """Qt would make the first row current, which is no choice of the user's."""
        if self.currentIndex().isValid():
            super().focusInEvent(event)
        else:
            QAbstractScrollArea.focusInEvent(self, event)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._looks_as_usual():
            model, alignments = self._model, list(map(_alignment, self.columns))
            paint_cells(
                self, event.rect(), model.content, lambda n: model.tint(model.rows[n]), alignments
            )
        else:
            super().paintEvent(event)
        if self.when_empty and not self.rows:
            with QPainter(self.viewport()) as painter:
                painter.setPen(colour("muted"))
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(
                    self.viewport().rect().adjusted(9, 0, -9, 0), flags, self.when_empty
                )

    def _looks_as_usual(self) -> bool:
        """A plugin may have asked Qt for a look that only Qt can draw."""
        return (
            self.itemDelegate() is self._usual_delegate
            and not any(map(self.itemDelegateForColumn, range(len(self.columns))))
            and self.selectionBehavior() == QAbstractItemView.SelectionBehavior.SelectRows
            and not (self.showGrid() or self.wordWrap() or self.isRightToLeft())
        )

    def _fill_width(self) -> None:
        """A last column of text takes what is left. Numbers would drift apart, so they share it."""
        shown = [place for place in range(len(self.columns)) if not self.isColumnHidden(place)]
        own = {place: self.columnWidth(place) - self._added[place] for place in shown}
        takers = shown if shown and self.columns[shown[-1]].numeric else shown[-1:]
        spare = max(self.viewport().width() - sum(own.values()), 0)
        for order, place in enumerate(shown[::-1]):
            self._added[place] = (spare + order) // len(takers) if place in takers else 0
            self.setColumnWidth(place, own[place] + self._added[place])

    def _mark(self, key: str) -> None:
        place = next((i for i, row in enumerate(self.rows) if self._key(row) == key), -1)
        flags = QItemSelectionModel.SelectionFlag
        self._following = True
        self.setAutoScroll(False)
        self.selectionModel().setCurrentIndex(
            self._model.index(place, 0), flags.ClearAndSelect | flags.Rows
        )
        self.setAutoScroll(True)
        self._following = False

    def _moved(self, index: QModelIndex) -> None:
        if index.isValid() and not self._following:
            self._current = self._key(self.rows[index.row()])
            self.chosen.emit(self.rows[index.row()])
