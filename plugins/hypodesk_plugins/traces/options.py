"""How the traces are shown. The project remembers it."""

from dataclasses import dataclass

from hypodesk.core import Session
from hypodesk.model.parameters import build_parameters

SETTING = "traces"
COMPONENTS = {"": "ZNE", "Z": "Z", "N": "N", "E": "E"}
ORDERS = {"distance": "By distance", "azimuth": "By azimuth", "name": "By name"}
ALIGNMENTS = {
    "utc": "UTC",
    "origin": "On origin",
    "pick-P": "On P pick",
    "pick-S": "On S pick",
    "predicted-P": "On predicted P",
    "predicted-S": "On predicted S",
}


@dataclass(frozen=True)
class ViewOptions:
    band: str = "1–10 Hz"
    filtered: bool = False
    component: str = ""
    order: str = "distance"
    align: str = "utc"
    section: bool = False
    predicted: bool = True
    common_scale: bool = False


def view_options(session: Session) -> ViewOptions:
    return build_parameters(ViewOptions, session.setting(SETTING), strict=False)
