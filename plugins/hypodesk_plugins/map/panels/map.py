"""The map panel: the canvas, with the layers and tools that plugins contribute."""

from functools import partial

import numpy as np
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QAction, QCursor
from PySide6.QtWidgets import QMenu

from hypodesk.core import MapLayer, MapTool, Session, Topic, Update
from hypodesk.earth.geodesy import unit_vector
from hypodesk.methods.location import ellipse_outline
from hypodesk.model import Ellipse, Setting
from hypodesk.ui import PanelWidget
from hypodesk.ui.map_canvas import MapCanvas
from hypodesk.ui.map_canvas.drawing import Prepared, prepare
from hypodesk.ui.widgets import Choice, IconButton, tool_bar
from hypodesk_plugins.map import PROJECTION_TITLES
from hypodesk_plugins.map.panels.guarded_tool import GuardedTool

_ROOM_AROUND_ELLIPSE = 3.0


class MapPanel(PanelWidget):
    watches = None

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.canvas = MapCanvas()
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
        self._tool_slots: list[QAction] = []
        self._tool: MapTool | None = None
        self._drawn: dict[str, list[Prepared]] = {}
        self.body.addWidget(self._bar)
        self.body.addWidget(self.canvas, 1)

    def refresh(self, update: Update) -> None:
        session = self.session
        if update.touches(Topic.PLUGINS):
            self._drawn.clear()
            self._list_tools()
        if update.touches(Topic.THEME):
            self.canvas.redraw()
        layers = [layer for layer in session.registry.all(MapLayer) if session.shows(layer)]
        drawn = {}
        for layer in sorted(layers, key=lambda layer: layer.order):
            watched = (*layer.watches, *[Setting] * (layer.parameters is not None))
            fresh = layer.id in self._drawn and layer.watches and not update.touches(*watched)
            drawn[layer.id] = self._drawn[layer.id] if fresh else self._shapes(layer)
        self._drawn = drawn
        self.canvas.set_shapes([shape for shapes in drawn.values() for shape in shapes])
        if update.touches(Topic.EVENT):
            self.canvas.fit()
        elif self.canvas.following and not session.project.previewing:
            self.canvas.fit(only_if_needed=True)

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

    def choose_tool(self, tool: MapTool | None) -> None:
        """Choosing the tool in hand puts it down."""
        self._tool = None if tool is self._tool else tool
        self.canvas.set_tool(GuardedTool(self.session, self._tool) if self._tool else None)
        for id, button in self.tool_buttons.items():
            button.setChecked(self._tool is not None and id == self._tool.id)
        if self._tool and self._tool.hint:
            self.session.notify(self._tool.hint)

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
        for layer in self.session.registry.all(MapLayer):
            action = self.layers_menu.addAction(layer.title)
            action.setCheckable(True)
            action.setChecked(self.session.shows(layer))
            action.triggered.connect(partial(self._run, f"layer.{layer.id}"))

    def _run(self, command: str, *_: object) -> None:
        self.session.run_command(command)

    def _list_tools(self) -> None:
        self.choose_tool(None)
        while self._tool_slots:
            self._tool_slots.pop().deleteLater()
        self.tool_buttons = {}
        for tool in self.session.registry.all(MapTool):
            with self.session.guard(tool):
                button = IconButton(tool.icon, tool.title, partial(self.choose_tool, tool))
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
