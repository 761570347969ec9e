"""What the left button does on the map."""

from dataclasses import replace

import numpy as np

from hypodesk.core import MapGesture, MapHandler, Session
from hypodesk.earth.geodesy import RADIUS_KM, Floats, east_north, geocentric_vector
from hypodesk.methods.network import SCORES, DesignError
from hypodesk.methods.network.regions import Cap
from hypodesk.methods.network.rotation import about, carrying
from hypodesk.methods.network.stations import apart_km
from hypodesk.model import Record
from hypodesk_plugins.network import edits, state, wording
from hypodesk_plugins.network.generators import rotated
from hypodesk_plugins.network.records import Candidates, Design, Zone, arrays_of
from hypodesk_plugins.network.scoring import outcome_of
from hypodesk_plugins.network.trial import try_at

_REACH_PIXELS = 10
_SLIP_PIXELS = 3


def vector_at(at: MapGesture) -> Floats:
    return geocentric_vector(at.latitude, at.longitude)


def in_reach(vectors: Floats, at: MapGesture) -> int | None:
    """The point in reach of the mouse."""
    if not len(vectors):
        return None
    row = int((vectors @ vector_at(at)).argmax())
    return row if apart_km(vectors[row], vector_at(at)) <= _REACH_PIXELS * at.km_per_pixel else None


def has_moved(start: MapGesture, at: MapGesture) -> bool:
    return bool(apart_km(vector_at(start), vector_at(at)) > _SLIP_PIXELS * at.km_per_pixel)


def _with_item(values: tuple[float, ...], row: int, value: float) -> tuple[float, ...]:
    return (*values[:row], value, *values[row + 1 :])


class _Dragging(MapHandler):
    """Previews what `changed` gives while the mouse moves, and makes it one edit on release."""

    def __init__(self, session: Session) -> None:
        self.session = session
        self._start: MapGesture | None = None
        self._label, self._shown = "", False

    def begin(self, at: MapGesture, label: str) -> bool:
        self._start, self._label, self._shown = at, label, False
        return True

    def changed(self, start: MapGesture, at: MapGesture) -> Record:
        raise NotImplementedError

    def drag(self, at: MapGesture) -> None:
        if self._shown and not self.session.project.previewing:  # an undo has ended the drag
            self._start = None
        if self._start and (self._shown or has_moved(self._start, at)):
            record = self.changed(self._start, at)
            self._shown = True
            self.session.project.preview(record)

    def release(self, at: MapGesture) -> None:
        try:
            if self._start and self._shown and self.session.project.previewing:
                self.session.edit(self._label, self.changed(self._start, at))
        finally:
            self.cancel()

    def cancel(self) -> None:
        shown, self._start, self._shown = self._shown, None, False
        if shown:
            self.session.project.preview()


