"""Panning the traces and the map."""

from dataclasses import replace

import numpy as np
from timing import Figure, application, median_s, scaled

CHANNELS, RATE_HZ, LENGTH_S = 100, 100.0, scaled(3600)
STATIONS, LINES = scaled(5000), scaled(500)


def measure():
    application()
    yield from traces()
    yield from maps()


def traces():
    import pyqtgraph as pg

    from hypodesk.methods.signal.pyramid import Pyramid
    from hypodesk.model import Segment, Trace
    from hypodesk.ui.trace_canvas import Axes, TraceCanvas, TraceRow

    data = np.random.default_rng(0).standard_normal((CHANNELS, int(RATE_HZ * LENGTH_S)), np.float32)
    canvas, plot = TraceCanvas(), pg.PlotWidget()
    for widget in (canvas, plot):
        widget.resize(1600, 900)
        widget.show()
    pyramids = (Pyramid(Trace("", (Segment(0, RATE_HZ, samples),))) for samples in data)
    canvas.set_rows(
        [TraceRow(f"{n}", f"{n}", f"XX.S{n}", "", n, 0, p) for n, p in enumerate(pyramids)], Axes()
    )
    canvas.show_rows(CHANNELS)
    seconds = np.arange(data.shape[1]) / RATE_HZ
    for number, samples in enumerate(data):
        curve = plot.plot(seconds, samples / 9 + number)
        curve.setDownsampling(auto=True, method="peak")
        curve.setClipToView(True)
    plot.setYRange(-1, CHANNELS)
    application().processEvents()

    def ours(start_s, span_s):
        canvas.change(start_s=start_s, span_s=span_s)
        canvas.repaint()

    def stock(start_s, span_s):
        plot.setXRange(start_s, start_s + span_s, padding=0)
        plot.viewport().repaint()

    peer = "pyqtgraph curves, peak downsampling"
    for span in (0.97 * LENGTH_S, 600, 120, 20, 3, 0.5):
        # The mean of a whole sweep, since only some of its frames draw a new strip.
        sweep = [(span * (step / 150 - 0.3), span) for step in range(150)]
        sweep = sweep if span > 600 else [(start + span, span) for start, _ in sweep]
        zoom = [(0, span * 0.99**step) for step in range(20)]
        for name, views in (("Pan", sweep), ("Zoom", zoom)):
            work = f"{name} {CHANNELS} channels, {span:g} s in view"
            few = views[:: len(views) // 6]
            yield Figure(work, mean_frame_s(ours, views), peer, mean_frame_s(stock, few))
    canvas.close()
    plot.close()


def mean_frame_s(show, views):
    """The median of three goes."""
    return median_s(lambda _: [show(*view) for view in views], 3) / len(views)


def maps():
    from hypodesk.core import Line, Points
    from hypodesk.earth.geodesy import destination, fibonacci_sphere, spherical
    from hypodesk.ui.map_canvas import MapCanvas
    from hypodesk.ui.map_canvas.preparing import prepare

    canvas = MapCanvas()
    canvas.resize(1000, 800)
    canvas.show()
    application().processEvents()
    stations = [prepare(Points(*spherical(fibonacci_sphere(STATIONS)), symbol="triangle"))]
    middles = zip(*spherical(fibonacci_sphere(LINES)), strict=True)
    reach_km = np.linspace(-3000, 3000, 13)
    stations += [
        prepare(Line(*destination(*at, reach_km, 7 * n), width=1)) for n, at in enumerate(middles)
    ]
    for title, kind, scale in (
        ("Turn the globe", "globe", 380),
        ("Pan Europe, 50m coasts", "equidistant", 1200),
    ):

        def pan(step, kind=kind, scale=scale):
            canvas.set_view(
                replace(canvas.view, kind=kind, latitude=50, longitude=step, scale=scale)
            )
            canvas.repaint()

        canvas.set_shapes([])
        bare = median_s(pan)
        canvas.set_shapes(stations)
        yield Figure(
            f"{title}, {STATIONS:,} stations, {LINES:,} lines", median_s(pan), "the bare map", bare
        )
    canvas.close()
