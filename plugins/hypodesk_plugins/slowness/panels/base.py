"""What the array's panels share."""

from collections.abc import Callable, Mapping
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QHideEvent, QShowEvent

from hypodesk.core import Topic, Update
from hypodesk.model import Record
from hypodesk.ui import PanelWidget, colour
from hypodesk.ui.plots import Plot
from hypodesk.ui.theme import scaled_font
from hypodesk.ui.widgets import Choice
from hypodesk_plugins.slowness.feed import NO_ARRAY
from hypodesk_plugins.slowness.options import VIEW
from hypodesk_plugins.slowness.service import ArrayService, array_service

NO_WINDOW = "Select a window: hold Ctrl and drag across an arrival in the traces."


class ArrayPanel(PanelWidget):
    """It keeps the service awake while it shows. Redraw in `draw`."""

    watches: tuple[type[Record] | Topic, ...] | None = (Topic.STATUS,)

    @property
    def service(self) -> ArrayService | None:
        return array_service(self.session)

    def draw(self, service: ArrayService, update: Update) -> None:
        raise NotImplementedError

    def refresh(self, update: Update) -> None:
        if service := self.service:
            self.draw(service, update)

    def has_array(self, service: ArrayService) -> bool:
        found = service.feed.array is not None
        self.show_hint("" if found else NO_ARRAY, "Open files…", "file.open")
        return found

    def has_window(self, service: ArrayService) -> bool:
        """Whether there are samples and a window. If not, the panel says what is missing."""
        if not service.feed.array:
            return self.has_array(service)
        if not service.feed.used:
            self.show_hint(service.feed.problem or "Loading the array…")
        elif not self.session.window:
            self.show_hint(NO_WINDOW, "Find the main arrival", "array.window")
        else:
            self.show_hint("")
        return not self.hint

    def view_choice(
        self, name: str, tip: str, titles: Mapping[str, str], kind: type = str
    ) -> Choice:
        """A drop-down that sets a field of the `View`."""
        return Choice(
            tip, dict(titles), lambda value: self.session.remember(VIEW, **{name: kind(value)})
        )

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if service := self.service:
            service.watch(id(self), True)

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        if service := self.service:
            service.watch(id(self), False)

    def dispose(self) -> None:
        super().dispose()
        if service := self.service:
            service.watch(id(self), False)


def put_text(
    plot: Plot, text: str, x: float, y: float, role: str, anchor: tuple[float, float]
) -> Any:
    # White type is for a map of colours, whose brightest would swallow it.
    backing = colour("#000000", 0.45) if role == "#ffffff" else None
    item = pg.TextItem(text, colour(role), anchor=anchor, fill=backing)
    item.textItem.document().setDocumentMargin(2 if backing else 4)
    item.setFont(scaled_font(plot.font(), 0.82))
    item.setPos(x, y)
    plot.addItem(item, ignoreBounds=True)
    return item


def on_click(plot: Plot, clicked: Callable[[float, float], object]) -> None:
    """Have a left click within the axes reported in their units."""
    box = plot.getPlotItem().getViewBox()

    def relay(event: Any) -> None:
        at: QPointF = event.scenePos()
        if event.button() == Qt.MouseButton.LeftButton and box.sceneBoundingRect().contains(at):
            clicked(box.mapSceneToView(at).x(), box.mapSceneToView(at).y())

    plot.scene().sigMouseClicked.connect(relay)
    plot.setCursor(Qt.CursorShape.CrossCursor)
