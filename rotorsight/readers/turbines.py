"""Turbine lists."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..crs import parse_crs
from ..errors import InputError
from ..physics.geodesy import range_and_azimuth
from ..study.edits import free_ids
from ..study.fields import bounds_of, unit_of
from ..study.model import MAX_TURBINES
from ..study.turbines import Turbine
from .coordinates import axis_named_in
from .headings import POSITION_ROLES, TURBINE_ROLES, Layout, cell_text, find_layout, has_position
from .limits import require_count
from .numbers import is_missing, parse_quantity
from .positions import Positions, Question, cell, read_positions
from .shapes import ShapeLayer
from .sources import Parts
from .tables import Table
from .text import from_spreadsheet_text, words

KEYS = ("id", "lat", "lon", *(key for key in Turbine.model_fields if key not in ("id", "lat", "lon", "assumed")))
ROLES = (*POSITION_ROLES, *(role for role in TURBINE_ROLES if role != "height"))
_STATUSES = {
    "gone": r"decommission|stillgelegt|dismantled|removed|afmeldt",
    "existing": r"^(existing|operati\w+|in operation|built|in betrieb|online|in service)$",
    "consented": r"^(consented|approved|permitted|genehmigt|under construction|im bau)$",
    "proposed": r"^(proposed|planned|planning|in planning|in planung|submitted|scoping)$",
}
_SIZES = ("tip_height_m", "hub_height_m", "rotor_diameter_m")
# Not KEYS, which grows: tables that earlier releases exported must still be recognised.
_IN_EVERY_EXPORT = {"id", "lat", "lon", *_SIZES, "ground_m", "rcs_dbsm", "rotor_rpm", "farm", "status"}
_NO_DATA = (-9999, -999, -99999)


@dataclass(frozen=True)
class Choices:
    """The user's corrections. A column is a heading or a number from 1; an empty one takes the role away."""

    part: str | None = None
    crs: str | None = None
    columns: dict[str, str] = field(default_factory=dict)
    feet: bool = False  # for heights whose heading gives no unit


@dataclass
class TurbineList:
    part: str
    layout: Layout
    question: str | None = None  # what must be answered before there are any turbines
    crs: str | None = None
    turbines: list[dict[str, Any]] = field(default_factory=list)  # with only the keys that the file gives
    skipped: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def _table(parts: Parts, key: str) -> Table:
    part = parts[key]()
    return part.table() if isinstance(part, ShapeLayer) else part


def _choose_part(parts: Parts, wanted: str | None) -> str:
    """One called turbines; or else the first with positions."""
    if wanted is not None:
        if wanted not in parts:
            raise InputError(f"there is no sheet or layer {wanted!r}; the file has {', '.join(map(repr, parts))}")
        return wanted

    def has_points(key: str) -> bool:
        part = parts[key]()
        if isinstance(part, ShapeLayer):
            return any(shape.kind == "point" for shape in part.shapes)
        return has_position(find_layout(part, TURBINE_ROLES).roles)

    keys = sorted(parts, key=lambda key: key.lower() != "turbines")
    return next(filter(has_points, keys), keys[0])


def _corrected(table: Table, layout: Layout, columns: dict[str, str]) -> Layout:
    roles, headings = dict(layout.roles), [words(heading) for heading in layout.headings]
    chosen = {role for role, column in columns.items() if column}
    for group in (("lat", "lon"), ("x", "y"), ("position",)):
        if chosen & set(group):
            roles = {role: column for role, column in roles.items() if role in group or role not in POSITION_ROLES}
    for role, column in columns.items():
        if role not in ROLES:
            raise InputError(f"{role!r} is not something a column can hold; these are: {', '.join(ROLES)}")
        roles.pop(role, None)
        if column:
            by_number = column.isdecimal() and 1 <= int(column) <= len(headings)
            if not by_number and words(column) not in headings:
                raise InputError(f"{table.name}: there is no column {column!r}")
            number = int(column) - 1 if by_number else headings.index(words(column))
            roles = {other: used for other, used in roles.items() if used != number} | {role: number}
    return replace(layout, roles=roles)


