"""Invented events to practise on, whose truth can be hidden."""

from hypodesk.core import Command, Gauge, MapLayer, MapTool, Panel, Plugin, Topic
from hypodesk.model import Setting, Station

_MENU = "Lessons"

plugin = Plugin(
    "Scenarios",
    description="The scenario maker, and mystery events",
    contributions=(
        Panel("scenario", "Scenario", f"{__name__}.panels.scenario:ScenarioPanel"),
        MapTool(
            "scenario.place",
            "Place a scenario's source",
            f"{__name__}.placing:PlaceTool",
            icon="mdi6.map-marker-star-outline",
            hint="Click or drag to place the source",
            workspaces=("pick", "locate", "design"),
        ),
        MapLayer(
            "scenario.source",
            "The scenario's source",
            f"{__name__}.placing:source",
            order=85,
            watches=(Setting, Station, Topic.WORKSPACE),
        ),
        Command(
            "scenario.open",
            "Scenario maker…",
            lambda session: session.run_command("panel.scenario"),
            menu=_MENU,
            group=40,
            icon="mdi6.flask-outline",
        ),
        *(
            Command(
                f"scenario.{id}",
                title,
                f"{__name__}.making:make",
                menu=_MENU,
                group=40,
                arguments=(hidden,),
            )
            for id, title, hidden in (
                ("make", "Make the scenario's event", False),
                ("mystery", "Make a mystery event", True),
            )
        ),
        Command(
            "scenario.commit",
            "Commit to this origin, and show the truth",
            f"{__name__}.truth:commit",
            menu=_MENU,
            group=40,
            enabled=f"{__name__}.truth:is_hidden",
        ),
        Gauge(
            "scenario",
            "Of the event's scenario: miss, mystery, clock or faster",
            f"{__name__}.truth:gauge",
        ),
    ),
)
