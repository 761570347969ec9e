"""Tables of picks, stations and velocities, as people save and type them."""

from collections.abc import Callable

from hypodesk.io.bundle import Bundle, ReadOptions
from hypodesk.io.tables import picks, stations, velocities
from hypodesk.io.tables.table import Table, find_header, nearest_header

_READERS = (
    (picks.LAYOUT, picks.read_picks),
    (stations.LAYOUT, stations.read_stations),
    (velocities.LAYOUT, velocities.read_velocities),
)


def read_table(head: str, whole: Callable[[], str], options: ReadOptions, bundle: Bundle) -> bool:
    """Read a text whose first lines, `head`, hold a header that we know. False if they do not.

    A table with the columns of both picks and stations gives both.
    """
    found = False
    for layout, read in _READERS:
        if header := find_header(head, layout):
            bundle.format = bundle.format if found else f"{layout.name} table"
            read(Table(whole(), header, options, bundle))
            found = True
    return found


def has_header(head: str) -> bool:
    return any(find_header(head, layout) for layout, _ in _READERS)


def why_not_a_table(head: str) -> tuple[str, int] | None:
    """The cause and the line, if the text has most of a header."""
    return nearest_header(head, [layout for layout, _ in _READERS])
