"""In what order the lanes stand, and on what time each is aligned."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from hypodesk.earth import KM_PER_DEG
from hypodesk.model import NS, Origin
from hypodesk_plugins.traces.lanes import Lane
from hypodesk_plugins.traces.options import ALIGNMENTS, ViewOptions
from hypodesk_plugins.traces.sites import Site

_LOCAL_DEG = 5.0
_LEAST_SECTION_ROWS = 10


@dataclass(frozen=True)
class Placed:
    lane: Lane
    position: float
    reference_ns: int
    detail: str


@dataclass(frozen=True)
class Arrangement:
    """`section` is the distance at position zero, the distance a row, and their unit."""

    rows: Sequence[Placed] = ()
    axis_title: str = ""
    section: tuple[float, float, str] | None = None


def arrange(
    lanes: Sequence[Lane],
    sites: Mapping[str, Site],
    options: ViewOptions,
    origin: Origin | None,
    base_ns: int,
    held_order: Sequence[str] = (),
) -> Arrangement:
    """Sites in `held_order` keep that order, so that no row moves from under the mouse."""
    distances = {label: s.distance_deg for label, s in sites.items() if s.distance_deg is not None}
    is_section = options.section and bool(distances)
    component = options.component or "Z" * is_section
    lanes = [
        lane for lane in lanes if not (component and lane.waveforms) or lane.component == component
    ]
    per_degree, unit = (
        (KM_PER_DEG, " km") if max(distances.values(), default=0) < _LOCAL_DEG else (1, "°")
    )
    held = {label: place for place, label in enumerate(dict.fromkeys(held_order))}

    def rank(lane: Lane) -> tuple[object, ...]:
        if lane.derived:
            return (-1,)
        site = sites[lane.site]
        measure = {"distance": site.distance_deg, "azimuth": site.azimuth_deg}.get(options.order, 0)
        onsets = [*site.picks, *site.suggestions] if measure is None else []
        first_pick = min((pick.time_ns for pick in onsets), default=math.inf)
        within = (lane.location, lane.channel[:-1], "ZNE".find(lane.component) % 4, lane.key)
        return (
            held.get(lane.site, len(held)),
            math.inf if measure is None else measure,
            first_pick,
            lane.site,
            within,
        )

    def detail(lane: Lane, site: Site) -> str:
        if lane.derived or site.distance_deg is None:
            return lane.derived.detail if lane.derived else ""
        if options.order == "azimuth":
            return f"az {site.azimuth_deg:.0f}°"
        distance = site.distance_deg * per_degree
        return f"{distance:.{0 if unit == ' km' and distance >= 10 else 1}f}{unit}"

    section = None
    if is_section:
        lanes = [lane for lane in lanes if lane.site in distances]
        near, far = min(distances.values()), max(distances.values())
        step = max(far - near, 1e-4) / max(len(lanes) / 2, _LEAST_SECTION_ROWS)
        section = near * per_degree, step * per_degree, unit
    rows = []
    for place, lane in enumerate(sorted(lanes, key=rank)):
        site = sites[lane.site]
        position = (distances[lane.site] - near) / step if is_section else place
        rows.append(
            Placed(
                lane, position, _reference(site, options.align, origin, base_ns), detail(lane, site)
            )
        )
    title = (
        ""
        if options.align not in ALIGNMENTS or options.align == "utc"
        else f"s after {ALIGNMENTS[options.align][3:]}"
    )
    return Arrangement(rows, title, section)


def _reference(site: Site, align: str, origin: Origin | None, base_ns: int) -> int:
    """A pick and its prediction stand in for each other, and the origin for both."""
    kind, _, wave = align.partition("-")
    choices = [site.picked(wave), site.expected(wave)] if wave else []
    if kind == "predicted":
        choices.reverse()
    choices.append(origin.time_ns if origin and kind != "utc" else None)
    return next((time for time in choices if time is not None), base_ns)


def event_window(arrangement: Arrangement, sites: Mapping[str, Site]) -> tuple[float, float] | None:
    """The start and span, in seconds on the axis, that show the first P to the last S."""
    times = []
    for row in arrangement.rows:
        site, extents = sites[row.lane.site], row.lane.extents
        expected = [time for time in map(site.expected, "PS") if time is not None]
        recorded = [t for t in expected if any(start <= t <= end for start, end in extents)]
        recorded += [t for mark in site.marks for t in (mark.time_ns, mark.end_ns) if t]
        times += [
            (t - row.reference_ns) / NS
            for t in (*recorded, *(p.time_ns for p in (*site.picks, *site.suggestions)))
        ]
    if not times:
        return None
    length = max(max(times) - min(times), 8.0)
    return min(times) - 0.2 * length, 1.55 * length


def data_window(arrangement: Arrangement) -> tuple[float, float] | None:
    """The start and span that show every sample."""
    ends = [
        (time - row.reference_ns) / NS
        for row in arrangement.rows
        for extent in row.lane.extents
        for time in extent
    ]
    return (min(ends), max(max(ends) - min(ends), 0.1)) if ends else None
