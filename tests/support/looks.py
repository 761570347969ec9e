"""Faults of appearance that can be found without eyes."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QTextDocument
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractSpinBox,
    QComboBox,
    QLabel,
    QLineEdit,
    QToolButton,
    QWidget,
)

from hypodesk.ui import RowTable

CONTROLS = (QAbstractButton, QAbstractSpinBox, QComboBox, QLabel, QLineEdit)


def _text_is_cut(widget):
    if type(widget).paintEvent.__qualname__.startswith("_Line"):  # it ends in an ellipsis
        return False
    if isinstance(widget, QLabel) and widget.text():
        if widget.wordWrap():
            return widget.heightForWidth(widget.width()) > widget.height() + 2
        text = QTextDocument(defaultFont=widget.font(), documentMargin=0)
        is_rich = widget.textFormat() == Qt.TextFormat.RichText
        (text.setHtml if is_rich else text.setPlainText)(widget.text())
        return text.idealWidth() > widget.contentsRect().width() + 2
    if isinstance(widget, QAbstractButton) and not isinstance(widget, QToolButton):
        return widget.fontMetrics().horizontalAdvance(widget.text()) > widget.width() - 6
    if isinstance(widget, QAbstractSpinBox):
        field = widget.findChild(QLineEdit)
        return widget.fontMetrics().horizontalAdvance(widget.text()) > field.width()
    return False


def _sticks_out(widget, panel):
    """Sideways: panels scroll only up and down."""
    parent = widget.parentWidget()
    while parent is not panel.parentWidget():
        if widget.mapTo(parent, QPoint(widget.width(), 0)).x() > parent.width() + 1:
            return True
        parent = parent.parentWidget()
    return False


def clipped(panel):
    """The labels and controls of a panel that cannot be read, or reached, in full."""
    found = []
    for widget in panel.findChildren(QWidget):
        if not (isinstance(widget, CONTROLS) and widget.isVisible()):
            continue
        if widget.objectName() == "qt_toolbar_ext_button":
            found.append("the end of a tool bar")
        elif _text_is_cut(widget) or _sticks_out(widget, panel):
            text = widget.currentText() if isinstance(widget, QComboBox) else widget.text()
            found.append(text or widget.toolTip())
    return found


def is_blank(panel):
    """Whether it shows a table with no rows, and not a word on how to get some."""
    tables = [table for table in panel.findChildren(RowTable) if table.isVisible()]
    words = [label for label in panel.findChildren(QLabel) if label.isVisible() and label.text()]
    return any(not (table.rows or table.when_empty) for table in tables) and not words


def panels_in_turn(desk):
    """Each panel of the workspace, brought to the front."""
    for id in [id for id, dock in desk.window.docks.docks.items() if not dock.isHidden()]:
        yield id, desk.panel(id)
