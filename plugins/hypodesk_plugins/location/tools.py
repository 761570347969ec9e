"""What the left button does on the map in the Locate workspace."""

from collections.abc import Callable, Iterator
from typing import ClassVar, Literal

import numpy as np

from hypodesk.core import Caption, Line, MapGesture, MapHandler, Points, Polygon, Session, Shape
from hypodesk.earth import separation
from hypodesk.earth.geodesy import geocentric_vector, geographic
from hypodesk.lazy import load
from hypodesk.methods.location import LocationError
from hypodesk.methods.location.onsets import Onset, first_onsets
from hypodesk.methods.location.yzx import equal_times
from hypodesk.model import Origin, Station
from hypodesk_plugins.location import drawing, geometry, wording
from hypodesk_plugins.location.records import TRIAL_ORIGIN, DrawnLine, choose
from hypodesk_plugins.location.studies import studies

_REACH_PIXELS = 9


def _pixels(at: MapGesture, place: Station | Origin | MapGesture) -> float:
    apart = separation(at.latitude, at.longitude, place.latitude, place.longitude)
    return float(apart.distance_km) / at.km_per_pixel


class _Tool(MapHandler):
    """With any of these, a click selects a drawn line, and Delete deletes it."""

    def __init__(self, session: Session) -> None:
        self._session = session

    def key(self, name: str) -> None:
        if name == "Delete":
            drawing.delete_line(self._session)

    def _select_line(self, at: MapGesture) -> None:
        point = geocentric_vector(at.latitude, at.longitude)
        courses = geometry.courses(self._session)
        apart = {id: geometry.distance_to_km(course, point) for id, course in courses.items()}
        if (
            apart
            and apart[id := min(apart, key=apart.__getitem__)] < _REACH_PIXELS * at.km_per_pixel
        ):
            choose(self._session, line=id)


class TrialTool(_Tool):
    """Drag the star to try an epicentre, or double-click where it should be."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._pressed: MapGesture | None = None
        self._make: Callable[[float, float], Origin] | None = None
        self._trial: Origin | None = None
        self._selected = ""

    def hover(self, at: MapGesture) -> bool:
        origin = self._session.origin()
        return bool(origin and _pixels(at, origin) < _REACH_PIXELS and self._session.picks())

    def press(self, at: MapGesture) -> bool:
        self._pressed = at if self.hover(at) else None
        if not self._pressed:
            self._select_line(at)
        return self._pressed is not None

    def drag(self, at: MapGesture) -> None:
        session, service = self._session, studies(self._session)
        if not (self._pressed and service) or (not self._make and _pixels(at, self._pressed) < 3):
            return
        try:
            if not self._make:
                self._make, self._selected = service.trial_maker(), session.selection.origin_id
            self._trial = trial = self._make(at.latitude, at.longitude)
        except LocationError as error:
            session.readout.emit(str(error))
            return
        session.project.preview(trial)
        session.select(origin_id=TRIAL_ORIGIN)
        session.readout.emit(f"{wording.position(trial)}   rms {trial.rms_s:.2f} s")

    def release(self, at: MapGesture) -> None:
        trial, self._trial, self._make, self._pressed = self._trial, None, None, None
        if trial:
            self._session.edit("Place the trial epicentre", trial)

    def double_click(self, at: MapGesture) -> None:
        if (service := studies(self._session)) and self._session.picks():
            trial = service.trial_maker()(at.latitude, at.longitude)
            self._session.edit("Place the trial epicentre", trial)
            self._session.select(origin_id=TRIAL_ORIGIN)

    def cancel(self) -> None:
        """Esc ends a drag, and leaves the trial epicentre where it was."""
        trial, self._trial, self._make, self._pressed = self._trial, None, None, None
        if trial:
            self._session.project.preview()
            self._session.select(origin_id=self._selected)


class BisectorTool(_Tool):
    """Click three stations, or two whose P times are equal."""

    shape: ClassVar[Literal["bisector", "hyperbola"]] = "bisector"
    needed: ClassVar[int] = 3

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._labels: list[str] = []

    def hover(self, at: MapGesture) -> bool:
        return self._station_at(at) is not None

    def press(self, at: MapGesture) -> bool:
        session = self._session
        if not (station := self._station_at(at)):
            self._select_line(at)
            return False
        if station.label not in first_onsets(session.picks(), session.stations()):
            session.notify(f"{station.label} has no P in use.", "warning")
        elif station.label in self._labels:
            self._labels.remove(station.label)
        else:
            self._labels.append(station.label)
        picks = {onset.station.label: onset.pick for onset in self._chosen()}
        if len(picks) == self.needed or (len(picks) == 2 and equal_times(*picks.values())):
            self._labels = []
            drawing.add_line(session, DrawnLine(shape=self.shape, stations=tuple(picks)))
        return True

    def cancel(self) -> None:
        self._labels = []

    def shapes(self) -> Iterator[Shape | Caption]:
        if sites := [onset.station for onset in self._chosen()]:
            places = [site.latitude for site in sites], [site.longitude for site in sites]
            yield Points(*places, size=22, colour="origin", filled=False)
            more = "one more station" if self.needed - len(sites) == 1 else "two more stations"
            yield Caption(f"Click {more}. Esc starts afresh.", "text")

    def _chosen(self) -> list[Onset]:
        onsets = (
            first_onsets(self._session.picks(), self._session.stations()) if self._labels else {}
        )
        return [onset for label, onset in onsets.items() if label in self._labels]

    def _station_at(self, at: MapGesture) -> Station | None:
        if not (sites := list(drawing.picked_stations(self._session).values())):
            return None
        places = [site.latitude for site in sites], [site.longitude for site in sites]
        apart = separation(at.latitude, at.longitude, *places).distance_km
        return sites[apart.argmin()] if apart.min() < _REACH_PIXELS * at.km_per_pixel else None


class HyperbolaTool(BisectorTool):
    shape = "hyperbola"
    needed = 2


class _Stroke(_Tool):
    """A tool that works on the path of one drag."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._path: list[MapGesture] = []

    def press(self, at: MapGesture) -> bool:
        self._path = [at] if self._session.event() else []
        return bool(self._path)

    def drag(self, at: MapGesture) -> None:
        if self._path:
            self._path.append(at)

    def release(self, at: MapGesture) -> None:
        path, self._path = self._path, []
        if any(_pixels(point, path[0]) > _REACH_PIXELS for point in path):
            self._finish([*path, at])
        else:
            self._select_line(at)

    def cancel(self) -> None:
        self._path = []

    def _finish(self, path: list[MapGesture]) -> None:
        raise NotImplementedError


