"""What lessons can check of a location."""

from hypodesk.core import Session
from hypodesk.earth import separation
from hypodesk.errors import HypodeskError
from hypodesk.model import LIVE_ORIGIN
from hypodesk_plugins.location.case import chosen_locator
from hypodesk_plugins.location.records import (
    TRIAL_ORIGIN,
    drawn_lines,
    reference_origin,
    sub_networks,
)


def method(session: Session, words: str) -> str | None:
    """That of the live origin, once it has answered to the choice."""
    live, locator = session.origin(), chosen_locator(session)
    return locator.id if locator and live and live.method == locator.id else None


def miss(session: Session, words: str) -> float | None:
    """In km from a latitude and longitude, or else from the reference origin."""
    origin, reference = session.origin(), reference_origin(session)
    try:
        latitude, longitude = map(float, words.split()) if words else (None, None)
    except ValueError:
        raise HypodeskError(f"miss takes a latitude and a longitude, and not {words!r}") from None
    if reference and origin and reference.id != origin.id and not words:
        latitude, longitude = reference.latitude, reference.longitude
    if origin is None or latitude is None or longitude is None:
        return None
    return float(separation(origin.latitude, origin.longitude, latitude, longitude).distance_km)


def origin(session: Session, words: str) -> str | None:
    if not (shown := session.origin()):
        return None
    return shown.id if shown.id in (LIVE_ORIGIN, TRIAL_ORIGIN) else "kept"


def lines(session: Session, words: str) -> int:
    return len(drawn_lines(session, words))


def groups(session: Session, words: str) -> int:
    return len(sub_networks(session))
