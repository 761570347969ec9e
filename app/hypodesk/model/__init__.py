"""Frozen records, and the Project that holds them and undoes edits."""

from hypodesk.model.project import Change, Edit, Project
from hypodesk.model.records import (
    LIVE_ORIGIN,
    Amplitude,
    Arrival,
    Channel,
    Ellipse,
    Event,
    Magnitude,
    Origin,
    Original,
    Pick,
    Record,
    SavedModel,
    Setting,
    Station,
    StationMagnitude,
    Suggestion,
    Waveform,
    new_id,
)
from hypodesk.model.stations import StationIndex
from hypodesk.model.time import NS, format_time, parse_time
from hypodesk.model.traces import Segment, Trace

__all__ = [
    "LIVE_ORIGIN",
    "NS",
    "Amplitude",
    "Arrival",
    "Change",
    "Channel",
    "Edit",
    "Ellipse",
    "Event",
    "Magnitude",
    "Origin",
    "Original",
    "Pick",
    "Project",
    "Record",
    "SavedModel",
    "Segment",
    "Setting",
    "Station",
    "StationIndex",
    "StationMagnitude",
    "Suggestion",
    "Trace",
    "Waveform",
    "format_time",
    "new_id",
    "parse_time",
]
