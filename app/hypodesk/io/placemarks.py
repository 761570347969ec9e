"""Named places for a GIS: GeoJSON (RFC 7946) and KML 2.2."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

from hypodesk.io.atomic import replacing
from hypodesk.io.tables.origins import origin_cells
from hypodesk.model import Event, Project, Station


@dataclass(frozen=True)
class Placemark:
    name: str
    latitude: float
    longitude: float
    height_m: float
    values: Mapping[str, object]


def station_mark(station: Station, values: Mapping[str, object]) -> Placemark:
    values = {"network": station.network, "station": station.code, **values}
    return Placemark(
        station.label, station.latitude, station.longitude, station.elevation_m, values
    )


def write_geojson(marks: Iterable[Placemark], path: Path) -> None:
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [m.longitude, m.latitude, m.height_m]},
            "properties": dict(m.values),
        }
        for m in marks
    ]
    text = json.dumps({"type": "FeatureCollection", "features": features}, allow_nan=False)
    with replacing(path) as draft:
        draft.write_text(text + "\n", encoding="utf-8")


def write_kml(marks: Iterable[Placemark], path: Path, title: str) -> None:
    """Viewers read a balloon's text as HTML, so angle brackets become guillemets."""

    def add(parent: ElementTree.Element, tag: str, text: str = "") -> ElementTree.Element:
        child = ElementTree.SubElement(parent, tag)
        child.text = "".join(filter(str.isprintable, text)).translate(_HARMLESS) or None
        return child

    root = ElementTree.Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = add(root, "Document")
    add(document, "name", title)
    for mark in marks:
        place = add(document, "Placemark")
        add(place, "name", mark.name)
        extra = add(place, "ExtendedData")
        for name, value in mark.values.items():
            add(ElementTree.SubElement(extra, "Data", name=name), "value", str(value))
        position = f"{mark.longitude},{mark.latitude},{mark.height_m}"
        add(add(place, "Point"), "coordinates", position)
    ElementTree.indent(root)
    with replacing(path) as draft:
        ElementTree.ElementTree(root).write(draft, encoding="utf-8", xml_declaration=True)


_HARMLESS = str.maketrans("<>", "\u2039\u203a")


def _marks(project: Project, events: Sequence[Event]) -> list[Placemark]:
    """Each event's preferred origin, then the stations."""
    marks = []
    for event in events:
        if origin := project.preferred_origin(event):
            cells = origin_cells(event, origin).items()
            values = {"kind": "event"} | {k: v for k, v in cells if v not in (None, "")}
            height_m = round(-1000 * (origin.depth_km or 0.0), 1) + 0.0
            name = event.name or str(values["time"])
            marks.append(Placemark(name, origin.latitude, origin.longitude, height_m, values))
    return marks + [station_mark(s, {"kind": "station"}) for s in project.all(Station)]


def export_geojson(project: Project, events: Sequence[Event], path: Path) -> None:
    write_geojson(_marks(project, events), path)


def export_kml(project: Project, events: Sequence[Event], path: Path) -> None:
    write_kml(_marks(project, events), path, path.stem)
