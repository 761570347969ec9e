"""The stations of the design in view, to change one or many at a time."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QMenu

from hypodesk.core import Session, Topic, Update
from hypodesk.earth.geodesy import Floats
from hypodesk.errors import HypodeskError
from hypodesk.io.tables.cells import parse_number
from hypodesk.methods.network import SCORES, DesignError
from hypodesk.model import Setting
from hypodesk.ui import PanelWidget, RowTable, TableColumn
from hypodesk.ui.widgets import label
from hypodesk_plugins.network import edits, state, wording
from hypodesk_plugins.network.panels.common import ask_for_a_design
from hypodesk_plugins.network.records import NOISE_RANGE_NM, WEIGHT_RANGE, Design, arrays_of
from hypodesk_plugins.network.scoring import outcome_of

_RANGES = {
    "noise_nm": NOISE_RANGE_NM,
    "weight": WEIGHT_RANGE,
    "latitude": (-90.0, 90.0),
    "longitude": (-180.0, 180.0),
}


class StationsPanel(PanelWidget):
    """A row of the table is a station's label."""

    watches = (Design, Setting, Topic.SELECTION, Topic.DERIVED)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._design = Design(name="")
        self._rows: dict[str, int] = {}
        self._losses: tuple[Floats, Floats] | None = None

        def cell(name: str) -> Callable[[str], object]:
            return lambda key: getattr(self._design, name)[self._rows[key]]

        def number(title: str, name: str, form: str, sample: str, tip: str) -> TableColumn[str]:
            edit = partial(self._typed, title, name)
            return TableColumn(title, cell(name), form.format, sample, True, tip, edit)

        def switch(
            title: str, name: str, tip: str, toggle: Callable[..., None]
        ) -> TableColumn[str]:
            return TableColumn(
                title, cell(name), tip=tip, edit=lambda key, _: toggle(session, self._with(key))
            )

        self.table: RowTable[str] = RowTable(
            [
                switch("On", "enabled", "Whether it takes part", edits.toggle_on),
                TableColumn("Station", str, sample="CN.YKB0"),
                switch("Lock", "locked", "A locked station stays in place", edits.toggle_lock),
                number("Noise (nm)", "noise_nm", "{:g}", "0", "Ground noise, from peak to peak"),
                number("Weight", "weight", "{:g}", "0", "It divides the variance of the times"),
                TableColumn(
                    "Loss",
                    self._loss,
                    _loss_text,
                    "+0.0000",
                    True,
                    "If it fails: how much worse the mean of the mapped score gets, or the share "
                    "of the target that is left without one",
                ),
                number("Lat (°)", "latitude", "{:.4f}", "-00.0000", ""),
                number("Lon (°)", "longitude", "{:.4f}", "-000.0000", ""),
            ],
            key=str,
            tint=lambda key: "text" if self._design.enabled[self._rows[key]] else "muted",
        )
        self.table.chosen.connect(lambda key: session.select(station=key))
        self.table.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.table.customContextMenuRequested.connect(self._context_menu)
        self.table.setEditTriggers(
            RowTable.EditTrigger.DoubleClicked | RowTable.EditTrigger.AnyKeyPressed
        )
        self.note = label(role="muted", wrap=True)
        self.note.setContentsMargins(6, 2, 6, 3)
        self.body.addWidget(self.table, 1)
        self.body.addWidget(self.note)

    def refresh(self, update: Update) -> None:
        session, design = self.session, state.current(self.session) or Design(name="")
        same = design.labels == self._design.labels
        if same and session.project.previewing and self._losses is None:
            # The map needs the time, so only the row in hand follows the mouse.
            self._design, viewport = design, self.table.viewport()
            row = self.table.visualRect(self.table.currentIndex())
            viewport.update(0, row.top(), viewport.width(), row.height())
            return
        if not same:
            self.table.set_rows([])
            self._rows = {key: row for row, key in enumerate(design.labels)}
        self._design, self._losses = design, None
        name, outcome = state.shown_score(session), outcome_of(session)
        if outcome and outcome.own.design == design and (losses := outcome.own.losses.get(name)):
            spread = np.full((2, len(design.labels)), np.nan)
            spread[:, arrays_of(design).rows] = losses.uncovered, losses.mean
            self._losses = spread[0], spread[1]
        self.table.set_rows(design.labels)
        self.table.set_current(session.selection.station)
        self.note.setText(f"Loss: {SCORES[name].heading}. A typed value goes to all selected rows.")
        if design.name:
            self.show_hint("" if design.labels else "Double-click the map to add a station.")
        else:
            ask_for_a_design(self)

    def lock_selected(self) -> None:
        if rows := self._selected():
            edits.toggle_lock(self.session, rows)

    def switch_selected(self) -> None:
        if rows := self._selected():
            edits.toggle_on(self.session, rows)

    def delete_selected(self) -> None:
        if rows := self._selected():
            edits.delete_stations(self.session, rows)

    def _selected(self) -> list[int]:
        """By ranges, since Qt takes seconds to list tens of thousands of selected rows."""
        selection, keys = self.table.selectionModel().selection(), self.table.rows
        spans = map(selection.at, range(selection.size()))
        chosen = (key for span in spans for key in keys[span.top() : span.bottom() + 1])
        return sorted({self._rows[key] for key in chosen})

    def _with(self, key: str) -> Sequence[int]:
        """The rows that a change to one goes to."""
        selected = self._selected()
        return selected if self._rows[key] in selected else [self._rows[key]]

    def _loss(self, key: str) -> tuple[float, float] | None:
        if self._losses is None or not self._design.enabled[row := self._rows[key]]:
            return None
        return float(self._losses[0][row]), float(self._losses[1][row])

    def _typed(self, title: str, name: str, key: str, text: str) -> None:
        low, high = _RANGES[name]
        try:
            try:
                value = parse_number(text.replace(",", "."), False)
            except ValueError:
                value = np.nan
            if not low <= value <= high:
                raise DesignError(f"{title} must be from {low:g} to {high:,.0f}, not {text!r}.")
            is_place = name in ("latitude", "longitude")
            if is_place and self._design.locked[self._rows[key]]:
                raise DesignError(f"Unlock {key} first.")
            rows = [self._rows[key]] if is_place else self._with(key)
            edits.set_values(self.session, rows, **{name: value})
        except HypodeskError as error:
            self.session.notify(str(error), "warning")

    def _context_menu(self, at: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        ids = (f"design.rows.{id}" for id in ("lock", "switch", "delete"))
        menu.addActions(self.command_actions(ids))
        menu.popup(self.table.viewport().mapToGlobal(at))


def _loss_text(loss: tuple[float, float]) -> str:
    uncovered, mean = loss
    return wording.share(uncovered) if uncovered else wording.number(round(mean, 4), signed=True)
