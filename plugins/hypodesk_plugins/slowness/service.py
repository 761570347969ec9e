"""The chain from samples to measurement, beams and epicentre, kept true to the session."""

from dataclasses import replace
from functools import partial

from hypodesk.core import DerivedTrace, Session, Stack, TimeWindow, Topic, Update
from hypodesk.io.merging import EVENT_LEAD_NS, EVENT_REACH_NS
from hypodesk.methods.array import (
    Measurement,
    Slowness,
    Tap,
    measure_slowness,
)
from hypodesk.model import Event, Origin, Pick, SavedModel, Setting, Station, Waveform
from hypodesk_plugins.slowness import readings
from hypodesk_plugins.slowness.arrays import centre_station
from hypodesk_plugins.slowness.beams import Outputs
from hypodesk_plugins.slowness.computation import Computation
from hypodesk_plugins.slowness.feed import Feed
from hypodesk_plugins.slowness.forming import Forming
from hypodesk_plugins.slowness.loading import InUse
from hypodesk_plugins.slowness.locating import Locating
from hypodesk_plugins.slowness.options import VIEW, WORKSPACE, root_order, saved, view
from hypodesk_plugins.slowness.records import Processing, Reading, SeismicArray
from hypodesk_plugins.slowness.survey import Survey

_SURVEYED = (Waveform, Station, Event, SeismicArray, Topic.EVENT)
_WATCHED = (Setting, Pick, Origin, SavedModel, Topic.WINDOW, Topic.TRAVEL_TIMES, Topic.PLUGINS)


class ArrayService:
    """It works only in the Array workspace, or while one of its panels shows elsewhere.

    New beams are announced as `Topic.DERIVED`, and all else as `Topic.STATUS`.
    """

    def __init__(self, session: Session) -> None:
        self._session = session
        self.feed = Feed(session, self._loaded)
        self.survey = Survey(session)
        self.measuring: Computation[Measurement] = Computation(
            session, "Measuring slowness", self._measured
        )
        self.locating = Locating(session, self._located)
        self._forming = Forming(session, self._tell)
        self.steered: Slowness | None = None  # by the user; otherwise the beams follow the peak
        self.phase = ""  # for the next reading; otherwise it is named by its time and slowness
        self._watchers: set[object] = set()
        self._stale, self._busy, self._again = True, False, False
        self._pick_id = ""
        self._peak: Slowness | None = None
        self._outputs = Outputs("", "", ())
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
        """What the beams are steered to, as measured. A window with no answer leaves them be."""
        return self.steered or self._peak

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
    def beams(self) -> list[DerivedTrace]:
        return self._forming.beams

    @property
    def beam_problem(self) -> str:
        return self._forming.near.problem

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
        pick = replace(pick, phase=self.phase or pick.phase)
        site = saved(self._session, Processing).site_s_per_deg
        return readings.aimed(pick, array, wave, found.uncertainty.widened(site), self.is_directed)

    # What they do

    def steer(self, wave: Slowness | None) -> None:
        """Point the beams; with None, they follow the peak again."""
        self.steered = wave
        array, used = self.feed.array, self.feed.used
        if array and used and not self._busy:
            self._locate(array)
            self._forming.update(used, self.wave, self._outputs)
            if self._forming.near.is_current:  # else all is redrawn together, with the new beams
                self._tell()
        else:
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
            if (
                (pick := session.pick())
                and (array := self.feed.array)
                and readings.is_at(pick, array)
            ):
                self._go_to(pick, array)
        if update.touches(Topic.WORKSPACE) or (
            self.is_active and update.touches(*_SURVEYED, *_WATCHED)
        ):
            self.refresh()

    def _bring_forward(self, panel_id: str) -> None:
        self._session.remember(VIEW, front="")
        if self._session.workspace == WORKSPACE:
            self._session.run_command(f"panel.{panel_id}")

    def _leave_event(self) -> None:
        """The window and the steering stay only for the event that a first pick has just made."""
        session, event, window = self._session, self._session.event(), self._session.window
        first = self.feed.event is None and not readings.is_detection(session)
        if not (
            first
            and event
            and window
            and -EVENT_LEAD_NS <= window.start_ns - event.time_ns <= EVENT_REACH_NS
        ):
            self.steered, self.phase = None, ""
            if self.is_active:
                session.select_window(None)

    def _go_to(self, pick: Pick, array: SeismicArray) -> None:
        """To the window and steering that it was accepted with, or else to a window on it."""
        session, window = self._session, self._session.window
        if reading := session.project.get(Reading, pick.id, pick.event_id):
            if (own := TimeWindow(reading.start_ns, reading.end_ns)) != window:
                session.select_window(own)
                self.steer(reading.slowness)
        elif window and readings.pick_in(session, array, window) != pick:
            length = window.end_ns - window.start_ns
            start_ns = round(pick.time_ns - length // 4, -6)
            session.select_window(TimeWindow(start_ns, start_ns + length))

    def _loaded(self) -> None:
        loaded, window = self.feed.loading.value, self._session.window
        if loaded and not (
            window and window.start_ns < loaded.data.end_ns and window.end_ns > loaded.data.start_ns
        ):
            self._session.select_window(TimeWindow(*loaded.window))
        self.refresh()

    def _measured(self) -> None:
        self._peak = self.measuring.value.slowness if self.measuring.value else self._peak
        self.refresh()

    def _rest(self) -> None:
        self.feed.clear()
        self._stale = True
        self._drop_results()

    def _drop_results(self) -> None:
        self._peak = None
        for computation in (self.measuring, self.locating, self._forming):
            computation.clear()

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
        self._outputs = self.outputs(array)
        self._forming.update(used, self.wave, self._outputs)
        self._locate(array)

    def _located(self) -> None:
        if self.locating.depth.km is None:  # the cursor's distances follow the depth just found
            self.refresh()
        elif self._forming.near.is_current:
            self._tell()

    def _locate(self, array: SeismicArray) -> None:
        self.locating.update(self.feed, array, self.cursor_pick(), self.corrected)

    def _tell(self) -> None:
        if self.is_active:
            self._session.announce(Topic.STATUS)


def array_service(session: Session) -> ArrayService | None:
    service: ArrayService | None = session.service("array")
    return service
