"""The chain from samples to measurement, beams and epicentre, kept true to the session."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from hypodesk.core import DerivedTrace, Job, Session, Stack, TimeWindow, Topic, Update
from hypodesk.earth.tabulate import MAX_DEPTH_KM
from hypodesk.io.merging import EVENT_LEAD_NS, EVENT_REACH_NS
from hypodesk.methods.array import (
    ArrayLocation,
    DistanceFit,
    Measurement,
    Slowness,
    Tap,
    all_distances,
    locate_from_array,
    measure_slowness,
)
from hypodesk.methods.array.locate import resolves_depth
from hypodesk.model import NS, Event, Origin, Pick, SavedModel, Setting, Station, Waveform
from hypodesk_plugins.slowness import readings
from hypodesk_plugins.slowness.arrays import centre_station
from hypodesk_plugins.slowness.beams import Outputs, form_beams
from hypodesk_plugins.slowness.computation import Computation
from hypodesk_plugins.slowness.feed import Feed
from hypodesk_plugins.slowness.loading import InUse
from hypodesk_plugins.slowness.options import VIEW, WORKSPACE, root_order, saved, view
from hypodesk_plugins.slowness.records import DepthChoice, Processing, Reading, SeismicArray
from hypodesk_plugins.slowness.survey import Survey

_QUICK_SAMPLES = 150_000  # of all elements: beams this long keep up with the mouse
_REST_S = 0.25  # how long the steering must stand before longer beams are formed
_SURVEYED = (Waveform, Station, Event, SeismicArray, Topic.EVENT)
_WATCHED = (Setting, Pick, Origin, SavedModel, Topic.WINDOW, Topic.TRAVEL_TIMES, Topic.PLUGINS)


@dataclass(frozen=True)
class Depth:
    """The depth that distances are found for, and where it is from. None is solved for."""

    km: float | None
    source: str


class ArrayService:
    """It works only in the Array workspace, or while one of its panels shows elsewhere.

    New beams are announced as `Topic.DERIVED`, and all else as `Topic.STATUS`.
    """

    def __init__(self, session: Session) -> None:
        self._session = session
        self.feed = Feed(session, self._loaded)
        self.survey = Survey(session)
        self.measuring: Computation[Measurement] = Computation(
            session, "Measuring slowness", self.refresh
        )
        self.locating: Computation[ArrayLocation] = Computation(
            session, "Locating from the array", self._tell
        )
        self.fitting: Computation[list[DistanceFit]] = Computation(
            session, "Finding distances", self._tell
        )
        self._near: Computation[list[DerivedTrace]] = Computation(session, "Steering", self._formed)
        self._whole: Computation[list[DerivedTrace]] = Computation(
            session, "Forming beams", self._formed
        )
        self.beams: list[DerivedTrace] = []
        self.steered: Slowness | None = None  # by the user; otherwise the beams follow the peak
        self.phase = ""  # for the next reading; otherwise it is named by its time and slowness
        self.depth = Depth(0.0, "assumed")
        self.uses_cursor = False  # whether the epicentre rests on a reading not yet accepted
        self._watchers: set[object] = set()
        self._stale, self._busy, self._again = True, False, False
        self._pick_id = ""
        self._unwatch = session.updated.connect(self._updated)
        session.jobs.call_soon(self.refresh)

    def close(self) -> None:
        self._unwatch()
        self._watchers.clear()
        self._rest()

    # What panels and layers read

    @property
    def is_active(self) -> bool:
        return self._session.workspace == WORKSPACE or bool(self._watchers)

    @property
    def wave(self) -> Slowness | None:
        """What the beams are steered to, as measured."""
        found = self.measuring.value
        return self.steered or (found.slowness if found else None)

    @property
    def corrected(self) -> Slowness | None:
        """The same, after calibration."""
        array, wave = self.feed.array, self.wave
        return array.calibration.corrected(wave) if array and wave else None

    @property
    def is_directed(self) -> bool:
        if self.steered:
            return self.steered.backazimuth_deg is not None
        return self.measuring.value is not None and self.measuring.value.backazimuth_deg is not None

    @property
    def beam_problem(self) -> str:
        return self._near.problem

    def tap(self, used: InUse) -> Tap:
        return Tap(used.arms, root_order(self._session), saved(self._session, Processing).average_s)

    def outputs(self, array: SeismicArray) -> Outputs:
        session, rows = self._session, view(self._session).rows
        stacks = tuple(
            (s, session.parameters(s)) for s in session.registry.all(Stack) if s.id in rows
        )
        average_s = saved(session, Processing).average_s
        return Outputs(array.network, array.code, stacks, rows, root_order(session), average_s)

    def cursor_pick(self) -> Pick | None:
        """The pick in the window, or a new one, as Accept would leave it."""
        array, used, window, found = (
            self.feed.array,
            self.feed.used,
            self._session.window,
            self.measuring.value,
        )
        if not (array and used and window and found and (wave := self.wave)):
            return None
        pick = readings.pick_in(self._session, array, window) if self.feed.event else None
        pick = pick or readings.new_pick(array, used, wave, window)
        site = saved(self._session, Processing).site_s_per_deg
        return readings.aimed(pick, array, wave, found.uncertainty.widened(site), self.is_directed)

    # What they do

    def steer(self, wave: Slowness | None) -> None:
        """Point the beams; with None, they follow the peak again."""
        self.steered = wave
        self.refresh()

    def choose_phase(self, phase: str) -> None:
        self.phase = phase
        self.refresh()

    def watch(self, watcher: object, watching: bool) -> None:
        before = self.is_active
        (self._watchers.add if watching else self._watchers.discard)(watcher)
        if self.is_active != before:
            self._session.jobs.call_soon(self.refresh)

    def reset_window(self) -> None:
        if loaded := self.feed.loading.value:
            self.steered = None
            self._session.select_window(TimeWindow(*loaded.window))
            self.refresh()

    def refresh(self) -> None:
        """Ask for whatever is out of date. It may be called again from within."""
        if self._busy:
            self._again = True
            return
        self._busy = self._again = True
        try:
            while self._again:
                self._again = False
                (self._advance if self.is_active else self._rest)()
        finally:
            self._busy = False
        self._tell()

    # Keeping up

    def _updated(self, update: Update) -> None:
        session = self._session
        if update.touches(Topic.PROJECT):
            self._rest()
            self.survey.clear()
            if front := view(session).front:
                session.jobs.call_soon(partial(self._bring_forward, front))
        self._stale |= update.touches(*_SURVEYED)
        if update.touches(Topic.EVENT):
            self._leave_event()
        if (
            self.is_active
            and update.touches(Topic.SELECTION)
            and session.selection.pick_id != self._pick_id
        ):
            self._pick_id = session.selection.pick_id
            self._recall(session.project.get(Reading, self._pick_id, session.selection.event_id))
        if update.touches(Topic.WORKSPACE) or (
            self.is_active and update.touches(*_SURVEYED, *_WATCHED)
        ):
            self.refresh()

    def _bring_forward(self, panel_id: str) -> None:
        self._session.remember(VIEW, front="")
        self._session.run_command(f"panel.{panel_id}")

    def _leave_event(self) -> None:
        """The window and the steering stay only for the event that a first pick has just made."""
        session, event, window = self._session, self._session.event(), self._session.window
        first = self.feed.event is None
        if not (
            first
            and event
            and window
            and -EVENT_LEAD_NS <= window.start_ns - event.time_ns <= EVENT_REACH_NS
        ):
            self.steered, self.phase = None, ""
            if self.is_active:
                session.select_window(None)

    def _recall(self, reading: Reading | None) -> None:
        """Go back to the window and the steering that a pick was accepted with."""
        array, window = self.feed.array, self._session.window
        if reading and array and reading.array_id == array.id:
            own = TimeWindow(reading.start_ns, reading.end_ns)
            if own != window:
                self._session.select_window(own)
                self.steer(reading.slowness)

    def _loaded(self) -> None:
        if (loaded := self.feed.loading.value) and self._session.window is None:
            self._session.select_window(TimeWindow(*loaded.window))
        self.refresh()

    def _rest(self) -> None:
        self.feed.clear()
        self._stale = True
        self._drop_results()

    def _drop_results(self) -> None:
        for computation in (self.measuring, self.locating, self.fitting, self._near, self._whole):
            computation.clear()
        self._show([])

    def _advance(self) -> None:
        session, feed = self._session, self.feed
        if self._stale:
            self._stale = False
            feed.survey()
        feed.update()
        array, used, window = feed.array, feed.used, session.window
        if array and not session.stations().find(array.network, array.code, 0).station:
            session.project.derive([centre_station(array)])
        if not (array and used):
            self._drop_results()
            return
        if window:
            shown, order = view(session), root_order(session)
            how = (
                window.start_ns,
                window.end_ns,
                shown.estimator,
                shown.limit_s_per_deg,
                used.arms,
                order,
            )
            self.measuring.want((used, how), lambda job: measure_slowness(used.data, *how))
        else:
            self.measuring.clear()
        self._form_beams(array, used)
        self._locate(array)

    def _form_beams(self, array: SeismicArray, used: InUse) -> None:
        """Those around the window come first, and the rest once the steering stands still."""
        wave, window, outputs = self.wave, self._session.window, self.outputs(array)
        if wave is None:
            self._near.clear()
            self._whole.clear()
            self._show([])
            return
        stretch = None
        if window and used.data.samples.size > 2 * _QUICK_SAMPLES:
            reach = round(_QUICK_SAMPLES / len(used.data.geometry) / used.data.rate_hz / 2 * NS)
            middle = min(max(window.start_ns, used.data.start_ns), used.data.end_ns)
            stretch = middle - reach, middle + reach
        basis = (used, wave, outputs)
        self._near.want(basis, lambda job: form_beams(used, wave, outputs, stretch))
        if stretch:
            self._whole.want(
                basis, _after_rest(partial(form_beams, used, wave, outputs)), afresh=True
            )
        else:
            self._whole.clear()

    def _formed(self) -> None:
        self._show(self._whole.value or self._near.value or [])

    def _show(self, beams: list[DerivedTrace]) -> None:
        if beams != self.beams:
            self.beams = beams
            self._session.announce(Topic.DERIVED)

    def _locate(self, array: SeismicArray) -> None:
        session, tables, wave = self._session, self._session.models.tables(), self.corrected
        stored = readings.picks_at(session, array) if self.feed.event else []
        picks, cursor = list(stored), self.cursor_pick()
        if cursor and (not stored or cursor.id in {pick.id for pick in stored}):
            cursor = replace(cursor, phase=self.phase or cursor.phase or "P")
            picks = [cursor, *(pick for pick in stored if pick.id != cursor.id)]
        self.uses_cursor = any(pick not in stored for pick in picks)
        self.depth = self._depth(picks)
        depth_km = self.depth.km
        if tables and picks:
            place = (array.latitude, array.longitude, tables, depth_km)
            self.locating.want((picks, place), lambda job: locate_from_array(picks, *place))
        else:
            self.locating.clear()
        if tables and wave:
            found = self.locating.value
            at_km = depth_km if depth_km is not None else found.depth_km if found else 0.0
            self.fitting.want(
                (tables, wave, at_km), lambda job: all_distances(tables, wave.s_per_deg, at_km)
            )
        else:
            self.fitting.clear()

    def _depth(self, picks: list[Pick]) -> Depth:
        choice = saved(self._session, DepthChoice, self._session.selection.event_id)
        listed = self.feed.reference.depth_km if self.feed.reference else None
        if choice.depth_km is not None:
            return Depth(choice.depth_km, "fixed")
        if (choice.solve or listed is None) and resolves_depth(picks):
            return Depth(None, "from later phases")
        if listed is not None:
            return Depth(min(max(listed, 0.0), MAX_DEPTH_KM), "the catalogue's")
        return Depth(0.0, "assumed")

    def _tell(self) -> None:
        if self.is_active:
            self._session.announce(Topic.STATUS)


def _after_rest(work: Callable[[], list[DerivedTrace]]) -> Callable[[Job], list[DerivedTrace]]:
    def run(job: Job) -> list[DerivedTrace]:
        for _ in range(10):
            time.sleep(_REST_S / 10)
            job.progress(0)
        return work()

    return run


def array_service(session: Session) -> ArrayService | None:
    service: ArrayService | None = session.service("array")
    return service
