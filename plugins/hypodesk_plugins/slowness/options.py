"""Settings, which are edits of the project, and the state of the views, which is not."""

from dataclasses import dataclass
from typing import Any, Literal, TypeVar

from hypodesk.core import Session, Stack
from hypodesk.methods.array.measure import Estimator
from hypodesk.model import Setting
from hypodesk.model.parameters import build_parameters, parameter, parameter_values

T = TypeVar("T")

WORKSPACE = "array"
VIEW = "array.view"
ESTIMATORS = {"fk": "FK", "capon": "Capon", "tap": "Nth-root TAP"}
# The rows that are no stack. A stack's row goes by the stack's id.
ROWS = {
    "sums": "Partial sums ΣR and ΣB",
    "tap": "Time-averaged product",
    "root-tap": "Nth-root TAP",
    "aligned": "Aligned elements",
}


@dataclass(frozen=True)
class View:
    array_id: str = ""
    rows: tuple[str, ...] = ("linear", "nth-root", "sums", "tap", "root-tap")
    estimator: Estimator = "fk"
    limit_s_per_deg: float = parameter(16.0, minimum=1, maximum=400)
    rings: Literal["slowness", "velocity"] = "slowness"
    response: bool = False
    scan: Literal["slowness", "azimuth", "dots"] = "slowness"
    span_s: int = parameter(60, minimum=5, maximum=3600)
    order: int = parameter(7, minimum=1, maximum=12)
    inverse: bool = False
    curve: Literal["section", "slowness", "times", "velocity"] = "section"
    front: str = ""  # a panel to bring forward when the project opens


def view(session: Session) -> View:
    return build_parameters(View, session.setting(VIEW), strict=False)


def _setting_id(cls: type) -> str:
    return f"array.{cls.__name__.lower()}"


def saved(session: Session, cls: type[T], event_id: str = "") -> T:
    return build_parameters(cls, session.setting(_setting_id(cls), event_id), strict=False)


def as_setting(value: Any, event_id: str = "") -> Setting:
    return Setting(id=_setting_id(type(value)), event_id=event_id, values=parameter_values(value))


def root_order(session: Session) -> int:
    """The Nth-root stack's N, which the TAP shares."""
    stack = session.registry.get(Stack, "nth-root")
    return int(session.parameters(stack).order) if stack else 4