def read_turbines(parts: Parts, choices: Choices | None = None) -> TurbineList:
    choices = choices or Choices()
    key = _choose_part(parts, choices.part)
    table = _table(parts, key)
    guess, notes = _settle_bare_height(find_layout(table, TURBINE_ROLES))
    found = TurbineList(key, _corrected(table, guess, choices.columns), warnings=[*table.notes])
    found.warnings += notes if found.layout.roles == guess.roles else []
    if len(parts) > 1:
        found.warnings.append(
            f"Only {key!r} was read; the file also has {', '.join(repr(k) for k in parts if k != key)}."
        )
    try:
        positions = read_positions(table, found.layout, parse_crs(choices.crs, "CRS") if choices.crs else None)
        if not found.layout.headed and not choices.columns.keys() & POSITION_ROLES:
            found.warnings.append(_unheaded_order(table, found.layout, positions))
    except Question as question:
        found.question = str(question)
        return found
    require_count(table.name, len(positions.rows), 4 * MAX_TURBINES, "turbines")
    found.crs = positions.crs.name
    found.skipped = [f"{table.place(row)}: {cause}" for row, cause in positions.skipped]
    found.turbines, problems = _turbines(table, found.layout, positions, choices.feet)
    found.warnings += [*positions.notes, *_skipped(table, positions), *problems, *_oddities(found.turbines, positions)]
    return found


def _settle_bare_height(layout: Layout) -> tuple[Layout, list[str]]:
    """Beside a rotor diameter it is read as the hub's, which errs toward a higher tip."""
    roles = dict(layout.roles)
    column = roles.pop("height", None)
    role = (
        "hub_height_m"
        if "hub_height_m" not in roles and roles.keys() & {"rotor_diameter_m", "rotor_radius_m"}
        else "tip_height_m"
    )
    if column is None or role in roles:
        return replace(layout, roles=roles), []
    note = f"The column {layout.headings[column]!r} was read as the {role.partition('_')[0]} height; check that it is."
    return replace(layout, roles=roles | {role: column}), [note]


def _unheaded_order(table: Table, layout: Layout, positions: Positions) -> str:
    number = {role: column + 1 for role, column in layout.roles.items()}
    if "lat" not in number:
        return f"The file has no headings; columns {number['x']} and {number['y']} were read as east and north."
    lat, lon = number["lat"], number["lon"]
    if np.abs(positions.lon).max() <= 90 and not axis_named_in(cell_text(cell(table, positions.rows[0], lat - 1))):
        either = f"either of columns {lat} and {lon} could be the latitude"
        raise Question(f"{table.name}: the file has no headings, and {either}. Say which.")
    return f"The file has no headings; column {lat} was read as latitude and column {lon} as longitude."


def _number(value: Any, key: str, bare_unit: str | None, mark: str | None, factor: float) -> float | None:
    text = cell_text(value)
    if is_missing(text):
        return None
    low, high = bounds_of(Turbine, key)
    marks = "." if not isinstance(value, str) else mark or ("." if "," not in text else ".,")
    readings = {parse_quantity(text, unit_of(key), each, bare_unit) * factor for each in marks}
    possible = sorted(reading for reading in readings if low <= reading <= high)
    if len(possible) > 1:
        raise ValueError(f"{text} could be {possible[0]:g} or {possible[1]:g}")
    if not possible and parse_quantity(text, unit_of(key), marks[0]) not in _NO_DATA:
        raise ValueError(f"{text} is outside {low:g} to {high:g} {unit_of(key)}")
    return possible[0] if possible else None


