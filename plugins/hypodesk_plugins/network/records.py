"""What the project keeps of designs. None of it is a `Station`, so it never meets real picks."""

from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress, count
from typing import Any, Literal

import numpy as np

from hypodesk.earth.geodesy import Floats, floats, geocentric_vector, geographic
from hypodesk.methods.network import Network, Region
from hypodesk.methods.network.scores import Figures, Statistic
from hypodesk.methods.network.stations import DEFAULT_NOISE_NM
from hypodesk.model import Record, Station

Role = Literal["target", "allowed", "forbidden"]

NOISE_RANGE_NM = (0.001, 1e6)
WEIGHT_RANGE = (0.001, 1000.0)
_DIGITS = 8
_COLUMNS = (
    *("labels", "latitude", "longitude", "elevation_m"),
    *("noise_nm", "weight", "locked", "enabled"),
)


@dataclass(frozen=True)
class Gain:
    """What the optimiser found: a score's figures after each station that it added or moved."""

    goal: str
    statistic: Statistic
    moved: bool
    steps: tuple[Figures, ...]


@dataclass(frozen=True, kw_only=True)
class Design(Record):
    """A network, by columns, so that tens of thousands of stations are still one small record.

    `generator` names what laid it out, and `recipe` holds that generator's parameters.
    """

    kind = "network_design"
    name: str
    order: int = 0
    labels: tuple[str, ...] = ()
    latitude: tuple[float, ...] = ()
    longitude: tuple[float, ...] = ()
    elevation_m: tuple[float, ...] = ()
    noise_nm: tuple[float, ...] = ()
    weight: tuple[float, ...] = ()
    locked: tuple[bool, ...] = ()
    enabled: tuple[bool, ...] = ()
    generator: str = ""
    recipe: dict[str, Any] = field(default_factory=dict)
    gain: Gain | None = None

    def row_of(self, label: str) -> int | None:
        try:
            return self.labels.index(label)
        except ValueError:
            return None

    def changed(self, rows: Iterable[int], **values: Any) -> "Design":
        """With the same new values at some stations."""
        columns: dict[str, Any] = {name: list(getattr(self, name)) for name in values}
        for row in rows:
            for name, value in values.items():
                columns[name][row] = value
        return self._with({name: tuple(column) for name, column in columns.items()})

    def moved(self, rows: Sequence[int], vectors: Floats) -> "Design":
        """The heights of the new places are not known, and become 0."""
        columns = floats([self.latitude, self.longitude, self.elevation_m])
        columns[:2, rows], columns[2, rows] = np.round(geographic(vectors), _DIGITS), 0
        return self._with(dict(zip(_COLUMNS[1:4], map(tuple, columns.tolist()), strict=True)))

    def without(self, rows: Iterable[int]) -> "Design":
        gone = set(rows)
        kept = [row not in gone for row in range(len(self.labels))]
        return self._with({name: tuple(compress(getattr(self, name), kept)) for name in _COLUMNS})

    def extended(self, vectors: Floats, noise_nm: float, prefix: str = "N") -> "Design":
        """With stations added under the first codes that are free."""
        size, taken = len(vectors), {label.rpartition(".")[2] for label in self.labels}
        width = max(len(str(size)), 2)
        codes = (f"{prefix}{number:0{width}}" for number in count(1))
        free = (code for code in codes if code not in taken)
        new = (
            [next(free) for _ in range(size)],
            *np.round(geographic(vectors), _DIGITS).tolist(),
            *([value] * size for value in (0.0, noise_nm, 1.0, False, True)),
        )
        pairs = zip(_COLUMNS, new, strict=True)
        return self._with({name: (*getattr(self, name), *more) for name, more in pairs})

    def station(self, row: int) -> Station:
        network, _, code = self.labels[row].rpartition(".")
        return Station(
            id=self.labels[row],
            network=network,
            code=code,
            latitude=self.latitude[row],
            longitude=self.longitude[row],
            elevation_m=self.elevation_m[row],
        )

    @property
    def usual_noise_nm(self) -> float:
        return float(np.median(self.noise_nm)) if self.noise_nm else DEFAULT_NOISE_NM

    def _with(self, columns: dict[str, Any]) -> "Design":
        return replace(self, **columns)


def design_of(name: str, stations: Iterable[Station]) -> Design:
    """A station that has several epochs stands where its latest one does."""
    epochs = sorted(stations, key=lambda s: (s.start_ns is not None, s.start_ns or 0))
    sites = {station.label: station for station in epochs}
    size = len(sites)
    return Design(
        name=name,
        labels=tuple(sites),
        latitude=tuple(site.latitude for site in sites.values()),
        longitude=tuple(site.longitude for site in sites.values()),
        elevation_m=tuple(site.elevation_m for site in sites.values()),
        noise_nm=(DEFAULT_NOISE_NM,) * size,
        weight=(1.0,) * size,
        locked=(False,) * size,
        enabled=(True,) * size,
    )


class Arrays:
    """A design's columns for computing. `network` holds the stations that are on, its `rows`."""

    def __init__(self, design: Design) -> None:
        self.design = design
        self.latitude, self.longitude = floats(design.latitude), floats(design.longitude)
        self.vectors = geocentric_vector(self.latitude, self.longitude)
        self.enabled = np.array(design.enabled, dtype=bool)
        self.locked = np.array(design.locked, dtype=bool)
        self.rows = np.flatnonzero(self.enabled)

    @cached_property
    def network(self) -> Network:
        return Network.of(self.vectors, self.design.noise_nm, self.design.weight)[self.rows]


_recent: deque[Arrays] = deque(maxlen=4)


def arrays_of(design: Design) -> Arrays:
    found = next((arrays for arrays in tuple(_recent) if arrays.design is design), None)
    if found is None:
        _recent.appendleft(found := Arrays(design))
    return found


@dataclass(frozen=True, kw_only=True)
class Zone(Record):
    """A drawn region. All designs share it, so that they are judged alike."""

    kind = "network_zone"
    role: Role
    latitude: tuple[float, ...]
    longitude: tuple[float, ...]

    def region(self) -> Region:
        return Region(self.latitude, self.longitude)


def zone_of(role: Role, corners: Sequence[Sequence[float]] | Floats) -> Zone:
    """From rows of latitude and longitude, which must make a region. There is only one target."""
    latitude, longitude = map(tuple, floats(corners).reshape(-1, 2).T.tolist())
    zone = Zone(role=role, latitude=latitude, longitude=longitude)
    zone.region()
    return replace(zone, id=role) if role == "target" else zone


@dataclass(frozen=True, kw_only=True)
class Candidates(Record):
    """The sites that the optimiser may choose from."""

    kind = "network_candidates"
    id: str = "candidates"
    latitude: tuple[float, ...] = ()
    longitude: tuple[float, ...] = ()

    def vectors(self) -> Floats:
        return geocentric_vector(self.latitude, self.longitude)
