"""The map panel: the canvas, with the layers and tools that plugins contribute."""

from dataclasses import replace
from functools import partial
from weakref import WeakKeyDictionary

import numpy as np
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QCursor, QGuiApplication
from PySide6.QtWidgets import QMenu, QWidget

from hypodesk.core import MapLayer, MapTool, Session, Topic, Update
from hypodesk.earth.geodesy import unit_vector
from hypodesk.methods.location import ellipse_outline
from hypodesk.model import Ellipse, Setting
from hypodesk.ui import PanelWidget
from hypodesk.ui.map_canvas import MapCanvas
from hypodesk.ui.map_canvas.preparing import Prepared, prepare
from hypodesk.ui.map_canvas.view import View
from hypodesk.ui.widgets import Choice, IconButton, tool_bar
from hypodesk_plugins.map import PROJECTION_TITLES
from hypodesk_plugins.map.panels.guarded_tool import GuardedTool

_ROOM_AROUND_ELLIPSE = 3.0
# The view of a panel that is being made again, and whether it was following the shapes.
_handed_on: WeakKeyDictionary[Session, tuple[View, bool]] = WeakKeyDictionary()


def _is_dragging() -> bool:
    return QGuiApplication.mouseButtons() != Qt.MouseButton.NoButton


class MapPanel(PanelWidget):
    watches = None

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.picture = self.canvas = MapCanvas()
        self.canvas.hovered.connect(session.readout.emit)
        self.canvas.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.canvas.customContextMenuRequested.connect(self._context_menu)
        self.projection = Choice("Projection", PROJECTION_TITLES, self.set_projection)
        self.layers_menu = QMenu(self)
        self.layers_menu.aboutToShow.connect(self._list_layers)
        layers = IconButton("mdi6.layers-outline", "Layers")
        layers.setMenu(self.layers_menu)
        layers.setPopupMode(IconButton.ToolButtonPopupMode.InstantPopup)
        self._bar = tool_bar(
            self.projection,
            IconButton("mdi6.fit-to-screen-outline", "Fit the stations and origins", self.fit),
            IconButton("mdi6.target", "Zoom to the epicentre", self.zoom_to_epicentre),
            layers,
        )
        self._bar.addSeparator()
        self.tool_buttons: dict[str, IconButton] = {}
        self._tool_slots: list[QWidget] = []
        self._tool: MapTool | None = None
        self._workspace = ""
        self._drawn: dict[str, list[Prepared]] = {}
        self.body.addWidget(self._bar)
        self.body.addWidget(self.canvas, 1)

    def refresh(self, update: Update) -> None:
        session = self.session
        entered, self._workspace = session.workspace != self._workspace, session.workspace
        if entered or update.touches(Topic.PLUGINS):
            self._drawn.clear()
            self._list_tools()
        self._take_tool()
        if update.touches(Topic.THEME):
            self.canvas.redraw()
        layers = [layer for layer in self._layers() if session.shows(layer)]
        drawn = {}
        for layer in sorted(layers, key=lambda layer: layer.order):
            watched = (*layer.watches, *[Setting] * (layer.parameters is not None))
            fresh = layer.id in self._drawn and layer.watches and not update.touches(*watched)
            drawn[layer.id] = self._drawn[layer.id] if fresh else self._shapes(layer)
        self._drawn = drawn
        self.canvas.set_shapes([shape for shapes in drawn.values() for shape in shapes])
        if entered or update.touches(Topic.EVENT):
            self.canvas.fit()
        elif self.canvas.following and not (session.project.previewing or _is_dragging()):
            self.canvas.fit(only_if_needed=True)
        if handed := _handed_on.pop(session, None):
            self._resume(*handed)

    def dispose(self) -> None:
        _handed_on.setdefault(self.session, (self.canvas.view, self.canvas.following))
        super().dispose()

    def shapes_of(self, layer_id: str) -> list[Prepared]:
        return self._drawn.get(layer_id, [])

    # Commands

    def fit(self) -> None:
        self.canvas.fit()

    def zoom(self, factor: float) -> None:
        view = self.canvas.view
        self.canvas.set_view(view.zoomed(factor, view.width / 2, view.height / 2))

    def zoom_to_epicentre(self) -> None:
        if origin := self.session.origin():
            radius = _ROOM_AROUND_ELLIPSE * (origin.ellipse.major_km if origin.ellipse else 10.0)
            ring = ellipse_outline(origin.latitude, origin.longitude, Ellipse(radius, radius, 0))
            view = self.canvas.view.fitted(unit_vector(*ring))
            self.canvas.set_view(view.centred_on(unit_vector(origin.latitude, origin.longitude)))

    def centre_on_pointer(self) -> None:
        self._centre_on(self.canvas.mapFromGlobal(QCursor.pos()))

    def set_projection(self, kind: str) -> None:
        self.projection.show_value(kind)
        self.canvas.set_projection(kind)

    def has_projection(self, kind: str) -> bool:
        return self.canvas.view.kind == kind

    def _resume(self, view: View, following: bool) -> None:
        self.projection.show_value(view.kind)
        size = self.canvas.view
        self.canvas.set_view(replace(view, width=size.width, height=size.height).bounded())
        if following:
            self.canvas.fit()

    def _layers(self) -> list[MapLayer]:
        session = self.session
        return [
            layer for layer in session.registry.all(MapLayer) if layer.belongs_in(session.workspace)
        ]

    def _take_tool(self) -> None:
        tool = self.session.registry.get(MapTool, self.session.map_tool)
        if tool is not self._tool:
            self._tool = tool
            self.canvas.set_tool(GuardedTool(self.session, tool) if tool else None)
            if tool and tool.hint:
                self.session.notify(tool.hint)
        for id, button in self.tool_buttons.items():
            button.setChecked(id == self.session.map_tool)

    def _centre_on(self, pixel: QPoint) -> None:
        vector = self.canvas.view.vector_at(*QPointF(pixel).toTuple())
        if self.canvas.rect().contains(pixel) and not np.isnan(vector).any():
            self.canvas.set_view(self.canvas.view.centred_on(vector))

    def _shapes(self, layer: MapLayer) -> list[Prepared]:
        with self.session.guard(layer):
            return [prepare(shape) for shape in self.session.call(layer, self.session)]
        return []

    def _list_layers(self) -> None:
        self.layers_menu.clear()
        for layer in self._layers():
            action = self.layers_menu.addAction(layer.title)
            action.setCheckable(True)
            action.setChecked(self.session.shows(layer))
            action.triggered.connect(partial(self._run, f"layer.{layer.id}"))

    def _run(self, command: str, *_: object) -> None:
        self.session.run_command(command)

    def _list_tools(self) -> None:
        while self._tool_slots:
            old = self._tool_slots.pop()
            old.hide()
            old.deleteLater()
        self.tool_buttons = {}
        tools = self.session.registry.all(MapTool)
        for tool in (tool for tool in tools if tool.belongs_in(self._workspace)):
            with self.session.guard(tool):
                tip = "\n".join(filter(None, (tool.title, tool.hint)))
                button = IconButton(tool.icon, tip, partial(self._run, f"tool.{tool.id}"))
                button.setCheckable(True)
                self.tool_buttons[tool.id] = button
                self._tool_slots.append(self._bar.addWidget(button))

    def _context_menu(self, pixel: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("Centre here", lambda: self._centre_on(pixel))
        menu.addAction("Fit the stations and origins", self.fit)
        menu.addAction("Zoom to the epicentre", self.zoom_to_epicentre)
        menu.popup(self.canvas.mapToGlobal(pixel))
