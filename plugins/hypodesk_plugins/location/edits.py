"""Commands on origins and on how they are found."""

from dataclasses import replace

from hypodesk.core import Job, Locator, Session
from hypodesk.errors import HypodeskError
from hypodesk.model import LIVE_ORIGIN, Origin, Setting, new_id
from hypodesk.model.records import content_id
from hypodesk_plugins.location.case import (
    LOCATOR_SETTING,
    case_digest,
    chosen_locator,
    current_case,
    like_chosen,
)
from hypodesk_plugins.location.live import live_location
from hypodesk_plugins.location.records import (
    TRIAL_ORIGIN,
    GroundTruth,
    choose,
    reference_origin,
    reference_setting,
    wants_sensitivity,
)


def locate_and_keep(session: Session) -> None:
    if not session.picks():
        session.notify("There are no picks to locate from.")
    elif live := live_location(session):
        session.select(origin_id="")
        live.keep()


def keep_trial(session: Session) -> None:
    """Add a copy of the trial epicentre to the list, where it no longer follows the picks."""
    if (event := session.event()) and (trial := trial_in_view(session)):
        order = max(origin.order for origin in session.project.origins(event.id)) + 1
        kept = replace(trial, id=new_id(), author="", order=order)
        session.edit(
            "Keep the trial epicentre",
            kept,
            replace(event, preferred_origin_id=kept.id),
            delete=(trial,),
        )
        session.select(origin_id=kept.id)


def trial_in_view(session: Session) -> Origin | None:
    origin = session.origin()
    return origin if origin and origin.id == TRIAL_ORIGIN else None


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


def use_locator(session: Session, id: str) -> None:
    """Change the event's method. A fixed depth stays fixed."""
    event_id, locator = session.selection.event_id, session.registry.require(Locator, id)
    settings = [Setting(id=LOCATOR_SETTING, event_id=event_id, values={"id": id})]
    if parameters := like_chosen(session, locator):
        settings.append(session.parameters_setting(locator, parameters, event_id))
    session.edit("Change the locator", *settings)


def toggle_reference(session: Session) -> None:
    if origin := session.origin():
        id = "" if is_reference(session) else origin.id
        session.edit("Change the reference origin", reference_setting(origin.event_id, id))


def is_reference(session: Session) -> bool:
    return session.origin() is not None and reference_origin(session) == session.origin()


def locate_with_all(session: Session) -> None:
    """Keep an origin of every method, to compare them."""
    event_id, case, digest = session.selection.event_id, current_case(session), case_digest(session)
    if not (case and case.picks):
        session.notify(
            "The travel times are not ready." if session.picks() else "There are no picks."
        )
        return
    methods = [
        (locator, like_chosen(session, locator)) for locator in session.registry.all(Locator)
    ]

    def work(job: Job) -> tuple[list[Origin], list[str]]:
        origins, failures = [], []
        for place, (locator, parameters) in enumerate(methods):
            job.progress(place / len(methods), locator.title)
            try:
                origin = case.locate(locator, parameters)
            except HypodeskError as error:
                failures.append(f"{locator.title}: {error}")
            else:
                basis = content_id(digest, locator.id, parameters)
                origins.append(replace(origin, id=new_id(), event_id=event_id, basis=basis))
        return origins, failures

    def done(outcome: tuple[list[Origin], list[str]]) -> None:
        if not session.project.picks(event_id):
            return
        kept = [origin for origin in session.project.origins(event_id) if origin.id != LIVE_ORIGIN]
        first = max((origin.order for origin in kept), default=-1) + 1
        new = [origin for origin in outcome[0] if all(origin.basis != o.basis for o in kept)]
        ordered = (replace(origin, order=first + place) for place, origin in enumerate(new))
        session.edit("Locate with every method", *ordered)
        for failure in outcome[1]:
            session.notify(failure, "warning")

    session.jobs.submit("locate with all", "Locating with every method", work, done)


def take_as_truth(session: Session) -> None:
    """Calibrate the event's neighbours by the reference origin, or else by the one in view."""
    if origin := reference_origin(session) or session.origin():
        truth = GroundTruth(
            id=origin.event_id,
            latitude=origin.latitude,
            longitude=origin.longitude,
            depth_km=max(origin.depth_km or 0.0, 0.0),
        )
        session.edit(f"Calibrate by {origin.label}", truth)
        session.notify(
            f"{origin.label} is ground truth for other events within {truth.reach_km:g} km."
        )


def toggle_sensitivity(session: Session) -> None:
    choose(session, sensitivity=not wants_sensitivity(session))
