"""Stations as KML placemarks."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from xml.etree import ElementTree

from hypodesk.io.atomic import replacing
from hypodesk.model import Station


def write_kml(
    title: str, places: Iterable[tuple[Station, Mapping[str, object]]], path: Path
) -> None:
    """Each station comes with the values to show in its balloon."""

    def add(parent: ElementTree.Element, tag: str, text: str = "") -> ElementTree.Element:
        child = ElementTree.SubElement(parent, tag)
        child.text = "".join(filter(str.isprintable, text)) or None
        return child

    root = ElementTree.Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = add(root, "Document")
    add(document, "name", title)
    for station, values in places:
        mark = add(document, "Placemark")
        add(mark, "name", station.label)
        extra = add(mark, "ExtendedData")
        for name, value in values.items():
            add(ElementTree.SubElement(extra, "Data", name=name), "value", str(value))
        position = f"{station.longitude},{station.latitude},{station.elevation_m}"
        add(add(mark, "Point"), "coordinates", position)
    ElementTree.indent(root)
    with replacing(path) as draft:
        ElementTree.ElementTree(root).write(draft, encoding="utf-8", xml_declaration=True)
