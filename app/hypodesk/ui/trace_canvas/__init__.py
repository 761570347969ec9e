"""Rows of seismograms on a time axis, fast at any zoom."""

from hypodesk.ui.trace_canvas.backdrop import Axes, Ruler
from hypodesk.ui.trace_canvas.canvas import TraceCanvas, TraceTool
from hypodesk.ui.trace_canvas.frame import Frame, TraceRow

__all__ = ["Axes", "Frame", "Ruler", "TraceCanvas", "TraceRow", "TraceTool"]