class LassoTool(_Stroke):
    """Draw around stations. With Shift they join the selected sub-network."""

    def shapes(self) -> Iterator[Shape]:
        if len(path := self._path) > 2:
            yield Polygon([p.latitude for p in path], [p.longitude for p in path], fill=0.12)

    def _finish(self, path: list[MapGesture]) -> None:
        stations, shapely = drawing.picked_stations(self._session), load("shapely")
        outline = [p.latitude for p in path], [p.longitude for p in path]
        centre = geographic(geocentric_vector(*outline).mean(axis=0))

        def flat(latitude: list[float], longitude: list[float]) -> np.ndarray:
            apart = separation(*centre, latitude, longitude)
            azimuth = np.radians(apart.azimuth_deg)
            return np.array([np.sin(azimuth), np.cos(azimuth)]) * apart.distance_deg

        labels: list[str] = []
        if len(path) > 3 and stations:
            sites = flat(
                [s.latitude for s in stations.values()], [s.longitude for s in stations.values()]
            )
            inside = shapely.contains_xy(shapely.Polygon(flat(*outline).T), *sites)
            labels = [label for label, held in zip(stations, inside, strict=True) if held]
        if labels:
            drawing.group_stations(self._session, labels, extend=path[0].shift)
        else:
            self._session.notify("The lasso holds no station that has a pick.")


class RayTool(_Stroke):
    """Drag from where a direction was observed, towards the source."""

    def shapes(self) -> Iterator[Shape]:
        if len(self._path) > 1:
            ends = self._path[0], self._path[-1]
            places = [end.latitude for end in ends], [end.longitude for end in ends]
            yield Line(*places, colour="origin", width=2)
            yield Points(*places, size=5, colour="origin", labels=["", f"{_azimuth(*ends):.1f}°"])

    def _finish(self, path: list[MapGesture]) -> None:
        start, azimuth = path[0], _azimuth(path[0], path[-1])
        line = DrawnLine(
            shape="ray", latitude=start.latitude, longitude=start.longitude, azimuth_deg=azimuth
        )
        drawing.add_line(self._session, line)


def _azimuth(start: MapGesture, end: MapGesture) -> float:
    return float(
        separation(start.latitude, start.longitude, end.latitude, end.longitude).azimuth_deg
    )
