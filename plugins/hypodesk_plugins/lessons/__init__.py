"""Lessons: text files that lead a student through a project, and check each step."""

from functools import partial
from typing import Any

from hypodesk.core import Command, Gauge, Lesson, Panel, Plugin, Service
from hypodesk_resources import resource

_BUILT_IN = (
    ("picking", "Pick P and S, and locate", "With circles, and with Geiger's method"),
    ("beams", "Steer a beam", "Read slowness, and turn it into distance"),
    ("weak-arrivals", "Weak and later arrivals", "Out of the noise, down to the upper mantle"),
    ("azimuths", "When Geiger is misled", "Bisectors, J0, and the Kara Sea event"),
    ("networks", "Why the icosahedron", "Then improve a real network"),
    ("rayleigh", "Oceans and continents", "The shape of a Rayleigh wave"),
)
_GAUGES = (
    ("answer", "What the student types into a box"),
    ("workspace", "The id of the workspace in view"),
    ("layer", "Whether the map shows the layer of an id"),
    ("setting", "A value kept in the project: its setting's id, then its name"),
    ("event", "The name of the selected event"),
    ("station", "The code of the selected station"),
    ("window", "The start or end of the time window, in s after the event's time"),
    ("picks", "The number of the event's picks, or of those of a phase"),
    ("pick", "The time of a station's pick of a phase, in s after the event's time"),
    ("direction", "The slowness in s/deg on the pick nearest to so many s after the event's time"),
    ("origins", "The number of kept origins, or of those of a method"),
    ("rms", "The residual of the origin in view, in s"),
    ("gap", "Its azimuthal gap in degrees"),
    ("depth", "Its depth in km"),
    ("model", "The name of the project's velocity model"),
)


def _command(id: str, title: str, code: str, **options: Any) -> Command:
    return Command(f"lessons.{id}", title, f"{__name__}.{code}", menu="Lessons", **options)


_IN_LESSON = f"{__name__}.progress:progress_of"

plugin = Plugin(
    "Lessons",
    description="Six lessons, and any that you write yourself",
    contributions=(
        *(
            Lesson(id, f"{n}. {title}", partial(resource, f"lessons/{id}.lesson"), summary=summary)
            for n, (id, title, summary) in enumerate(_BUILT_IN, start=1)
        ),
        *(Gauge(id, title, f"{__name__}.gauges:{id}") for id, title in _GAUGES),
        Service("lesson", "Resuming a lesson", f"{__name__}.course:Resumer"),
        Panel("lesson", "Lesson", f"{__name__}.panels.banner:LessonPanel", banner=True),
        _command(
            "open", "Open a lesson…", "panels.opening:open_lesson", group=20, opens=(".lesson",)
        ),
        _command(
            "next", "Next step", "course:go_on", group=30, keys=("Alt+Right",), enabled=_IN_LESSON
        ),
        _command(
            "back",
            "Previous step",
            "course:go_back",
            group=30,
            keys=("Alt+Left",),
            enabled=_IN_LESSON,
        ),
        _command("show", "Show this step", "course:set_scene", group=30, enabled=_IN_LESSON),
        _command(
            "restart", "Start the lesson again", "course:restart", group=30, enabled=_IN_LESSON
        ),
    ),
)
