"""Distance and azimuth between two points of the map."""

from collections.abc import Iterator

from hypodesk.core import Line, MapGesture, MapHandler, Points, Session, Shape
from hypodesk.earth import separation


class Measure(MapHandler):
    def __init__(self, session: Session) -> None:
        self._session = session
        self._ends: list[MapGesture] = []
        self._text = ""

    def press(self, at: MapGesture) -> bool:
        self._ends, self._text = [at, at], ""
        return True

    def drag(self, at: MapGesture) -> None:
        start, self._ends[1] = self._ends[0], at
        apart = separation(start.latitude, start.longitude, at.latitude, at.longitude)
        self._text = f"{apart.distance_km:,.{2 if apart.distance_km < 100 else 0}f} km"
        self._session.readout.emit(
            f"{self._text}   {apart.distance_deg:.3f}°   azimuth {apart.azimuth_deg:.1f}°   "
            f"back-azimuth {apart.backazimuth_deg:.1f}°"
        )

    def cancel(self) -> None:
        self._ends = []

    def shapes(self) -> Iterator[Shape]:
        if self._ends:
            places = [end.latitude for end in self._ends], [end.longitude for end in self._ends]
            yield Line(*places, colour="text", dashed=True)
            yield Points(*places, colour="text", size=6, labels=["", self._text])