class EditTool(_Dragging):
    """Takes stations, and the corners of regions."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._held: tuple[Design | Zone, int] | None = None

    def _under(self, at: MapGesture) -> tuple[Design | Zone, int] | None:
        design = state.current(self.session)
        if design and (row := in_reach(arrays_of(design).vectors, at)) is not None:
            return design, row
        for zone in self.session.project.all(Zone):
            if (row := in_reach(geocentric_vector(zone.latitude, zone.longitude), at)) is not None:
                return zone, row
        return None

    def hover(self, at: MapGesture) -> bool:
        if text := _score_under(self.session, at):
            self.session.readout.emit(text)
        return self._under(at) is not None

    def press(self, at: MapGesture) -> bool:
        self._held = self._under(at)
        if self._held is None:
            return False
        record, row = self._held
        if isinstance(record, Zone):
            self.session.select(station="")
            return self.begin(at, f"Reshape the {record.role} region")
        self.session.select(station=record.labels[row])
        if at.shift or at.control:
            (edits.toggle_lock if at.shift else edits.toggle_on)(self.session, [row])
        elif record.locked[row]:
            self.session.readout.emit(f"{record.labels[row]} is locked: Shift+click frees it")
        else:
            self.begin(at, f"Move {record.labels[row]}")
        return True

    def changed(self, start: MapGesture, at: MapGesture) -> Record:
        assert self._held
        record, row = self._held
        if isinstance(record, Design):
            place = {"latitude": round(at.latitude, 6), "longitude": round(at.longitude, 6)}
            return record.changed([row], **place, elevation_m=0.0)
        latitude = _with_item(record.latitude, row, at.latitude)
        zone = replace(
            record, latitude=latitude, longitude=_with_item(record.longitude, row, at.longitude)
        )
        try:
            zone.region()
        except DesignError:  # the corner waits where it last made a region
            return self.session.project.get(Zone, record.id) or record
        return zone

    def double_click(self, at: MapGesture) -> None:
        if self._under(at) is None:
            _add_station(self.session, at)

    def key(self, name: str) -> None:
        if name != "Delete" or self.session.project.previewing:
            return
        if state.selected_row(self.session) is not None:
            edits.delete_stations(self.session)
        elif self._held and isinstance(zone := self._held[0], Zone):
            self.session.edit(f"Delete the {zone.role} region", delete=(zone,))


def _score_under(session: Session, at: MapGesture) -> str:
    """The mapped score at the nearest point of the grid, for the status bar."""
    outcome, name = outcome_of(session), state.shown_score(session)
    if not outcome or not (cell := outcome.own.grid.cell(at.latitude, at.longitude)):
        return ""
    values = (float(each.maps[name][cell]) for each in (outcome.own, outcome.other) if each)
    texts = (wording.score_value(name, None if np.isnan(value) else value) for value in values)
    return f"{SCORES[name].heading}: {' vs '.join(texts)}"


def _add_station(session: Session, at: MapGesture) -> None:
    old = state.current(session)
    design = edits.with_station(old or Design(name="New design"), at.latitude, at.longitude)
    session.edit(f"Add {design.labels[-1]}", design)
    session.select(station=design.labels[-1])


class _Clicking(MapHandler):
    def __init__(self, session: Session) -> None:
        self.session = session

    def press(self, at: MapGesture) -> bool:
        return True


class AddTool(_Clicking):
    def release(self, at: MapGesture) -> None:
        _add_station(self.session, at)


class TryTool(_Clicking):
    def release(self, at: MapGesture) -> None:
        try_at(self.session, at.latitude, at.longitude)


class CandidateTool(_Clicking):
    def release(self, at: MapGesture) -> None:
        sites = next(iter(self.session.project.all(Candidates)), Candidates())
        places, row = (
            list(zip(sites.latitude, sites.longitude, strict=True)),
            in_reach(sites.vectors(), at),
        )
        if row is None:
            places.append((at.latitude, at.longitude))
        else:
            del places[row]
        latitude, longitude = (tuple(place[axis] for place in places) for axis in (0, 1))
        label = f"{'Add' if row is None else 'Remove'} a candidate site"
        self.session.edit(label, replace(sites, latitude=latitude, longitude=longitude))


class RotateTool(_Dragging):
    """Carries the whole design along; with Shift, turns it about its middle."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._design: Design | None = None

    def press(self, at: MapGesture) -> bool:
        self._design = design = state.current(self.session)
        return bool(design and design.labels and self.begin(at, f"Rotate {design.name}"))

    def changed(self, start: MapGesture, at: MapGesture) -> Record:
        assert self._design
        before, now = vector_at(start), vector_at(at)
        if not start.shift:
            return rotated(self._design, carrying(before, now))
        cap = Cap.around(arrays_of(self._design).vectors)
        if cap.is_global:  # it has no middle, so it turns about the point pressed
            pixels = (
                float(np.cross(before, now) @ east_north(before)[1]) * RADIUS_KM / at.km_per_pixel
            )
            return rotated(self._design, about(before * np.radians(-pixels / 2)))
        one, other = np.cross(cap.centre, before), np.cross(cap.centre, now)
        angle = np.arctan2(np.cross(one, other) @ cap.centre, one @ other)
        return rotated(self._design, about(cap.centre * angle))
