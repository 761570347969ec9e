"""The beams for the steering in hand."""

from collections.abc import Callable

from hypodesk.core import DerivedTrace, Session, Topic
from hypodesk.methods.array import Slowness
from hypodesk.model import NS
from hypodesk_plugins.slowness.beams import Outputs, form_beams
from hypodesk_plugins.slowness.computation import Computation
from hypodesk_plugins.slowness.loading import InUse

_QUICK_SAMPLES = 150_000  # of all elements: beams this long keep up with the mouse


class Forming:
    """The beams `near` the window come first, and the rest once the steering stands still."""

    def __init__(self, session: Session, changed: Callable[[], object]) -> None:
        self._session, self._changed = session, changed
        self.near = Computation[list[DerivedTrace]](session, "Steering", self._formed)
        self._whole = Computation[list[DerivedTrace]](session, "Forming beams", self._formed)
        self.beams: list[DerivedTrace] = []

    def clear(self) -> None:
        self.near.clear()
        self._whole.clear()
        self._show([])

    def update(self, used: InUse, wave: Slowness | None, outputs: Outputs) -> None:
        if wave is None:
            self.clear()
            return
        window, data, stretch = self._session.window, used.data, None
        if window and data.samples.size > 2 * _QUICK_SAMPLES:
            reach = round(_QUICK_SAMPLES / len(data.geometry) / data.rate_hz / 2 * NS)
            middle = min(max(window.start_ns, data.start_ns), data.end_ns)
            stretch = middle - reach, middle + reach
        basis = (used, wave, outputs)
        self.near.want(basis, lambda job: form_beams(*basis, stretch))
        if stretch:
            self._whole.want(basis, lambda job: form_beams(*basis), afresh=True, patient=True)
        else:
            self._whole.clear()

    def _formed(self) -> None:
        self._show(self._whole.value or self.near.value or [])
        self._changed()

    def _show(self, beams: list[DerivedTrace]) -> None:
        if beams != self.beams:
            self.beams = beams
            self._session.announce(Topic.DERIVED)
