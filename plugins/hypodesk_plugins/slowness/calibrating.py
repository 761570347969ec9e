"""Learning an array's calibration from the project's reference events, and applying it."""

from collections.abc import Iterator
from dataclasses import replace

from hypodesk.core import Session
from hypodesk.earth import TravelTimes
from hypodesk.earth.phases import interpret
from hypodesk.methods.array import Calibration, Mislocation
from hypodesk.methods.array.calibration import slowness_factor
from hypodesk.model import Event, Pick
from hypodesk_plugins.slowness import readings
from hypodesk_plugins.slowness.arrays import reference_origin
from hypodesk_plugins.slowness.options import saved
from hypodesk_plugins.slowness.records import Processing, Reading, SeismicArray
from hypodesk_plugins.slowness.service import array_service
from hypodesk_plugins.slowness.survey import Surveyed


def calibrate(session: Session, kind: str) -> None:
    """An event counts by its accepted readings, or without any by its P as measured unattended."""
    service, tables = array_service(session), session.models.tables()
    if not (service and (asked := service.feed.array)):
        return
    if kind == "none":
        set_calibration(session, asked, Calibration())
        return
    if tables is None:
        session.notify(session.models.problem or "The travel times are not ready yet.")
        return

    def learn(surveyed: list[Surveyed]) -> None:
        array, references = session.project.get(SeismicArray, asked.id) or asked, []
        for one in surveyed:
            event = session.project.get(Event, one.event_id)
            accepted = list(_accepted(session, array, event, tables)) if event else []
            references += accepted or ([one.mislocation] if event and one.mislocation else [])
        if not references:
            session.notify(
                "Calibration needs a catalogued event with a clear arrival at the array.",
                "warning",
            )
            return
        factor = round(slowness_factor(references), 4)
        set_calibration(
            session,
            array,
            Calibration(factor) if kind == "factor" else Calibration(vectors=tuple(references)),
        )
        count = f"{len(references)} reading{'s' * (len(references) > 1)}"
        session.notify(
            f"Slownesses at {array.code} are multiplied by {factor:.3f}, from {count}."
            if kind == "factor"
            else f"Slownesses at {array.code} are corrected by the mislocation vectors of {count}."
        )

    session.jobs.submit(
        "array: calibrating", "Calibrating", service.survey.plan(asked, tables)[1], learn
    )


def set_calibration(session: Session, array: SeismicArray, calibration: Calibration) -> None:
    """Every accepted pick of the array is corrected anew from what was measured, in one edit."""
    array, site = replace(array, calibration=calibration), saved(session, Processing).site_s_per_deg
    picks = [
        readings.aimed(
            pick,
            array,
            reading.slowness,
            reading.uncertainty.widened(site),
            pick.backazimuth_deg is not None,
        )
        for event in session.project.events()
        for pick, reading in _readings(session, array, event)
    ]
    session.edit(f"Change the calibration of {array.code}", array, *picks)


def _readings(
    session: Session, array: SeismicArray, event: Event
) -> Iterator[tuple[Pick, Reading]]:
    for reading in session.project.all(Reading, event.id):
        if reading.array_id == array.id and (
            pick := session.project.get(Pick, reading.id, event.id)
        ):
            yield pick, reading


def _accepted(
    session: Session, array: SeismicArray, event: Event, tables: TravelTimes
) -> Iterator[Mislocation]:
    origin = reference_origin(session.project, event)
    for pick, reading in _readings(session, array, event):
        if (
            origin
            and (phase := interpret(pick.phase).phase)
            and pick.use_slowness
            and pick.use_backazimuth
        ):
            for expected in readings.expected_phases(origin, array, tables, (phase,)):
                yield Mislocation(reading.slowness, expected.slowness, f"{event.name} {phase}")
