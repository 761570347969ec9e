"""What map layers draw and what map tools are told. Positions are geographic degrees.

A colour is a role of the theme ("accent", "origin", "station", "p", "s", "muted", "text",
"warning"), which follows light and dark, or any name or #rrggbb that Qt knows.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import ClassVar, Literal

from numpy.typing import ArrayLike

Symbol = Literal["circle", "triangle", "star", "square", "cross", "dot"]


@dataclass(frozen=True, eq=False)
class Shape:
    """`in_fit` says whether "Fit" on the map should show all of it.

    When the shapes marked `close_up` are too small to make out, a corner of the map magnifies them.
    """

    latitude: ArrayLike
    longitude: ArrayLike
    _: KW_ONLY
    colour: str = "accent"
    opacity: float = 1.0
    in_fit: bool = False
    close_up: bool = False


@dataclass(frozen=True, eq=False, kw_only=True)
class Points(Shape):
    """Markers. `tip` and `clicked` are given the index of the point under the mouse."""

    symbol: Symbol = "circle"
    size: float = 9.0
    filled: bool = True
    labels: Sequence[str] = ()
    tip: Callable[[int], str] | None = None
    clicked: Callable[[int], object] | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Line(Shape):
    """Great-circle arcs from point to point. A NaN lifts the pen."""

    width: float = 1.5
    dashed: bool = False


@dataclass(frozen=True, eq=False, kw_only=True)
class Polygon(Shape):
    """An outline of less than a hemisphere, filled at `fill` times its opacity."""

    width: float = 1.5
    fill: float = 0.2


@dataclass(frozen=True, eq=False, kw_only=True)
class Areas(Shape):
    """Small rings, parted by NaN, filled together by the odd-even rule with no outline or seam."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Raster(Shape):
    """Values on a grid, in colour, with a colour bar that bears `title`. NaN is left clear.

    `latitude` and `longitude` are evenly spaced and increasing, and `values` is (latitudes,
    longitudes). Longitudes may run past 180. `limits` are the ends of the colour scale, by
    default those of the values; `contours` are the values to draw labelled lines at.
    """

    values: ArrayLike
    title: str
    colours: Literal["viridis", "viridis_r", "magma", "magma_r", "diverging"] = "viridis"
    limits: tuple[float, float] | None = None
    logarithmic: bool = False
    contours: Sequence[float] = ()
    opacity: float = 0.7


@dataclass(frozen=True, eq=False)
class Caption:
    """A line of text across the top of the map, such as a warning."""

    text: str
    colour: str = "warning"
    in_fit: ClassVar[bool] = False
    close_up: ClassVar[bool] = False


@dataclass(frozen=True)
class MapGesture:
    """Where the mouse is. `km_per_pixel` turns a reach on the screen into one on the ground."""

    latitude: float
    longitude: float
    km_per_pixel: float
    shift: bool = False
    control: bool = False


class MapHandler:
    """The behaviour of a map tool. Override what it needs; the map redraws after each call."""

    def press(self, at: MapGesture) -> bool:
        """The left button went down. Return True to have the drag, or False to let the map pan."""
        return False

    def drag(self, at: MapGesture) -> None:
        """The mouse moved with the button down."""

    def release(self, at: MapGesture) -> None:
        """The button came up."""

    def hover(self, at: MapGesture) -> bool:
        """The mouse moved with no button down. Return True if it is over something to take."""
        return False

    def double_click(self, at: MapGesture) -> None:
        """It follows a press and its release."""

    def key(self, name: str) -> None:
        """The user pressed "Enter" or "Delete" (which Backspace is too) on the map."""

    def cancel(self) -> None:
        """Esc was pressed, or another tool was chosen."""

    def shapes(self) -> Iterable[Shape | Caption]:
        """What to draw above the layers while the tool is chosen."""
        return ()
