"""Gathering what the report on the selected event shows."""

import contextlib
from dataclasses import replace
from pathlib import Path

from hypodesk.core import Job, MapLayer, Session
from hypodesk.core.sensors import best_sensors
from hypodesk.earth import separation
from hypodesk.errors import HypodeskError, NotYetError
from hypodesk.methods.signal.pyramid import Pyramid
from hypodesk.model import NS, Magnitude, Origin, Pick
from hypodesk.ui.file_dialogs import ask_save_path, front_window
from hypodesk.ui.map_canvas.preparing import prepare
from hypodesk.ui.trace_canvas import TraceRow
from hypodesk_plugins.files.panels.report_page import Page, save_page

_MOST_TRACES = 24


def export_report(session: Session) -> None:
    event, origin = session.event(), session.origin()
    if not (event and origin):
        raise NotYetError("A report needs an event with an origin.")
    if not (
        path := ask_save_path(front_window(), session, "Event report", (".pdf", ".png", ".svg"))
    ):
        return
    picks: dict[str, list[Pick]] = {}
    for pick in session.picks():
        picks.setdefault(
            session.station_label(pick.network, pick.station, pick.time_ns), []
        ).append(pick)
    rows = _rows(session, origin, picks)
    latest_ns = max((p.time_ns for row in rows for p in picks[row.key]), default=origin.time_ns)
    span_s = 1.3 * max((latest_ns - origin.time_ns) / NS, 10)
    shapes = []
    for layer in sorted(session.registry.all(MapLayer), key=lambda layer: layer.order):
        if layer.belongs_in(session.workspace) and session.shows(layer):
            with session.guard(layer):
                shapes += [prepare(shape) for shape in session.call(layer, session)]
    others = [o for o in session.project.origins(event.id) if o.id != origin.id]
    page = Page(
        event,
        origin,
        [origin, *others],
        session.project.all(Magnitude, event.id),
        shapes,
        picks,
        span_s,
        rows,
    )
    sensors, loader, band = best_sensors(session), session.waveforms.loader, session.band

    def with_samples(job: Job) -> Page:
        drawn = list(rows)
        for place, row in enumerate(rows):
            job.progress(place / len(rows))
            with contextlib.suppress(KeyError, HypodeskError):  # the picks are shown even so
                request = replace(sensors[row.key].requests()[0], band=band)
                trace = loader.excerpt(request, origin.time_ns, origin.time_ns + round(span_s * NS))
                drawn[place] = replace(
                    row, pyramid=Pyramid(trace), title=f"{row.key} {request.waveforms[0].channel}"
                )
        return replace(page, rows=drawn)

    session.jobs.submit(
        f"report {path}",
        "Making the report",
        with_samples,
        lambda whole: _write(session, whole, path),
    )


def _rows(session: Session, origin: Origin, picks: dict[str, list[Pick]]) -> list[TraceRow]:
    """The nearest stations that have picks."""
    distances = {}
    for label, (first, *_) in picks.items():
        if site := session.stations().find(first.network, first.station, first.time_ns).station:
            distances[label] = float(
                separation(
                    origin.latitude, origin.longitude, site.latitude, site.longitude
                ).distance_km
            )
    nearest = sorted(distances, key=distances.__getitem__)[:_MOST_TRACES]
    return [
        TraceRow(key, key, key, f"{distances[key]:.0f} km", n, origin.time_ns)
        for n, key in enumerate(nearest)
    ]


def _write(session: Session, page: Page, path: Path) -> None:
    save_page(page, path)
    session.notify(f"Wrote {path}")
