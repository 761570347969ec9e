"""The picks at an array's centre, and what a model predicts for them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from hypodesk.core import Session, TimeWindow
from hypodesk.earth import TravelTimes, separation
from hypodesk.earth.phases import PHASE_INDEX
from hypodesk.earth.tabulate import MAX_DEPTH_KM
from hypodesk.methods.array import Slowness, Uncertainty
from hypodesk.methods.array.scans import beam_onset
from hypodesk.model import NS, Origin, Pick
from hypodesk_plugins.slowness.loading import InUse
from hypodesk_plugins.slowness.records import SeismicArray

NEW_PICK = "cursor"  # the id of a pick that is not in the project yet
SCAN_AUTHOR = "scan"
PHASES = ("P", "pP", "sP", "PcP", "PP", "ScP", "S", "ScS", "PKiKP", "PKPdf", "PKPbc", "PKPab")


def is_at(pick: Pick, array: SeismicArray) -> bool:
    same_network = not (pick.network and array.network) or pick.network == array.network
    return same_network and pick.station.upper() == array.code.upper()


def picks_at(session: Session, array: SeismicArray) -> list[Pick]:
    return [pick for pick in session.picks() if is_at(pick, array)]


def is_detection(session: Session) -> bool:
    """Whether a scan made the selected event, which then stands at its arrival's time."""
    return any(pick.author == SCAN_AUTHOR for pick in session.picks())


def pick_in(session: Session, array: SeismicArray, window: TimeWindow) -> Pick | None:
    """The selected pick if the window holds its arrival, and otherwise the first that it holds."""
    lead = (window.end_ns - window.start_ns) // 3
    inside = [
        p for p in picks_at(session, array) if window.start_ns - lead <= p.time_ns <= window.end_ns
    ]
    return next((p for p in inside if p.id == session.selection.pick_id), next(iter(inside), None))


def new_pick(array: SeismicArray, used: InUse, wave: Slowness, window: TimeWindow) -> Pick:
    """At the beam's onset, which may lie a little before the window."""
    lead = (window.end_ns - window.start_ns) // 3
    return Pick(
        id=NEW_PICK,
        network=array.network,
        station=array.code,
        location="BM",
        channel=used.channel,
        time_ns=beam_onset(used.data, wave, window.start_ns - lead, window.end_ns),
        mode="automatic",
        filter=str(used.data.band),
    )


def aimed(
    pick: Pick, array: SeismicArray, measured: Slowness, error: Uncertainty, directed: bool = True
) -> Pick:
    """A pick with the calibrated direction and slowness of a measurement."""
    wave = array.calibration.corrected(measured)
    backazimuth = wave.backazimuth_deg if directed else None
    return replace(
        pick,
        backazimuth_deg=None if backazimuth is None else round(backazimuth, 2) % 360,
        backazimuth_uncertainty_deg=None
        if backazimuth is None
        else max(round(error.backazimuth_deg(wave), 2), 0.01),
        slowness_s_per_deg=round(wave.s_per_deg, 3),
        slowness_uncertainty_s_per_deg=max(round(error.slowness_s_per_deg(wave), 3), 0.001),
    )


@dataclass(frozen=True)
class Expected:
    phase: str
    time_ns: int
    slowness: Slowness


@lru_cache(maxsize=16)
def expected_phases(
    origin: Origin, array: SeismicArray, tables: TravelTimes, phases: tuple[str, ...] = PHASES
) -> Sequence[Expected]:
    apart = separation(origin.latitude, origin.longitude, array.latitude, array.longitude)
    depth = np.clip([origin.depth_km or 0.0], 0, MAX_DEPTH_KM)
    found = tables.look_up(
        np.array([PHASE_INDEX[name] for name in phases]), apart.distance_deg[None], depth
    )
    return [
        Expected(
            name,
            origin.time_ns + round(time_s * NS),
            Slowness.towards(float(apart.backazimuth_deg), s),
        )
        for name, time_s, s in zip(
            phases, found.time_s.tolist(), found.slowness_s_per_deg.tolist(), strict=True
        )
        if np.isfinite(time_s)
    ]
