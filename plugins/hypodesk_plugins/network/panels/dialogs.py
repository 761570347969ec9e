"""The commands that ask for a file."""

from collections.abc import Callable
from pathlib import Path

from hypodesk.core import Job, Reader, Session
from hypodesk.core.files import plugin_readers
from hypodesk.io import ReadOptions, read_files
from hypodesk.methods.network import DesignError, Scenario
from hypodesk.ui.file_dialogs import ask_and_write, ask_open_path, front_window
from hypodesk_plugins.network import EXPORT_TITLES, GRID_TITLES, edits, files, state
from hypodesk_plugins.network.assessment import assess, frame_for
from hypodesk_plugins.network.records import Candidates, Design, Role


def _read_stations(session: Session, title: str, take: Callable[[Design], object]) -> None:
    if not (path := ask_open_path(front_window(), session, title)):
        return
    registry = session.registry
    readers = plugin_readers(
        registry.all(Reader),
        lambda reader, error: session.jobs.call_soon(lambda: registry.blame(reader, error)),
    )

    def work(job: Job) -> tuple[Design, list[str]]:
        if files.is_geojson(path):
            return files.read_geojson_design(path), []
        bundles = read_files([path], ReadOptions(), readers)
        notes = [str(note) for bundle in bundles for note in (*bundle.errors, *bundle.warnings)]
        return files.design_from(path, bundles), notes

    def done(found: tuple[Design, list[str]]) -> None:
        take(found[0])
        for note in found[1]:
            session.notify(note, "warning")

    session.jobs.submit(f"design file {path}", f"Reading {path.name}", work, done)


def open_design(session: Session) -> None:
    _read_stations(
        session,
        "Stations for a design",
        lambda new: edits.add_design(session, "Start a design", new),
    )


def open_candidates(session: Session) -> None:
    def take(sites: Design) -> None:
        listed = Candidates(latitude=sites.latitude, longitude=sites.longitude)
        session.edit("Read the candidate sites", listed)

    _read_stations(session, "Candidate sites", take)


def open_zones(session: Session, role: Role) -> None:
    if path := ask_open_path(front_window(), session, f"GeoJSON polygons: {role}"):
        session.edit(f"Read the {role} region", *files.read_zones(path, role))


def export_stations(session: Session, suffix: str) -> None:
    design = state.required(session)
    ask_and_write(
        session, EXPORT_TITLES[suffix], (suffix,), lambda _, path: files.write_design(design, path)
    )


def export_scores(session: Session, suffix: str) -> None:
    """They are scored afresh, since those on show may be a draft."""
    design, scenario = state.required(session), state.stored(session, Scenario)
    if not (tables := session.models.tables()):
        raise DesignError(session.models.problem or "The travel times are not ready yet.")
    reference = session.project.get(Design, state.compared_id(session)) or design
    frame = frame_for(state.target(session), reference, design)

    def write(job: Job, path: Path) -> None:
        files.write_scores(assess(design, frame, scenario, tables, None, job.progress), path)

    ask_and_write(session, GRID_TITLES[suffix], (suffix,), write)
