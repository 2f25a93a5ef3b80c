"""The positions in a table, as WGS84."""

import re
from dataclasses import dataclass

import numpy as np
from pyproj import CRS

from ..crs import WGS84, parse_crs, transformer
from ..errors import InputError
from ..physics.geodesy import signed_deg
from ..physics.units import Array
from ..study.fields import unit_of
from .coordinates import Axis, parse_angle, parse_position
from .headings import Layout, cell_text, has_position
from .numbers import decimal_mark, is_missing, parse_quantity
from .tables import Table
from .text import words

_AREA_SLACK_DEG = 6  # national grids are used well beyond their official areas


class Question(InputError):
    """The file can be read once the user has said something about it."""


@dataclass(frozen=True)
class Positions:
    rows: list[int]  # of the table
    lat: Array
    lon: Array
    crs: CRS
    mark: str | None  # the file's decimal mark
    skipped: list[tuple[int, str]]
    notes: list[str]


def cell(table: Table, row: int, column: int) -> object:
    return table.rows[row][column] if column < len(table.rows[row]) else None


def _stated_crs(table: Table, layout: Layout, columns: list[int]) -> CRS | None:
    """One that the coordinates' headings, or the lines above them, spell out."""
    above = (cell_text(value) for row in table.rows[: layout.first_row - 1] for value in row)
    text = words(" ".join(layout.headings[column] for column in columns)) + " " + " ".join(map(words, above))
    if code := re.search(r"epsg ?(\d{4,5})", text):
        return parse_crs(code[1], table.name)
    if zone := re.search(r"utm ?(?:zone ?)?(\d\d?) ?([ns]\b)?", text):
        if re.search("etrs|euref", text):
            return parse_crs(str(25800 + int(zone[1])), table.name)
        if re.search("wgs ?84", text) and zone[2]:
            return parse_crs(str((32600 if zone[2] == "n" else 32700) + int(zone[1])), table.name)
    return None


def _companions(layout: Layout, column: int) -> list[int]:
    """The column, with those after it that hold its minutes, seconds and hemisphere."""
    found = [column]
    for heading in layout.headings[column + 1 : column + 4]:
        if not re.search(r"\b(min|minutes|sec|seconds|hem\w*|n s|e w|ns|ew)$", words(heading)):
            break
        found.append(found[-1] + 1)
    return found


def _coordinate(table: Table, row: int, columns: list[int], axis: Axis | None, mark: str | None) -> float:
    value = cell(table, row, columns[0])
    if len(columns) == 1 and type(value) in (int, float) and abs(value) < 1e12:  # type: ignore[arg-type]
        return float(value)  # type: ignore[arg-type]
    text = " ".join(cell_text(cell(table, row, column)) for column in columns).strip()
    if is_missing(text):
        raise ValueError("no position")
    if _PLAIN.fullmatch(text) and (axis or mark != ","):
        return float(text)
    return parse_angle(text, axis) if axis else parse_quantity(text, "m", mark)


_PLAIN = re.compile(r"-?\d{1,12}(\.\d+)?([eE][+-]?\d\d?)?", re.ASCII)


