"""Arrays as Qt's shapes, without a Python loop."""

import contextlib
from collections.abc import Iterator
from contextvars import ContextVar
from typing import Any

import numpy as np
import shiboken6
from numpy.typing import NDArray
from PySide6.QtCore import QByteArray, QDataStream
from PySide6.QtGui import QPainter, QPainterPath, QPixmap, QPolygonF
from PySide6.QtWidgets import QWidget

from hypodesk.earth.geodesy import Floats

is_direct = ContextVar("is_direct", default=False)
_ELEMENT = np.dtype([("joined", ">i4"), ("x", ">f8"), ("y", ">f8")])


def polygon(x: Floats, y: Floats) -> QPolygonF:
    points = QPolygonF()
    points.resize(x.size)
    if x.size:
        memory: Any = shiboken6.VoidPtr(points.data(), x.size * 16, True)  # type: ignore[call-arg, arg-type]
        both = np.frombuffer(memory, np.float64).reshape(-1, 2)
        both[:, 0], both[:, 1] = x, y
    return points


def path(x: Floats, y: Floats, joined: NDArray[np.bool_]) -> QPainterPath:
    """`joined` says of each point whether a line comes to it from the one before.

    The path is read from Qt's documented stream format: a count, the elements, and two zeros
    for the start of the last part and for the odd-even fill rule.
    """
    result = QPainterPath()
    if x.size:
        elements = np.empty(x.size, _ELEMENT)
        elements["joined"], elements["x"], elements["y"] = joined, x, y
        elements["joined"][0] = 0
        data = QByteArray(x.size.to_bytes(4, "big") + elements.tobytes() + bytes(8))
        QDataStream(data) >> result
    return result


def stamp(painter: QPainter, sprite: QPixmap, x: Floats, y: Floats) -> None:
    """Draw a pixmap centred on each point."""
    if x.size:
        shrink = 1 / sprite.devicePixelRatio()
        fragments = np.empty((x.size, 10))  # the fields of QPainter.PixmapFragment, in order
        fragments[:, 0], fragments[:, 1] = x, y
        fragments[:, 2:] = 0, 0, sprite.width(), sprite.height(), shrink, shrink, 0, 1
        first: Any = shiboken6.wrapInstance(fragments.ctypes.data, QPainter.PixmapFragment)
        painter.drawPixmapFragments(first, x.size, sprite)


@contextlib.contextmanager
def direct_drawing() -> Iterator[None]:
    """Have the canvases draw afresh rather than from their pixmaps, so that an export is sharp."""
    token = is_direct.set(True)
    try:
        yield
    finally:
        is_direct.reset(token)


def blank_pixmap(widget: QWidget) -> QPixmap:
    """A pixmap that covers a widget at the screen's full resolution."""
    ratio = widget.devicePixelRatioF()
    pixmap = QPixmap(widget.size() * ratio)
    pixmap.setDevicePixelRatio(ratio)
    return pixmap


def round_step(rough: float) -> float:
    """The least of 1, 2, 5, 10, 20, ... (times any power of ten) that is no less than `rough`.

    >>> round_step(0.13), round_step(500)
    (0.2, 500.0)
    """
    power = 10.0 ** np.floor(np.log10(rough))
    return float(next(n * power for n in (1, 2, 5, 10) if n * power >= rough * (1 - 1e-9)))
