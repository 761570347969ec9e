"""Writing SEISAN's Nordic format, through ObsPy."""

from collections.abc import Iterable
from pathlib import Path

from hypodesk.errors import InputError, describe
from hypodesk.io.atomic import replacing
from hypodesk.io.obspy_bridge import obspy_session
from hypodesk.io.quakeml import to_catalog
from hypodesk.model import Event, Project


def write_nordic(project: Project, events: Iterable[Event], path: Path) -> None:
    """Each event with its preferred origin. Times are kept to the millisecond."""
    events = list(events)
    if bare := [event.name for event in events if not project.origins(event.id)]:
        raise InputError(path, f"is not written: Nordic needs an origin, and {bare[0]} has none")
    with replacing(path) as draft, obspy_session():
        catalog = to_catalog(project, events)
        for event, written in zip(events, catalog, strict=True):
            written.origins = [written.preferred_origin()]
            own = project.picks(event.id)
            for pick, item in zip(own, written.picks, strict=True):
                # ObsPy would write a time that rounds up to a full minute as second 60.
                item.time += (round(item.time.ns, -6) - item.time.ns) / 1e9
                item.phase_hint = item.phase_hint or " "
                code = 4 if not pick.use_time else min(pick.weight_code or 0, 3)
                item.extra = {"nordic_pick_weight": {"value": str(code), "namespace": ""}}
        try:
            catalog.write(str(draft), format="NORDIC", nordic_format="NEW")
        except OSError:
            raise
        except Exception as error:
            raise InputError(path, f"cannot be written as Nordic: {describe(error)}") from error
