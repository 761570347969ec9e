"""The Wadati diagram, and the picks that look wrong."""

from typing import Any

import pyqtgraph as pg
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout

from hypodesk.core import Session, Topic, Update
from hypodesk.methods.picking.checks import Slip, find_slips, wadati
from hypodesk.model import NS, Origin, Pick
from hypodesk.model.time import format_clock
from hypodesk.ui import PanelWidget, RowTable, TableColumn, colour
from hypodesk.ui.plots import Plot, pen
from hypodesk.ui.widgets import label, plain_tip, symbol_size


class ChecksPanel(PanelWidget):
    watches = (Pick, Origin, Topic.SELECTION)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.plot = Plot("P (s after the first pick)", "S − P (s)")
        self._line = self.plot.plot()
        self.points = pg.ScatterPlotItem(
            hoverable=True, tip=lambda x, y, data: plain_tip(data.station_label)
        )
        self.points.sigClicked.connect(self._clicked)
        self.plot.addItem(self.points)
        self.summary = label(role="muted", wrap=True)
        self.summary.setMargin(5)
        self.table: RowTable[Slip] = RowTable(
            [
                TableColumn(
                    "Pick", lambda s: f"{s.pick.station} {s.pick.phase}", sample="WWWW PKP"
                ),
                TableColumn("Looks wrong", lambda slip: slip.text),
            ],
            key=lambda slip: slip.pick.id,
            tint=lambda _: "warning",
        )
        self.table.chosen.connect(lambda slip: session.select(pick_id=slip.pick.id))
        right, row = QVBoxLayout(), QHBoxLayout()
        right.addWidget(self.summary)
        right.addWidget(self.table, 1)
        row.addWidget(self.plot, 1)
        row.addLayout(right, 1)
        self.body.addLayout(row)

    def refresh(self, update: Update) -> None:
        picks, chosen = self.session.picks(), self.session.selection.pick_id
        self.show_hint("" if picks else "Picks are checked here as you make them.")
        slips, diagram = find_slips(picks, self.session.origin()), wadati(picks)
        self.table.set_rows(slips)
        self.table.set_current(chosen)
        wrong = {slip.pick.station for slip in slips}
        brushes = {False: pg.mkBrush(colour("s")), True: pg.mkBrush(colour("p"))}
        self.points.setData(
            x=[point.p_s for point in diagram.points],
            y=[point.lag_s for point in diagram.points],
            data=[point.s_pick for point in diagram.points],
            size=[symbol_size(13 if point.s_pick.id == chosen else 8) for point in diagram.points],
            brush=[brushes[point.s_pick.station in wrong] for point in diagram.points],
            pen=None,
        )
        text = "The Wadati line needs P and S at three stations."
        self._line.setData([], [])
        if diagram.vp_vs and diagram.origin_s is not None:
            last = max(point.p_s for point in diagram.points)
            ends = [diagram.origin_s, last], [0, (diagram.vp_vs - 1) * (last - diagram.origin_s)]
            self._line.setData(*ends, pen=pen("muted"))
            moment = format_clock(diagram.reference_ns + round(diagram.origin_s * NS), 2)
            text = f"Vp/Vs {diagram.vp_vs:.2f}, origin time {moment}."
        self.summary.setText(text + " No pick looks wrong." * (not slips))

    def _clicked(self, scatter: object, points: Any, event: object) -> None:
        if len(points):
            self.session.select(pick_id=points[0].data().id)