def _turbines(table: Table, layout: Layout, positions: Positions, feet: bool) -> tuple[list[dict[str, Any]], list[str]]:
    turbines: list[dict[str, Any]] = [
        {"lat": lat, "lon": lon} for lat, lon in zip(positions.lat.tolist(), positions.lon.tolist(), strict=True)
    ]
    faults: dict[str, list[str]] = defaultdict(list)
    for role, column in layout.roles.items():
        if role in POSITION_ROLES or (role == "rotor_radius_m" and "rotor_diameter_m" in layout.roles):
            continue
        heading = layout.headings[column]
        key, factor = ("rotor_diameter_m", 2) if role == "rotor_radius_m" else (role, 1)
        in_feet = re.search(r"(ft|feet)\b", words(heading)) or (feet and not re.search(r"\bm\b", words(heading)))
        bare_unit = "ft" if in_feet and unit_of(key) == "m" else None
        known: dict[Any, Any] = {}  # registers repeat a few values thousands of times
        for turbine, row in zip(turbines, positions.rows, strict=True):
            value = cell(table, row, column)
            value = value if isinstance(value, str | int | float | None) else str(value)
            try:
                if value not in known:
                    known[value] = (
                        _number(value, key, bare_unit, positions.mark, factor)
                        if unit_of(key)
                        else _word(value, key, table)
                    )
                if known[value] is not None:
                    turbine[key] = known[value]
            except ValueError as error:
                faults[heading].append(f"{table.place(row)}: {error}")
    if "tip_height_m" in layout.roles:
        for turbine in turbines:
            _reconcile(turbine, layout)
    problems = [
        f"Values under {heading!r} left unknown: {len(found):,} ({found[0]})." for heading, found in faults.items()
    ]
    wanted = [turbine.get("id", f"T{number}") for number, turbine in enumerate(turbines, 1)]
    for turbine, name in zip(turbines, free_ids((), wanted), strict=True):
        turbine["id"] = name
    if repeated := [name for name, times in Counter(wanted).items() if times > 1]:
        problems.append(f"Repeated ids were numbered: {len(repeated):,} of them, such as {repeated[0]!r}.")
    return turbines, problems


def _word(value: Any, key: str, table: Table) -> Any:
    text = cell_text(value)[:110].strip()
    text = from_spreadsheet_text(text) if table.unit == "line" else text
    if not text or (key != "id" and is_missing(text)):
        return None
    if key == "assumed":
        return [name for name in text.split() if name in Turbine.model_fields] or None
    if key == "blades":
        return text.lower() if text.lower() in ("metal", "dielectric") else None
    if key != "status":
        return text
    status = next((status for status, pattern in _STATUSES.items() if re.search(pattern, words(text))), None)
    if status in (None, "gone"):
        raise ValueError(f"{text!r} is not existing, consented or proposed, and the turbine was kept")
    return status


def _reconcile(turbine: dict[str, Any], layout: Layout) -> None:
    """Work out a size that the file has no column for, and keep the tip height only where it says something more."""
    tip_m, hub_m, rotor_m = map(turbine.get, _SIZES)
    if tip_m and rotor_m and "hub_height_m" not in layout.roles and 1 <= tip_m - rotor_m / 2 <= 500:
        hub_m = turbine["hub_height_m"] = round(tip_m - rotor_m / 2, 4)
    elif tip_m and hub_m and not rotor_m and "rotor_diameter_m" not in layout.roles and 0.25 <= tip_m - hub_m <= 250:
        rotor_m = turbine["rotor_diameter_m"] = round(2 * (tip_m - hub_m), 4)
    ours = set(layout.headings) >= _IN_EVERY_EXPORT  # an export comes back exactly as it left
    if tip_m and hub_m and rotor_m and tip_m <= hub_m + rotor_m / 2 + 0.5 and not ours:
        del turbine["tip_height_m"]


def _skipped(table: Table, positions: Positions) -> Iterator[str]:
    if positions.skipped:
        examples = {cause: row for row, cause in reversed(positions.skipped)}
        listed = "; ".join(
            f"{table.place(row)}: {cause}" for cause, row in sorted(examples.items(), key=lambda e: e[1])[:3]
        )
        yield f"Rows skipped: {len(positions.skipped):,} ({listed})."


def _oddities(turbines: Sequence[dict[str, Any]], positions: Positions) -> Iterator[str]:
    def report(names: Sequence[str], what: str) -> Iterator[str]:
        if len(names):
            yield f"Turbines {what}: {len(names):,} ({', '.join(names[:4])}{', ...' if len(names) > 4 else ''})."

    first: dict[tuple[float, float], str] = {}
    places = ((turbine["id"], (round(turbine["lat"], 5), round(turbine["lon"], 5))) for turbine in turbines)
    yield from report(
        [n for n, at in places if first.setdefault(at, n) != n], "that duplicate another's position, and were kept"
    )
    unsized = [t["id"] for t in turbines if len(t.keys() & _SIZES) < 2]
    yield from report(unsized, "whose hub height or rotor diameter will be assumed")
    range_m = range_and_azimuth(np.median(positions.lat), np.median(positions.lon), positions.lat, positions.lon)[0]
    strays = np.flatnonzero(range_m > max(6 * np.percentile(range_m, 70), 100_000))
    yield from report(
        [turbines[row]["id"] for row in strays.tolist()], "far from the rest, perhaps with swapped coordinates"
    )
