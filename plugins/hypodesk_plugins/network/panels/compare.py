"""Two designs side by side, and their difference, on maps that move together."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout

from hypodesk.core import Caption, Points, Session, Shape, Topic, Update
from hypodesk.methods.network import SCORES
from hypodesk.model import Setting
from hypodesk.ui import PanelWidget
from hypodesk.ui.map_canvas import MapCanvas
from hypodesk.ui.map_canvas.preparing import prepare
from hypodesk.ui.map_canvas.view import View
from hypodesk.ui.widgets import note
from hypodesk_plugins.network import state, wording
from hypodesk_plugins.network.assessment import Assessment
from hypodesk_plugins.network.layers import station_shapes, zone_shapes
from hypodesk_plugins.network.panels.common import outcome_or_hint
from hypodesk_plugins.network.rasters import difference_raster, score_raster


class _LinkedMap(MapCanvas):
    """It tells when the user has moved it."""

    def __init__(self, moved: Callable[[View], object]) -> None:
        super().__init__()
        self._moved = moved

    def set_view(self, view: View, following: bool = False) -> None:
        super().set_view(view, following)
        if not following:
            self._moved(view)

    def take(self, view: View) -> None:
        own = replace(view, width=self.width(), height=self.height())
        super().set_view(own.bounded())


class ComparePanel(PanelWidget):
    watches = (Setting, Topic.DERIVED, Topic.WORKSPACE)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.maps = [_LinkedMap(self._follow) for _ in range(3)]
        self.titles = [note("", wrap=False) for _ in self.maps]
        self._pair = ("", "")
        grid = QGridLayout()
        grid.setSpacing(3)
        places = ((0, 0, 1), (0, 1, 1), (2, 0, 2))
        for canvas, title, (row, column, span) in zip(self.maps, self.titles, places, strict=True):
            canvas.hovered.connect(session.readout.emit)
            title.setAlignment(Qt.AlignmentFlag.AlignCenter)
            grid.addWidget(title, row, column, 1, span)
            grid.addWidget(canvas, row + 1, column, 1, span)
            grid.setRowStretch(row + 1, 1)
            grid.setColumnStretch(column, 1)
        self.body.addLayout(grid)

    def refresh(self, update: Update) -> None:
        if not (outcome := outcome_or_hint(self)):
            return
        if state.compared_id(self.session) == state.FAILURE and not outcome.other:
            self.show_hint("Select the station that is to fail, on the map or in Sites.")
            return
        if not (pair := outcome.before_and_after):
            text = (
                "Choose what to compare with in the Scores panel, or change a copy of this design."
            )
            self.show_hint(text, "Duplicate the design", "design.duplicate")
            return
        name, zone, (before, after) = state.shown_score(self.session), outcome.request.zone, pair
        rasters = [score_raster(outcome, each, name) for each in pair]
        rasters.append(difference_raster(outcome, name))
        both = [each.design for each in pair]
        places = (sum((getattr(d, axis) for d in both), ()) for axis in ("latitude", "longitude"))
        extent = Points(*places, size=0, in_fit=True)  # unseen, so that all three fit alike
        for canvas, raster, shown in zip(self.maps, rasters, (before, after, after), strict=True):
            shapes: Iterable[Shape | Caption] = [
                raster or Caption(wording.why_no_value(name, outcome.request.scenario)),
                *(zone_shapes(zone) if zone else ()),
                extent,
                *station_shapes(shown.design, before.design),
            ]
            canvas.set_shapes([prepare(shape) for shape in shapes])
            if update.touches(Topic.THEME):
                canvas.redraw()
            if canvas.following or self._pair != (before.design.id, after.design.id):
                canvas.fit()
        self._pair = before.design.id, after.design.id
        better = "red" if SCORES[name].more_is_better else "blue"
        texts = _title(before, name), _title(after, name), f"Right less left: {better} is better"
        for title, text in zip(self.titles, texts, strict=True):
            title.setText(text)

    def _follow(self, view: View) -> None:
        for canvas in self.maps:
            canvas.take(view)


def _title(assessment: Assessment, name: str) -> str:
    worst = wording.score_value(name, assessment.figures[name].worst)
    return f"{assessment.design.name}: worst {worst} {SCORES[name].unit}"
