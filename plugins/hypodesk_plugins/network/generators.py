"""The layouts that a design can start from. Each is a dataclass of parameters, its recipe."""

from dataclasses import dataclass, replace
from typing import ClassVar

from hypodesk.core import parameter
from hypodesk.earth.geodesy import Floats, floats
from hypodesk.methods.network import DesignError, Region, Scenario, layouts, polyhedron
from hypodesk.methods.network.polyhedra import Mesh, Solid
from hypodesk.methods.network.rotation import placement, placement_angles
from hypodesk.methods.network.stations import DEFAULT_NOISE_NM
from hypodesk.model.parameters import build_parameters, parameter_values
from hypodesk_plugins.network.records import NOISE_RANGE_NM, Design, arrays_of


def noise_parameter(label: str = "Noise") -> float:
    low, high = NOISE_RANGE_NM
    help = "Ground displacement, from peak to peak"
    return parameter(DEFAULT_NOISE_NM, label, help=help, unit="nm", minimum=low, maximum=high)


def _count(default: int, label: str, most: int = 100) -> int:
    return parameter(default, label, minimum=1, maximum=most)


def _length(default: float, label: str) -> float:
    return parameter(default, label, unit="km", minimum=0.005, maximum=10_000)


@dataclass(frozen=True)
class Recipe:
    title: ClassVar[str]
    prefix: ClassVar[str] = "A"
    noise_nm: float = noise_parameter()

    def vectors(self, target: Region | None, scenario: Scenario) -> Floats:
        raise NotImplementedError


@dataclass(frozen=True)
class Placed(Recipe):
    """A layout around a point, which can be moved and turned as a whole."""

    latitude: float = parameter(90.0, "Latitude", unit="°", minimum=-90, maximum=90)
    longitude: float = parameter(0.0, "Longitude", unit="°", minimum=-180, maximum=180)
    azimuth_deg: float = parameter(0.0, "Turned", unit="°", minimum=-360, maximum=360)

    def shape(self) -> Floats:
        raise NotImplementedError

    def rotation(self) -> Floats:
        return placement(self.latitude, self.longitude, self.azimuth_deg)

    def vectors(self, target: Region | None, scenario: Scenario) -> Floats:
        return layouts.on_sphere(self.shape(), self.rotation())


@dataclass(frozen=True)
class Icosahedron(Placed):
    title, prefix = "Icosahedron", ""
    solid: ClassVar[Solid] = "icosahedron"
    level: int = parameter(2, "Level", help="How often the edges are halved", minimum=0, maximum=6)

    def mesh(self) -> Mesh:
        return polyhedron(self.solid, self.level)

    def vectors(self, target: Region | None, scenario: Scenario) -> Floats:
        return floats(self.mesh().vectors @ self.rotation().T)


@dataclass(frozen=True)
class Octahedron(Icosahedron):
    title, solid = "Octahedron", "octahedron"


@dataclass(frozen=True)
class Tetrahedron(Icosahedron):
    title, solid = "Tetrahedron", "tetrahedron"
    level: int = parameter(3, "Level", help="How often the edges are halved", minimum=0, maximum=7)


@dataclass(frozen=True)
class Hexagons(Recipe):
    title, prefix = "Hexagonal cover", ""
    spacing_km: float = _length(100.0, "Spacing")
    magnitude: float | None = parameter(
        None,
        "Or to detect",
        help="In place of a spacing: the widest at which this magnitude is seen everywhere in the "
        "target, at the event's depth and by as many stations as it asks for",
        minimum=-3,
        maximum=9,
    )

    def vectors(self, target: Region | None, scenario: Scenario) -> Floats:
        if target is None:
            raise DesignError("A hexagonal cover needs a region: draw the target on the map.")
        if self.magnitude is None:
            return layouts.hexagonal_cover(target, self.spacing_km)
        return layouts.cover_for_magnitude(target, self.magnitude, self.noise_nm, scenario)


@dataclass(frozen=True)
class Rings(Placed):
    title, prefix = "Rings", "R"
    rings: int = _count(2, "Rings")
    per_ring: int = _count(6, "On each", 360)
    radius_km: float = _length(100.0, "Radius")

    def shape(self) -> Floats:
        return layouts.rings(self.rings, self.per_ring, self.radius_km)


@dataclass(frozen=True)
class LArray(Placed):
    title = "L array"
    arms: ClassVar[int] = 2
    per_arm: int = _count(10, "On each arm")
    spacing_km: float = parameter(2.5, "Spacing", unit="km", minimum=0.005, maximum=100)

    def shape(self) -> Floats:
        return layouts.arms(self.arms, self.per_arm, self.spacing_km)


@dataclass(frozen=True)
class CrossArray(LArray):
    title, arms = "Cross array", 4
    per_arm: int = _count(5, "On each arm")


@dataclass(frozen=True)
class ConcentricArray(Placed):
    title = "Concentric array"
    rings: int = _count(4, "Rings", 10)
    radius_km: float = _length(1.5, "Radius")
    ratio: float = parameter(2.15, "Ratio of radii", minimum=1.05, maximum=4)

    def shape(self) -> Floats:
        return layouts.concentric(self.rings, self.radius_km, self.ratio)


@dataclass(frozen=True)
class SpiralArray(Placed):
    title = "Spiral array"
    arms: int = _count(3, "Arms", 12)
    per_arm: int = _count(5, "On each arm")
    radius_km: float = _length(10.0, "Radius")
    sweep_deg: float = parameter(120.0, "Sweep", unit="°", minimum=-1440, maximum=1440)

    def shape(self) -> Floats:
        return layouts.spiral(self.arms, self.per_arm, self.radius_km, self.sweep_deg)


RECIPES: dict[str, type[Recipe]] = {
    "icosahedron": Icosahedron,
    "octahedron": Octahedron,
    "tetrahedron": Tetrahedron,
    "hexagons": Hexagons,
    "rings": Rings,
    "l": LArray,
    "cross": CrossArray,
    "concentric": ConcentricArray,
    "spiral": SpiralArray,
}


def recipe_of(design: Design) -> Recipe | None:
    cls = RECIPES.get(design.generator)
    return build_parameters(cls, design.recipe, strict=False) if cls else None


def generate(
    recipe: Recipe, target: Region | None = None, scenario: Scenario | None = None
) -> Design:
    generator = next(name for name, cls in RECIPES.items() if cls is type(recipe))
    empty = Design(name=recipe.title, generator=generator, recipe=parameter_values(recipe))
    vectors = recipe.vectors(target, scenario or Scenario())
    # A station's code has five characters at most.
    return empty.extended(vectors, recipe.noise_nm, recipe.prefix or "S" * (len(vectors) < 10_000))


def rotated(design: Design, rotation: Floats) -> Design:
    """With all turned but the locked stations. The recipe follows."""
    arrays, recipe = arrays_of(design), recipe_of(design)
    rows = (~arrays.locked).nonzero()[0].tolist()
    turned = design.moved(rows, arrays.vectors[rows] @ rotation.T)
    if not isinstance(recipe, Placed) or not rows:
        return turned
    angles = (round(angle, 6) for angle in placement_angles(rotation @ recipe.rotation()))
    placed = dict(zip(("latitude", "longitude", "azimuth_deg"), angles, strict=True))
    return replace(turned, recipe=design.recipe | placed)
