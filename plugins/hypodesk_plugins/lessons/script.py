"""A lesson's text. The format is described in the manual's page on lessons."""

import re
from dataclasses import dataclass, field
from functools import lru_cache

from hypodesk.errors import InputError
from hypodesk_plugins.lessons.conditions import Condition, parse_condition

KEYS = ("example", "project", "without", "workspace", "point", "check", "then")
MOST_CHARACTERS = 200_000
# A capital begins a sentence, such as "Note: …", unless it spells a key.
_KEY = re.compile(rf"\s*((?i:{'|'.join(KEYS)})\s*|[a-z]+):(?!//)\s*(.*)")
_PATH = re.compile(r"\s*[>›]\s*")


@dataclass(frozen=True)
class Check:
    label: str
    condition: Condition
    line: int


@dataclass
class Step:
    """With an `example` or a `project`, it begins in a project of its own.

    Each of `points` is a panel and perhaps a control in it, or "menu" and the way to an entry.
    `lines` tells where each key, and each point, was written.
    """

    title: str
    text: str = ""
    example: str = ""
    project: str = ""
    without: tuple[str, ...] = ()
    workspace: str = ""
    points: list[tuple[str, ...]] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    then: str = ""
    lines: dict[object, int] = field(default_factory=dict)

    @property
    def opens_project(self) -> bool:
        return bool(self.example or self.project)


@dataclass(frozen=True)
class Script:
    title: str
    steps: list[Step]


@lru_cache(maxsize=4)
def parse_script(text: str, path: str) -> Script:
    """Or an `InputError` with the line.

    >>> parse_script("# Try\\n## One\\nexample: local\\nPick a P.", "").steps[0].text
    'Pick a P.'
    """
    if len(text) > MOST_CHARACTERS or "\0" in text:
        raise InputError(path, "is too long for a lesson, or is not text")
    title, steps, prose = "", list[Step](), "text"
    for number, line in enumerate(text.split("\n"), start=1):
        heading, keyed = re.fullmatch(r"\s*(#{1,2})\s*([^#\s].*)", line), _KEY.fullmatch(line)
        try:
            if heading and heading[1] == "##":
                before = steps[-1].workspace if steps else ""
                steps.append(Step(heading[2].strip(), workspace=before, lines={"": number}))
                prose = "text"
            elif heading and not (title or steps):
                title = heading[2].strip()
            elif heading:
                raise ValueError("a lesson has one title; begin a step with ##")
            elif keyed and not steps:
                raise ValueError(f"{keyed[1]}: belongs in a step, below a line that begins with ##")
            elif keyed:
                key = keyed[1].strip().lower()
                _take(steps[-1], key, keyed[2].strip(), number)
                prose = "then" if key == "then" else prose
            elif steps:  # what stands above the first step is the teacher's own note
                setattr(steps[-1], prose, f"{getattr(steps[-1], prose)}\n{line}")
        except ValueError as error:
            raise InputError(path, str(error), number) from None
    if not (title and steps):
        raise InputError(path, "is no lesson: it needs a title after # and a step after ##")
    if not steps[0].opens_project:
        cause = "the first step needs an example: or a project: to begin with"
        raise InputError(path, cause, steps[0].lines[""])
    for step in steps:
        step.text, step.then = step.text.strip(), step.then.strip()
        if step.without and not step.opens_project:
            cause = "without: goes with an example: or a project: in the same step"
            raise InputError(path, cause, step.lines["without"])
    return Script(title, steps)


def _take(step: Step, key: str, value: str, line: int) -> None:
    if key not in KEYS:
        raise ValueError(f"{key}: is not known; a line may begin with {', '.join(KEYS)}")
    if not value and key != "then":
        raise ValueError(f"nothing follows {key}:")
    if key == "check":
        label, _, condition = value.rpartition(": ")
        step.checks.append(Check(label or condition, parse_condition(condition), line))
    elif key == "point":
        step.points.append(tuple(_PATH.split(value)))
        step.lines[step.points[-1]] = line
    elif key in step.lines or (key in ("example", "project") and step.opens_project):
        raise ValueError(f"this step has been given its {key} already")
    else:
        step.lines[key] = line
        words = tuple(re.split(r"[,;\s]+", value.lower()))
        setattr(step, key, words if key == "without" else value)
