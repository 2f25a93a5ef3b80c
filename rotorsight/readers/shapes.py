"""Map features from GeoJSON, KML and GPX."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring
from pyproj import CRS

from ..crs import WGS84, parse_crs
from ..errors import InputError
from .limits import MAX_COLUMNS, MAX_ROWS, require_count
from .tables import Table


@dataclass(frozen=True)
class Shape:
    kind: Literal["point", "line", "area", "nothing"]
    coordinates: list[list[Any]]  # x, y and perhaps z in metres, not yet checked; of an area, the outer ring
    properties: dict[str, Any]
    number: int  # in the file
    has_holes: bool = False


@dataclass(frozen=True)
class ShapeLayer:
    name: str
    shapes: list[Shape]
    crs: CRS | None

    def table(self) -> Table:
        """Of the points; any other shape is a row without a position."""
        keys = list(dict.fromkeys(key for shape in self.shapes for key in shape.properties))
        require_count(self.name, len(keys), MAX_COLUMNS, "attributes")
        rows: list[list[Any]] = [["geometry x", "geometry y", *keys]]
        for shape in self.shapes:
            xy = (
                [*shape.coordinates[0], None, None][:2] if shape.kind == "point" and shape.coordinates else [None, None]
            )
            rows.append([*xy, *(shape.properties.get(key) for key in keys)])
        return Table(self.name, rows, [0, *(shape.number for shape in self.shapes)], "feature", self.crs, True)


def geometry_shapes(geometry: Any, properties: dict[str, Any], number: int) -> Iterator[Shape]:
    """The simple shapes in a GeoJSON geometry."""
    kind, coordinates = (geometry["type"], geometry.get("coordinates")) if geometry else ("", None)
    if kind == "GeometryCollection":
        for part in geometry["geometries"]:
            yield from geometry_shapes(part, properties, number)
    elif not coordinates:
        yield Shape("nothing", [], properties, number)
    elif kind.startswith("Multi"):
        for part in coordinates:
            yield from geometry_shapes({"type": kind.removeprefix("Multi"), "coordinates": part}, properties, number)
    elif kind == "Polygon":
        yield Shape("area", [list(xy) for xy in coordinates[0]], properties, number, len(coordinates) > 1)
    else:
        points = [coordinates] if kind == "Point" else coordinates
        yield Shape("point" if kind == "Point" else "line", [list(xy) for xy in points], properties, number)


def geojson_layers(name: str, text: str) -> dict[str, ShapeLayer]:
    """Features are grouped by a `layer` property where they have one, as in our own exports."""
    try:
        data = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"{name}: line {error.lineno}, column {error.colno}: not valid JSON: {error.msg}") from error
    except (RecursionError, ValueError) as error:
        raise InputError(f"{name}: not valid JSON") from error
    groups: dict[str, list[Shape]] = defaultdict(list)
    number = 0
    try:
        crs = parse_crs(data["crs"]["properties"]["name"], name) if data.get("crs") else WGS84
        features = data["features"] if data["type"] == "FeatureCollection" else [data]
        require_count(name, len(features), MAX_ROWS, "features")
        for number, feature in enumerate(features, 1):
            properties = ({"id": feature["id"]} if "id" in feature else {}) | (feature.get("properties") or {})
            layer = str(properties.get("layer", "")) if data.get("name") == OWN_EXPORT else ""
            groups[layer] += geometry_shapes(feature.get("geometry", feature), properties, number)
    except (AttributeError, KeyError, TypeError, IndexError, RecursionError) as error:
        raise InputError(f"{name}: {f'feature {number}: ' if number else ''}this JSON is not GeoJSON") from error
    return {key: ShapeLayer(name, shapes, crs) for key, shapes in (groups or {"": []}).items()}


OWN_EXPORT = "Rotorsight export"  # names our GeoJSON and KML files, whose layers and folders are kept apart


def xml_layers(name: str, text: str) -> dict[str, ShapeLayer]:
    try:
        root = fromstring(re.sub(r"^\s*(<\?xml[^>]*>)?", "", text))
    except DefusedXmlException as error:
        raise InputError(f"{name}: XML that defines entities is not accepted") from error
    except ParseError as error:
        raise InputError(f"{name}: not valid XML: {error}") from error
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag == "gpx":
        return {"": ShapeLayer(name, list(_gpx_shapes(root)), WGS84)}
    if root.tag not in ("kml", "Document"):
        raise InputError(f"{name}: this XML is neither KML nor GPX")
    own = root.findtext("Document/description") == OWN_EXPORT
    folders = {folder.get("id", ""): folder for folder in root.iter("Folder")} if own else {"": root}
    return {key: ShapeLayer(name, list(_kml_shapes(folder)), WGS84) for key, folder in folders.items()}


def _gpx_shapes(root: Element) -> Iterator[Shape]:
    for number, item in enumerate((child for child in root if child.tag in ("wpt", "rte", "trk")), 1):
        points = [point for point in item.iter() if point.tag in ("wpt", "rtept", "trkpt")]
        coordinates: list[list[Any]] = [[point.get("lon"), point.get("lat"), point.findtext("ele")] for point in points]
        yield Shape("point" if item.tag == "wpt" else "line", coordinates, {"name": item.findtext("name")}, number)


def _kml_coordinates(element: Element, path: str = "coordinates") -> list[list[Any]]:
    tuples = ",".join(part.strip() for part in (element.findtext(path) or "").split(",")).split()
    return [list(text.split(",")) for text in tuples]


def _kml_shapes(folder: Element) -> Iterator[Shape]:
    for number, mark in enumerate(folder.iter("Placemark"), 1):
        properties = {"name": mark.findtext("name")}
        properties |= {data.get("name", ""): data.findtext("value") for data in mark.iter("Data")}
        properties |= {data.get("name", ""): data.text for data in mark.iter("SimpleData")}
        points = [_kml_coordinates(point) for point in mark.iter("Point")] or [
            [[location.findtext("longitude"), location.findtext("latitude")]] for location in mark.iter("Location")
        ]
        found = [Shape("point", point, properties, number) for point in points]
        for line in (*mark.iter("LineString"), *mark.iter("Track")):
            coordinates = _kml_coordinates(line) or [list((coord.text or "").split()) for coord in line.iter("coord")]
            keep = 3 if (line.findtext("altitudeMode") or "").strip() == "absolute" else 2  # else not above sea level
            found.append(Shape("line", [xyz[:keep] for xyz in coordinates], properties, number))
        for polygon in mark.iter("Polygon"):
            ring = _kml_coordinates(polygon, "outerBoundaryIs/LinearRing/coordinates")
            found.append(Shape("area", ring, properties, number, polygon.find("innerBoundaryIs") is not None))
        yield from found or [Shape("nothing", [], properties, number)]
