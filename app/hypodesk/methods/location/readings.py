"""Picks joined to their stations, as the arrays that a locator works on."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter
from typing import Self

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

_LEFT_BY_CALIBRATION = 0.4
_NUMBERS = attrgetter(
    *("backazimuth_deg", "slowness_s_per_deg", "weight_code"),
    *("uncertainty_s", "backazimuth_uncertainty_deg", "slowness_uncertainty_s_per_deg"),
    *("use_time", "use_backazimuth", "use_slowness"),
)
_USUAL_SIGMAS = np.array([[np.nan], [15.0], [2.0]])  # where none of those three is stated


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

    @cached_property
    def uncalibrated(self) -> Floats:
        """How much of the model's error is left in each time after its station correction."""
        return np.where(self.calibrated, _LEFT_BY_CALIBRATION, 1.0)

    @cached_property
    def doubt(self) -> Floats:
        """The factor on each time's error. A later onset without a name may fit by chance."""
        guessed = self.named == NO_PHASE
        if np.count_nonzero(guessed):
            guessed &= ~self.first_at_site
        return np.asarray((1 + guessed) / self.quality**0.5)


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

    numbers = np.array([_NUMBERS(pick) for pick in own], dtype=float).reshape(-1, 9).T.copy()
    backazimuth, slowness, weight_code = numbers[:3]  # None has become NaN
    sigmas = np.where(numbers[3:6] > 0, numbers[3:6], _USUAL_SIGMAS)
    use_time, use_backazimuth, use_slowness = numbers[6:] > 0
    reference_ns = min((pick.time_ns for pick in own), default=0)
    is_onset = np.array([i not in notes for i in placed], dtype=bool)
    labels = [site.label for site in sites]
    names = {name: place for place, name in enumerate(sorted(set(labels)))}
    site = np.array([names[label] for label in labels], dtype=np.intp)
    groups = [NO_GROUP] * len(names)
    for index, group in reversed(list(enumerate(context.groups))):
        groups = [index if group.holds(n) else old for n, old in zip(names, groups, strict=True)]
    readings = Readings(
        pick=np.array(list(placed), dtype=np.intp),
        site=site,
        label=np.array(labels, dtype=str),
        group=np.array(groups, dtype=np.intp)[site],
        calibrated=np.array([pick.id in context.calibrated for pick in own], dtype=bool),
        vector=geocentric_vector([s.latitude for s in sites], [s.longitude for s in sites]),
        elevation_m=np.array([s.elevation_m for s in sites], dtype=float),
        time_s=np.array([(pick.time_ns - reference_ns) / NS for pick in own], dtype=float),
        uncertainty_s=sigmas[0],
        quality=1 - np.minimum(np.fmax(weight_code, 0), 3) / 4,
        named=np.array([PHASE_INDEX.get(m.phase, NO_PHASE) for m in meanings], dtype=np.intp),
        is_onset=is_onset,
        use_time=use_time & is_onset,
        backazimuth_deg=backazimuth,
        backazimuth_sigma_deg=sigmas[1],
        use_backazimuth=use_backazimuth & np.isfinite(backazimuth),
        slowness_s_per_deg=slowness,
        slowness_sigma_s_per_deg=sigmas[2],
        use_slowness=use_slowness & np.isfinite(slowness) & is_onset,
    )
    doubted = [(pick, m.warning) for pick, m in zip(picks, matches, strict=True) if m.warning]
    unknown = sorted({p.station_label for p, _ in doubted if not stations.networks(p.station)})
    warnings = [f"No coordinates for {listing(unknown)}."] if unknown else []
    doubts = (warning for pick, warning in doubted if stations.networks(pick.station))
    warnings += [f"{doubt}." for doubt in dict.fromkeys(doubts)]
    return Gathered(readings, reference_ns, notes, tuple(warnings))


def listing(names: Sequence[str], most: int = 6) -> str:
    """
    >>> listing(["A", "B", "C", "D"], most=2)
    'A, B and 2 more'
    """
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more