def read_positions(table: Table, layout: Layout, crs: CRS | None) -> Positions:
    """`crs` is the user's, which wins over the file's own, except for columns headed latitude and longitude."""
    roles, notes, data = layout.roles, [], range(layout.first_row, len(table.rows))
    if not has_position(roles):
        raise Question(
            f"{table.name}: no columns for the position were found among {', '.join(layout.headings[:12])}. "
            "Say which are latitude and longitude, or x and y."
        )
    projected = {"x", "y"} <= roles.keys()
    keys = ("x", "y") if projected else ("lon", "lat") if {"lat", "lon"} <= roles.keys() else ("position",)
    columns = [roles[key] for key in keys]
    measures = [column for role, column in roles.items() if unit_of(role) and column not in columns]
    mark = decimal_mark(cell(table, row, column) for column in (*measures, *columns) for row in data[:500])
    if crs is None and projected:
        crs = table.crs or _stated_crs(table, layout, columns)
        if crs and not table.crs:
            notes.append(f"The coordinate system was taken from the headings: {crs.name}.")
    elif crs and not projected and not crs.is_geographic:
        notes.append(f"{crs.name} was not used, because the file gives latitude and longitude.")
        crs = None
    in_degrees = not projected or (crs is not None and crs.is_geographic)
    sources = [_companions(layout, column) for column in columns]

    rows, pairs, skipped = [], [], []
    for row in data:
        try:
            if layout.headed and table.unit == "line" and any(map(cell_text, table.rows[row][len(layout.headings) :])):
                raise ValueError("more cells than headings; a separator inside a value needs quotation marks")
            if keys == ("position",):
                pairs.append(parse_position(cell_text(cell(table, row, columns[0])))[::-1])
            else:
                east = _coordinate(table, row, sources[0], "lon" if in_degrees else None, mark)
                pairs.append((east, _coordinate(table, row, sources[1], "lat" if in_degrees else None, mark)))
            rows.append(row)
        except ValueError as error:
            skipped.append((row, str(error)))
    if not rows:
        first = f"{table.place(skipped[0][0])}: {skipped[0][1]}" if skipped else "there are no rows below the heading"
        raise InputError(f"{table.name}: no row has a position; {first}")

    x, y = np.array(pairs).T
    if not projected and len(columns) == 2:
        x, y = (
            _signed(x, layout.headings[columns[0]], "w|west", notes),
            _signed(y, layout.headings[columns[1]], "s|south", notes),
        )
    if crs is None and projected:
        if np.abs(x).max() > 360 or np.abs(y).max() > 180:
            raise Question(
                f"{table.name}: {table.place(rows[0])}: {x[0]:.10g}, {y[0]:.10g} are grid coordinates, and the file "
                "does not say in which coordinate system (CRS). Give it, for example EPSG:32632 for UTM zone 32N."
            )
        notes.append("x and y were taken as WGS84 longitude and latitude.")
    crs = crs or WGS84
    lat, lon, good = _converted(table, x, y, crs, rows)
    skipped += [
        (row, "the position is impossible or outside the coordinate system") for row in np.array(rows)[~good].tolist()
    ]
    return Positions(np.array(rows)[good].tolist(), lat[good], lon[good], crs, mark, sorted(skipped), notes)


def _signed(degrees: Array, heading: str, negative: str, notes: list[str]) -> Array:
    if (
        re.search(rf"\b({negative})( deg\w*)?$", words(heading))
        and not re.search(r"\b(e w|n s)$", words(heading))
        and (degrees >= 0).all()
    ):
        notes.append(f"The values under {heading!r} were made negative, as the heading says.")
        return -degrees
    return degrees


def _to_wgs84(x: Array, y: Array, crs: CRS) -> tuple[Array, Array, Array]:
    lon, lat = (np.array(axis) for axis in transformer(crs.to_2d(), WGS84).transform(x.tolist(), y.tolist()))
    good = (np.abs(lat) <= 90) & (lon >= -180) & (lon <= 360)
    lon = np.where(good, lon, 0)
    if crs.is_projected and (area := crs.area_of_use):
        east_of_edge = (lon - area.west + _AREA_SLACK_DEG) % 360
        good &= east_of_edge <= (area.east - area.west) % 360.001 + 2 * _AREA_SLACK_DEG
        good &= (lat >= area.south - _AREA_SLACK_DEG) & (lat <= area.north + _AREA_SLACK_DEG)
    return lat, np.where(lon > 180, signed_deg(lon), lon), good


def _converted(table: Table, x: Array, y: Array, crs: CRS, rows: list[int]) -> tuple[Array, Array, Array]:
    lat, lon, good = _to_wgs84(x, y, crs)
    good &= (x != 0) | (y != 0) | (table.unit == "point")  # in a list, two zeros stand for no position
    if good.mean() < 0.9:
        bad = int(good.argmin())
        where = f"{table.name}: {table.place(rows[bad])}: x or longitude {x[bad]:.10g}, y or latitude {y[bad]:.10g}"
        if _to_wgs84(y, x, crs)[2].sum() > good.sum() and (~good).sum() >= min(2, good.size):
            raise Question(f"{where} is impossible; the two columns seem swapped. Say which is which.")
        if good.mean() < 0.5:
            raise Question(f"{where} does not lie in {crs.name}. Give the right coordinate system (CRS).")
    return lat, lon, good
