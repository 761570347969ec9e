"""What an analyst may know about an event besides its picks."""

from dataclasses import dataclass
from functools import cached_property

from hypodesk.earth.traveltimes import TravelTimes


@dataclass(frozen=True)
class Group:
    """A sub-network. A station is named by its code, or as NETWORK.CODE.

    With `tables`, the paths to its stations have a velocity model of their own.
    """

    name: str
    stations: tuple[str, ...]
    tables: TravelTimes | None = None
    own_clock: bool = True

    def holds(self, label: str) -> bool:
        """
        >>> west = Group("west", ("kev", "NO.SPITS"))
        >>> west.holds("FN.KEV"), west.holds("SPITS"), west.holds("XX.SPITS")
        (True, True, False)
        """
        network, _, code = label.upper().rpartition(".")
        return any(not (own and network) or own == network for own in self._networks.get(code, ()))

    @cached_property
    def _networks(self) -> dict[str, list[str]]:
        by_code: dict[str, list[str]] = {}
        for name in self.stations:
            network, _, code = name.upper().rpartition(".")
            by_code.setdefault(code, []).append(network)
        return by_code


@dataclass(frozen=True)
class Ray:
    """A great circle from a point towards the source. `sigma_deg` is a standard deviation."""

    name: str
    latitude: float
    longitude: float
    azimuth_deg: float
    sigma_deg: float


@dataclass(frozen=True)
class Context:
    """A locator that has the keyword `context` is given this.

    `triples` are the labels of the three stations of each bisector that was drawn, or of two with
    equal times. `calibrated` are the ids of the picks whose times have had a station correction.
    """

    groups: tuple[Group, ...] = ()
    rays: tuple[Ray, ...] = ()
    triples: tuple[tuple[str, ...], ...] = ()
    calibrated: frozenset[str] = frozenset()


NO_CONTEXT = Context()
