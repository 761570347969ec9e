"""What a lesson can check of any project. Each workspace's plugin adds gauges of its own."""

from hypodesk.core import MapLayer, Session
from hypodesk.earth.phases import wave_type
from hypodesk.errors import HypodeskError
from hypodesk.model import LIVE_ORIGIN, NS, Pick
from hypodesk_plugins.lessons.conditions import Value, number

_NEAR_S = 2.0


def _seconds(session: Session, time_ns: int) -> float | None:
    return (time_ns - own.time_ns) / NS if (own := session.event()) else None


def _of_phase(session: Session, phase: str) -> list[Pick]:
    """P and S stand for all their branches, such as Pg and Pn."""

    def is_branch(own: str) -> bool:
        return phase in ("P", "S") and wave_type(own) == phase and own[1:] in ("g", "b", "n")

    return [p for p in session.picks() if phase in ("", p.phase) or is_branch(p.phase)]


def answer(session: Session, words: str) -> None:
    """It is read from the step's own box, and not from the project."""


def workspace(session: Session, words: str) -> str:
    return session.workspace


def layer(session: Session, words: str) -> bool:
    return session.shows(session.registry.require(MapLayer, words))


def setting(session: Session, words: str) -> Value:
    id, _, name = words.partition(" ")
    if not name:
        raise HypodeskError("setting takes an id and a name, such as: traces filtered")
    value = session.setting(id, session.selection.event_id).get(name)
    return value if isinstance(value, float | int | str) else None


def event(session: Session, words: str) -> str | None:
    return own.name if (own := session.event()) else None


def station(session: Session, words: str) -> str | None:
    return session.selection.station.rpartition(".")[2] or None


def window(session: Session, words: str) -> float | None:
    if words not in ("start", "end"):
        raise HypodeskError(f"window takes start or end, and not {words!r}")
    if not (own := session.window):
        return None
    return _seconds(session, own.start_ns if words == "start" else own.end_ns)


def picks(session: Session, words: str) -> int:
    return sum(own.use_time for own in _of_phase(session, words))


def pick(session: Session, words: str) -> float | None:
    code, _, phase = words.partition(" ")
    if not phase:
        raise HypodeskError("pick takes a station and a phase, such as: SY01 P")
    own = (p for p in _of_phase(session, phase) if code in (p.station, p.station_label))
    return _seconds(session, found.time_ns) if (found := next(own, None)) else None


def direction(session: Session, words: str) -> float | None:
    if (wanted := number(words)) is None:
        raise HypodeskError(f"direction takes a time in seconds, and not {words!r}")
    apart = [
        (abs((_seconds(session, own.time_ns) or 0.0) - wanted), own.slowness_s_per_deg)
        for own in session.picks()
        if own.slowness_s_per_deg is not None
    ]
    return min(apart)[1] if apart and min(apart)[0] <= _NEAR_S else None


def origins(session: Session, words: str) -> int:
    every = session.project.origins(session.selection.event_id)
    return sum(o.id != LIVE_ORIGIN and bool(o.method) and words in ("", o.method) for o in every)


def rms(session: Session, words: str) -> float | None:
    return origin.rms_s if (origin := session.origin()) else None


def gap(session: Session, words: str) -> float | None:
    return origin.gap_deg if (origin := session.origin()) else None


def depth(session: Session, words: str) -> float | None:
    return origin.depth_km if (origin := session.origin()) else None


def model(session: Session, words: str) -> str:
    return session.models.current.name
