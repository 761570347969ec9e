"""pyqtgraph plots in the window's theme. Import this late: pyqtgraph is slow to load."""

import pyqtgraph as pg
import PySide6  # noqa: F401 (pyqtgraph takes whichever Qt is loaded first)

from hypodesk.ui.theme import colour, scaled_font


class Plot(pg.PlotWidget):  # type: ignore[misc]
    """A plot that its panel scales, without pyqtgraph's menus and buttons."""

    def __init__(self, bottom: str, left: str) -> None:
        super().__init__(enableMenu=False)
        self._names = {"bottom": bottom, "left": left}
        self.setMouseEnabled(False, False)
        self.hideButtons()
        self.setAntialiasing(True)
        self.setMinimumSize(120, 80)
        self.getPlotItem().setContentsMargins(2, 8, 8, 0)
        self.retheme()

    def name_axis(self, side: str, name: str) -> None:
        if name != self._names[side]:
            self._names[side] = name
            self.retheme()

    def retheme(self) -> None:
        self.setBackground(colour("base"))
        for side, name in self._names.items():
            axis = self.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setPen(colour("line"))
            axis.setTextPen(colour("muted"))
            axis.setStyle(tickFont=scaled_font(self.font(), 0.85), maxTickLevel=1)
            axis.setLabel(name or None, color=colour("muted").name())
