"""A drawing of the rows that is kept, and slid sideways while the view is panned.

A pan then costs a copy of the pixels, and now and then a strip at the edge. The traces keep their
scale meanwhile, so they do not pump under the mouse.
"""

from dataclasses import replace

from PySide6.QtCore import QPointF, QRectF, QSize
from PySide6.QtGui import QFont, QPainter, QPixmap

from hypodesk.ui.trace_canvas import backdrop
from hypodesk.ui.trace_canvas.frame import Frame
from hypodesk.ui.trace_canvas.raster import Fit

_STRIP_PIXELS = 320
_OVERLAP_PIXELS = 4  # so that a line runs on from one strip into the next
_MOST_OVERSHOOT = 3.0  # times the peak that was fitted; beyond it a trace would be clipped


class Picture:
    """Places are in pixels from the left edge of the plot as it was first drawn."""

    def __init__(
        self, frame: Frame, axes: backdrop.Axes, lit: str, font: QFont, ratio: float
    ) -> None:
        self.frame, self.ratio = frame, ratio
        self._axes, self._lit, self._font = axes, lit, font
        self._whole = self._blank(frame.width)
        with QPainter(self._whole) as painter:
            painter.setFont(font)
            ticks = backdrop.time_ticks(painter, frame, axes)
            self._fit = backdrop.paint_rows(painter, frame, axes, ticks, lit)
            backdrop.paint_labels(painter, frame, axes)
        self._strips: dict[int, QPixmap] = {}

    def slide_to(self, frame: Frame) -> bool:
        """Get ready to show a frame. False if that takes a new picture."""
        if frame == self.frame:
            return True
        is_pan = replace(frame, start_s=self.frame.start_s) == self.frame
        if not is_pan or frame.plot_width < _STRIP_PIXELS + 2 * _OVERLAP_PIXELS:
            return False
        shift, width = self._shift(frame), frame.plot_width
        before = range(-_STRIP_PIXELS, int(shift) - _STRIP_PIXELS - 1, -_STRIP_PIXELS)
        after = range(width, int(shift) + width + 1, _STRIP_PIXELS)
        # Only the far end of either range can be in sight.
        near = width // _STRIP_PIXELS + 2
        places = (*before[-near:],) if shift < 0 else (*after[-near:],) if shift > 0 else ()
        kept = {place: self._strips[place] for place in places if place in self._strips}
        if len(places) - len(kept) > 2:
            return False
        for place in set(places) - set(kept):
            kept[place], fit = self._strip(place)
            if (fit.peak > _MOST_OVERSHOOT * self._fit.peak).any():
                return False
        self._strips = kept
        return True

    def paint(self, painter: QPainter, frame: Frame) -> None:
        """The frame that it was last slid to."""
        left, height, shift = frame.left, frame.plot_height, self._shift(frame)
        painter.save()
        painter.setClipRect(QRectF(0, 0, left, height))
        painter.drawPixmap(0, 0, self._whole)
        pieces = [(0, frame.plot_width, left, self._whole)]
        pieces += [(at, _STRIP_PIXELS, _OVERLAP_PIXELS, own) for at, own in self._strips.items()]
        plot = QRectF(left, 0, frame.plot_width, height)
        for place, width, margin, pixmap in pieces:
            x = left + place - shift
            if not (seen := QRectF(x, 0, width, height) & plot).isEmpty():
                painter.setClipRect(seen)
                painter.drawPixmap(QPointF(x - margin, 0), pixmap)
        painter.setClipRect(plot)
        backdrop.paint_remarks(painter, frame)
        painter.restore()
        ticks = backdrop.time_ticks(painter, frame, self._axes)
        backdrop.paint_time_axis(painter, frame, self._axes, ticks)

    def _shift(self, frame: Frame) -> float:
        """To the nearest of the screen's own pixels."""
        exact = self.frame.x_of_seconds(frame.start_s) - frame.left
        return round(exact * self.ratio) / self.ratio

    def _strip(self, place: int) -> tuple[QPixmap, Fit]:
        whole, width = self.frame, _STRIP_PIXELS + 2 * _OVERLAP_PIXELS
        start_s = whole.seconds_at(whole.left + place - _OVERLAP_PIXELS)
        span_s = whole.span_s * width / whole.plot_width
        own = replace(whole, start_s=start_s, span_s=span_s, left=0, width=width)
        pixmap = self._blank(width)
        with QPainter(pixmap) as painter:
            painter.setFont(self._font)
            # The grid has the spacing of the whole view.
            wide = replace(whole, start_s=start_s)
            ticks = backdrop.time_ticks(painter, wide, self._axes)
            fit = backdrop.paint_rows(painter, own, self._axes, ticks, self._lit, self._fit)
        return pixmap, fit

    def _blank(self, width: int) -> QPixmap:
        pixmap = QPixmap(QSize(width, self.frame.plot_height) * self.ratio)
        pixmap.setDevicePixelRatio(self.ratio)
        return pixmap
