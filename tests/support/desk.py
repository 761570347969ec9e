"""Using the window as a person does: every action here is a real mouse, key or drop event."""

import time

import numpy as np
from PySide6.QtCore import QEvent, QMimeData, QPoint, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import (
    QContextMenuEvent,
    QDragEnterEvent,
    QDropEvent,
    QImage,
    QKeySequence,
    QWheelEvent,
)
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit, QMenu

LEFT = Qt.MouseButton.LeftButton
NO_KEYS = Qt.KeyboardModifier.NoModifier
SHIFT = Qt.KeyboardModifier.ShiftModifier
CONTROL = Qt.KeyboardModifier.ControlModifier


def flush_deletions():
    QApplication.processEvents()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def whole(point):
    return point.toPoint() if isinstance(point, QPointF) else point


def pixels(widget):
    """What a widget shows, as (rows, columns, RGB)."""
    image = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGBA8888)
    shape = (image.height(), image.width(), 4)
    return np.array(image.constBits()).reshape(shape)[..., :3].astype(int)


class Desk:
    def __init__(self, window):
        self.window, self.session = window, window.session
        self.expects_logged_errors = False
        self.activate()

    def activate(self):
        self.window.activateWindow()
        assert QTest.qWaitForWindowActive(self.window)
        self.settle()

    def settle(self):
        self.window.settle()

    def wait_until(self, condition, seconds=60):
        deadline = time.monotonic() + seconds
        while not condition():
            assert time.monotonic() < deadline, "the window never got there"
            QApplication.processEvents()
            time.sleep(0.005)
        self.settle()

    def close(self):
        if self.window:
            assert self.window.close()
            self.window.deleteLater()
            self.window = None
            flush_deletions()

    @property
    def messages(self):
        return self.window.messages.texts

    def panel(self, id):
        """A panel, brought to the front."""
        self.window.reveal(id)
        self.settle()
        return self.window.docks.panel(id)

    # Mouse and keys

    def move(self, widget, at):
        QTest.mouseMove(self.window.windowHandle(), widget.mapTo(self.window, whole(at)))
        QApplication.processEvents()

    def press(self, widget, at, keys=NO_KEYS):
        self.move(widget, at)
        QTest.mousePress(
            self.window.windowHandle(), LEFT, keys, widget.mapTo(self.window, whole(at)), 600
        )

    def release(self, widget, at, keys=NO_KEYS):
        QTest.mouseRelease(
            self.window.windowHandle(), LEFT, keys, widget.mapTo(self.window, whole(at))
        )
        self.settle()

    def click(self, widget, at=None, keys=NO_KEYS):
        at = widget.rect().center() if at is None else at
        if widget.window() is self.window:
            self.press(widget, at, keys)
            self.release(widget, at, keys)
        else:
            QTest.mouseClick(widget, LEFT, keys, whole(at))
            self.settle()

    def double_click(self, widget, at):
        self.move(widget, at)
        QTest.mouseDClick(
            self.window.windowHandle(), LEFT, NO_KEYS, widget.mapTo(self.window, whole(at))
        )
        self.settle()

    def drag(self, widget, start, end, keys=NO_KEYS, release=True):
        self.press(widget, start, keys)
        for share in (0.4, 0.7, 1.0):
            self.move(widget, QPointF(start) + (QPointF(end) - QPointF(start)) * share)
        if release:
            self.release(widget, end, keys)
        self.settle()

    def wheel(self, widget, at, notches, keys=NO_KEYS):
        at, turn = QPointF(at), QPoint(0, 120 * notches)
        rest = (Qt.MouseButton.NoButton, keys, Qt.ScrollPhase.NoScrollPhase, False)
        QApplication.sendEvent(
            widget, QWheelEvent(at, widget.mapToGlobal(at), QPoint(), turn, *rest)
        )
        self.settle()

    def key(self, *sequences):
        for sequence in sequences:
            combination = QKeySequence(sequence)[0]
            target = QApplication.focusWidget() or self.window
            QTest.keyClick(target, combination.key(), combination.keyboardModifiers())
            self.settle()

    def type(self, widget, text):
        """Replace a field's text, and press Enter."""
        widget.setFocus()
        QTest.keyClick(widget, Qt.Key.Key_A, CONTROL)
        QTest.keyClicks(widget, text)
        QTest.keyClick(widget, Qt.Key.Key_Return)
        self.settle()

    def choose(self, box, title):
        """Open a drop-down and take an entry."""
        assert box.findText(title) >= 0, title
        box.showPopup()
        box.view().setCurrentIndex(box.model().index(box.findText(title), 0))
        QTest.keyClick(box.view(), Qt.Key.Key_Return)
        self.activate()

    def menu(self, *titles):
        """Go down the menu bar's menus and take the last entry."""
        actions, opened = self.window.menuBar().actions(), []
        menus = {menu.menuAction(): menu for menu in self.window.findChildren(QMenu)}
        for title in titles:
            named = [a for a in actions if a.text().replace("&", "").startswith(title)]
            assert named, f"no {title!r} among {[a.text() for a in actions]}"
            if menu := menus.get(named[0]):
                menu.popup(self.window.pos())
                actions = menu.actions()
                opened.append(menu)
        assert named[0].isEnabled(), title
        opened[-1].setActiveAction(named[0])
        QTest.keyClick(opened[-1], Qt.Key.Key_Return)
        for menu in opened:
            menu.close()
        self.settle()
        if not any(w.isVisible() and w is not self.window for w in QApplication.topLevelWidgets()):
            self.activate()

    def context_menu(self, widget, at, title):
        at = whole(at)
        event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, at, widget.mapToGlobal(at))
        QApplication.sendEvent(widget, event)
        menu = QApplication.activePopupWidget()
        menu.setActiveAction(next(a for a in menu.actions() if a.text().startswith(title)))
        QTest.keyClick(menu, Qt.Key.Key_Return)
        self.activate()

    def drop(self, *paths):
        content = QMimeData()
        content.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
        how = (Qt.DropAction.CopyAction, content, LEFT, NO_KEYS)
        QApplication.sendEvent(self.window, QDragEnterEvent(QPointF(300, 300), *how))
        QApplication.sendEvent(self.window, QDropEvent(QPointF(300, 300), *how))
        self.settle()

    def answer_file_dialog(self, path):
        """Have the next file dialog answered with a path, typed as a user would."""

        def answer():
            dialog = QApplication.activeModalWidget()
            if not isinstance(dialog, QFileDialog):
                QTimer.singleShot(20, answer)
                return
            dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
            dialog.accept()

        QTimer.singleShot(0, answer)

    # Tables

    def cell(self, table, row, title, switch=False):
        """The pixel of a cell, or of its switch, on the table's viewport."""
        index = table.model().index(
            table.rows.index(row), [c.title for c in table.columns].index(title)
        )
        table.scrollTo(index)
        box = table.visualRect(index)
        return QPoint(box.left() + 9, box.center().y()) if switch else box.center()

    def cell_text(self, table, row, title):
        column = [c.title for c in table.columns].index(title)
        return table.model().index(table.rows.index(row), column).data()

    # Traces

    def pick(self, station, phase):
        return next(
            (p for p in self.session.picks() if (p.station, p.phase) == (station, phase)), None
        )

    def trace_point(self, key, time_ns):
        """The pixel of a time on a row of the trace viewer, which is scrolled into sight."""
        canvas = self.panel("traces").canvas
        self.move(self.window.status, QPoint(5, 5))
        row = next(row for row in canvas.frame.rows if key in row.key)
        canvas.scroll_to(row)
        return QPointF(canvas.frame.x_of(row, time_ns), canvas.frame.y_of(row.position))
