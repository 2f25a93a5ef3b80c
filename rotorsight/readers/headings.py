"""Which column holds what."""

import re
from contextlib import suppress
from dataclasses import dataclass
from itertools import zip_longest
from statistics import median
from typing import Any

from .coordinates import axis_named_in, parse_angle
from .numbers import is_missing, parse_quantity
from .tables import Table
from .text import clean, words

_HEIGHT = r"(height|ht|hgt|h.{0,2}he|h.?jde|h.?yde|h.?jd|hoogte|altura|hauteur|altezza|wysokosc)"
_ANGLE = r"(dd|deg|degrees|dms|wgs ?84|decimal|n|e|s|w)"

# For each role, patterns on a heading's `words`, the surest first. A dot stands for a letter that a wrong code
# page may have spoilt.
POSITION_ROLES = {
    "lat": (
        rf"^y? ?lat( ?{_ANGLE})*$",
        r"latitud|breitengrad|^breite$|breedtegraad|breddegrad|szerokosc geo",
        r"\by?lat\b",
    ),
    "lon": (
        rf"^x? ?(lon|long|lng)( ?{_ANGLE})*$",
        r"longitud|l.{0,2}ngengrad|^l.{0,2}nge$|lengtegraad|l.{0,2}ngdegrad|dlugosc geo",
        r"\bx?(lon|long|lng)\b",
    ),
    "x": (r"easting|rechtswert|ostwert", r"^(east|e|x|xcoord|utmx)\b(?! mail)", r"\b(x|east)\b|utm.* e\b"),
    "y": (r"northing|hochwert|nordwert", r"^(north|n|y|ycoord|utmy)\b", r"\b(y|north)\b|utm.* n\b"),
    "position": (r"^(position|coordinates|coords|location|lat ?(lon|long|lng)|wkt|geometry|koordinaten)$",),
}
TURBINE_ROLES = {
    "hub_height_m": (
        r"^hub height m$",
        rf"(hub|naben|nav|as|naaf|nacelle) ?{_HEIGHT}|{_HEIGHT}.*(hub|buje|moyeu|mozzo|cubo|piasty)",
        r"^(t )?hh\b|^hub( m| ft)?$",
        rf"(tower|mast) ?{_HEIGHT}",
    ),
    "rotor_diameter_m": (
        r"^rotor diameter m$",
        r"rotor ?(dia|durchm)|di.?m.*rotor|srednica wirnika",
        r"^(t )?rd\b|^(rotor|diameter)( m| ft)?$",
    ),
    "rotor_radius_m": (r"rotor ?radius|blade ?length",),
    "tip_height_m": (
        r"^tip height m$",
        rf"(tip|total|overall|gesamt|max) ?{_HEIGHT}|{_HEIGHT}.*\b(tip|total|totale)\b",
        r"^(t )?ttlh$|^tip( m| ft)?$|^agl\b",
    ),
    "height": (rf"^{_HEIGHT}( agl)?( m| ft| feet)?$",),
    "ground_m": (
        r"^ground m$",
        r"^(ground|base|terrain|site)( ?(level|elev\w*|height|alt\w*))?( a?m?sl)?( m| ft| feet)?$",
        r"^(elev|elevation|ele)\b|gel.{0,2}nde",
    ),
    "rcs_dbsm": (r"^rcs dbsm$",),
    "rcs_reduction_db": (r"^rcs reduction( db)?$",),
    "tower_diameter_m": (r"^tower ?diam",),
    "tower_taper_deg": (r"^tower taper",),
    "blades": (r"^blades$",),
    "rotor_rpm": (r"\brpm\b",),
    "status": (r"^status$", r"\b(betriebs ?)?status$"),
    "farm": (r"^farm$", r"^(wind ?)?(farm|park)( name)?$|^(project|p|site) name$|^project$|windparks?$"),
    "type": (r"^(turbine )?type$",),
    "assumed": (r"^assumed$",),
    "id": (
        r"^id$",
        r"^(turbine|wtg|wea|case|unit) ?(id|identifier|no|nr|number|name)\b|^(turbine|wtg|wea|label)$",
        r"^(name|title|navn|nombre|nom|nome|bezeichnung)$",
        r"\b(nr|id|number|nummer)\b|^(no|oas)$",
        r"\bname\b",
    ),
}
_SEARCHED_ROWS = 60


@dataclass(frozen=True)
class Layout:
    headings: list[str]  # "column 3" where there is none
    first_row: int  # of the data
    roles: dict[str, int]
    headed: bool


def cell_text(cell: Any) -> str:
    if cell is None or cell != cell:  # NaN
        return ""
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else clean(str(cell))


def has_position(roles: dict[str, int]) -> bool:
    return {"lat", "lon"} <= roles.keys() or {"x", "y"} <= roles.keys() or "position" in roles


