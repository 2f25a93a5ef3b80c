"""Routes and areas."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import Any

from pyproj import CRS

from ..crs import parse_crs
from ..errors import InputError
from .headings import Layout, cell_text, find_layout
from .numbers import is_missing, parse_quantity
from .positions import cell, read_positions
from .shapes import Shape, ShapeLayer
from .sources import Parts
from .tables import Table
from .text import words

_TRACK_ROLES = {
    "altitude": (r"^(geo ?|baro ?)?alt(itude)?\b", r"^(fl|flight level)$", r"^(ele|elevation|height|z)\b"),
    "route": (r"^(route|flight)( id| name)?$", r"^callsign$"),
}


@dataclass
class Drawn:
    """Items for the study, as data."""

    items: list[dict[str, Any]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def _shapes(parts: Parts, kind: str) -> Iterator[tuple[ShapeLayer, Shape]]:
    for key in ["routes"] if kind == "line" and "routes" in parts else parts:
        if isinstance(layer := parts[key](), ShapeLayer):
            yield from ((layer, shape) for shape in layer.shapes if shape.kind == kind)


def _shape_table(layer: ShapeLayer, shape: Shape) -> tuple[Table, Layout]:
    headings = ["x", "y", "altitude m"]
    rows = [headings, *shape.coordinates]
    table = Table(f"{layer.name}, feature {shape.number}", rows, list(range(len(rows))), "point", layer.crs)
    return table, Layout(headings, 1, {"x": 0, "y": 1, "altitude": 2}, True)


def _name(name: str, shape: Shape) -> str:
    given = (cell_text(value) for key, value in shape.properties.items() if key.lower() in ("name", "id", "route"))
    return next(filter(None, given), PurePath(name).stem or "unnamed")[:100]


def _feet(value: Any, heading: str, mark: str | None) -> float | None:
    text = cell_text(value)
    if is_missing(text):
        return None
    if level := re.fullmatch(r"fl ?(\d{1,3})", text, re.IGNORECASE):
        return 100.0 * int(level[1])
    if re.fullmatch(r"fl|flight level", words(heading)):
        return 100 * parse_quantity(text, "", mark)
    return round(parse_quantity(text, "ft", mark, "m" if _in_metres(heading) else "ft"), 1)


def _in_metres(heading: str) -> bool:
    return bool(re.search(r"\b(m|metres|meters)$|^(ele|z)$", words(heading)))


def _add_routes(
    found: Drawn, name: str, table: Table, layout: Layout, crs: CRS | None, altitude_ft: float | None
) -> None:
    positions = read_positions(table, layout, crs)
    column = layout.roles.get("altitude")
    heading = "" if column is None else layout.headings[column]
    routes: dict[str, list[dict[str, Any]]] = defaultdict(list)
    for row, lat, lon in zip(positions.rows, positions.lat.tolist(), positions.lon.tolist(), strict=True):
        try:
            feet = None if column is None else _feet(cell(table, row, column), heading, positions.mark)
        except ValueError as error:
            raise InputError(f"{table.name}: {table.place(row)}: altitude: {error}") from error
        key = cell_text(cell(table, row, layout.roles["route"]))[:100] if "route" in layout.roles else ""
        routes[key or name].append({"lat": lat, "lon": lon, "altitude_ft": feet})
    for key, points in routes.items():
        if not any(point["altitude_ft"] for point in points):
            if altitude_ft is None:
                raise InputError(f"{table.name}: the route has no altitudes above sea level. Give one for it.")
            found.warnings.append(f"{key}: no altitudes, so {altitude_ft:,.0f} ft was used.")
            points = [point | {"altitude_ft": altitude_ft} for point in points]
        elif not _in_metres(heading) and not re.search(r"ft|feet|fl\b|level", words(heading)):
            found.warnings.append(f"{key}: the column {heading!r} gives no unit, and was read as feet.")
        whole = [point for point in points if point["altitude_ft"] is not None]
        if len(whole) < len(points):
            found.warnings.append(f"{key}: {len(points) - len(whole):,} points without an altitude were left out.")
        found.items.append({"id": key, "points": whole})
    if positions.skipped:
        row, cause = positions.skipped[0]
        found.warnings.append(f"{name}: {len(positions.skipped):,} points were skipped ({table.place(row)}: {cause}).")
    found.warnings += positions.notes


def read_routes(name: str, parts: Parts, crs: str | None = None, altitude_ft: float | None = None) -> Drawn:
    """Every line of a map file, or the rows of a table. `altitude_ft` serves a route that has none."""
    found, chosen = Drawn(), parse_crs(crs, "CRS") if crs else None
    for layer, shape in _shapes(parts, "line"):
        own_ft = shape.properties.get("altitude_ft")
        fallback_ft = own_ft if isinstance(own_ft, int | float) and abs(own_ft) < 1e12 else altitude_ft
        _add_routes(found, _name(name, shape), *_shape_table(layer, shape), chosen, fallback_ft)
    if not found.items:
        table = next(iter(parts.values()))()
        if not isinstance(table, Table):
            raise InputError(f"{name}: there is no line or track in it")
        _add_routes(
            found, PurePath(name).stem[:100] or "route", table, find_layout(table, _TRACK_ROLES), chosen, altitude_ft
        )
    return found


def read_areas(name: str, parts: Parts, crs: str | None = None) -> Drawn:
    """Every polygon of a map file, with a floor and a ceiling where its attributes give them."""
    found = Drawn()
    for layer, shape in _shapes(parts, "area"):
        table, layout = _shape_table(layer, shape)
        positions = read_positions(table, layout, parse_crs(crs, "CRS") if crs else None)
        if positions.skipped:
            raise InputError(f"{table.name}: {table.place(positions.skipped[0][0])}: {positions.skipped[0][1]}")
        points = [
            {"lat": lat, "lon": lon} for lat, lon in zip(positions.lat.tolist(), positions.lon.tolist(), strict=True)
        ]
        item = {"id": _name(name, shape), "points": points[:-1] if points[0] == points[-1] else points}
        found.items.append(item | _limits(table.name, shape.properties))
        if shape.has_holes:
            found.warnings.append(f"{item['id']}: its holes were filled in; only the outline is used.")
    if not found.items:
        raise InputError(
            f"{name}: there is no polygon in it; areas are read from GeoJSON, KML, shapefiles and GeoPackages"
        )
    return found


def _limits(place: str, properties: dict[str, Any]) -> dict[str, float]:
    limits: dict[str, float] = {}
    for key, pattern in (("floor_ft", "floor|lower|bottom"), ("ceiling_ft", "ceiling|upper|top")):
        for heading, value in properties.items():
            if re.fullmatch(rf"({pattern})( ?limit)?( ft| m)?", words(heading)):
                try:
                    feet = {"sfc": 0, "gnd": 0, "unl": 66_000}.get(words(cell_text(value)))
                    feet = _feet(value, heading, ".") if feet is None else feet  # type: ignore[assignment]
                except ValueError as error:
                    raise InputError(f"{place}: {heading}: {error}") from error
                limits |= {} if feet is None else {key: float(feet)}
    return limits
