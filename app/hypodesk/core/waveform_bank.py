"""Samples in memory: loaded from their files when a view wants them, dropped when room is short."""

import time
from collections import OrderedDict
from collections.abc import Callable, Mapping, Sequence
from functools import partial

from hypodesk.core.jobs import Job, Jobs
from hypodesk.core.outlines import load_outline
from hypodesk.core.trace_loader import TraceLoader, TraceRequest
from hypodesk.errors import InputError
from hypodesk.methods.signal.pyramid import Pyramid

__all__ = ["TraceLoader", "TraceRequest", "WaveformBank"]

VIEW_BUDGET_BYTES = 2**30
_TELL_EVERY_S = 0.1  # each telling costs the views a look at all their rows

_Arrivals = dict[TraceRequest, Pyramid | str]


def _pyramid_or_problem(
    loader: TraceLoader, request: TraceRequest, unreadable: dict[str, str]
) -> Pyramid | str:
    """A file that cannot be read is noted in `unreadable`, and not tried for its other channels."""
    if known := [unreadable[w.path] for w in request.waveforms if w.path in unreadable]:
        return known[0]
    try:
        return load_outline(loader, request) if request.outline else Pyramid(loader.load(request))
    except InputError as error:
        if error.__cause__:
            unreadable[str(error.path)] = str(error)
        return str(error)


class WaveformBank:
    """Traces ready to draw. `changed` is called as they arrive, `failed` once a bad file."""

    def __init__(
        self, jobs: Jobs, changed: Callable[[], object], failed: Callable[[str], object]
    ) -> None:
        self._jobs, self._changed, self._failed = jobs, changed, failed
        self.clear()

    def clear(self) -> None:
        self.loader = TraceLoader()
        self._ready: OrderedDict[TraceRequest, Pyramid] = OrderedDict()
        self._drafts: dict[str, dict[TraceRequest, Pyramid]] = {}  # by view
        self._problems: dict[TraceRequest, str] = {}
        self._wanted: dict[str, list[TraceRequest]] = {}

    def get(self, request: TraceRequest, view: str = "") -> Pyramid | None:
        """The whole trace, or while that is being filtered, the part that a view had in sight."""
        return self._ready.get(request) or self._drafts.get(view, {}).get(request)

    def problem(self, request: TraceRequest) -> str:
        return self._problems.get(request, "")

    def want(
        self,
        view: str,
        requests: Sequence[TraceRequest],
        in_sight: Mapping[TraceRequest, tuple[int, int]] | None = None,
    ) -> list[TraceRequest]:
        """Say what a view needs, the most urgent first. The result is those that memory allows."""
        granted, room = list[TraceRequest](), float(VIEW_BUDGET_BYTES)
        for request in requests:
            room -= request.size_bytes
            if room < 0 and granted:
                break
            granted.append(request)
        if granted == self._wanted.get(view):
            return granted
        self._wanted[view] = granted
        for request in granted:
            if request in self._ready:
                self._ready.move_to_end(request)
        missing = [r for r in granted if r not in self._ready and r not in self._problems]
        if missing:
            work = partial(self._load, self.loader, view, missing, in_sight or {})
            self._jobs.submit(f"waveforms {view}", "Loading waveforms", work, lambda _: None)
        else:
            self._jobs.cancel(f"waveforms {view}")
        return granted

    def _load(
        self,
        loader: TraceLoader,
        view: str,
        requests: list[TraceRequest],
        in_sight: Mapping[TraceRequest, tuple[int, int]],
        job: Job,
    ) -> None:
        drafts = {r: loader.draft(r, *in_sight[r]) for r in requests if r in in_sight}
        if ready := {request: Pyramid(trace) for request, trace in drafts.items() if trace}:
            job.post(partial(self._show_drafts, view, ready))
        unreadable: dict[str, str] = {}
        arrivals: _Arrivals = {}
        told = time.monotonic()
        try:
            for place, request in enumerate(requests):
                job.progress(place / len(requests), request.waveforms[0].seed_id)
                arrivals[request] = _pyramid_or_problem(loader, request, unreadable)
                if time.monotonic() - told > _TELL_EVERY_S:
                    self._jobs.call_soon(partial(self._arrive, loader, arrivals))
                    arrivals, told = {}, time.monotonic()
        finally:  # and not by `job.post`: what a superseded job has finished is still good
            self._jobs.call_soon(partial(self._arrive, loader, arrivals))

    def _show_drafts(self, view: str, drafts: dict[TraceRequest, Pyramid]) -> None:
        self._drafts[view] = drafts
        self._changed()

    def _arrive(self, loader: TraceLoader, arrivals: _Arrivals) -> None:
        if loader is not self.loader or not arrivals:
            return
        for request, result in arrivals.items():
            for drafts in self._drafts.values():
                drafts.pop(request, None)
            if isinstance(result, str):
                if result not in self._problems.values():
                    self._failed(result)
                self._problems[request] = result
            else:
                self._ready[request] = result
        self._make_room()
        self._changed()

    def _make_room(self) -> None:
        excess = sum(pyramid.size_bytes for pyramid in self._ready.values()) - VIEW_BUDGET_BYTES
        if excess > 0:
            wanted = {request for requests in self._wanted.values() for request in requests}
            for request in [request for request in self._ready if request not in wanted]:
                if excess > 0:
                    excess -= self._ready.pop(request).size_bytes
