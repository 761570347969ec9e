"""How firm the origin is: by depth, without each station, and under other crusts."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QHBoxLayout

from hypodesk.core import Session, Topic, Update
from hypodesk.methods.location import studies as science
from hypodesk.methods.location.studies import LeftOut, offsets_km
from hypodesk.model import Origin, Setting
from hypodesk.ui import PanelWidget, RowTable, TableColumn, colour
from hypodesk.ui.plots import Plot, pen
from hypodesk.ui.widgets import note, plain_tip, symbol_size
from hypodesk_plugins.location import geometry, records, wording
from hypodesk_plugins.location.case import chosen_locator
from hypodesk_plugins.location.studies import ModelRun, result, studies

_FLAT = 1.05


class _StudyPanel(PanelWidget):
    """Its study is worked out only while it is in view."""

    watches = (Origin, Setting, Topic.DERIVED, Topic.SELECTION)
    study: ClassVar[str]

    def __init__(self, session: Session, plot: Plot) -> None:
        super().__init__(session)
        self.plot, self.summary = plot, note()
        self.row = QHBoxLayout()
        self.row.addWidget(plot, 1)
        self.body.addLayout(self.row, 1)
        self.body.addWidget(self.summary)

    def refresh(self, update: Update) -> None:
        origin, made = geometry.epicentre(self.session), result(self.session, self.study)
        if not (origin and self.session.picks()):
            self.show_hint("This appears once the event is located.")
        elif made:
            self.show_hint("")
            self._draw(made, origin)
        else:
            self._wait()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._ask(self._in_front)

    def set_in_front(self, in_front: bool) -> None:
        super().set_in_front(in_front)
        self._ask(in_front and self.isVisible())

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self._ask(False)

    def _ask(self, shown: bool) -> None:
        if service := studies(self.session):
            service.show(self.study, shown)

    def _wait(self) -> None:
        self.show_hint("Waiting for the origin of the picks as they stand…")

    def _draw(self, made: Any, origin: Origin) -> None:
        raise NotImplementedError


class DepthPanel(_StudyPanel):
    study = "depth"

    def __init__(self, session: Session) -> None:
        super().__init__(session, Plot("Depth (km)", "Weighted rms (s)"))
        self.curve, self._mark = self.plot.plot(), self.plot.addLine(x=0)
        self.plot.scene().sigMouseClicked.connect(self._clicked)

    def _draw(self, made: Any, origin: Origin) -> None:
        self.curve.setData(made.depth_km, made.rms_s, pen=pen("accent", 2))
        self._mark.setPen(pen("origin"))
        self._mark.setValue(origin.depth_km or 0)
        self.plot.setRange(
            xRange=(0, made.depth_km[-1]), yRange=(0, 1.05 * made.rms_s.max() + 0.001)
        )
        flat = made.rms_s.max() < _FLAT * made.rms_s.min()
        least = f"Least at {made.depth_km[made.rms_s.argmin()]:.0f} km."
        self.summary.setText(
            f"{'All depths fit alike.' if flat else least} A click fixes the depth."
        )

    def _clicked(self, event: Any) -> None:
        session, box, event_id = (
            self.session,
            self.plot.getViewBox(),
            self.session.selection.event_id,
        )
        locator = chosen_locator(session)
        given = locator and session.parameters(locator, event_id)
        if (
            locator
            and given
            and hasattr(given, "depth_km")
            and box.sceneBoundingRect().contains(event.scenePos())
        ):
            depth = float(np.clip(round(box.mapSceneToView(event.scenePos()).x(), 1), 0, 700))
            session.edit(
                "Fix the depth",
                session.parameters_setting(locator, replace(given, depth_km=depth), event_id),
            )


class _OffsetsPanel(_StudyPanel):
    """A table beside epicentres that are plotted around the live one."""

    def __init__(self, session: Session, table: RowTable[Any]) -> None:
        super().__init__(session, Plot("East (km)", "North (km)"))
        self.table = table
        self.row.insertWidget(0, table, 1)
        self.plot.setAspectLocked()
        self._axes = self.plot.addLine(x=0), self.plot.addLine(y=0)
        self.scatter = pg.ScatterPlotItem(hoverable=True, tip=lambda x, y, data: plain_tip(data))
        self.plot.addItem(self.scatter)

    def _plot(self, centre: Origin, points: Sequence[tuple[Origin, str, str, str]]) -> None:
        """Each point is an origin, its name, its colour and its symbol."""
        for axis in self._axes:
            axis.setPen(pen("line"))
        offsets = offsets_km(centre, [point[0] for point in points])
        brushes = {role: pg.mkBrush(colour(role, 0.85)) for _, _, role, _ in points}
        self.scatter.setData(
            pos=offsets,
            data=[point[1] for point in points],
            brush=[brushes[point[2]] for point in points],
            symbol=[point[3] for point in points],
            pen=None,
            size=symbol_size(8),
        )
        low, high = offsets.min(axis=0, initial=-0.01), offsets.max(axis=0, initial=0.01)
        self.plot.setRange(xRange=(low[0], high[0]), yRange=(low[1], high[1]), padding=0.12)

    def _shift(self, origin: Origin | None) -> float | None:
        centre = self._centre()
        return float(np.hypot(*offsets_km(centre, [origin])[0])) if centre and origin else None

    def _centre(self) -> Origin | None:
        return geometry.epicentre(self.session)


class JackknifePanel(_OffsetsPanel):
    study = "jackknife"

    def __init__(self, session: Session) -> None:
        columns: list[TableColumn[LeftOut]] = [
            TableColumn("Without", lambda row: row.station, sample="XX.WWW"),
            TableColumn(
                "Shift (km)",
                lambda row: self._shift(row.origin),
                wording.kilometres,
                numeric=True,
                tip="Empty where there is no origin without the station",
            ),
            TableColumn(
                "RMS (s)",
                lambda row: row.origin and row.origin.rms_s,
                "{:.2f}".format,
                numeric=True,
            ),
        ]
        super().__init__(session, RowTable(columns, key=lambda row: row.station))
        self.table.chosen.connect(lambda row: session.select(station=row.station))

    def _draw(self, made: Any, origin: Origin) -> None:
        session, chosen = self.session, self.session.selection.station
        self.table.set_rows(
            sorted(made, key=lambda row: -(self._shift(row.origin) or 0) if row.origin else -np.inf)
        )
        self.table.set_current(chosen)
        found = [row for row in made if row.origin]
        self._plot(
            origin,
            [
                (
                    r.origin,
                    f"Without {r.station}",
                    "origin" if r.station == chosen else "accent",
                    "o",
                )
                for r in found
            ],
        )
        total = len(science.jackknife_stations(session.picks(), session.stations()))
        if len(made) < total:
            text = f"The first {len(made)} of {total} stations are left out in turn."
        elif len(found) < total:
            text = f"{total - len(found)} of the {total} stations cannot be done without."
        else:
            error = science.jackknife_error_km([row.origin for row in found])
            text = (
                f"Jackknife standard error {wording.kilometres(error)} km, from {total} stations."
            )
        self.summary.setText(text)


class SensitivityPanel(_OffsetsPanel):
    study = "sensitivity"

    def __init__(self, session: Session) -> None:
        tip = "From the reference origin, or else from the live one"
        columns: list[TableColumn[ModelRun]] = [
            TableColumn("Model", lambda run: run.model.name, sample="slow mantle"),
            TableColumn(
                "Geiger (km)",
                lambda run: self._shift(run.geiger),
                wording.kilometres,
                numeric=True,
                tip=tip,
            ),
            TableColumn(
                "J0 (km)",
                lambda run: self._shift(run.j0),
                wording.kilometres,
                numeric=True,
                tip=tip,
            ),
        ]
        super().__init__(session, RowTable(columns, key=lambda run: run.model.name))

    def _centre(self) -> Origin | None:
        return records.reference_origin(self.session) or super()._centre()

    def _wait(self) -> None:
        if records.wants_sensitivity(self.session):
            super()._wait()
        else:
            hint = (
                "How far do Geiger and J0 move when the crust is not what the model says? "
                "The first run takes half a minute to make the travel times."
            )
            self.show_hint(hint, "Try other crusts", "locate.sensitivity")

    def _draw(self, made: Any, origin: Origin) -> None:
        self.table.set_rows(made)
        points, spreads = [], []
        for method, role, symbol, sign in (("geiger", "p", "o", "●"), ("j0", "s", "s", "■")):
            runs = [run for run in made if getattr(run, method)]
            origins, name = [getattr(run, method) for run in runs], method.capitalize()
            points += [
                (o, f"{name}, {run.model.name}", role, symbol)
                for o, run in zip(origins, runs, strict=True)
            ]
            spread = (
                f"{wording.kilometres(science.spread_km(origins))} km" if origins else "no origin"
            )
            spreads.append(f"{sign} {name} {spread}")
        self._plot(self._centre() or origin, points)
        self.summary.setText(f"Rms spread over {len(made)} models:  " + "   ".join(spreads))
