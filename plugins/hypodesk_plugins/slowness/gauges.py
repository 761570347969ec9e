"""What lessons can check of an array."""

from hypodesk.core import Session
from hypodesk.earth import KM_PER_DEG
from hypodesk.methods.array import Slowness
from hypodesk_plugins.slowness.service import array_service


def _wave(session: Session) -> Slowness | None:
    service = array_service(session)
    return service.corrected if service else None


def backazimuth(session: Session, words: str) -> float | None:
    return wave.backazimuth_deg if (wave := _wave(session)) else None


def slowness(session: Session, words: str) -> float | None:
    return wave.s_per_deg if (wave := _wave(session)) else None


def velocity(session: Session, words: str) -> float | None:
    return KM_PER_DEG / wave.s_per_deg if (wave := _wave(session)) and wave.s_per_deg else None


def steered(session: Session, words: str) -> bool:
    return bool((service := array_service(session)) and service.steered)


def distance(session: Session, words: str) -> float | None:
    service = array_service(session)
    return found.distance_deg if service and (found := service.locating.location.value) else None


def factor(session: Session, words: str) -> float | None:
    service = array_service(session)
    return array.calibration.factor if service and (array := service.feed.array) else None
