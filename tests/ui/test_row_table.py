"""A table draws its cells itself, and they must be where Qt takes them to be."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QStyledItemDelegate

from hypodesk.ui import RowTable, TableColumn
from support.desk import flush_deletions, pixels


@pytest.fixture
def table(desk):
    off = set(range(0, 200, 3))
    columns = [
        TableColumn(
            "Use", lambda n: n not in off, edit=lambda n, on: off.symmetric_difference_update({n})
        ),
        TableColumn("Hidden", str),
        TableColumn("Name", lambda n: "Station " * (n % 4) or None, sample="Station Stat"),
        *(TableColumn("Number", lambda n, k=k: n * k, numeric=True) for k in range(1, 9)),
    ]
    table = RowTable(columns, str, lambda n: "muted" if n % 5 else "text")
    table.set_rows(range(200))
    table.setColumnHidden(1, True)
    table.resize(330, 250)
    table.show()
    yield table
    table.deleteLater()
    flush_deletions()


@pytest.mark.parametrize(("down", "across"), [(0, 0), (57, 11), (10_000, 10_000)])
def test_it_looks_as_qt_would_draw_it(table, down, across):
    table.set_current("59")
    table.verticalScrollBar().setValue(down)
    table.horizontalScrollBar().setValue(across)
    own = pixels(table.viewport())
    table.setItemDelegate(QStyledItemDelegate(table))
    qts = pixels(table.viewport())
    assert np.count_nonzero(qts.min(axis=2) < 128) > 300
    assert np.abs(own - qts).max() <= 2


def test_a_switch_is_worked_by_a_click_on_its_picture(table):
    cell = table.visualRect(table.model().index(0, 0))
    before = pixels(table.viewport())[: cell.height(), : cell.width()]
    y, x = np.argwhere(np.abs(before - before[0, 0]).max(axis=2) > 40).mean(axis=0)
    QTest.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(round(x), round(y)))
    assert table.columns[0].value(0) is True


def test_a_plugins_own_delegate_is_heeded(table):
    class Red(QStyledItemDelegate):
        def paint(self, painter, option, index):
            painter.fillRect(option.rect, "red")

    table.setItemDelegateForColumn(2, Red(table))
    middle = table.visualRect(table.model().index(3, 2)).center()
    assert pixels(table.viewport())[middle.y(), middle.x()].tolist() == [255, 0, 0]
