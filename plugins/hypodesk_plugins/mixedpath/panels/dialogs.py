"""The commands that ask for a file."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from hypodesk.core import Session
from hypodesk.errors import AmbiguityError, HypodeskError, InputError, NotYetError, describe
from hypodesk.io import Bundle
from hypodesk.io.dispersion_tables import read_dispersion, write_dispersion
from hypodesk.io.region_files import read_regions, write_regions
from hypodesk.model.regions import DispersionCurve
from hypodesk.ui.file_dialogs import ask_and_write, ask_open_path, front_window
from hypodesk_plugins.mixedpath import edits, state
from hypodesk_plugins.mixedpath.analysis import write_synthetic
from hypodesk_plugins.mixedpath.live import live_waves


def _read(
    session: Session, title: str, read: Callable[[Path], Bundle], take: Callable[[Bundle], object]
) -> None:
    def work(path: Path) -> Bundle:
        try:
            return read(path)
        except OSError as error:
            raise InputError(path, describe(error)) from error

    def done(bundle: Bundle) -> None:
        take(bundle)
        for warning in bundle.warnings:
            session.notify(warning, "warning")

    if path := ask_open_path(front_window(), session, title):

        def failed(error: BaseException) -> None:
            if isinstance(error, AmbiguityError):  # opening it asks which reading is meant
                session.open_files([path])
            else:
                session.report(error)

        session.jobs.submit(
            f"read {path}", f"Reading {path.name}", lambda _: work(path), done, failed
        )


def _write(session: Session, title: str, suffix: str, write: Callable[[Path], object]) -> None:
    ask_and_write(session, title, (suffix,), lambda _, path: write(path))


def import_regions(session: Session) -> None:
    def take(bundle: Bundle) -> None:
        session.edit(f"Import {bundle.path.name}", *bundle.records)

    _read(session, "Import regions", read_regions, take)


def import_curves(session: Session) -> None:
    def take(bundle: Bundle) -> None:
        edits.take_curves(session, bundle.of(DispersionCurve))

    _read(session, "Import a dispersion table", read_dispersion, take)


def export_regions(session: Session) -> None:
    regions, curves = state.region_map(session.project), state.region_curves(session.project)
    _write(session, "Regions", ".geojson", lambda path: write_regions(path, regions, curves))


def export_curves(session: Session) -> None:
    curves = state.region_curves(session.project)
    _write(session, "Dispersion table", ".csv", lambda path: write_dispersion(path, curves))


def export_synthetic(session: Session, suffix: str) -> None:
    live = live_waves(session)
    if not (live and live.chosen.is_current and (result := live.chosen.value)):
        raise NotYetError("There is no synthetic yet: choose a path under Surface waves.")
    if not result.synthetic:
        raise HypodeskError(result.problem)
    _write(session, "Synthetic", suffix, partial(write_synthetic, result))
