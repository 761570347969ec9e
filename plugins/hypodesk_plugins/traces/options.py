"""How the traces are shown. The project remembers it."""

from dataclasses import dataclass

from hypodesk.core import Session
from hypodesk.core.session import TRACE_SETTING, USUAL_BAND
from hypodesk.model.parameters import build_parameters

SETTING = TRACE_SETTING
BANDS = ("> 1 Hz", USUAL_BAND, "2–15 Hz", "5–25 Hz", "0.5–2 Hz", "0.8–4.5 Hz", "0.02–0.1 Hz")
ROTATIONS = {"": "As recorded", "ZNE": "ZNE", "ZRT": "ZRT", "LQT": "LQT"}
MOTIONS = {
    "": "Counts",
    "displacement": "Displacement",
    "velocity": "Velocity",
    "acceleration": "Acceleration",
    "wood-anderson": "Wood–Anderson",
    "wwssn-lp": "WWSSN-LP",
}
COMPONENTS = {"": "All", "Z": "Z", "N": "N/R", "E": "E/T"}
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
    band: str = USUAL_BAND
    rotation: str = ""
    motion: str = ""
    close_up: bool = True
    filtered: bool = False
    component: str = ""
    order: str = "distance"
    align: str = "utc"
    section: bool = False
    predicted: bool = True
    common_scale: bool = False


def view_options(session: Session) -> ViewOptions:
    return build_parameters(ViewOptions, session.setting(SETTING), strict=False)
