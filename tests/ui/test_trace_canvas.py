"""A pan slides the picture that is there; it must show what a fresh drawing would."""

import numpy as np
import pytest
from PySide6.QtGui import QImage

from hypodesk.methods.signal.pyramid import Pyramid
from hypodesk.model import Segment, Trace
from hypodesk.ui.trace_canvas import Axes, TraceCanvas, TraceRow

SECONDS = np.arange(200_000) / 100


def canvas_of(qtbot, samples, span_s, rows=3):
    canvas = TraceCanvas()
    qtbot.addWidget(canvas)
    canvas.resize(900, 400)
    with qtbot.waitExposed(canvas):
        canvas.show()
    pyramid = Pyramid(Trace("A", (Segment(0, 100.0, samples),)))
    canvas.set_rows([TraceRow(f"{n}", f"{n}", "A", "", n, 0, pyramid) for n in range(rows)], Axes())
    canvas.change(start_s=1000, span_s=span_s)
    canvas.grab()
    return canvas


def grey(canvas):
    image = canvas.grab().toImage().convertToFormat(QImage.Format.Format_Grayscale8)
    rows = np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), -1)
    return rows[:, : image.width()].astype(int)


def slide(canvas, pixels, step=25):
    for _ in range(abs(pixels) // step):
        frame = canvas.frame
        canvas.change(start_s=frame.seconds_at(frame.left + np.sign(pixels) * step))
        canvas.repaint()


@pytest.mark.parametrize("pixels", [100, -100, 1500, -1500])
@pytest.mark.parametrize(("span_s", "rows"), [(2, 3), (2, 30), (20, 3), (200, 3)])
def test_a_slid_picture_is_the_fresh_one(qtbot, pixels, span_s, rows):
    # Whole periods in sight, so that the fit is the same everywhere.
    canvas = canvas_of(qtbot, np.sin(2 * np.pi * SECONDS * 4 / span_s), span_s, rows)
    before = grey(canvas)
    slide(canvas, pixels)
    slid = grey(canvas)
    assert canvas.is_sliding
    canvas.redraw()
    fresh = grey(canvas)

    def differing(one, other):
        return np.count_nonzero(np.abs(one - other) > 110)

    assert differing(slid, fresh) < differing(before, fresh) / 20


def ink_height(canvas):
    frame = canvas.frame
    plot = grey(canvas)[: frame.plot_height, frame.left + 2 :]
    return np.ptp(np.flatnonzero((np.abs(plot - plot[0, 3]) > 90).any(axis=1)))


def test_the_scale_is_held_in_a_pan_and_fitted_again_at_rest(qtbot):
    canvas = canvas_of(qtbot, np.sin(SECONDS * 9) * np.where(SECONDS < 1005, 2, 1), 20, rows=1)
    full = ink_height(canvas)
    slide(canvas, 400)
    assert ink_height(canvas) == pytest.approx(full / 2, abs=3)
    qtbot.waitUntil(lambda: not canvas.is_sliding)
    assert ink_height(canvas) == pytest.approx(full, abs=3)


def test_a_large_arrival_that_is_panned_to_is_not_clipped(qtbot):
    canvas = canvas_of(qtbot, np.sin(SECONDS * 9) * np.where(SECONDS < 1025, 1, 50), 20, rows=1)
    full = ink_height(canvas)
    slide(canvas, 400)
    assert ink_height(canvas) == pytest.approx(full, abs=4)
