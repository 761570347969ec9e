"""Where a student is in a lesson. The project keeps it, and the lesson's text too."""

import re
from dataclasses import dataclass
from functools import partial

from hypodesk.core import Gauge, Session
from hypodesk.errors import HypodeskError, InputError
from hypodesk.model import Record
from hypodesk_plugins.lessons.conditions import Reading, Value
from hypodesk_plugins.lessons.script import Check, Script, Step, parse_script

ANSWER = "answer"
IN_BRACES = re.compile(r"\{([^{}\n]+)\}")


@dataclass(frozen=True, kw_only=True)
class Progress(Record):
    """`told` has the closing words of each step that was passed, with their figures as they were.

    `answers` are those typed in the first step not yet passed, each as its line and its text.
    """

    kind = "lesson_progress"
    id: str = "progress"
    path: str
    text: str
    shown: int = 0
    told: tuple[str, ...] = ()
    answers: tuple[tuple[str, ...], ...] = ()

    @property
    def script(self) -> Script:
        return parse_script(self.text, self.path)

    @property
    def step(self) -> Step | None:
        """None on the page after the last."""
        steps = self.script.steps
        return steps[self.shown] if 0 <= self.shown < len(steps) else None

    @property
    def is_looking_back(self) -> bool:
        return self.shown < len(self.told)

    def answer(self, check: Check) -> str:
        return next((text for line, text in self.answers if line == str(check.line)), "")


def progress_of(session: Session) -> Progress | None:
    return session.project.get(Progress, Progress.id)


def read(session: Session, reading: Reading, answer: str = "") -> Value:
    if reading.gauge == ANSWER:
        return answer or None
    if not (gauge := session.registry.get(Gauge, reading.gauge)):
        raise HypodeskError(f"the gauge {reading.gauge} belongs to a plugin that is not on")
    with session.registry.guard(gauge):
        value: Value = session.call(gauge, session, reading.words)
        return value
    return None


def is_met(session: Session, progress: Progress, check: Check) -> bool:
    try:
        return check.condition.holds(partial(read, session, answer=progress.answer(check)))
    except HypodeskError as error:
        raise InputError(progress.path, str(error), check.line) from error


def with_figures(session: Session, text: str) -> str:
    """Each gauge in braces is replaced by what it reads."""

    def figure(braced: re.Match[str]) -> str:
        value = read(session, Reading.parse(braced[1]))
        if isinstance(value, float):
            return (
                f"{value:,.0f}" if abs(value) >= 100 else f"{value:.{2 if abs(value) < 2 else 1}f}"
            )
        return "…" if value is None else str(value)

    return IN_BRACES.sub(figure, text)
