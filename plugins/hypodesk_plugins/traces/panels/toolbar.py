"""The trace viewer's row of controls."""

from collections.abc import Callable

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox

from hypodesk.core import Session
from hypodesk.methods.signal import Band
from hypodesk.methods.signal.filters import FilterError
from hypodesk.ui.widgets import Choice, IconButton
from hypodesk.ui.wrapping_bar import WrappingBar
from hypodesk_plugins.traces.options import (
    ALIGNMENTS,
    BANDS,
    COMPONENTS,
    MOTIONS,
    ORDERS,
    ROTATIONS,
    SETTING,
    ViewOptions,
)

_NO_FILTER = "No filter"
_PHASES = ("P", "S", "Pg", "Pn", "Sg", "Sn", "Lg", "pP", "sP", "PcP", "ScP", "PP", "PKP", "SKS")


class TraceToolBar(WrappingBar):
    """`finished` is emitted when typing is over, and the keys should go back to the traces."""

    finished = Signal()
    phase_chosen = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.phase = self._typable(
            "The phase that a double click or Enter sets", _PHASES, 3, self.phase_chosen.emit
        )
        self.band = self._typable(
            "Causal Butterworth filter. Type any band, such as 1-10, > 2 or 1-10 zero-phase",
            (_NO_FILTER, *BANDS),
            10,
            self._set_band,
        )
        self.phase.setAccessibleName("Phase")
        self.band.setAccessibleName("Filter")
        self.choices = {
            name: Choice(tip, titles, lambda value, name=name: self._set(**{name: value}))  # type: ignore[misc]
            for name, tip, titles in (
                ("motion", "Remove the response", MOTIONS),
                ("rotation", "Rotate", ROTATIONS),
                ("component", "Components", COMPONENTS),
                ("order", "Sort", ORDERS),
                ("align", "Align", ALIGNMENTS),
            )
        }
        self.switches = {
            "section": self._button("mdi6.chart-timeline", "Record section", "traces.section"),
            "predicted": self._button(
                "mdi6.map-marker-distance", "Predicted arrivals", "traces.predicted"
            ),
            "common_scale": self._button(
                "mdi6.scale-balance", "One scale for all traces", "traces.common_scale"
            ),
        }
        for widget in (self.phase, self.band, *self.choices.values()):
            self.addWidget(widget)
        for switch in self.switches.values():
            switch.setCheckable(True)
            self.addWidget(switch)
        self.addSeparator()
        self.addWidget(self._button("mdi6.fit-to-screen-outline", "Show the event", "traces.event"))

        self.addWidget(
            self._button(
                "mdi6.arrow-collapse-vertical", "Fit all traces on the page", "traces.all_rows"
            )
        )

    def show_options(self, options: ViewOptions) -> None:
        self._shown_band = options.band if options.filtered else _NO_FILTER
        if not self.band.hasFocus():
            self.band.setEditText(self._shown_band)
        for name, choice in self.choices.items():
            choice.show_value(getattr(options, name))
        for name, switch in self.switches.items():
            switch.setChecked(getattr(options, name))

    def _button(self, symbol: str, tip: str, command: str) -> IconButton:
        return IconButton(symbol, tip, lambda: self._session.run_command(command))

    def _typable(
        self, tip: str, items: tuple[str, ...], width: int, entered: Callable[[], object]
    ) -> QComboBox:
        box = QComboBox(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        box.addItems(items)
        box.setToolTip(tip)
        box.setCompleter(None)  # type: ignore[arg-type]  # it would turn pP into PP
        box.setMinimumContentsLength(width)
        box.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        line = box.lineEdit()
        assert line is not None
        for signal in (box.activated, line.returnPressed):
            signal.connect(self.finished)
            signal.connect(lambda *_: entered())
        return box

    def _set(self, **values: object) -> None:
        self._session.remember(SETTING, **values)

    def _set_band(self) -> None:
        text = self.band.currentText().strip()
        try:
            if text.lower() in ("", "none", "raw", _NO_FILTER.lower()):
                self._set(filtered=False)
            else:
                self._set(band=str(Band.parse(text)), filtered=True)
        except FilterError as error:
            self._session.notify(str(error), "warning")
            self.band.setEditText(self._shown_band)
