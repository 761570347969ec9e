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
    Subcommand,
    Workspace,
    Writer,
)
from hypodesk.core.jobs import Job
from hypodesk.core.reports import Invocation, Report, ReportTable
from hypodesk.core.session import Selection, Session, Topic, Update
from hypodesk.core.shapes import Line, MapGesture, MapHandler, Points, Polygon, Shape
from hypodesk.model.parameters import parameter

__all__ = [
    "Column",
    "Command",
    "Example",
    "Invocation",
    "Job",
    "Line",
    "Locator",
    "MapGesture",
    "MapHandler",
    "MapLayer",
    "MapTool",
    "Panel",
    "Plugin",
    "Points",
    "Polygon",
    "Reader",
    "Report",
    "ReportTable",
    "Selection",
    "Service",
    "Session",
    "Shape",
    "Subcommand",
    "Topic",
    "Update",
    "Workspace",
    "Writer",
    "parameter",
]
