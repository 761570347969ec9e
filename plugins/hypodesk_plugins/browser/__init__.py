"""Lists of the project's events and stations."""

from hypodesk.core import Command, Panel, Plugin

_EDITS = f"{__name__}.events"

plugin = Plugin(
    "Browser",
    description="Lists of the project's events and stations",
    contributions=(
        Panel("events", "Events", f"{__name__}.panels.events:EventsPanel"),
        Panel("stations", "Stations", f"{__name__}.panels.stations:StationsPanel"),
        Command(
            "event.next",
            "Next event",
            f"{_EDITS}:step",
            menu="Event",
            group=60,
            keys=("Ctrl+]",),
            arguments=(1,),
        ),
        Command(
            "event.previous",
            "Previous event",
            f"{_EDITS}:step",
            menu="Event",
            group=60,
            keys=("Ctrl+[",),
            arguments=(-1,),
        ),
        Command(
            "event.review",
            "Mark as reviewed, and go on",
            f"{_EDITS}:review_and_go_on",
            menu="Event",
            group=60,
            keys=("Ctrl+Return",),
            enabled=lambda session: session.event(),
        ),
        Command(
            "event.delete",
            "Delete event",
            f"{_EDITS}:delete",
            menu="Event",
            group=70,
            enabled=lambda session: session.event(),
        ),
    ),
)
