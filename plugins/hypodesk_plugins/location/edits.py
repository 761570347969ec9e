"""Commands on origins and on how they are found."""

from dataclasses import replace

from hypodesk.core import Session
from hypodesk.model import LIVE_ORIGIN, Origin, Setting
from hypodesk_plugins.location.live import LOCATOR_SETTING, chosen_locator, live_location


def locate_and_keep(session: Session) -> None:
    if not session.picks():
        session.notify("There are no picks to locate from.")
    elif live := live_location(session):
        session.select(origin_id="")
        live.keep()


def kept_origin(session: Session) -> Origin | None:
    origin = session.origin()
    return origin if origin and origin.id != LIVE_ORIGIN else None


def prefer_origin(session: Session) -> None:
    event, origin = session.event(), session.origin()
    if event and origin:
        session.edit(f"Prefer {origin.label}", replace(event, preferred_origin_id=origin.id))


def delete_origin(session: Session) -> None:
    event, origin = session.event(), kept_origin(session)
    if event and origin:
        if event.preferred_origin_id == origin.id:
            event = replace(event, preferred_origin_id="")
        session.edit(f"Delete {origin.label}", event, delete=(origin,))


def make_default(session: Session) -> None:
    """The selected event's settings go for every event that has none of its own."""
    if locator := chosen_locator(session):
        settings = [Setting(id=LOCATOR_SETTING, values={"id": locator.id})]
        if parameters := session.parameters(locator, session.selection.event_id):
            settings.append(session.parameters_setting(locator, parameters))
        session.edit("Set the default location settings", *settings)
        session.notify("Events without settings of their own are now located like this one.")
