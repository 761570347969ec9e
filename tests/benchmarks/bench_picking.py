"""From a change of filter to the redrawn traces."""

import tempfile
import time
from pathlib import Path
from statistics import median

import numpy as np
import obspy
from timing import Figure, application, median_s

from hypodesk.ui.application import Launch, open_window
from support.synthetic import write_waveforms

BANDS = ("1–10 Hz", "2–15 Hz", "5–25 Hz", "0.5–2 Hz", "0.8–4.5 Hz")


def measure():
    random = np.random.default_rng(0)
    channels = {f"XX.S{n:03d}..HHZ": random.integers(-99, 99, 360_000) for n in range(100)}
    with tempfile.TemporaryDirectory() as folder:
        path = write_waveforms(Path(folder) / "hour.mseed", channels)
        stream = obspy.read(path)
        peer = median_s(lambda _: stream.copy().filter("bandpass", freqmin=1, freqmax=10), 1)
        application()
        window = open_window(Launch(files=[path], workspace="pick", size=(1600, 900)))
        window.settle()
        canvas = window.docks.panel("traces").canvas
        window.session.remember("traces", band="> 1 Hz", filtered=True)
        for rows, span_s, order in ((None, 120, 1), (100, 120, -1)):
            canvas.show_rows(rows)
            canvas.change(start_s=1800, span_s=span_s)
            times = [until_shown(window, canvas, band) for band in BANDS[::order][:4]]
            work = f"Filter 100 channels anew, {len(canvas.frame.visible)} × {span_s} s in view"
            yield Figure(work, median(times), "ObsPy's Stream.filter", peer)
        window.close()


def until_shown(window, canvas, band):
    window.settle()
    window.session.waveforms._ready.clear()  # or a band that was used before would cost nothing
    start = time.perf_counter()
    window.session.remember("traces", band=band, filtered=True)
    while not all(
        row.pyramid and row.pyramid.trace.log == (f"filtered {band}",)
        for row in canvas.frame.visible
    ):
        application().processEvents()
        time.sleep(0.001)
    canvas.repaint()
    return time.perf_counter() - start
