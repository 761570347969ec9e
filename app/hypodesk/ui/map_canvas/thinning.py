"""Leaving out the vertices that change no pixel. Qt's time goes by their number."""

import numpy as np

from hypodesk.earth.geodesy import Floats
from hypodesk.ui.map_canvas.projections import Mask

_WORTH_IT = 1000  # vertices
_MARGIN_PIXELS = 20  # more than half the widest pen
_SAG_PIXELS = 0.08  # in each pass
_PASSES = 3


def without_hidden(
    x: Floats, y: Floats, joined: Mask, width: float, height: float
) -> tuple[Floats, Floats, Mask]:
    """Of each run in one of the eight fields around the map, only the ends are kept.

    Each field is convex, so the short cut stays out of sight and a ring fills the same pixels.
    """
    if x.size < _WORTH_IT:
        return x, y, joined
    left, right = x < -_MARGIN_PIXELS, x > width + _MARGIN_PIXELS
    above, below = y < -_MARGIN_PIXELS, y > height + _MARGIN_PIXELS
    field = np.int8(3) * (right.view(np.int8) - left) + below - above
    stays = (field[1:] == field[:-1]) & (field[1:] != 0) & joined[1:]
    return _without(stays[:-1] & stays[1:], x, y, joined)


def straightened(x: Floats, y: Floats, joined: Mask) -> tuple[Floats, Floats, Mask]:
    """Each pass drops every second vertex, where that lies on the way between its neighbours."""
    for _ in range(_PASSES):
        if (count := x.size) < _WORTH_IT:
            break
        x_steps, y_steps = np.diff(x), np.diff(y)
        x_in, y_in, x_out, y_out = x_steps[:-1:2], y_steps[:-1:2], x_steps[1::2], y_steps[1::2]
        chord_squared = (x_in + x_out) ** 2 + (y_in + y_out) ** 2
        straight = (x_in * y_out - y_in * x_out) ** 2 <= _SAG_PIXELS**2 * chord_squared
        onward = x_in * x_out + y_in * y_out >= 0
        idle = np.zeros(count - 2, dtype=bool)
        idle[::2] = straight & onward & joined[1:-1:2] & joined[2::2]
        x, y, joined = _without(idle, x, y, joined)
        if x.size > 0.8 * count:
            break
    return x, y, joined


def _without(inner: Mask, x: Floats, y: Floats, joined: Mask) -> tuple[Floats, Floats, Mask]:
    """`inner` marks vertices from the second to the last but one."""
    kept = np.flatnonzero(np.concatenate([[True], ~inner, [True]]))
    return x.take(kept), y.take(kept), joined.take(kept)
