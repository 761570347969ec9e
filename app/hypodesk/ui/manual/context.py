"""Opening the manual at what the user is working with."""

import inspect

from PySide6.QtGui import QCursor
from PySide6.QtWidgets import QApplication, QWidget

from hypodesk.core import Session
from hypodesk.core.contributions import resolve
from hypodesk.ui.docks import Dock, DockArea
from hypodesk.ui.manual.pages import Page, section_for
from hypodesk.ui.manual.viewer import ManualViewer


def show_help(window: QWidget, docks: DockArea, session: Session) -> None:
    """For the panel in focus, else the one under the pointer, else the workspace."""
    in_hand = QApplication.focusWidget(), window.focusWidget(), QApplication.widgetAt(QCursor.pos())
    dock = next(filter(None, map(_dock_around, in_hand)), None)
    viewer = _viewer(window, session)
    viewer.query.clear()
    if dock:
        if place := section_for(viewer.pages, dock.objectName()):
            viewer.open_at(*place)
            viewer.view.point_at(dock.contribution.title, place[1])
        else:
            viewer.open_at(_from_its_code(dock, session))
    else:
        name = session.workspace if docks.isVisible() else ""
        named = (page for page in viewer.pages if page.path and page.path.stem == name)
        viewer.open_at(next(named, viewer.pages[0]))
    _bring_forward(viewer)


def show_page(window: QWidget, session: Session, name: str) -> None:
    viewer = _viewer(window, session)
    viewer.open_at(next(page for page in viewer.pages if page.path and page.path.name == name))
    _bring_forward(viewer)


def _viewer(window: QWidget, session: Session) -> ManualViewer:
    shown = (viewer for viewer in window.findChildren(ManualViewer) if viewer.isVisible())
    return next(shown, None) or ManualViewer(window, session)


def _bring_forward(viewer: ManualViewer) -> None:
    viewer.raise_()
    viewer.activateWindow()
    viewer.view.setFocus()


def _dock_around(widget: QWidget | None) -> Dock | None:
    """One that is closed or behind a tab does not count."""
    while widget and not isinstance(widget, Dock):
        widget = widget.parentWidget()
    return widget if isinstance(widget, Dock) and not widget.visibleRegion().isEmpty() else None


def _from_its_code(dock: Dock, session: Session) -> Page:
    """For a panel that the manual does not know: its docstring, and its plugin's description."""
    contribution = dock.contribution
    parts = [f"# {contribution.title}", inspect.cleandoc(resolve(contribution.code).__doc__ or "")]
    for plugin in filter(None, (each.plugin for each in session.registry.installed.values())):
        if any(own is contribution for own in plugin.contributions):
            parts += [f"From the [plugin](plugins.md) *{plugin.title}*.", plugin.description]
    return Page(contribution.title, "\n\n".join(parts))
