"""Where a station may go."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hypodesk.earth.geodesy import Floats, geographic
from hypodesk.earth.land import is_land
from hypodesk.methods.network.regions import Cap, Region
from hypodesk.methods.network.stations import Mask, Network, arc_km

_ROOM = 1.3
_MOST_DRAWS = 8


@dataclass(frozen=True, eq=False)
class Constraints:
    """A site is in one of the `allowed` regions, if there are any, and in no `forbidden` one.

    With `candidates`, only those unit vectors are sites. The spacing is kept from all stations.
    """

    allowed: Sequence[Region] = ()
    forbidden: Sequence[Region] = ()
    land_only: bool = False
    candidates: Floats | None = None
    spacing_km: float = 0.0

    def permits(self, vectors: Floats) -> Mask:
        permitted = np.full(len(vectors), not self.allowed)
        for region in self.allowed:
            permitted |= region.contains(vectors)
        for region in self.forbidden:
            permitted &= ~region.contains(vectors)
        if self.land_only:
            permitted[permitted] = is_land(*geographic(vectors[permitted]))
        return permitted

    def clear_of(self, vectors: Floats, network: Network) -> Mask:
        """Whether sites keep their distance from the stations. Two never share a site."""
        if not len(network):
            return np.ones(len(vectors), dtype=bool)
        return arc_km(network.nearest(vectors, 1)[0][:, 0]) >= max(self.spacing_km, 0.001)

    def areas(self, stations: Floats, target: Floats) -> list[Cap]:
        """Where to look: the allowed regions, or else around the target and the stations."""
        if self.allowed:
            return [region.cap for region in self.allowed]
        caps = Cap.around(target), Cap.around(np.vstack([stations, target]))
        return [Cap(cap.centre, _ROOM * cap.radius_km) for cap in caps]

    def sites(
        self, count: int, network: Network, target: Floats, random: np.random.Generator
    ) -> Floats:
        """Up to `count` permitted sites drawn at random, or all the permitted candidates."""
        if self.candidates is not None:
            listed = self.candidates
            return listed[self.permits(listed) & self.clear_of(listed, network)]
        found, areas = np.empty((0, 3)), self.areas(network.vectors, target)
        for attempt in range(_MOST_DRAWS):
            each = (count << attempt) // len(areas) + 1
            drawn = random.permutation(np.vstack([cap.randomly(each, random) for cap in areas]))
            found = np.vstack([found, drawn[self.permits(drawn) & self.clear_of(drawn, network)]])
            if len(found) >= count:
                break
        return found[:count]
