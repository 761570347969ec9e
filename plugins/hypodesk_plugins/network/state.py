"""Which design is in view, what it is compared with, and the settings that all designs share."""

from dataclasses import dataclass
from typing import Any, Literal, TypeVar

from hypodesk.core import Session, parameter
from hypodesk.methods.network import SCORES, DesignError, Scenario
from hypodesk.methods.network.optimiser import MOST_PLACED, Goal
from hypodesk.methods.network.scores import Statistic
from hypodesk.model import Setting
from hypodesk.model.parameters import build_parameters, parameter_values
from hypodesk_plugins.network.generators import noise_parameter
from hypodesk_plugins.network.records import Design, Role, Zone

T = TypeVar("T")

WORKSPACE = "design"
VIEW = "design.view"
FAILURE = "failure"  # in place of the id of a design to compare with


@dataclass(frozen=True)
class Aim:
    goal: Goal = parameter("epicentre", "Lower", help="The score to lower")
    statistic: Statistic = parameter("worst", "At its", help="Over the target")
    noise_nm: float = noise_parameter("New sites' noise")
    spacing_km: float = parameter(
        0.0, "Least spacing", help="From any other station", unit="km", minimum=0, maximum=10_000
    )
    land_only: bool = parameter(False, "On land only", help="By the map's coastline")
    seed: int = parameter(0, "Seed", help="The same seed gives the same answer", minimum=0)


@dataclass(frozen=True)
class Budget:
    action: Literal["add", "move"] = parameter("add", "Task")
    count: int = parameter(5, "New stations", minimum=1, maximum=MOST_PLACED)


@dataclass(frozen=True)
class Band:
    low_hz: float = parameter(0.5, "From", unit="Hz", minimum=0.001, maximum=500)
    high_hz: float = parameter(2.0, "To", unit="Hz", minimum=0.001, maximum=500)
    slowness_s_per_km: float = parameter(0.3, "Out to", unit="s/km", minimum=0.01, maximum=20)

    def __post_init__(self) -> None:
        if self.low_hz > self.high_hz:
            raise DesignError("The band must not end below its start.")


_SETTINGS: dict[type, str] = {
    Scenario: "design.event",
    Aim: "design.aim",
    Budget: "design.budget",
    Band: "design.band",
}


def setting_of(parameters: Any) -> Setting:
    return Setting(id=_SETTINGS[type(parameters)], values=parameter_values(parameters))


def stored(session: Session, cls: type[T]) -> T:
    return build_parameters(cls, session.setting(_SETTINGS[cls]), strict=False)


def designs(session: Session) -> list[Design]:
    return sorted(session.project.all(Design), key=lambda design: design.order)


def current(session: Session) -> Design | None:
    """The design that was chosen; once that is gone, the newest."""
    chosen = session.project.get(Design, session.setting(VIEW).get("current", ""))
    return chosen or next(reversed(designs(session)), None)


def required(session: Session) -> Design:
    if design := current(session):
        return design
    raise DesignError("There is no design yet: start one from Design › New design.")


def selected_row(session: Session) -> int | None:
    design = current(session)
    return design.row_of(session.selection.station) if design else None


def compared_id(session: Session) -> str:
    """The id of the design that the current one is compared with, `FAILURE`, or nothing."""
    id, design = str(session.setting(VIEW).get("other", "")), current(session)
    exists = design and id != design.id and session.project.get(Design, id)
    return id if exists or id == FAILURE else ""


def shown_score(session: Session) -> str:
    name = session.setting(VIEW).get("score")
    return str(name) if name in SCORES else "threshold"


def shows_difference(session: Session) -> bool:
    return bool(compared_id(session) and session.setting(VIEW).get("difference"))


def zones(session: Session, role: Role) -> list[Zone]:
    return [zone for zone in session.project.all(Zone) if zone.role == role]


def target(session: Session) -> Zone | None:
    return session.project.get(Zone, "target")


def has_design(session: Session, *_: object) -> bool:
    return current(session) is not None


def has_selected_station(session: Session) -> bool:
    return selected_row(session) is not None
