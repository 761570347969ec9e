"""The spectrum and the spectrogram of the selection."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout

from hypodesk.core import Job, Session, Topic, Update
from hypodesk.core.sensors import best_sensors
from hypodesk.errors import describe
from hypodesk.methods.signal.instruments import UNITS
from hypodesk.methods.signal.measuring import MeasurementError
from hypodesk.methods.signal.spectra import Spectrogram, Spectrum, power_spectrum, spectrogram
from hypodesk.model import NS, Pick, Setting, Waveform
from hypodesk.model.time import format_clock
from hypodesk.ui import PanelWidget
from hypodesk.ui.plots import ImagePlot, Plot, pen
from hypodesk.ui.widgets import Choice, note, tool_bar
from hypodesk_plugins.picking.choosing import station_in_hand

_AROUND_PICK_SAMPLES = (100, 900)
_RANGE_DB = 70


@dataclass(frozen=True)
class Analysis:
    start_ns: int
    unit: str
    signal: Spectrum
    noise: Spectrum | None
    image: Spectrogram


class SpectrumPanel(PanelWidget):
    """Of the unfiltered trace in the viewer's units: in the window, or else around the pick."""

    watches = (Waveform, Pick, Setting, Topic.SELECTION, Topic.WINDOW)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.analysis: Analysis | None = None
        self._component = 0
        self.channel, self._caption = Choice("Channel", {}, self._choose), note(wrap=False)
        self.plot = Plot("Frequency (Hz)", "Power (dB)")
        self.plot.setLogMode(x=True)
        self._noise, self._signal = self.plot.plot(), self.plot.plot()
        self.image = ImagePlot("Time (s)", "Frequency (Hz)", "Power (dB)", "magma")
        row = QHBoxLayout()
        row.addWidget(self.plot, 2)
        row.addWidget(self.image, 3)
        self.body.addWidget(tool_bar(self.channel, self._caption))
        self.body.addLayout(row, 1)

    def refresh(self, update: Update) -> None:
        session, window = self.session, self.session.window
        sensor = best_sensors(session).get(station_in_hand(session))
        picks = [
            p for p in session.picks() if sensor and p.station == sensor.channels[0][0].station
        ]
        pick = session.pick() or next(iter(picks), None)
        if not sensor or not (window or pick):
            session.jobs.cancel("spectrum")
            self.show_hint(
                "Select a station, and a pick or a window (Ctrl and a drag on the traces)."
            )
            return
        requests = sensor.requests(session.motion)
        self.channel.offer({str(n): r.waveforms[0].seed_id for n, r in enumerate(requests)})
        self.channel.show_value(str(place := min(self._component, len(requests) - 1)))
        request, loader = requests[place], session.waveforms.loader
        if window:
            start_ns, end_ns = window.start_ns, window.end_ns
        elif pick:
            before, after = (
                round(n * NS / request.waveforms[0].rate_hz) for n in _AROUND_PICK_SAMPLES
            )
            start_ns, end_ns = pick.time_ns - before, pick.time_ns + after
        quiet_until = min([start_ns, *(pick.time_ns for pick in picks)])

        def work(job: Job) -> Analysis:
            trace = loader.excerpt(request, quiet_until - (end_ns - start_ns), end_ns)
            pieces = trace.cut(start_ns, end_ns).segments
            if not pieces:
                raise MeasurementError(f"{trace.seed_id} has no record in the window.")
            longest = max(pieces, key=lambda segment: segment.samples.size)
            quiet = [s for s in trace.cut(-(2**62), quiet_until).segments if s.samples.size >= 64]
            corrected = request.motion and not any(line.startswith("not") for line in trace.log)
            unit = UNITS[request.motion] if corrected else "count"
            noise = power_spectrum(quiet[-1]) if quiet else None
            return Analysis(
                longest.start_ns, unit, power_spectrum(longest), noise, spectrogram(longest)
            )

        session.jobs.submit(
            "spectrum",
            "Spectrum",
            work,
            self._show,
            lambda e: self.show_hint(describe(e)),
            supersede=False,
        )

    def dispose(self) -> None:
        self.session.jobs.cancel("spectrum")
        super().dispose()

    def _choose(self, place: str) -> None:
        self._component = int(place)
        self.refresh(Update(frozenset()))

    def _show(self, analysis: Analysis) -> None:
        self.analysis, signal, noise, image = (
            analysis,
            analysis.signal,
            analysis.noise,
            analysis.image,
        )
        self.show_hint("")
        self._signal.setData(signal.frequency_hz, signal.power_db, pen=pen("accent"))
        dotted = pen("muted")
        dotted.setStyle(Qt.PenStyle.DotLine)
        self._noise.setData(
            *((noise.frequency_hz, noise.power_db) if noise else ([], [])), pen=dotted
        )
        top = float(np.ceil(image.power_db.max()))
        half = (
            float(np.diff(image.time_s).mean()) / 2
            if image.time_s.size > 1
            else float(image.time_s[0])
        )
        across = float(image.time_s[0]) - half, float(image.time_s[-1]) + half
        self.image.set_image(
            image.power_db, across, (0, float(image.frequency_hz[-1])), (top - _RANGE_DB, top)
        )
        peak = signal.frequency_hz[signal.power_db.argmax()]
        unit = f"({analysis.unit})" if "/" in analysis.unit else analysis.unit
        self._caption.setText(
            f"From {format_clock(analysis.start_ns, 2)}, unfiltered. Peak at {peak:.3g} Hz. "
            f"0 dB is 1 {unit}²/Hz." + " Dotted: the noise before." * bool(noise)
        )
