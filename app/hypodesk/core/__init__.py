"""The plugin API: what a plugin declares, and the session that its code is handed. No Qt."""

from hypodesk.core.contributions import (
    Column,
    Command,
    Example,
    Locator,
    MapLayer,
    MapTool,
    Panel,
    Plugin,
    Reader,
    Service,
    Stack,
    Subcommand,
    TraceMarks,
    TraceSource,
    Workspace,
    Writer,
)
from hypodesk.core.jobs import Job
from hypodesk.core.overlays import DerivedTrace, Mark, TimeWindow
from hypodesk.core.reports import Invocation, Report, ReportTable
from hypodesk.core.session import Selection, Session, Topic, Update
from hypodesk.core.shapes import (
    Caption,
    Line,
    MapGesture,
    MapHandler,
    Points,
    Polygon,
    Raster,
    Shape,
)
from hypodesk.model.parameters import parameter

__all__ = [
    "Caption",
    "Column",
    "Command",
    "DerivedTrace",
    "Example",
    "Invocation",
    "Job",
    "Line",
    "Locator",
    "MapGesture",
    "MapHandler",
    "MapLayer",
    "MapTool",
    "Mark",
    "Panel",
    "Plugin",
    "Points",
    "Polygon",
    "Raster",
    "Reader",
    "Report",
    "ReportTable",
    "Selection",
    "Service",
    "Session",
    "Shape",
    "Stack",
    "Subcommand",
    "TimeWindow",
    "Topic",
    "TraceMarks",
    "TraceSource",
    "Update",
    "Workspace",
    "Writer",
    "parameter",
]
