"""Picks joined to their stations, as the arrays that a locator works on."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from hypodesk.earth.envelope import Indices
from hypodesk.earth.geodesy import Floats, geocentric_vector
from hypodesk.earth.phases import PHASE_INDEX, interpret
from hypodesk.errors import HypodeskError
from hypodesk.methods.location.context import NO_CONTEXT, Context
from hypodesk.model import NS, Pick, StationIndex

Mask = NDArray[np.bool_]
NO_PHASE = NO_GROUP = -1

_BACKAZIMUTH_SIGMA_DEG = 15.0
_SLOWNESS_SIGMA_S_PER_DEG = 2.0


class LocationError(HypodeskError):
    """The readings do not determine a location. The text says why."""


@dataclass(frozen=True)
class Readings:
    """One element for each pick that has a station. What was not measured is NaN."""

    pick: Indices  # its place among the picks given
    site: Indices  # the same for readings at one station
    label: NDArray[np.str_]  # of the station
    group: Indices  # the first sub-network that holds the station, or NO_GROUP
    calibrated: Mask
    vector: Floats
    elevation_m: Floats
    time_s: Floats  # after the `Gathered.reference_ns`
    uncertainty_s: Floats
    quality: Floats  # 1 for the best, from the HYPO71 weight code
    named: Indices  # the phase that the pick's name means, or NO_PHASE
    is_onset: Mask  # false for what no travel time can be found for
    use_time: Mask
    backazimuth_deg: Floats
    backazimuth_sigma_deg: Floats
    use_backazimuth: Mask
    slowness_s_per_deg: Floats
    slowness_sigma_s_per_deg: Floats
    use_slowness: Mask

    def __len__(self) -> int:
        return self.pick.size

    def __getitem__(self, chosen: Indices | Mask) -> Self:
        return type(self)(*(getattr(self, name)[chosen] for name in self.__dataclass_fields__))

    @cached_property
    def from_arrays(self) -> bool:
        """Whether any has a back-azimuth or a slowness."""
        return bool(np.isfinite([self.backazimuth_deg, self.slowness_s_per_deg]).any())

    @property
    def in_use(self) -> Mask:
        return self.use_time | self.use_backazimuth | self.use_slowness

    @cached_property
    def first_at_site(self) -> Mask:
        """Whether each reading is the earliest onset at its station."""
        earliest = np.full(self.site.max(initial=0) + 1, np.inf)
        np.minimum.at(earliest, self.site[self.is_onset], self.time_s[self.is_onset])
        return np.asarray(self.time_s <= earliest[self.site])


@dataclass(frozen=True)
class Gathered:
    """`notes` says, by the place of a pick, why it cannot be used."""

    readings: Readings
    reference_ns: int
    notes: dict[int, str]
    warnings: tuple[str, ...]


def gather(
    picks: Sequence[Pick], stations: StationIndex, context: Context = NO_CONTEXT
) -> Gathered:
    matches = [stations.find(pick.network, pick.station, pick.time_ns) for pick in picks]
    placed = {i: match.station for i, match in enumerate(matches) if match.station}
    notes = {i: match.warning for i, match in enumerate(matches) if not match.station}
    own, sites = [picks[i] for i in placed], list(placed.values())
    meanings = [interpret(pick.phase) for pick in own]
    for i, meaning in zip(placed, meanings, strict=True):
        if meaning.kind == "no onset":
            notes[i] = "an amplitude or a surface wave, not an onset"
        elif meaning.kind == "untabulated":
            notes[i] = f"no travel times for {picks[i].phase}"

    def column(name: str, missing: float = np.nan) -> Any:
        values = (getattr(pick, name) for pick in own)
        return np.array([missing if value is None else value for value in values], dtype=float)

    def sigma(name: str, default: float) -> Floats:
        stated = column(name)
        return np.where(stated > 0, stated, default)

    reference_ns = min((pick.time_ns for pick in own), default=0)
    is_onset = np.array([i not in notes for i in placed], dtype=bool)
    backazimuth, slowness = column("backazimuth_deg"), column("slowness_s_per_deg")
    labels = np.array([site.label for site in sites], dtype=str)
    names, site = np.unique(labels, return_inverse=True)
    groups = [
        next((i for i, group in enumerate(context.groups) if group.holds(name)), NO_GROUP)
        for name in names.tolist()
    ]
    readings = Readings(
        pick=np.array(list(placed), dtype=np.intp),
        site=site,
        label=labels,
        group=np.array(groups, dtype=np.intp)[site],
        calibrated=np.array([pick.id in context.calibrated for pick in own], dtype=bool),
        vector=geocentric_vector([s.latitude for s in sites], [s.longitude for s in sites]),
        elevation_m=np.array([s.elevation_m for s in sites], dtype=float),
        time_s=np.array([(pick.time_ns - reference_ns) / NS for pick in own], dtype=float),
        uncertainty_s=sigma("uncertainty_s", np.nan),
        quality=1 - np.minimum(column("weight_code", 0), 3) / 4,
        named=np.array([PHASE_INDEX.get(m.phase, NO_PHASE) for m in meanings], dtype=np.intp),
        is_onset=is_onset,
        use_time=(column("use_time") > 0) & is_onset,
        backazimuth_deg=backazimuth,
        backazimuth_sigma_deg=sigma("backazimuth_uncertainty_deg", _BACKAZIMUTH_SIGMA_DEG),
        use_backazimuth=(column("use_backazimuth") > 0) & np.isfinite(backazimuth),
        slowness_s_per_deg=slowness,
        slowness_sigma_s_per_deg=sigma("slowness_uncertainty_s_per_deg", _SLOWNESS_SIGMA_S_PER_DEG),
        use_slowness=(column("use_slowness") > 0) & np.isfinite(slowness) & is_onset,
    )
    unknown = sorted({pick.station_label for pick in picks if not stations.networks(pick.station)})
    warnings = [f"No coordinates for {listing(unknown)}."] if unknown else []
    doubts = (
        m.warning for m, p in zip(matches, picks, strict=True) if stations.networks(p.station)
    )
    warnings += [f"{doubt}." for doubt in dict.fromkeys(doubts) if doubt]
    return Gathered(readings, reference_ns, notes, tuple(warnings))


def listing(names: Sequence[str], most: int = 6) -> str:
    """
    >>> listing(["A", "B", "C", "D"], most=2)
    'A, B and 2 more'
    """
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more
