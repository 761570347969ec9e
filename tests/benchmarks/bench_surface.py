"""Mixed paths, and the Surface waves workspace during a drag."""

import numpy as np
from timing import Figure, application, median_s

from hypodesk.earth import destination, separation
from hypodesk.earth.geodesy import spherical
from hypodesk.io.region_files import default_regions
from hypodesk.methods.surface import Propagation
from support.rayleigh import PAPER, curves_of, default_path, synthetic


def direct_sum(epicentre, station):
    """Eq. 4 as it is written, on a path sampled every 10 km."""
    apart = separation(*epicentre, *station)
    along = np.arange(5, apart.distance_km, 10)
    regions = default_regions().partition.region_at(
        *destination(*epicentre, along, apart.azimuth_deg)
    )
    lengths = 10.0 * np.bincount(regions, minlength=3)
    frequency = np.linspace(PAPER.low_hz, PAPER.high_hz, 400)
    legs = tuple((km, named.curve) for km, named in zip(lengths, curves_of(), strict=True))
    time = np.arange(apart.distance_km / 3 + 600)
    return np.cos(2 * np.pi * np.outer(time, frequency) - Propagation(legs).phase(frequency)).sum(1)


def measure():
    places = np.column_stack(spherical(np.random.default_rng(0).normal(size=(2000, 3))))
    pairs = places.reshape(1000, 2, 2).tolist()
    ours = median_s(lambda _: [synthetic(default_path(*ends)) for ends in pairs], 3)
    plain = 50 * median_s(lambda _: [direct_sum(*ends) for ends in pairs[:20]], 1)
    yield Figure("1,000 mixed paths and their synthetics", ours, "eq. 4 summed directly", plain)
    yield from dragging(plain / 1000)


def dragging(plain_s):
    from PySide6.QtCore import QEvent, QEventLoop, QObject, QPointF

    from hypodesk.ui.application import Launch, open_window
    from support.desk import Desk

    app = application()
    desk = Desk(open_window(Launch(example="rayleigh", size=(1366, 768))))
    canvas, panel = desk.panel("map").canvas, desk.panel("surface-synthetic")
    vertices = default_regions().partition.vertices
    longitude, latitude = vertices[separation(27, -114.5, *vertices.T[::-1]).distance_km.argmin()]
    start = canvas.pixel_of(latitude, longitude)

    class Watch(QObject):
        painted = None

        def eventFilter(self, watched, event):
            if event.type() == QEvent.Type.Paint:
                self.painted = panel.equation_lines.items[1].yData
            return False

    watch = Watch()
    panel.equations.viewport().installEventFilter(watch)

    def step(count):
        """Until every panel is up to date and painted."""
        before = watch.painted = panel.equation_lines.items[1].yData
        desk.move(canvas, start + QPointF(-30 - count, 5 + count % 7))
        while not desk.window.is_idle or watch.painted is before:
            app.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)

    desk.press(canvas, start)
    work = "From moving a vertex to the redrawn map and synthetic"
    yield Figure(work, median_s(step, 40), "one path by the direct sum, undrawn", plain_s)
    desk.release(canvas, start)
    desk.close()
