"""The list of suggestions, and the picker that makes them."""

from PySide6.QtWidgets import QPushButton

from hypodesk.core import Picker, Session, Topic, Update
from hypodesk.model import Setting, Suggestion
from hypodesk.model.time import format_clock
from hypodesk.ui import PanelWidget, RowTable, TableColumn
from hypodesk.ui.widgets import Choice, IconButton, tool_bar
from hypodesk_plugins.picking import suggestions


class SuggestionsPanel(PanelWidget):
    watches = (Suggestion, Setting, Topic.SELECTION, Topic.PLUGINS)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.table: RowTable[Suggestion] = RowTable(
            [
                TableColumn("Station", lambda s: s.station_label, sample="XX.WWW0"),
                TableColumn("Phase", lambda s: s.phase),
                TableColumn("Time", lambda s: s.time_ns, format_clock, "00:00:00.000"),
                TableColumn("± (s)", lambda s: s.uncertainty_s, sample="0.000", numeric=True),
                TableColumn("Channel", lambda s: s.channel),
                TableColumn(
                    "First motion", lambda s: {"positive": "up", "negative": "down"}.get(s.polarity)
                ),
            ],
            key=lambda suggestion: suggestion.id,
        )
        self.table.when_empty = "Suggest looks for P and S at the stations that lack them."
        self.table.chosen.connect(lambda suggestion: session.select(pick_id=suggestion.id))
        self.picker = Choice(
            "The picker", {}, lambda id: session.remember(suggestions.PICKER_SETTING, id=id)
        )
        self.buttons: dict[str, QPushButton] = {}
        for title, action in {
            "Suggest": lambda: session.run_command("suggest.run"),
            "Accept": lambda: suggestions.accept(session, self.table.selected_rows()),
            "Reject": lambda: suggestions.reject(session, self.table.selected_rows()),
            "Accept all": lambda: session.run_command("suggest.accept"),
            "Reject all": lambda: session.run_command("suggest.reject"),
        }.items():
            self.buttons[title] = QPushButton(title)
            self.buttons[title].clicked.connect(action)
        self._settings = IconButton("mdi6.tune", "The picker's settings", self._show_settings)
        self.body.addWidget(tool_bar(self.picker, self._settings, *self.buttons.values()))
        self.body.addWidget(self.table)

    def refresh(self, update: Update) -> None:
        session, picker = self.session, suggestions.chosen_picker(self.session)
        self.picker.offer({item.id: item.title for item in session.registry.all(Picker)})
        self.picker.show_value(picker.id if picker else "")
        self._settings.setEnabled(bool(picker and picker.parameters))
        self.table.set_rows(suggestions.suggestions(session))
        self.table.set_current(session.selection.pick_id)
        for title, button in self.buttons.items():
            needed = self.table.rows if title.endswith("all") else self.table.selected_rows()
            button.setEnabled(title == "Suggest" or bool(needed))

    def _show_settings(self) -> None:
        if picker := suggestions.chosen_picker(self.session):
            self.session.run_command(f"panel.form.picker.{picker.id}")
