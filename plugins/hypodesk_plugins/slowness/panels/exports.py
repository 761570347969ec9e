"""Writing the beams and the travel-time curve to files."""

from pathlib import Path

from hypodesk.core import Job, Session
from hypodesk.io.waveforms import write_miniseed
from hypodesk.ui.file_dialogs import ask_and_write
from hypodesk_plugins.slowness.beams import form_beams
from hypodesk_plugins.slowness.curves import compare, write_curve
from hypodesk_plugins.slowness.options import saved
from hypodesk_plugins.slowness.records import AzimuthRange
from hypodesk_plugins.slowness.service import array_service


def export_beams(session: Session) -> None:
    """Every row that the trace viewer shows of them, at full length."""
    if not (service := array_service(session)):
        return
    array, used, wave = service.feed.array, service.feed.used, service.wave
    if not (array and used and wave and service.beams):
        session.notify("There are no beams yet: select a window, and tick a beam to show.")
        return
    outputs = service.outputs(array)

    def write(job: Job, path: Path) -> None:
        write_miniseed([row.trace for row in form_beams(used, wave, outputs)], path)

    ask_and_write(session, "Beams", (".mseed", ".miniseed"), write)


def export_curve(session: Session) -> None:
    service, tables = array_service(session), session.models.tables()
    if not (service and (array := service.feed.array) and tables):
        session.notify("The curve needs an array, and the travel times.")
        return
    survey, sector = service.survey.plan(array, tables)[1], saved(session, AzimuthRange)

    def write(job: Job, path: Path) -> None:
        write_curve(compare(survey(job), sector, array.calibration.factor, tables), path)

    ask_and_write(session, "Travel-time curve", (".csv", ".tsv"), write)
