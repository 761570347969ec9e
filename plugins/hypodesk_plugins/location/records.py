"""What the analyst draws and sets on the map, as records of the project."""

from dataclasses import dataclass
from typing import Literal

from hypodesk.core import Session
from hypodesk.model import Origin, Record, Setting
from hypodesk.model.sub_networks import SubNetwork

TRIAL_ORIGIN = "trial"
_VIEW, _REFERENCE = "locate", "reference_origin"
_COLOURS = ("predicted", "other", "warning", "#8a6fdf", "#8a9a1b", "muted")


@dataclass(frozen=True, kw_only=True)
class DrawnLine(Record):
    """A bisector or a hyperbola of `stations`, or a ray from a point. A hidden one has no say."""

    kind = "drawn_line"
    shape: Literal["bisector", "hyperbola", "ray"]
    stations: tuple[str, ...] = ()
    latitude: float = 0.0
    longitude: float = 0.0
    azimuth_deg: float = 0.0
    sigma_deg: float = 3.0
    hidden: bool = False
    order: int = 0

    @property
    def name(self) -> str:
        return f"{self.shape.capitalize()} {self.order + 1}"


@dataclass(frozen=True, kw_only=True)
class GroundTruth(Record):
    """Where the event of this `id` really was. Its residuals correct the events within reach."""

    kind = "ground_truth"
    latitude: float
    longitude: float
    depth_km: float
    reach_km: float = 100.0
    in_use: bool = True


def group_colour(place: int) -> str:
    return _COLOURS[place % len(_COLOURS)]


def sub_networks(session: Session, event_id: str = "") -> list[SubNetwork]:
    """Those of an event, by default the selected one."""
    project, event_id = session.project, event_id or session.selection.event_id
    found = project.all(SubNetwork, event_id) or project.all(SubNetwork)
    return sorted(found, key=lambda group: group.order)


def drawn_lines(session: Session, shape: str = "", event_id: str = "") -> list[DrawnLine]:
    """All of the event's lines; or of one shape, those that are shown."""
    lines = session.project.all(DrawnLine, event_id or session.selection.event_id)
    lines.sort(key=lambda line: line.order)
    return [line for line in lines if not shape or (line.shape == shape and not line.hidden)]


def selected_line(session: Session) -> DrawnLine | None:
    id = session.setting(_VIEW).get("line", "")
    return session.project.get(DrawnLine, id, session.selection.event_id)


def selected_group(session: Session) -> SubNetwork | None:
    id = session.setting(_VIEW).get("group", "")
    return next((group for group in sub_networks(session) if group.id == id), None)


def choose(session: Session, **choices: object) -> None:
    """Select a `line` or a `group` by its id, or switch the `sensitivity` study."""
    session.remember(_VIEW, **choices)


def wants_sensitivity(session: Session) -> bool:
    return bool(session.setting(_VIEW).get("sensitivity"))


def reference_setting(event_id: str, origin_id: str) -> Setting:
    return Setting(id=_REFERENCE, event_id=event_id, values={"id": origin_id})


def reference_origin(session: Session) -> Origin | None:
    """The origin that the others are measured from, if one has been chosen."""
    event_id = session.selection.event_id
    return session.project.get(
        Origin, session.setting(_REFERENCE, event_id).get("id", ""), event_id
    )
