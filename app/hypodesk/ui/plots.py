"""pyqtgraph plots in the window's theme. Import this late: pyqtgraph is slow to load."""

import html
from collections.abc import Sequence

import pyqtgraph as pg
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QFontMetrics, QGuiApplication, QPainter, QPaintEvent, QPen

from hypodesk.earth.geodesy import Floats
from hypodesk.ui.colour_maps import colour_map
from hypodesk.ui.theme import colour, line_width, scaled_font

_LONG_CURVE = 250


def pen(role: str, width: float = 1.0, opacity: float = 1.0, dashed: bool = False) -> QPen:
    """A pen for a plot's data, in the theme's colour and weight."""
    style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
    # pyqtgraph's pens are in pixels of the screen, which are small on a dense one.
    pixels = line_width(width) * QGuiApplication.primaryScreen().devicePixelRatio()
    made: QPen = pg.mkPen(colour(role, opacity), width=pixels, style=style)
    return made


def _plain_powers(exponents: Sequence[float], scale: float, spacing: float) -> list[str]:
    return [
        f"{10.0**exponent:.3g}" if exponent < 3 else f"{10.0**exponent:,.0f}"
        for exponent in exponents
    ]


class _Axis(pg.AxisItem):  # type: ignore[misc]
    """Its name stays within the plot, and shrinks where that is too small for it."""

    def resizeEvent(self, event: object = None) -> None:
        super().resizeEvent(event)
        if self.label is None or self.parentItem() is None:
            return
        whole, text = self.mapRectFromParent(self.parentItem().rect()), self.label.boundingRect()
        upright = self.orientation in ("left", "right")
        start, end = (whole.top(), whole.bottom()) if upright else (whole.left(), whole.right())
        self.label.setScale(min(max((end - start) / text.width(), 0.6), 1))
        half = self.label.scale() * text.width() / 2
        length = self.size().height() if upright else self.size().width()
        middle = min(max(length / 2, start + half), end - half)
        if upright:
            self.label.setY(round(middle + half))
        else:
            self.label.setX(round(middle - half))


class Plot(pg.PlotWidget):  # type: ignore[misc]
    """A plot that its panel scales, without pyqtgraph's menus and buttons.

    Its axes follow the theme; the colours of its data are the panel's to renew.
    """

    def __init__(self, bottom: str, left: str) -> None:
        super().__init__(
            enableMenu=False, axisItems={side: _Axis(side) for side in ("bottom", "left")}
        )
        self._names = {"bottom": bottom, "left": left}
        self.setMouseEnabled(False, False)
        self.hideButtons()
        self.setAntialiasing(True)
        self.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        self.setMinimumSize(120, 80)
        self.getPlotItem().setContentsMargins(5, 8, 8, 3)
        self.retheme()

    def name_axis(self, side: str, name: str) -> None:
        if name != self._names[side]:
            self._names[side] = name
            self.retheme()
            self.getAxis(side).resizeEvent()  # only this centres a label that has changed

    def retheme(self) -> None:
        self.setProperty("paper", colour("base"))
        self.setBackground(colour("base"))
        for side, name in self._names.items():
            self._dress(self.getAxis(side), name)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.StyleChange and self.property("paper") not in (
            None,
            colour("base"),
        ):
            self.retheme()

    def paintEvent(self, event: QPaintEvent) -> None:
        """Curves are smoothed. Qt is slow to stroke a long, wide one, but not its segments."""
        for item in self.getPlotItem().items:
            curve = item.curve if isinstance(item, pg.PlotDataItem) else item
            if isinstance(curve, pg.PlotCurveItem) and (ink := curve.opts["pen"]):
                plain = ink.style() == Qt.PenStyle.SolidLine and ink.color().alpha() == 255
                is_long = curve.xData is not None and len(curve.xData) > _LONG_CURVE
                mode = "on" if plain and is_long and ink.widthF() > 1 else "off"
                curve.opts.update(antialias=True, segmentedLineMode=mode)
        super().paintEvent(event)

    def _dress(self, axis: pg.AxisItem, name: str) -> None:
        # Switching the prefix off is not enough: a new label would still scale the ticks.
        axis.setSIPrefixEnableRanges(())
        axis.enableAutoSIPrefix(False)
        axis.logTickStrings = _plain_powers
        axis.setPen(pg.mkPen(colour("line"), width=self.devicePixelRatioF()))
        axis.setTextPen(colour("muted"))
        small = scaled_font(self.font(), 0.85)
        axis.setStyle(tickFont=small, maxTickLevel=1)
        if axis.orientation == "bottom":
            height = QFontMetrics(small).height()
            axis.setStyle(autoExpandTextSpace=False, tickTextHeight=height - 2 * bool(name))
        axis.setLabel(html.escape(name) or None, color=colour("muted").name())


class ImagePlot(Plot):
    """A grid of values with a labelled colour bar. Other items can be added over it."""

    def __init__(self, bottom: str, left: str, bar: str, colours: str = "viridis") -> None:
        self.image = pg.ImageItem(axisOrder="row-major")
        self.bar = pg.ColorBarItem(colorMap=colour_map(colours), interactive=False, width=9)
        self._bar_name = bar
        super().__init__(bottom, left)
        # A cursor that moves over it then costs a copy of pixels, and not their scaling.
        self.image.setCacheMode(self.image.CacheMode.DeviceCoordinateCache)
        self.addItem(self.image)
        self.bar.setImageItem(self.image, insert_in=self.getPlotItem())

    def set_image(
        self,
        values: Floats,
        x: tuple[float, float],
        y: tuple[float, float],
        limits: tuple[float, float],
        bar: str = "",
    ) -> None:
        """`values` is (y, x); `x` and `y` are the outer edges, which the view is fitted to."""
        self.image.setImage(values, autoLevels=False)
        self.image.setRect(x[0], y[0], x[1] - x[0], y[1] - y[0])
        self.bar.setLevels(limits if limits[1] > limits[0] else (limits[0], limits[0] + 1))
        self.setRange(xRange=x, yRange=y, padding=0)
        if bar and bar != self._bar_name:
            self._bar_name = bar
            self.retheme()

    def retheme(self) -> None:
        super().retheme()
        self.bar.getAxis("left").setWidth(0)
        self.bar.getAxis("right").setWidth(None)
        self._dress(self.bar.getAxis("right"), self._bar_name)
