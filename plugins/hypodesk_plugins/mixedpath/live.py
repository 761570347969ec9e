"""Keeping the synthetics, the table of paths and the fit true to the project."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from hypodesk.core import Session, Topic, Update
from hypodesk.errors import HypodeskError
from hypodesk.model import Event, Origin, Pick, Setting, Station, Waveform
from hypodesk.model.regions import DispersionCurve, RegionMap
from hypodesk_plugins.mixedpath import WORKSPACE
from hypodesk_plugins.mixedpath.state import PathEnds

if TYPE_CHECKING:
    from hypodesk.methods.surface import Fit
    from hypodesk_plugins.mixedpath.analysis import Analysis
    from hypodesk_plugins.mixedpath.scene import Scene, SceneFinder

T = TypeVar("T")
_PLACES = (Station, Waveform, Event, Origin, Pick, Topic.EVENT)
_MODEL = (RegionMap, DispersionCurve, PathEnds, Setting, Topic.SELECTION, Topic.WORKSPACE)


class Derived(Generic[T]):
    """The result of a job that is run again whenever its arguments differ."""

    def __init__(self, session: Session, title: str) -> None:
        self._session, self._title, self._key = session, title, f"surface {title}"
        self.value: T | None = None
        self.problem = ""
        self._asked: tuple[Any, ...] | None = None
        self._subject: object = None

    @property
    def is_current(self) -> bool:
        return self.value is not None and not self._session.jobs.is_active(self._key)

    def ask(self, subject: object, work: Callable[..., T], *arguments: Any) -> None:
        """The last value stands while the next is on its way, unless it is of another subject."""
        if arguments == self._asked:
            return
        previewing = self._session.project.previewing
        if subject != self._subject and not previewing:
            self.drop()
        self._asked, self._subject = arguments, subject
        self._session.jobs.submit(
            self._key,
            self._title,
            lambda job: work(job, *arguments),
            self._settle,
            self._failed,
            partial(self._settle, None, f"{self._title} was cancelled."),
            supersede=not previewing,
        )

    def drop(self) -> None:
        self._session.jobs.cancel(self._key)
        self._asked = self._subject = None
        if self.value is not None or self.problem:
            self._settle(None)

    def _failed(self, error: BaseException) -> None:
        known = isinstance(error, HypodeskError)
        self._settle(None, str(error) if known else f"{self._title} failed.")
        if not known:
            self._session.report(error)

    def _settle(self, value: T | None, problem: str = "") -> None:
        self.value, self.problem = value, problem
        self._session.announce(Topic.DERIVED)


class LiveWaves:
    """It works only in its own workspace, or for a panel that is in sight."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self.scene: Scene | None = None
        self.chosen: Derived[Analysis] = Derived(session, "Making the synthetic")
        self.paths: Derived[list[Analysis]] = Derived(session, "Tracing the paths")
        self.fit: Derived[Fit] = Derived(session, "Fitting the curves")
        self._needs: dict[object, str] = {}
        self._finder: SceneFinder | None = None
        self.close = session.updated.connect(self._updated)

    def want(self, view: object, need: str | None) -> None:
        """A view in sight needs "chosen", "image", "paths" or "fit"; one that is hidden, None."""
        if need is None:
            if self._needs.pop(view, None) == "fit" or not self._needs:
                self._update()
        else:
            self._needs[view] = need
            self._update()

    def _updated(self, update: Update) -> None:
        if Topic.PROJECT in update.subjects:
            self._finder = None
            self._drop()
        elif self._finder and update.touches(*_PLACES):
            self._finder.forget()
        if update.touches(*_PLACES, *_MODEL):
            self._update()

    def _update(self) -> None:
        session, before, self.scene = self._session, self.scene, None
        if self._needs or session.workspace == WORKSPACE:
            # The science is loaded with its first use, not at the start of every window.
            from hypodesk_plugins.mixedpath.scene import SceneFinder

            self._finder = self._finder or SceneFinder(session)
            self.scene = self._finder.scene()
            self._ask(self.scene, self._finder, set(self._needs.values()))
        else:
            self._drop()
        if self.scene != before:
            session.announce(Topic.STATUS)

    def _ask(self, scene: "Scene", finder: "SceneFinder", needs: set[str]) -> None:
        from hypodesk_plugins.mixedpath import work

        records = finder.records
        event_id, dragging = self._session.selection.event_id, self._session.project.previewing
        model, source, site = scene.model, scene.source, scene.site
        if source and site:
            subject = event_id, site.label
            self.chosen.ask(subject, work.one_path, model, source, site, records, "image" in needs)
        else:
            self.chosen.drop()
        if not (source and scene.sites):
            self.paths.drop()
        elif "paths" in needs:
            self.paths.ask((event_id, True), work.all_paths, model, source, scene.sites, records)
        elif not dragging:  # for the marks on the traces
            self.paths.ask((event_id, False), work.all_paths, model, source, scene.sites, None)
        if "fit" in needs and not dragging:
            self.fit.ask("", work.fit, model, finder.recorded_paths(), records, scene.damping)
        else:
            self.fit.drop()

    def _drop(self) -> None:
        for derived in (self.chosen, self.paths, self.fit):
            derived.drop()


def live_waves(session: Session) -> LiveWaves | None:
    service: LiveWaves | None = session.service("surface-waves")
    return service
