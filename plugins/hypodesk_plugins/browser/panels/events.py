"""The list of events."""

from dataclasses import replace

from hypodesk.core import Session, Topic, Update
from hypodesk.model import Event, Magnitude
from hypodesk.model.time import format_moment
from hypodesk.ui import PanelWidget, RowTable, TableColumn


class EventsPanel(PanelWidget):
    watches = (Event, Magnitude, Topic.EVENT)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.table: RowTable[Event] = RowTable(
            [
                TableColumn(
                    "✓", lambda e: e.reviewed, sample="W", tip="Reviewed", edit=self._review
                ),
                TableColumn(
                    "Time (UTC)", lambda e: e.time_ns, format_moment, "0000-00-00 00:00:00"
                ),
                TableColumn(
                    "Name", lambda e: e.name, sample="Synthetic earthquake", edit=self._rename
                ),
                TableColumn("Mag", self._magnitude, "{:.1f}".format, numeric=True),
                TableColumn("Region", lambda e: "Synthetic" if e.synthetic else e.description),
            ],
            key=lambda event: event.id,
        )
        self.table.chosen.connect(lambda event: session.select(event_id=event.id))
        self.body.addWidget(self.table)

    def refresh(self, update: Update) -> None:
        if update.touches(Event, Magnitude):
            self.table.set_rows(self.session.project.events())
        self.table.set_current(self.session.selection.event_id)
        hint = "No events yet. Open a bulletin, or set a pick."
        self.show_hint("" if self.table.rows else hint, "Open files…", "file.open")

    def _magnitude(self, event: Event) -> float | None:
        sizes = self.session.project.all(Magnitude, event.id)
        sizes.sort(key=lambda size: (size.id != event.preferred_magnitude_id, not size.readings))
        return sizes[0].value if sizes else None

    def _review(self, event: Event, done: bool) -> None:
        self.session.edit(
            f"Mark {event.name} as {'' if done else 'not '}reviewed", replace(event, reviewed=done)
        )

    def _rename(self, event: Event, name: str) -> None:
        if name.strip():
            self.session.edit(f"Rename {event.name}", replace(event, name=name.strip()))
