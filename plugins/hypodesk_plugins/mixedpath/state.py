"""What the project holds for surface waves, and what stands in while it holds nothing."""

from dataclasses import dataclass
from typing import Any, Literal, TypeVar

from hypodesk.core import Session, parameter
from hypodesk.io.dispersion_tables import default_curves
from hypodesk.model import Project, Record, Setting
from hypodesk.model.parameters import build_parameters, parameter_values
from hypodesk.model.regions import REGION_MAP, DispersionCurve, Region, RegionMap, curve_id

T = TypeVar("T")

VIEW = "surface-view"
ENDS = "ends"
STAND_IN = "global mean"
_PALETTE = ("warning", "accent", "predicted", "other", "#8e7cc3", "p", "#9a9a1a", "muted")


@dataclass(frozen=True, kw_only=True)
class PathEnds(Record):
    """Ends placed by hand, as latitude and longitude, in place of the origin and the station.

    `station` holds only while `instead_of` is the station chosen.
    """

    kind = "path_ends"
    id: str = ENDS
    epicentre: tuple[float, ...] = ()
    time_ns: int | None = None
    station: tuple[float, ...] = ()
    instead_of: str = ""


@dataclass(frozen=True)
class Brush:
    cell: Literal["1°", "2.5°", "5°", "10°"] = parameter("5°", "Cells")
    radius_deg: float = parameter(
        0.0, "Brush radius", unit="°", minimum=0, maximum=30, help="0 paints one cell at a time"
    )

    @property
    def cell_deg(self) -> float:
        return float(self.cell.rstrip("°"))


def region_map(project: Project) -> RegionMap:
    from hypodesk.io.region_files import default_regions  # it brings shapely with it

    return project.get(RegionMap, REGION_MAP) or default_regions()


def offered_curves(project: Project) -> list[DispersionCurve]:
    """The default curves, and then the project's own, which take their place by name."""
    return [*default_curves().values(), *project.all(DispersionCurve)]


def region_curves(project: Project) -> tuple[DispersionCurve, ...]:
    """The curve of each region. One that has none of its name takes the global mean."""
    known, mean = {c.id: c for c in offered_curves(project)}, default_curves()["global"]
    curves = []
    for name in region_map(project).names:
        found = known.get(curve_id(name))
        curve, source = (found.curve, found.source) if found else (mean.curve, STAND_IN)
        curves.append(DispersionCurve(id=curve_id(name), name=name, curve=curve, source=source))
    return tuple(curves)


def chosen_region(session: Session) -> int:
    names, name = region_map(session.project).names, session.setting(VIEW).get("region")
    return names.index(name) if name in names else 0


def choose_region(session: Session, name: str) -> None:
    session.remember(VIEW, region=name)


def region_colour(region: Region) -> str:
    return _PALETTE[region.colour % len(_PALETTE)]


def moved_ends(session: Session) -> PathEnds | None:
    return session.project.get(PathEnds, ENDS, session.selection.event_id)


def stored(session: Session, cls: type[T]) -> T:
    """A dataclass of parameters, as the project has it."""
    return build_parameters(cls, session.setting(f"surface:{cls.__name__}"), strict=False)


def as_setting(parameters: Any) -> Setting:
    return Setting(id=f"surface:{type(parameters).__name__}", values=parameter_values(parameters))
