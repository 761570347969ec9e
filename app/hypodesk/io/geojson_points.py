"""Reading stations from GeoJSON points (RFC 7946), and the outlines of its polygons."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from hypodesk.earth.geodesy import Floats, floats, wrap_longitude
from hypodesk.errors import InputError, describe
from hypodesk.model import Station

Place = tuple[Station, Mapping[str, Any]]

_STRAIGHT_DEG = 1.0


def _shapes(path: Path, kind: str) -> list[tuple[Any, Mapping[str, Any]]]:
    """The file's geometries of a kind, each with the properties of its feature."""
    try:
        content = json.loads(path.read_bytes())
        found: list[tuple[Any, Mapping[str, Any]]] = []
        for feature in content.get("features", [content]):
            if geometry := feature.get("geometry", feature):
                parts = shapely.get_parts(shapely.from_geojson(json.dumps(geometry)))
                properties = dict(feature.get("properties") or {})
                found += [(part, properties) for part in parts if part.geom_type == kind]
    except json.JSONDecodeError as error:
        raise InputError(path, f"is not GeoJSON: {error.msg.lower()}", error.lineno) from None
    except OSError as error:
        raise InputError(path, f"cannot be read: {describe(error)}") from None
    except UnicodeDecodeError:
        raise InputError(path, "is not UTF-8, as GeoJSON must be: save it again so") from None
    except (AttributeError, TypeError, ValueError, shapely.errors.ShapelyError):
        raise InputError(path, "is not GeoJSON: a feature has no proper geometry") from None
    if not (found := [(part, values) for part, values in found if not part.is_empty]):
        raise InputError(path, f"has no {kind.lower()}s")
    if not (np.abs(shapely.get_coordinates([part for part, _ in found])) <= (360, 90)).all():
        raise InputError(path, "has positions that are not longitude and latitude in degrees")
    return found


def read_points(path: Path) -> list[Place]:
    """A point is named by its property "station" or "name", or else by its number."""
    return [
        (
            Station(
                network=str(values.get("network") or ""),
                code=str(values.get("station") or values.get("name") or f"P{number}"),
                latitude=point.y,
                longitude=point.x if abs(point.x) <= 180 else float(wrap_longitude(point.x)),
                elevation_m=point.z if point.has_z else 0.0,
            ),
            values,
        )
        for number, (point, values) in enumerate(_shapes(path, "Point"), start=1)
    ]


def outline_of(polygon: shapely.Polygon) -> Floats:
    """Rows of latitude and longitude, close enough that great circles follow the straight edges."""
    return floats(shapely.get_coordinates(polygon.exterior.segmentize(_STRAIGHT_DEG))[:-1, ::-1])


def read_outlines(path: Path) -> list[Floats]:
    polygons = [polygon for polygon, _ in _shapes(path, "Polygon")]
    if any(polygon.interiors for polygon in polygons):
        raise InputError(path, "has a polygon with a hole: give the hole as a forbidden region")
    return [outline_of(polygon) for polygon in polygons]
