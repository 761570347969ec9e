"""Presentation mode, in the panels that draw data."""

import pyqtgraph as pg
import pytest
from PySide6.QtCore import QPointF

from hypodesk.ui import colour
from hypodesk.ui.theme import present
from support.desk import pixels


@pytest.fixture(autouse=True)
def usual_type_afterwards():
    yield
    present(False)


@pytest.mark.parametrize(
    ("example", "panel"),
    [
        ("local", "checks"),
        ("teleseism", "array-ladder"),
        ("rayleigh", "surface-synthetic"),
        ("array-design", "design-array"),
    ],
)
def test_lines_thicken_and_every_panel_is_made_again_within_the_screen(start, example, panel):
    desk = start(example=example, size=(1366, 768))

    def widths():
        plots = desk.panel(panel).findChildren(pg.PlotWidget)
        items = [item for plot in plots for item in plot.getPlotItem().listDataItems()]
        pens = [item.opts["pen"] for item in items if not isinstance(item, pg.ScatterPlotItem)]
        return [pg.mkPen(pen).widthF() for pen in pens]

    for id in [id for id, dock in desk.window.docks.docks.items() if not dock.isHidden()]:
        desk.panel(id)
    usual, hints = widths(), {}
    for id, dock in desk.window.docks.docks.items():
        if dock.panel:
            hints[id] = desk.panel(id).hint
    desk.key("F11")
    assert {id: desk.panel(id).hint for id in hints} == hints
    assert usual
    assert widths() == [2 * width for width in usual]
    assert desk.window.size().toTuple() == (1366, 768)
    assert desk.messages == []


@pytest.mark.parametrize("example", ["kara-sea", "burmin"])
def test_docks_get_their_sizes_back(start, example):
    desk = start(example=example, size=(1366, 768))
    docks = [d for d in desk.window.docks.docks.values() if not d.visibleRegion().isEmpty()]
    usual = [dock.size() for dock in docks]
    desk.key("F11")
    assert [dock.width() for dock in docks] != [size.width() for size in usual]
    desk.key("F11")
    assert [dock.size() for dock in docks] == usual


def test_the_map_keeps_its_view_and_its_symbols_grow(desk):
    def station_pixels():
        shown = pixels(desk.panel("map").canvas)
        return (shown == colour("station").getRgb()[:3]).all(axis=2).sum()

    before = station_pixels()
    desk.key("F11")
    assert station_pixels() > 1.7 * before
    panel = desk.panel("map")
    desk.choose(panel.projection, "Globe")
    desk.wheel(panel.canvas, QPointF(150, 100), 4)
    view = panel.canvas.view
    desk.key("F11")
    panel = desk.panel("map")
    again = panel.canvas.view
    assert (again.kind, again.longitude, again.scale) == ("globe", view.longitude, view.scale)
    assert panel.projection.currentText() == "Globe"
