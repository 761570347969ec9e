"""Joining, filtering and summarising seismograms."""

from hypodesk.methods.signal.filters import Band, apply_filter
from hypodesk.methods.signal.joining import join_segments

__all__ = ["Band", "apply_filter", "join_segments"]
