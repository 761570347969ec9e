"""The window, and what panels are built from."""

from hypodesk.ui.forms import ParameterForm
from hypodesk.ui.panel import PanelWidget
from hypodesk.ui.tables import RowTable, TableColumn
from hypodesk.ui.theme import colour, icon

__all__ = ["PanelWidget", "ParameterForm", "RowTable", "TableColumn", "colour", "icon"]
