"""What lessons can check of the design in view, and the stations that scenarios can use."""

from collections.abc import Callable
from functools import partial

from hypodesk.core import Session
from hypodesk.errors import HypodeskError
from hypodesk.methods.network.scores import SCORES
from hypodesk.model import Station
from hypodesk_plugins.network import state
from hypodesk_plugins.network.records import Design
from hypodesk_plugins.network.scoring import Outcome, outcome_of


def _outcome(session: Session) -> Outcome | None:
    outcome = outcome_of(session)
    return outcome if outcome and outcome.request.design == state.current(session) else None


def generator(session: Session, words: str) -> str | None:
    return design.generator if (design := state.current(session)) else None


def sites(session: Session, words: str) -> int:
    return sum(design.enabled) if (design := state.current(session)) else 0


def optimised(session: Session, words: str) -> bool:
    return bool((design := state.current(session)) and design.gain)


def balance(session: Session, words: str) -> float | None:
    """Burmin's J1 over its bound."""
    found = outcome.layout.conditioning if (outcome := _outcome(session)) else None
    return found.pinv_norm / found.bound if found and found.pinv_norm and found.bound else None


def spacing(session: Session, words: str) -> float | None:
    outcome = _outcome(session)
    return outcome.layout.edge_km[1] if outcome and outcome.layout.edge_km else None


def on_land(session: Session, words: str) -> int | None:
    return outcome.layout.on_land if (outcome := _outcome(session)) else None


def worst(session: Session, words: str) -> float | None:
    if words not in SCORES:
        raise HypodeskError(f"worst takes one of {', '.join(SCORES)}, and not {words!r}")
    return outcome.own.figures[words].worst if (outcome := _outcome(session)) else None


def station_sets(session: Session) -> dict[str, Callable[[], list[Station]]]:
    def stations(design: Design) -> list[Station]:
        return [design.station(row) for row, is_on in enumerate(design.enabled) if is_on]

    return {f"Design: {own.name}": partial(stations, own) for own in state.designs(session)}
