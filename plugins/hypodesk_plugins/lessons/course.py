"""Beginning a lesson, and going from step to step."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from hypodesk.core import Example, Gauge, Panel, Session, Topic, Update, Workspace
from hypodesk.core.contributions import Contribution
from hypodesk.core.documents import example_project, project_copy
from hypodesk.errors import HypodeskError, InputError, NotYetError, describe
from hypodesk.io.relinking import find_moved, missing_files, relink
from hypodesk.io.tables.text import read_text
from hypodesk.model import Project
from hypodesk.model.storage import MemoryStore
from hypodesk_plugins.lessons.conditions import Reading
from hypodesk_plugins.lessons.progress import IN_BRACES, Progress, is_met, progress_of, with_figures
from hypodesk_plugins.lessons.script import Step

EMPTY, MENU = "none", "menu"
_REMOVABLE = {"picks": "pick", "origins": "origin", "magnitudes": "magnitude"}


def begin(session: Session, path: Path) -> None:
    try:
        progress = Progress(path=str(path.resolve()), text=read_text(path))
    except OSError as error:
        raise InputError(path, describe(error)) from error
    for step in progress.script.steps:
        _require_known(session, progress.path, step)
    _open_project(session, progress)


def restart(session: Session) -> None:
    """From the file if it is still there, so that a teacher sees a change to it."""
    if progress := progress_of(session):
        if Path(progress.path).is_file():
            begin(session, Path(progress.path))
        else:
            _open_project(session, Progress(path=progress.path, text=progress.text))


def go_on(session: Session) -> None:
    if not (progress := progress_of(session)) or session.jobs.is_active("example"):
        return
    if not (step := progress.step):
        session.run_command("view.start")
        return
    ahead = replace(progress, shown=progress.shown + 1)
    if not progress.is_looking_back:
        if undone := [check for check in step.checks if not is_met(session, progress, check)]:
            raise NotYetError(f"Not yet: {undone[0].label}")
        ahead = replace(ahead, told=(*ahead.told, with_figures(session, step.then)), answers=())
        if ahead.step and ahead.step.opens_project:
            _open_project(session, ahead)
            return
    session.project.derive([ahead])
    if not ahead.is_looking_back:
        set_scene(session)


def go_back(session: Session) -> None:
    """To read a step again. The project stays as it is."""
    if (progress := progress_of(session)) and progress.shown:
        session.project.derive([replace(progress, shown=progress.shown - 1)])


def set_scene(session: Session) -> None:
    """Go to the step's workspace, and bring forward the panels that it points at."""
    step = progress.step if (progress := progress_of(session)) else None
    if step and step.workspace and step.workspace != session.workspace:
        session.run_command(f"workspace.{step.workspace}")
    session.run_command("panel.lesson")
    for name, *_ in reversed(step.points) if step else ():
        if panel := panel_named(session, name):
            session.run_command(f"panel.{panel.id}")


def panel_named(session: Session, name: str) -> Panel | None:
    """By its title, as a teacher sees it, or by its id."""
    panels = session.registry.all(Panel)
    titled = (panel for panel in panels if panel.title.casefold() == name.casefold())
    return next(titled, None) or session.registry.get(Panel, name)


class Resumer:
    """A project that was left in a lesson opens in it."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self.close = session.updated.connect(self._updated)

    def _updated(self, update: Update) -> None:
        session = self._session
        if Topic.PROJECT in update.subjects and progress_of(session):
            session.jobs.call_soon(partial(set_scene, session))


def _require_known(session: Session, path: str, step: Step) -> None:
    """Everything that a step names, so that a slip shows before a class meets it."""

    def require(cls: type[Contribution | Workspace], id: str, line: int) -> None:
        try:
            session.registry.require(cls, id)
        except HypodeskError as error:
            raise InputError(path, str(error), line) from None

    if step.example not in ("", EMPTY):
        require(Example, step.example, step.lines["example"])
    if step.project and not (Path(path).parent / step.project).is_file():
        raise InputError(path, f"{step.project} is not beside it", step.lines["project"])
    if "workspace" in step.lines:
        require(Workspace, step.workspace, step.lines["workspace"])
    if odd := [kind for kind in step.without if kind not in _REMOVABLE]:
        cause = f"without: takes {', '.join(_REMOVABLE)}, and not {odd[0]!r}"
        raise InputError(path, cause, step.lines["without"])
    for point in step.points:
        if point[0].lower() != MENU and not panel_named(session, point[0]):
            raise InputError(path, f"no panel is called {point[0]!r}", step.lines[point])
    for check in step.checks:
        for reading in check.condition.readings:
            require(Gauge, reading.gauge, check.line)
    for braced in IN_BRACES.findall(step.then):
        require(Gauge, Reading.parse(braced).gauge, step.lines["then"])


def _open_project(session: Session, progress: Progress) -> None:
    """The step's own, as an example: the teacher's file is never written to."""
    step = progress.script.steps[progress.shown]
    base = None if step.example in ("", EMPTY) else session.registry.require(Example, step.example)

    def build(folder: Path) -> Project:
        project = example_project(base) if base else Project()
        if step.project:
            project = _teachers(Path(progress.path).parent / step.project)
        gone, store = {_REMOVABLE.get(kind) for kind in step.without}, MemoryStore()
        store.write({key: text for key, text in project.rows() if key.kind not in gone})
        project = Project(store)
        project.derive([progress])
        return project

    workspace = step.workspace or (base.workspace if base else session.workspace)
    session.open_example(Example("lesson", progress.script.title, build, workspace=workspace))


def _teachers(path: Path) -> Project:
    """Its waveforms may have come along in the same folder."""
    project = project_copy(path)
    if missing := missing_files(project):
        project.apply(relink(project, find_moved(missing, path.parent)))
    return project
