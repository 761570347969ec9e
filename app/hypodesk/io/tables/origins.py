"""A table of each event's preferred origin."""

from collections.abc import Iterable
from pathlib import Path

from hypodesk.io.tables.writing import write_table
from hypodesk.model import Event, Origin, Project, format_time


def write_origins(project: Project, events: Iterable[Event], path: Path) -> None:
    rows = [
        origin_cells(event, origin)
        for event in events
        if (origin := project.preferred_origin(event))
    ]
    write_table(path, ("event", "time", "latitude", "longitude", "depth_km"), rows)


def origin_cells(event: Event, origin: Origin) -> dict[str, object]:
    def rounded(value: float | None, digits: int = 3) -> float | None:
        return None if value is None else round(value, digits)

    ellipse = origin.ellipse
    return {
        "event": event.name,
        "time": format_time(origin.time_ns, 3),
        "latitude": rounded(origin.latitude, 5),
        "longitude": rounded(origin.longitude, 5),
        "depth_km": rounded(origin.depth_km),
        "depth_fixed": origin.depth_fixed,
        "n_used": origin.n_used,
        "rms_s": rounded(origin.rms_s),
        "gap_deg": rounded(origin.gap_deg, 1),
        "major_km": ellipse and rounded(ellipse.major_km),
        "minor_km": ellipse and rounded(ellipse.minor_km),
        "azimuth_deg": ellipse and rounded(ellipse.azimuth_deg, 1),
        "method": origin.method,
        "model": origin.model,
        "author": origin.author,
        "synthetic": event.synthetic or None,
    }
