"""Checks that catch slips of the hand."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hypodesk.earth.phases import interpret, wave_type
from hypodesk.model import NS, Origin, Pick

_LEAST_RESIDUAL_S = 0.3
_DIRECT = {"P": "S", "Pg": "Sg", "Pb": "Sb", "Pn": "Sn"}


@dataclass(frozen=True)
class Slip:
    pick: Pick
    text: str


@dataclass(frozen=True)
class WadatiPoint:
    """`p_s` counts from the diagram's reference time; `lag_s` is S minus P."""

    s_pick: Pick
    p_s: float
    lag_s: float


@dataclass(frozen=True)
class Wadati:
    """S−P against P. With three stations or more it has a line, which gives the last two."""

    points: tuple[WadatiPoint, ...]
    reference_ns: int
    vp_vs: float | None = None
    origin_s: float | None = None

    def off_line_s(self, point: WadatiPoint) -> float:
        if self.vp_vs is None or self.origin_s is None:
            return 0.0
        return point.lag_s - (self.vp_vs - 1) * (point.p_s - self.origin_s)


def _by_station(picks: Sequence[Pick]) -> list[list[Pick]]:
    """In order of time. A blank network code joins the station's only network."""
    networks: dict[str, set[str]] = defaultdict(set)
    for pick in picks:
        networks[pick.station.upper()] |= {pick.network} - {""}
    groups: dict[tuple[str, str], list[Pick]] = defaultdict(list)
    for pick in sorted(picks, key=lambda pick: pick.time_ns):
        code = pick.station.upper()
        groups[pick.network if len(networks[code]) > 1 else "", code].append(pick)
    return list(groups.values())


def wadati(picks: Sequence[Pick]) -> Wadati:
    """The line is Theil and Sen's median one, which a wrong pick does not tilt."""
    reference_ns, points = min((pick.time_ns for pick in picks), default=0), []
    for own in _by_station([pick for pick in picks if pick.use_time]):
        named = {interpret(pick.phase).phase: pick for pick in reversed(own)}
        pairs = [(named[p], named[s]) for p, s in _DIRECT.items() if p in named and s in named]
        for p, s in pairs[:1]:
            points.append(
                WadatiPoint(s, (p.time_ns - reference_ns) / NS, (s.time_ns - p.time_ns) / NS)
            )
    x, y = np.array([(point.p_s, point.lag_s) for point in points]).reshape(-1, 2).T
    run, rise = x[:, None] - x, y[:, None] - y
    if (
        len(points) < 3
        or not (run > 0).any()
        or (slope := np.median(rise[run > 0] / run[run > 0])) <= 0
    ):
        return Wadati(tuple(points), reference_ns)
    return Wadati(tuple(points), reference_ns, float(1 + slope), float(np.median(x - y / slope)))


def _limit(values: Sequence[float]) -> float:
    """Four robust standard deviations, but no less than picks commonly miss by."""
    return max(4 * 1.4826 * float(np.median(np.abs(values))), _LEAST_RESIDUAL_S) if values else 0.0


def find_slips(picks: Sequence[Pick], origin: Origin | None) -> list[Slip]:
    """One line for each pick in use that looks wrong: the plainest fault first."""
    used, found = [pick for pick in picks if pick.use_time], dict[str, Slip]()
    for own in _by_station(used):
        first_p = next((pick for pick in own if wave_type(pick.phase) == "P"), None)
        seen: dict[str, Pick] = {}
        for pick in own:
            if wave_type(pick.phase) == "S" and first_p and pick.time_ns <= first_p.time_ns:
                found[pick.id] = Slip(pick, "S is not after P")
            elif (phase := interpret(pick.phase).phase) in seen:
                gap_s = (pick.time_ns - seen[phase].time_ns) / NS
                found[pick.id] = Slip(pick, f"a second {phase}, {gap_s:.2f} s after the first")
            elif phase:
                seen[phase] = pick

    arrivals = {arrival.pick_id: arrival for arrival in origin.arrivals} if origin else {}
    for wave in "PS":
        fits = [(p, a) for p in used if (a := arrivals.get(p.id)) and wave_type(a.phase) == wave]
        limit = _limit([a.residual_s for _, a in fits if a.residual_s is not None])
        for pick, arrival in fits:
            residual = arrival.residual_s or 0.0
            if abs(residual) > max(limit, 3 * (pick.uncertainty_s or 0)) or arrival.note.startswith(
                "outlier"
            ):
                found.setdefault(pick.id, Slip(pick, f"a residual of {residual:+.2f} s"))

    diagram = wadati(used)
    limit = _limit([diagram.off_line_s(point) for point in diagram.points])
    for point in diagram.points:
        if abs(off := diagram.off_line_s(point)) > max(limit, 0.1 * point.lag_s):
            found.setdefault(
                point.s_pick.id, Slip(point.s_pick, f"S−P is {off:+.2f} s off the Wadati line")
            )
    return list(found.values())
