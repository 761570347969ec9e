"""The report of the last import."""

from dataclasses import dataclass

from hypodesk.core import Session, Topic, Update
from hypodesk.core.import_report import loose_ends
from hypodesk.model import Station, Waveform
from hypodesk.ui import PanelWidget, RowTable, TableColumn

_MOST_LISTED = 200


@dataclass(frozen=True)
class Entry:
    number: int
    subject: str
    text: str
    is_problem: bool = False


class ImportReportPanel(PanelWidget):
    watches = (Station, Waveform, Topic.STATUS)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._shown: object = None
        self.table: RowTable[Entry] = RowTable(
            [
                TableColumn("What", lambda entry: entry.subject, sample="Stations without data  "),
                TableColumn("Outcome", lambda entry: entry.text, sample="x" * 110),
            ],
            key=lambda entry: str(entry.number),
            tint=lambda entry: "warning" if entry.is_problem else "text",
        )
        self.body.addWidget(self.table)

    def refresh(self, update: Update) -> None:
        session, report = self.session, self.session.import_report
        if report is self._shown and not update.touches(Station, Waveform):
            return
        self._shown, lines = report, list[tuple[str, str, bool]]()
        for file in report.files:
            lines += [(file.path.name, f"{file.format}: {file.read}", False)] * bool(file.read)
            lines += [
                (file.path.name, p.removeprefix(str(file.path)).lstrip(":, "), True)
                for p in file.problems
            ]
        lines += [("Together", warning, True) for warning in report.warnings]
        if report.files:
            events = {*report.event_ids, session.selection.event_id} - {""}
            ends = loose_ends(session.project, session.stations(), events)
            for subject, counts in (
                ("Picks without a station", ends.picks_without_station),
                ("Traces without a station", ends.waveforms_without_station),
            ):
                if counts:
                    lines.append(
                        (subject, _listed([f"{label} ({n})" for label, n in counts.items()]), True)
                    )
            if ends.stations_without_data:
                lines.append(("Stations without data", _listed(ends.stations_without_data), False))
        self.table.set_rows([Entry(number, *line) for number, line in enumerate(lines)])
        self.show_hint(
            "" if lines else "Nothing has been imported yet.", "Open files…", "file.open"
        )


def _listed(names: list[str]) -> str:
    return f"{len(names):,}: {', '.join(names[:_MOST_LISTED])}" + ", …" * (
        len(names) > _MOST_LISTED
    )
