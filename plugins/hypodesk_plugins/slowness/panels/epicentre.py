"""The epicentre that the array alone gives, and every distance that the cursor's slowness fits."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from hypodesk.core import Session, Update
from hypodesk.earth import separation
from hypodesk.methods.array import (
    ArrayError,
    ArrayLocation,
    DistanceFit,
    distance_polynomial,
    herrin_distance_deg,
)
from hypodesk.model.time import format_moment
from hypodesk.ui import ParameterForm, RowTable, TableColumn
from hypodesk.ui.theme import scaled_font
from hypodesk.ui.widgets import note, say, scrolling
from hypodesk_plugins.slowness import wording
from hypodesk_plugins.slowness.options import as_setting, saved, view
from hypodesk_plugins.slowness.panels.base import ArrayPanel
from hypodesk_plugins.slowness.records import DepthChoice
from hypodesk_plugins.slowness.service import ArrayService


class EpicentrePanel(ArrayPanel):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.position, self.facts, self.warnings = note(""), note(""), note("warning")
        self.position.setFont(scaled_font(self.font(), 1.15, bold=True))
        self.form = ParameterForm(DepthChoice)
        self.form.edited.connect(self._store)
        self.keep = QPushButton("Keep this epicentre")
        self.keep.clicked.connect(lambda: session.run_command("array.keep"))
        controls = QHBoxLayout()
        controls.setContentsMargins(7, 2, 7, 4)
        controls.setSpacing(8)
        controls.addWidget(self.form, 1)
        controls.addWidget(self.keep, alignment=Qt.AlignmentFlag.AlignTop)
        content = QWidget()
        column = QVBoxLayout(content)
        column.setContentsMargins(0, 2, 0, 0)
        column.setSpacing(0)
        for widget in (self.position, self.facts, self.warnings):
            column.addWidget(widget)
        column.addLayout(controls)
        column.addStretch()
        self.table = RowTable[DistanceFit](
            (
                TableColumn("Cursor as", lambda fit: fit.phase, sample="PKPab"),
                TableColumn(
                    "Distance", lambda fit: fit.distance_deg, "{:.1f}°".format, "000.0°", True
                ),
                TableColumn(
                    "By",
                    lambda fit: fit.note or session.models.current.name,
                    sample="leaves the source upwards",
                ),
            ),
            key=lambda fit: f"{fit.phase} {fit.note}",
        )
        self.table.when_empty = "No phase has the cursor's slowness."
        row = QHBoxLayout()
        row.addWidget(scrolling(content), 8)
        row.addWidget(self.table, 7)
        self.body.addLayout(row, 1)

    def draw(self, service: ArrayService, update: Update) -> None:
        if not self.has_window(service):
            return
        found = service.locating.location.value
        self.form.set_value(saved(self.session, DepthChoice, self.session.selection.event_id))
        self.keep.setEnabled(found is not None)
        self.position.setText(
            wording.position(found.latitude, found.longitude) if found else "No epicentre"
        )
        say(self.facts, *(self._facts(service, found) if found else ()))
        problem = service.locating.location.problem or self.session.models.problem
        say(self.warnings, *(found.warnings if found else [problem or service.measuring.problem]))
        fits = service.locating.fits.value or []
        of_p = sum(fit.phase == "P" for fit in fits)
        self.table.set_rows([*fits[:of_p], *self._by_herrin(service), *fits[of_p:]])

    def _facts(self, service: ArrayService, found: ArrayLocation) -> list[str]:
        region, depths = found.regions[0], found.depth_range_km
        spread = f", {depths[0]:.0f}–{depths[1]:.0f} km" if depths else ""
        lines = [
            f"{found.distance_deg:.1f}° away ({region.near_deg:.1f}–{region.far_deg:.1f}° at 90%), "
            f"towards {wording.direction(found.backazimuth_deg)}",
            f"Depth {found.depth_km:.0f} km ({service.locating.depth.source}{spread})",
            f"Origin {format_moment(found.time_ns, 1)}",
            f"From {', '.join(found.phases)}"
            + ", with the cursor as it stands" * service.locating.uses_cursor,
        ]
        if known := service.feed.reference:
            miss = separation(known.latitude, known.longitude, found.latitude, found.longitude)
            lines.append(f"{miss.distance_deg:.1f}° from the epicentre of {known.label}")
        return lines

    def _by_herrin(self, service: ArrayService) -> list[DistanceFit]:
        shown, velocity = view(self.session), service.corrected and service.corrected.velocity_km_s
        if not velocity:
            return []
        try:
            by_polynomial = distance_polynomial(shown.order, shown.inverse).distance_deg(velocity)
        except ArrayError:
            return []
        return [
            DistanceFit("P", herrin_distance_deg(velocity), "Herrin, at 0 km"),
            DistanceFit("P", by_polynomial, f"polynomial {shown.order}"),
        ]

    def _store(self, choice: DepthChoice) -> None:
        self.session.edit(
            "Change the array's depth", as_setting(choice, self.session.selection.event_id)
        )
