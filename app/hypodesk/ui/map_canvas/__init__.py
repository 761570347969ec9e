"""An offline map that draws the shapes of layers and hands the mouse to a tool."""

from hypodesk.ui.map_canvas.canvas import MapCanvas

__all__ = ["MapCanvas"]
