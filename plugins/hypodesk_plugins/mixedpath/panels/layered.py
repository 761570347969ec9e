"""A region's curve from a layered velocity model."""

from PySide6.QtWidgets import QPushButton, QVBoxLayout, QWidget

from hypodesk.core import Session, Update
from hypodesk.core.velocity_models import find_model
from hypodesk.earth.dispersion import Dispersion
from hypodesk.methods.surface import LayeredSettings, layered, layered_curve, model_nodes
from hypodesk.model import SavedModel, Setting
from hypodesk.model.regions import RegionMap, named_curve
from hypodesk.ui import PanelWidget, ParameterForm
from hypodesk.ui.widgets import Choice, label, scrolling
from hypodesk_plugins.mixedpath import state


class LayeredPanel(PanelWidget):
    watches = (SavedModel, Setting, RegionMap)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        tip = "Open a table of depth, Vp and Vs to add a model"
        self.model = Choice(tip, {}, lambda name: session.remember(state.VIEW, layers=name))
        self.form = ParameterForm(LayeredSettings)
        self.form.rows.insertRow(0, label("Model"), self.model)
        self.form.edited.connect(lambda given: session.project.derive([state.as_setting(given)]))
        self.compute = QPushButton()
        self.compute.clicked.connect(self._compute)
        content = QWidget()
        column = QVBoxLayout(content)
        column.setContentsMargins(9, 6, 9, 6)
        column.addWidget(self.form)
        column.addWidget(self.compute)
        column.addStretch()
        self.body.addWidget(scrolling(content))

    def refresh(self, update: Update) -> None:
        session, names = self.session, self.session.models.names
        self.show_hint("" if layered.has_disba() else layered.HOW_TO_INSTALL)
        self.model.offer({name: name for name in names})
        name = session.setting(state.VIEW).get("layers")
        self.model.show_value(name if name in names else session.models.current.name)
        self.form.set_value(state.stored(session, LayeredSettings))
        self.compute.setText(f"Compute the curve of {self._region()}".replace("&", "&&"))

    def _region(self) -> str:
        return state.region_map(self.session.project).names[state.chosen_region(self.session)]

    def _compute(self) -> None:
        session, region = self.session, self._region()
        settings = state.stored(session, LayeredSettings)
        if not (model := find_model(session.project, self.model.currentData())):
            return

        def take(curve: Dispersion) -> None:
            source = model.name + f" under {settings.water_km:g} km of water" * bool(
                settings.water_km
            )
            session.edit(f"Compute the curve of {region}", named_curve(region, curve, source))
            session.notify(f"{region} now has the curve of {source}.")

        session.jobs.submit(
            f"layered curve {region}",
            f"Computing the curve of {model.name}",
            lambda job: layered_curve(model_nodes(model), settings),
            take,
        )
