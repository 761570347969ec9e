"""The travel-time curve from all the project's catalogued events."""

from collections import Counter

from PySide6.QtWidgets import QHBoxLayout, QPushButton

from hypodesk.core import Session, Topic, Update
from hypodesk.methods.array import Calibration, Slowness
from hypodesk.methods.array.curve import LEAST_EVENTS
from hypodesk.methods.array.inversion import LIMITS
from hypodesk.model import Event, Origin, Setting, Station, Waveform
from hypodesk.ui import ParameterForm
from hypodesk.ui.plots import Plot
from hypodesk.ui.widgets import IconButton, note, plain_tip, tool_bar
from hypodesk_plugins.slowness.calibrating import set_calibration
from hypodesk_plugins.slowness.computation import Computation
from hypodesk_plugins.slowness.curves import Comparison, compare
from hypodesk_plugins.slowness.options import as_setting, saved, view
from hypodesk_plugins.slowness.panels import curve_plots
from hypodesk_plugins.slowness.panels.base import ArrayPanel, on_click
from hypodesk_plugins.slowness.records import AzimuthRange, SeismicArray
from hypodesk_plugins.slowness.service import ArrayService
from hypodesk_plugins.slowness.survey import Surveyed

_VIEWS = {
    "section": "Reduced section",
    "slowness": "First-arrival slowness",
    "times": "Integrated times",
    "velocity": "Velocity against depth",
}
_NEEDS = "The curve needs four or more catalogued events, and their waveforms at the array."
_REACH_PIXELS = 12


class CurvePanel(ArrayPanel):
    """A click on an arrival selects its event, and steers the beam to it."""

    watches = (
        Topic.STATUS,
        Topic.TRAVEL_TIMES,
        Event,
        Origin,
        Setting,
        Station,
        Waveform,
        SeismicArray,
    )

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.kind = self.view_choice("curve", "What to show of the curve", _VIEWS)
        self.sector = ParameterForm(AzimuthRange)
        self.sector.edited.connect(
            lambda sector: session.edit("Change the azimuth range", as_setting(sector))
        )
        self.apply_factor = QPushButton()
        self.apply_factor.setToolTip(
            "Calibrate the array so that its slownesses follow the slope of the fitted curve"
        )
        self.apply_factor.clicked.connect(self._calibrate)
        export = IconButton(
            "mdi6.table-arrow-right",
            "Export the curve as a table",
            lambda: session.run_command("array.export.curve"),
        )
        self.plot, self.summary = Plot("", ""), note()
        self.plot.setMouseEnabled(True, True)
        on_click(self.plot, self._clicked)
        bottom = QHBoxLayout()
        bottom.setContentsMargins(0, 0, 6, 3)
        bottom.setSpacing(8)
        bottom.addWidget(self.summary, 1)
        bottom.addWidget(self.sector)
        self.body.addWidget(tool_bar(self.kind, self.apply_factor, export))
        self.body.addWidget(self.plot, 1)
        self.body.addLayout(bottom)
        self.comparing: Computation[Comparison] = Computation(
            session, "Fitting the curve", lambda: session.announce(Topic.STATUS)
        )
        self._asked: object = None
        self._drawn: object = None
        self._framed: object = None

    def dispose(self) -> None:
        self.comparing.clear()
        super().dispose()

    def draw(self, service: ArrayService, update: Update) -> None:
        session, array, tables = self.session, service.feed.array, self.session.models.tables()
        if not (self.has_array(service) and array):
            return
        if not tables:
            self.show_hint(session.models.problem or "Waiting for the travel times…")
            return
        if (array, tables) != self._asked or update.touches(
            Event, Origin, Setting, Station, Waveform
        ):
            self._asked = array, tables
            service.survey.want(array, tables)
        surveyed, sector, kind = (
            service.survey.reading.value,
            saved(session, AzimuthRange),
            view(session).curve,
        )
        if surveyed is None or len(surveyed) < LEAST_EVENTS:
            self.comparing.clear()
            if surveyed is None:
                self.show_hint(
                    service.survey.reading.problem or "Reading the arrivals of every event…"
                )
            else:
                self.show_hint(_NEEDS, "Open files…", "file.open")
            return
        factor = array.calibration.factor
        self.comparing.want(
            (surveyed, sector, factor, tables),
            lambda job: compare(surveyed, sector, factor, tables),
        )
        self.kind.show_value(kind)
        self.sector.set_value(sector)
        found = self.comparing.value
        basis = (found, self.comparing.problem, kind, session.selection.event_id)
        if basis == self._drawn and not update.touches(Topic.THEME):
            return
        self._drawn = basis
        self.plot.clear()
        self.apply_factor.setEnabled(
            found is not None and abs(found.curve.suggested_factor - factor) > 5e-4
        )
        self.apply_factor.setText(
            f"Scale slowness by {found.curve.suggested_factor if found else factor:.3f}"
        )
        self.summary.setText(
            _summary(found, surveyed, factor, kind) if found else self.comparing.problem
        )
        reasons = Counter(one.problem for one in surveyed if one.problem)
        self.summary.setToolTip(
            plain_tip("\n".join(f"{count} left out: {why}" for why, count in reasons.items()))
        )
        if found:
            ranges = curve_plots.DRAW[kind](self.plot, found, session.selection.event_id)
            if (framed := (kind, len(found.curve.events))) != self._framed:  # else the zoom stays
                self._framed = framed
                self.plot.setRange(xRange=ranges[0], yRange=ranges[1], padding=0.04)

    def _calibrate(self) -> None:
        if self.service and (array := self.service.feed.array) and (found := self.comparing.value):
            set_calibration(
                self.session, array, Calibration(round(found.curve.suggested_factor, 4))
            )

    def _clicked(self, x: float, y: float) -> None:
        found, kind, service = self.comparing.value, view(self.session).curve, self.service
        if not (found and service and service.feed.array and kind in ("section", "slowness")):
            return
        per_x, per_y = self.plot.getPlotItem().getViewBox().viewPixelSize()
        away, event, arrival = min(
            (
                (abs(complex((one.distance_deg - x) / per_x, (height - y) / per_y)), event, one)
                for event, one, height in curve_plots.points(found, kind)
            ),
            key=lambda candidate: candidate[0],
        )
        if away <= _REACH_PIXELS:
            measured = arrival.slowness_s_per_deg / service.feed.array.calibration.factor
            self.session.select(event_id=event.event_id)
            service.steer(Slowness.towards(event.backazimuth_deg, measured))


def _summary(found: Comparison, surveyed: list[Surveyed], factor: float, kind: str) -> str:
    if kind == "velocity":
        return f"Herglotz–Wiechert. {LIMITS}"
    curve = found.curve
    drops = "; ".join(
        f"{d.distance_deg:.1f}° ({d.before_s_per_deg:.1f} → {d.after_s_per_deg:.1f} s/deg, "
        f"{d.later_arrivals or 'no'} later arrivals confirm it)"
        for d in curve.drops
    )
    scaled = f", slownesses × {factor:.3f}" * (factor != 1)
    return f"{len(curve.events)} of {len(surveyed)} events{scaled}. " + (
        f"Triplications at {drops}." if drops else "No sudden drop in slowness."
    )