def _roles(headings: list[str], patterns: dict[str, tuple[str, ...]]) -> dict[str, int]:
    free, roles = dict(enumerate(map(words, headings))), {}
    for role, candidates in patterns.items():
        found = (column for pattern in candidates for column, text in free.items() if re.search(pattern, text))
        if (column := next(found, None)) is not None:
            roles[role] = column
            del free[column]
    for pair, others in ((("lat", "lon"), ("x", "y", "position")), (("x", "y"), ("lat", "lon", "position"))):
        if set(pair) <= roles.keys():
            return {role: column for role, column in roles.items() if role not in others}
    return roles


def _is_number(text: str) -> bool:
    return bool(re.fullmatch(r"[-+−]?[\d., ]+", text))


def find_layout(table: Table, patterns: dict[str, tuple[str, ...]]) -> Layout:
    """The heading is the early row that names a position and the most other roles."""
    texts = [[cell_text(cell) for cell in row] for row in table.rows[:_SEARCHED_ROWS]]
    if table.from_geometry:
        roles = {role: column + 2 for role, column in _roles(texts[0][2:], patterns).items()}
        if "id" not in roles and (names := _names_column(texts[1:], set(roles.values()))) is not None:
            roles["id"] = names
        return Layout(texts[0], 1, {"x": 0, "y": 1} | roles, True)
    width = max(map(len, texts), default=0)
    candidates = [
        (row, _roles(cells, POSITION_ROLES | patterns))
        for row, cells in enumerate(texts)
        if not any(map(_is_number, filter(None, cells[:3])))
    ]
    row, roles = max(candidates, key=lambda pair: (has_position(pair[1]), len(pair[1])), default=(0, {}))
    if not has_position(roles) and len(roles) < 2:
        first = next((row for row, cells in enumerate(texts) if sum(map(_looks_like_coordinate, cells)) >= 2), 0)
        return Layout([f"column {number + 1}" for number in range(width)], 0, _unheaded_roles(texts[first:]), False)
    if "id" in roles:
        roles["id"] = _id_column(texts[row], texts[row + 1 :], roles)
    headings, below = texts[row], texts[row + 1] if row + 1 < len(texts) else []
    if any(below) and all(
        re.fullmatch(r"|m|ft|feet|metres|meters|deg|degrees|rpm|kw|mw", words(cell)) for cell in below
    ):
        headings, row = (
            [f"{heading} {unit}".strip() for heading, unit in zip_longest(headings, below, fillvalue="")],
            row + 1,
        )
    return Layout([heading or f"column {number + 1}" for number, heading in enumerate(headings)], row + 1, roles, True)


def _id_column(headings: list[str], texts: list[list[str]], roles: dict[str, int]) -> int:
    """Of the columns whose heading would do, the first of those with the most different values."""
    others = {column for role, column in roles.items() if role != "id"}
    fitting = [
        column
        for pattern in TURBINE_ROLES["id"]
        for column, heading in enumerate(headings)
        if column not in others and re.search(pattern, words(heading))
    ]
    return max(fitting, key=lambda column: len({row[column] for row in texts if column < len(row)} - {""}))


def _names_column(texts: list[list[str]], taken: set[int]) -> int | None:
    """The first free column of words that all differ."""
    for number, cells in enumerate(zip(*texts, strict=True)):
        if number not in taken and len(set(cells)) == len(cells) > 1 and all(cell[:1].isalpha() for cell in cells):
            return number
    return None


def _magnitude(text: str) -> float | None:
    for parse in (lambda: parse_quantity(text, "m", "."), lambda: parse_angle(text, axis_named_in(text) or "lon")):
        with suppress(ValueError):
            return abs(parse())
    return None


def _looks_like_coordinate(text: str) -> bool:
    """A large number, or an angle with fine detail; a height or a count is neither."""
    size = _magnitude(text)
    return size is not None and (size > 5000 or bool(re.search(r"[.,]\d\d|\d\D+\d+\D+\d", text)))


def _unheaded_roles(texts: list[list[str]]) -> dict[str, int]:
    """The first two neighbouring columns that hold coordinates; and for the id, the first before them."""
    columns = [[cell for cell in column if not is_missing(cell)] for column in zip_longest(*texts, fillvalue="")]
    usable = [bool(cells) and sum(map(_looks_like_coordinate, cells)) > 0.6 * len(cells) for cells in columns]
    first = next((column for column in range(len(columns) - 1) if usable[column] and usable[column + 1]), None)
    if first is None:
        return {}
    sizes = [median([_magnitude(cell) or 0 for cell in cells]) for cells in columns[first : first + 2]]
    if max(sizes) > 360:
        order = "x", "y"
    else:
        order = ("lon", "lat") if sizes[0] > 90 or axis_named_in(columns[first][0]) == "lon" else ("lat", "lon")
    return {order[0]: first, order[1]: first + 1} | ({"id": 0} if first else {})
