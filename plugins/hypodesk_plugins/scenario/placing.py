"""The source on the map, while the tool that places it is in hand."""

from collections.abc import Iterator

import numpy as np

from hypodesk.core import Line, MapGesture, MapHandler, Points, Session, Shape
from hypodesk.earth import destination
from hypodesk.model import Setting
from hypodesk_plugins.scenario.recipe import changed, recipe_of, stations_of

TOOL = "scenario.place"


class PlaceTool(MapHandler):
    def __init__(self, session: Session) -> None:
        self._session, self._pressed = session, False

    def press(self, at: MapGesture) -> bool:
        self._pressed = True
        self.drag(at)
        return True

    def drag(self, at: MapGesture) -> None:
        if self._pressed:
            self._session.project.preview(self._placed(at))

    def release(self, at: MapGesture) -> None:
        if self._pressed:
            self._pressed = False
            self._session.edit("Place the scenario's source", self._placed(at))

    def cancel(self) -> None:
        if self._pressed:
            self._pressed = False
            self._session.project.preview()

    def _placed(self, at: MapGesture) -> Setting:
        place = {"latitude": round(at.latitude, 4), "longitude": round(at.longitude, 4)}
        return changed(self._session, **place)


def source(session: Session) -> Iterator[Shape]:
    if session.map_tool != TOOL:
        return
    recipe = recipe_of(session)
    stations, source = stations_of(session, recipe), recipe.source
    places = [s.latitude for s in stations], [s.longitude for s in stations]
    yield Points(*places, symbol="triangle", colour="other", filled=False)
    reach = destination(source.latitude, source.longitude, source.scatter_km, np.arange(0, 361, 4))
    yield Line(*reach, colour="other", dashed=True)
    place = [source.latitude], [source.longitude]
    yield Points(*place, symbol="star", size=17, colour="other", labels=["Source"], in_fit=True)
