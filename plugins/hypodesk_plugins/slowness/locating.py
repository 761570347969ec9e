"""The array's own epicentre, from its picks and from the cursor."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from hypodesk.core import Session
from hypodesk.earth.tabulate import MAX_DEPTH_KM
from hypodesk.methods.array import (
    ArrayLocation,
    DistanceFit,
    Slowness,
    all_distances,
    locate_from_array,
)
from hypodesk.methods.array.locate import resolves_depth
from hypodesk.model import Origin, Pick
from hypodesk_plugins.slowness import readings
from hypodesk_plugins.slowness.computation import Computation
from hypodesk_plugins.slowness.feed import Feed
from hypodesk_plugins.slowness.options import saved
from hypodesk_plugins.slowness.records import DepthChoice, SeismicArray


@dataclass(frozen=True)
class Depth:
    """The depth that distances are found for, and where it is from. None is solved for."""

    km: float | None
    source: str


class Locating:
    """`location` is the epicentre, and `fits` are the distances that the cursor alone allows."""

    def __init__(self, session: Session, changed: Callable[[], object]) -> None:
        self._session = session
        self.location = Computation[ArrayLocation](session, "Locating from the array", changed)
        self.fits = Computation[list[DistanceFit]](session, "Finding distances", changed)
        self.depth = Depth(0.0, "assumed")
        self.uses_cursor = False  # whether the epicentre rests on a reading not yet accepted

    @property
    def depth_km(self) -> float:
        """The depth as given, or as last solved for."""
        if self.depth.km is not None:
            return self.depth.km
        return self.location.value.depth_km if self.location.value else 0.0

    def clear(self) -> None:
        self.location.clear()
        self.fits.clear()

    def update(
        self, feed: Feed, array: SeismicArray, cursor: Pick | None, wave: Slowness | None
    ) -> None:
        """The cursor stands in for the pick in its window, or for a first pick."""
        tables = self._session.models.tables()
        stored = readings.picks_at(self._session, array) if feed.event else []
        picks = list(stored)
        if cursor and (not stored or cursor.id in {pick.id for pick in stored}):
            cursor = replace(cursor, phase=cursor.phase or "P")
            picks = [cursor, *(pick for pick in stored if pick.id != cursor.id)]
        self.uses_cursor = any(pick not in stored for pick in picks)
        self.depth = self._depth(picks, feed.reference)
        if tables and picks:
            place = (array.latitude, array.longitude, tables, self.depth.km)
            self.location.want((picks, place), lambda job: locate_from_array(picks, *place))
        else:
            self.location.clear()
        if tables and wave:
            asked = (tables, wave.s_per_deg, self.depth_km)
            self.fits.want(asked, lambda job: all_distances(*asked))
        else:
            self.fits.clear()

    def _depth(self, picks: list[Pick], reference: Origin | None) -> Depth:
        choice = saved(self._session, DepthChoice, self._session.selection.event_id)
        listed = reference.depth_km if reference else None
        if choice.depth_km is not None:
            return Depth(choice.depth_km, "fixed")
        if (choice.solve or listed is None) and resolves_depth(picks):
            return Depth(None, "from later phases")
        if listed is not None:
            return Depth(min(max(listed, 0.0), MAX_DEPTH_KM), "the catalogue's")
        return Depth(0.0, "assumed")
