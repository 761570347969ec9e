"""What really happened in a scenario, and how near the student came."""

from dataclasses import dataclass, replace

from hypodesk.core import Session
from hypodesk.earth import separation
from hypodesk.earth.phases import wave_type
from hypodesk.errors import HypodeskError, NotYetError
from hypodesk.methods.network.scenario import Onsets
from hypodesk.model import LIVE_ORIGIN, NS, Magnitude, Origin, Pick, Record, Setting, new_id

TRUTH = "truth"


@dataclass(frozen=True, kw_only=True)
class Truth(Record):
    """Of a kind that no locator, panel or export of the other plugins reads.

    A mystery is `hidden` until the student commits to an `answer`, with the `picks` of that moment.
    """

    kind = "scenario_truth"
    id: str = TRUTH
    origin: Origin
    magnitude: float
    model: str
    faster_percent: float
    onsets: tuple[Onsets, ...]
    hidden: bool = False
    answer: Origin | None = None
    picks: tuple[Pick, ...] = ()

    def revealed(self) -> list[Record]:
        """The true origin, as the reference that the others are measured from."""
        event_id = self.event_id
        return [
            self.origin,
            Magnitude(id=TRUTH, event_id=event_id, value=self.magnitude, author=self.origin.author),
            Setting(id="reference_origin", event_id=event_id, values={"id": self.origin.id}),
        ]


@dataclass(frozen=True)
class PickError:
    """`error_s` is from the onset in the record, so a clock's error is no part of it."""

    pick: Pick
    error_s: float | None
    clock_s: float | None


def truth_of(session: Session) -> Truth | None:
    return session.project.get(Truth, TRUTH, session.selection.event_id)


def is_hidden(session: Session) -> bool:
    return bool((truth := truth_of(session)) and truth.hidden)


def answer_to(session: Session, truth: Truth) -> Origin | None:
    """The origin that was committed to, or else the one in view."""
    shown = session.origin()
    return truth.answer or (shown if shown and shown.id != truth.origin.id else None)


def miss_km(answer: Origin, truth: Truth) -> float:
    ends = answer.latitude, answer.longitude, truth.origin.latitude, truth.origin.longitude
    return float(separation(*ends).distance_km)


def pick_errors(session: Session, truth: Truth) -> list[PickError]:
    onsets, errors = {own.station: own for own in truth.onsets}, []
    for pick in truth.picks if truth.answer else session.picks():
        own = onsets.get(pick.station)
        time_ns = own and {"P": own.p_ns, "S": own.s_ns}.get(wave_type(pick.phase))
        error_s = (pick.time_ns - time_ns) / NS if isinstance(time_ns, int) else None
        errors.append(PickError(pick, error_s, own.clock_s if own else None))
    return errors


def commit(session: Session) -> None:
    truth, origin = truth_of(session), session.origin()
    if not (truth and truth.hidden):
        return
    if origin is None:
        raise NotYetError("Locate the event first: pick P and S at three stations or more.")
    if origin.id == LIVE_ORIGIN and session.jobs.is_active("live location"):
        raise NotYetError("The location is still following your last change.")
    order = max(other.order for other in session.project.origins(truth.event_id)) + 1
    answer = replace(origin, id=new_id(), author="Your answer", order=order)
    shown = replace(truth, hidden=False, answer=answer, picks=tuple(session.picks()))
    session.edit("Commit to an origin", shown, answer, *truth.revealed())
    session.run_command("panel.scenario")


def gauge(session: Session, words: str) -> float | bool | None:
    """A hidden truth gives nothing away."""
    if words not in ("miss", "mystery", "clock", "faster"):
        raise HypodeskError(f"scenario takes miss, mystery, clock or faster, and not {words!r}")
    if not (truth := truth_of(session)):
        return None
    if words == "mystery":
        return truth.hidden or truth.answer is not None
    if truth.hidden:
        return None
    if words == "miss":
        return miss_km(answer, truth) if (answer := answer_to(session, truth)) else None
    clocks = (own.clock_s for own in truth.onsets)
    return truth.faster_percent if words == "faster" else max(clocks, key=abs)
