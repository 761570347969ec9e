"""What the array adds to the trace viewer and to the map."""

from collections.abc import Iterator

import numpy as np

from hypodesk.core import DerivedTrace, Line, Points, Polygon, Session, Shape
from hypodesk.earth import KM_PER_DEG, destination
from hypodesk_plugins.slowness import wording
from hypodesk_plugins.slowness.readings import picks_at
from hypodesk_plugins.slowness.service import array_service

_RAY_DEG = 100.0
_NEAREST_DEG = 8.0  # any slowness fits a source under the array, and its mark would cover it


def beam_rows(session: Session) -> list[DerivedTrace]:
    service = array_service(session)
    return service.beams if service else []


def ray_and_epicentre(session: Session) -> Iterator[Shape]:
    """The cursor's ray, with every distance that its slowness fits; then the array's epicentre."""
    if not ((service := array_service(session)) and (array := service.feed.array)):
        return
    centre, wave, found = (
        (array.latitude, array.longitude),
        service.corrected,
        service.locating.location.value,
    )
    if wave and service.is_directed and wave.backazimuth_deg is not None:
        fits = service.locating.fits.value or []
        reach = max([_RAY_DEG, *(fit.distance_deg for fit in fits if not found)])
        yield Line(
            *destination(*centre, np.linspace(0, reach, 21) * KM_PER_DEG, wave.backazimuth_deg),
            colour="p",
            width=1.6,
        )
        shown = [fit for fit in fits if _NEAREST_DEG <= fit.distance_deg <= reach]
        yield Points(
            *destination(
                *centre, [fit.distance_deg * KM_PER_DEG for fit in shown], wave.backazimuth_deg
            ),
            colour="p",
            size=6,
            filled=False,
            labels=[f"as {fit.phase}" for fit in shown],
            tip=lambda index: wording.fit(shown[index]),
            in_fit=found is None,
        )
    if found:
        for place, region in enumerate(found.regions):
            yield Polygon(
                region.latitude, region.longitude, fill=0.1 if place else 0.25, in_fit=not place
            )
        where = wording.position(found.latitude, found.longitude)
        text = f"{where}, {found.distance_deg:.1f}° from {array.code}"
        yield Points(
            [found.latitude],
            [found.longitude],
            symbol="star",
            size=15,
            tip=lambda _: text,
            in_fit=True,
        )
    yield Points(
        [array.latitude],
        [array.longitude],
        symbol="triangle",
        size=11,
        labels=[] if picks_at(session, array) else [array.code],
        in_fit=True,
    )
