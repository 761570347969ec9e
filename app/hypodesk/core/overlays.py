"""What plugins add to the trace viewer."""

from dataclasses import dataclass

from hypodesk.model import Trace


@dataclass(frozen=True)
class TimeWindow:
    """The stretch of time that is selected."""

    start_ns: int
    end_ns: int


@dataclass(frozen=True)
class DerivedTrace:
    """A computed row, such as a beam. It stands above the recorded ones, and is not filtered.

    A pick on it takes its codes from the trace's SEED id, so the project should have a station of
    that code. `band` is what such a pick records as its filter.
    """

    trace: Trace
    title: str
    detail: str = ""
    band: str = ""
    pickable: bool = True


@dataclass(frozen=True)
class Mark:
    """A labelled time on the rows of a station, or with `end_ns` a stretch."""

    station_label: str
    time_ns: int
    label: str
    end_ns: int | None = None
