"""The origin in view, why there is none, and the settings that it is found with."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QPushButton, QWidget

from hypodesk.core import Locator, Session, Topic, Update
from hypodesk.core.contributions import resolve
from hypodesk.core.velocity_models import model_choice
from hypodesk.methods.location import CorrelatedParameters, J0Parameters
from hypodesk.model import LIVE_ORIGIN, Event, Origin, Pick, SavedModel, Setting
from hypodesk.model.sub_networks import SubNetwork
from hypodesk.model.time import format_moment
from hypodesk.ui import PanelWidget, ParameterForm
from hypodesk.ui.theme import scaled_font
from hypodesk.ui.widgets import Choice, column_of, label, narrow, rule, scrolling
from hypodesk_plugins.location import wording
from hypodesk_plugins.location.case import chosen_locator
from hypodesk_plugins.location.edits import trial_in_view, use_locator
from hypodesk_plugins.location.live import live_location
from hypodesk_plugins.location.records import sub_networks

_FROM_FILE = "\0"


class LocationPanel(PanelWidget):
    watches = (
        Event,
        Origin,
        Pick,
        Setting,
        SavedModel,
        SubNetwork,
        Topic.SELECTION,
        Topic.STATUS,
        Topic.PLUGINS,
    )

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.heading, self.position = label(role="muted", wrap=True), label()
        self.position.setFont(scaled_font(self.font(), 1.25, bold=True))
        self.facts = {name: label() for name in ("Time", "Depth", "Ellipse", "Fit")}
        self.warnings = label(role="warning", wrap=True)
        self.back = QPushButton("Follow the picks again")
        self.back.clicked.connect(lambda: session.select(origin_id=""))
        self._figures = QWidget()
        figures = QFormLayout(self._figures)
        figures.setContentsMargins(0, 0, 0, 0)
        figures.setVerticalSpacing(2)
        figures.addRow(self.position)
        for name, value in self.facts.items():
            figures.addRow(label(name, "muted"), value)
        for text in (self.position, self.warnings, *self.facts.values()):
            text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)

        self.model = Choice("The velocity model of the whole project", {}, self._choose_model)
        self.method = Choice("The locator for this event", {}, partial(use_locator, session))
        self.form: ParameterForm | None = None
        self._locator: Locator | None = None
        self._settings = QFormLayout()
        self._settings.setVerticalSpacing(4)
        for title, choice in (("Model", self.model), ("Method", self.method)):
            self._settings.addRow(label(title), narrow(choice))
        self.keep = QPushButton()
        self.keep.setToolTip("Add it to the event's list, as the preferred origin")
        self.keep.clicked.connect(
            lambda: session.run_command(
                "origin.keep_trial" if trial_in_view(session) else "event.locate"
            )
        )

        about = (self.heading, self._figures, self.warnings, self.back)
        self.body.addWidget(scrolling(column_of(*about, rule(), self._settings, self.keep)))
        self.setMinimumWidth(
            self.fontMetrics().horizontalAdvance("Ellipse  00.0 × 00.0 km, 000° (90%)") + 40
        )

    def refresh(self, update: Update) -> None:
        session, event, origin = self.session, self.session.event(), self.session.origin()
        if not event:
            self.show_hint(
                "Pick P and S on the traces, or open a bulletin.", "Open files…", "file.open"
            )
            return
        self.show_hint("")
        live = live_location(session)
        notes = [live.problem] if live and live.problem else []
        if not origin and not session.picks():
            notes = ["No picks yet: F1 sets P under the pointer, and F2 sets S."]
        self._figures.setVisible(origin is not None)
        source = ""
        if origin:
            self._show_figures(origin)
            source = "follows the picks" if origin.id == LIVE_ORIGIN else origin.label
            notes += origin.warnings
        synthetic = "synthetic" * (event.synthetic and "synthetic" not in event.name.lower())
        self.heading.setText(" · ".join(filter(None, (event.name, synthetic, source))))
        self.warnings.setText("\n".join(notes))
        self.warnings.setVisible(bool(notes))
        has_live = session.project.get(Origin, LIVE_ORIGIN, event.id) is not None
        self.back.setVisible(has_live and origin is not None and origin.id != LIVE_ORIGIN)
        other = self.back.isVisibleTo(self) and not trial_in_view(session)
        self.keep.setText("Keep the live origin" if other else "Keep this origin")
        if update.touches(Setting, SavedModel, SubNetwork, Topic.EVENT, Topic.PLUGINS):
            self._show_settings()

    def _show_figures(self, origin: Origin) -> None:
        ellipse = origin.ellipse
        level = f" ({ellipse.confidence:.0%})" if ellipse and ellipse.confidence else ""
        fit = [
            "" if origin.rms_s is None else f"rms {origin.rms_s:.2f} s",
            "" if origin.n_used is None else f"{origin.n_used} used",
            "" if origin.gap_deg is None else f"gap {origin.gap_deg:.0f}°",
        ]
        self.position.setText(wording.position(origin))
        self.facts["Time"].setText(format_moment(origin.time_ns, 2))
        self.facts["Depth"].setText(wording.depth(origin))
        self.facts["Ellipse"].setText(wording.axes(ellipse) + level if ellipse else "not given")
        self.facts["Fit"].setText(", ".join(filter(None, fit)) or "not given")

    def _show_settings(self) -> None:
        session, locator = self.session, chosen_locator(self.session)
        self.model.offer(
            {name: name for name in session.models.names} | {_FROM_FILE: "From a file…"}
        )
        self.model.show_value(session.models.current.name)
        self.method.offer({item.id: item.title for item in session.registry.all(Locator)})
        self.method.show_value(locator.id if locator else "")
        self._settings.setRowVisible(self.method, self.method.count() > 1)
        if locator is not self._locator:
            if self.form:
                self._settings.removeRow(self.form)
            self._locator, self.form = locator, None
            if locator and locator.parameters:
                self.form = ParameterForm(resolve(locator.parameters))
                self.form.edited.connect(self._store)
                self._settings.addRow(self.form)
        if locator and self.form:
            given = session.parameters(locator, session.selection.event_id)
            self.form.set_value(given)
            # A setting that has no effect as things stand is greyed.
            if isinstance(given, J0Parameters):
                self.form.editor("sector_deg").setEnabled(given.grouping == "sectors")
            if isinstance(given, CorrelatedParameters):
                clocks = any(group.own_clock for group in sub_networks(session))
                self.form.editor("clock_s").setEnabled(clocks)

    def _choose_model(self, name: str) -> None:
        if name == _FROM_FILE:
            self.model.show_value(self.session.models.current.name)
            self.session.run_command("file.open")
        else:
            self.session.edit(f"Use the model {name}", model_choice(name))

    def _store(self, parameters: object) -> None:
        session = self.session
        if self._locator:
            setting = session.parameters_setting(
                self._locator, parameters, session.selection.event_id
            )
            session.edit(f"Change {self._locator.title}'s settings", setting)
