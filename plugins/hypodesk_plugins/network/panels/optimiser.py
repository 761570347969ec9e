"""What the optimiser is to do, and what it gained."""

from functools import partial

import pyqtgraph as pg
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QProgressBar, QPushButton, QWidget

from hypodesk.core import Session, Topic, Update
from hypodesk.methods.network import SCORES
from hypodesk.model import Setting
from hypodesk.ui import PanelWidget, ParameterForm, colour
from hypodesk.ui.plots import Plot, pen
from hypodesk.ui.widgets import column_of, label, scrolling, symbol_size
from hypodesk_plugins.network import optimising, state
from hypodesk_plugins.network.panels.common import ask_for_a_design, command_menu, setting_form
from hypodesk_plugins.network.records import Candidates, Design, Gain, Zone, arrays_of
from hypodesk_plugins.network.state import Aim, Budget

_TITLES = {"add": "Add stations", "move": "Move the unlocked"} | {
    name: score.title for name, score in SCORES.items()
}
_POLL_MS = 150


def _retitle(form: ParameterForm) -> None:
    for box in form.findChildren(QComboBox):
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        for index in range(box.count()):
            box.setItemText(index, _TITLES.get(box.itemText(index), box.itemText(index)))


class OptimiserPanel(PanelWidget):
    watches = (Design, Zone, Candidates, Setting, Topic.STATUS)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.budget = setting_form(session, Budget, "the optimiser's task")
        self.aim = setting_form(session, Aim, "the optimiser's aim")
        for form in (self.budget, self.aim):
            _retitle(form)
        labels = [
            form.rows.itemAt(0, form.rows.ItemRole.LabelRole) for form in (self.budget, self.aim)
        ]
        for widget in (item.widget() for item in labels if item):
            if widget:
                widget.setMinimumWidth(self.fontMetrics().horizontalAdvance("New sites' noise  "))
        self.run, self.progress = QPushButton(), QProgressBar(textVisible=False)
        self.run.clicked.connect(self._clicked)
        self.limits = label(role="muted", wrap=True)
        regions = QPushButton("Regions and sites")
        menu = command_menu(self, session, "Design/Regions and sites")
        first = menu.actions()[0]
        for id, title in (
            ("target", "Draw the target region"),
            ("allowed", "Draw an allowed region"),
            ("forbidden", "Draw a forbidden region"),
            ("candidates", "Mark candidate sites"),
        ):
            action = menu.addAction(title, partial(session.choose_tool, f"design.{id}"))
            menu.insertAction(first, action)
        menu.insertSeparator(first)
        regions.setMenu(menu)

        self.summary = label(wrap=True)
        self.plot = Plot("", "")
        self.plot.setFixedHeight(10 * self.fontMetrics().height())
        self.curve = pg.PlotDataItem(symbol="o", symbolSize=symbol_size(7))
        self.plot.addItem(self.curve)
        self._scroll = scrolling(
            column_of(self.summary, self.plot, self.budget, self.aim, self.limits)
        )
        buttons = QWidget()
        row = QHBoxLayout(buttons)
        row.setContentsMargins(9, 4, 9, 4)
        row.addWidget(self.run, 1)
        row.addWidget(regions, 1)
        for widget in (self._scroll, self.progress, buttons):
            self.body.addWidget(widget)
        self._gain: Gain | None = None
        self._poll = QTimer(self, interval=_POLL_MS)
        self._poll.timeout.connect(self._show_progress)

    def refresh(self, update: Update) -> None:
        session, design = self.session, state.current(self.session)
        if session.project.previewing and not update.touches(Topic.STATUS):
            return
        if design:
            self.show_hint("")
        else:
            ask_for_a_design(self)
        budget = state.stored(session, Budget)
        if update.touches(Setting):
            self.budget.set_value(budget)
            self.aim.set_value(state.stored(session, Aim))
        adds = budget.action == "add"
        self.budget.editor("count").setEnabled(adds)
        self.aim.editor("noise_nm").setEnabled(adds)
        if update.touches(Topic.THEME):
            self._gain = None
        self._show_progress()
        if design:
            self.limits.setText(self._limits(design, adds))
            self._show_gain(design.gain)

    def dispose(self) -> None:
        self._poll.stop()
        super().dispose()

    def _limits(self, design: Design, adds: bool) -> str:
        session, arrays = self.session, arrays_of(design)
        counts = {
            "allowed region": len(state.zones(session, "allowed")),
            "forbidden region": len(state.zones(session, "forbidden")),
            "candidate site": sum(len(each.latitude) for each in session.project.all(Candidates)),
            "unlocked station": 0 if adds else int((arrays.enabled & ~arrays.locked).sum()),
        }
        listed = ", ".join(f"{n:,} {name}{'s' * (n > 1)}" for name, n in counts.items() if n)
        bounded = counts["allowed region"] or counts["candidate site"]
        anywhere = "" if bounded else "Sites are sought around the target and the stations."
        return " ".join(filter(None, (listed and f"{listed}.", anywhere)))

    def _show_gain(self, gain: Gain | None) -> None:
        self.plot.setVisible(gain is not None)
        self.summary.setVisible(gain is not None)
        if gain is None or gain == self._gain:
            return
        self._gain, score = gain, SCORES[gain.goal]
        steps = [(k, each.of(gain.statistic), each.covered) for k, each in enumerate(gain.steps)]
        shown = [step for step in steps if step[1] is not None]
        ink = colour("accent")
        self.curve.setData(
            [k for k, _, _ in shown],
            [value for _, value, _ in shown],
            pen=pen("accent", 2),
            symbolPen=pen("accent"),
            symbolBrush=[pg.mkBrush(ink if part == 1 else colour("base")) for _, _, part in shown],
        )
        self.plot.name_axis("bottom", "Stations moved" if gain.moved else "Stations added")
        unit = f" ({score.unit})" if score.unit else ""
        self.plot.name_axis("left", gain.statistic.capitalize() + unit)
        self.plot.getAxis("bottom").setTickSpacing(*[len(steps) // 12 + 1] * 2)
        self.plot.setXRange(0, len(steps) - 1, padding=0.05)
        self.plot.enableAutoRange("y")
        self.summary.setText(optimising.gain_in_words(gain))
        self._scroll.verticalScrollBar().setValue(0)

    def _show_progress(self) -> None:
        job = next((job for job in self.session.jobs.active if job.key == optimising.JOB), None)
        self.run.setText("Stop" if job else "Optimise")
        self.progress.setVisible(job is not None)
        if job:
            self.progress.setValue(round(100 * (job.fraction or 0)))
            self._poll.start()
        else:
            self._poll.stop()

    def _clicked(self) -> None:
        running = optimising.is_running(self.session)
        self.session.run_command("design.stop" if running else "design.optimise")
