"""The list of regions, with what can be done to them."""

from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QMenu

from hypodesk.core import Session, Topic, Update
from hypodesk.errors import HypodeskError, NotYetError
from hypodesk.model import Setting
from hypodesk.model.regions import Region, RegionMap
from hypodesk.ui import ParameterForm
from hypodesk.ui.tables import RowTable, TableColumn
from hypodesk.ui.widgets import IconButton, tool_bar
from hypodesk_plugins.mixedpath import edits, state
from hypodesk_plugins.mixedpath.panels.base import WavesPanel


@dataclass(frozen=True)
class RegionRow:
    index: int
    region: Region
    share: float
    path_km: float | None


class RegionsPanel(WavesPanel):
    watches = (RegionMap, Setting, Topic.DERIVED, Topic.WORKSPACE)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        columns: list[TableColumn[RegionRow]] = [
            TableColumn(
                "Region",
                lambda row: row.region.name,
                sample="Other ocean 22",
                tip="Double-click a name to change it",
                edit=self._renamed,
            ),
            TableColumn(
                "Globe",
                lambda row: row.share,
                "{:.1%}".format,
                "00.0%",
                True,
                "Its share of the area",
            ),
            TableColumn("Path (km)", lambda row: row.path_km, "{:,.0f}".format, numeric=True),
        ]
        self.table = RowTable(
            columns, lambda row: row.region.name, lambda row: state.region_colour(row.region)
        )
        self.table.chosen.connect(lambda row: state.choose_region(session, row.region.name))
        self.table.setMinimumHeight(60)
        self.buttons = {
            id: IconButton(icon, tip, partial(session.run_command, id))
            for id, icon, tip in (
                ("surface.add", "mdi6.plus", "Add a region"),
                ("tool.surface-split", "mdi6.content-cut", "Split the region, on the map"),
                ("surface.merge", "mdi6.set-merge", "Merge the region into another"),
                ("surface.contour", "mdi6.earth", "Use the three regions of the 2 km contour"),
                ("surface.cells", "mdi6.grid", "Use the three regions on 5° cells"),
                ("surface.import_regions", "mdi6.import", "Import regions (GeoJSON)"),
                ("surface.export_regions", "mdi6.export", "Export the regions (GeoJSON)"),
            )
        }
        self.brush = ParameterForm(state.Brush)
        self.brush.setContentsMargins(9, 4, 9, 4)
        self.brush.edited.connect(lambda brush: session.project.derive([state.as_setting(brush)]))
        self.body.addWidget(tool_bar(*self.buttons.values()))
        self.body.addWidget(self.table, 1)
        self.body.addWidget(self.brush)

    def refresh(self, update: Update) -> None:
        session, regions = self.session, state.region_map(self.session.project)
        result, lengths = self.live.chosen.value if self.live else None, {}
        if result and result.path:
            lengths = dict(zip(result.model.regions.names, result.path.lengths_km, strict=True))
        shares = regions.partition.area_shares
        self.table.set_rows(
            [
                RegionRow(index, region, float(shares[index]), lengths.get(region.name))
                for index, region in enumerate(regions.regions)
            ]
        )
        self.table.set_current(regions.names[state.chosen_region(session)])
        self.brush.setVisible(session.map_tool == "surface-paint")
        if update.touches(Setting):
            self.brush.set_value(state.stored(session, state.Brush))

    def rename(self) -> None:
        self.table.setFocus()
        self.table.edit(self.table.currentIndex().siblingAtColumn(0))

    def merge(self) -> None:
        session = self.session
        names, chosen = state.region_map(session.project).names, state.chosen_region(session)
        if len(names) < 2:
            raise NotYetError("There is only one region, and it covers the globe.")
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for index, name in enumerate(names):
            if index != chosen:
                title = f"Merge {names[chosen]} into {name}".replace("&", "&&")
                menu.addAction(title, partial(edits.merge_regions, session, chosen, index))
        button = self.buttons["surface.merge"]
        menu.popup(button.mapToGlobal(QPoint(0, button.height())))

    def _renamed(self, row: RegionRow, name: str) -> None:
        try:
            edits.rename_region(self.session, row.index, name)
        except HypodeskError as error:
            self.session.report(error)
