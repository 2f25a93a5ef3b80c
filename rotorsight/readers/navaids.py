"""Beacons from OurAirports' navaids.csv. An ident may belong to several."""

import re
from dataclasses import dataclass
from typing import Any

from pydantic import TypeAdapter

from ..errors import InputError
from ..physics.units import FOOT_M
from ..study.model import AnySensor
from ..study.problems import explained
from .numbers import decimal_mark, parse_quantity
from .tables import text_table
from .text import clean, decode, words

_NEEDED = ("ident", "name", "type", "latitude_deg", "longitude_deg")
_KINDS = {"TACAN": "tacan", "VOR": "vor", "VOR-DME": "vor", "VORTAC": "vortac", "DME": "dme", "NDB-DME": "dme"}
_SEARCHED_ROWS = 20
_SENSOR: TypeAdapter[Any] = TypeAdapter(AnySensor)


@dataclass(frozen=True)
class Entry:
    place: str  # in the file
    cells: dict[str, str]

    @property
    def kind(self) -> str | None:
        """None for a kind that is not assessed, such as an NDB."""
        return _KINDS.get(self.cells["type"].upper())

    def _number(self, *keys: str) -> float | None:
        """Of the first of these columns that is filled."""
        key = next((key for key in keys if self.cells.get(key)), None)
        mark = decimal_mark((self.cells["latitude_deg"], self.cells["longitude_deg"]))
        try:
            return None if key is None else parse_quantity(self.cells[key], "", mark)
        except ValueError as error:
            raise InputError(f"{self.place}, {key}: {error}") from error

    def sensor(self) -> dict[str, Any]:
        """As keys of a study. What the file does not give is left out."""
        if self.kind is None:
            raise InputError(f"{self.place}: a beacon of type {self.cells['type']} is not assessed")
        prefix, ident = "dme_" * (self.kind == "dme"), self.cells["ident"]
        lat, lon, feet = (self._number(prefix + key, key) for key in ("latitude_deg", "longitude_deg", "elevation_ft"))
        if self.kind in ("tacan", "dme"):
            frequency_mhz = reply_frequency_mhz(self.cells.get("dme_channel", ""))
        else:
            frequency_mhz = (self._number("frequency_khz") or 0) / 1000
            frequency_mhz = frequency_mhz if 108 <= frequency_mhz <= 118 else None
        declination_deg = self._number("slaved_variation_deg", "magnetic_variation_deg")
        estimated = declination_deg is not None and not self.cells.get("slaved_variation_deg")
        keys = {
            "id": ident.lower(),
            "kind": self.kind,
            "name": f"{self.cells['type']} {ident}",
            "lat": lat and round(lat, 6),
            "lon": lon and round(lon, 6),
            "ground_m": feet and round(feet * FOOT_M, 1),
            "frequency_mhz": frequency_mhz,
            "declination_deg": declination_deg,
            "assumed": ["declination_deg"] if estimated else None,
        }
        keys = {key: value for key, value in keys.items() if value is not None}
        with explained(self.place, keys):
            _SENSOR.validate_python(keys)
        return keys


def reply_frequency_mhz(channel: str) -> float | None:
    """What the ground station of a channel such as 125X sends on: 63 MHz from the interrogation."""
    found = re.fullmatch(r"(\d{1,3})([XY])", channel.upper())
    if not found or not 1 <= int(found[1]) <= 126:
        return None
    return 1024.0 + int(found[1]) + (-63 if (int(found[1]) < 64) == (found[2] == "X") else 63)


def read_navaids(name: str, content: bytes, ident: str) -> list[Entry]:
    """Those with this ident, in any case."""
    table = text_table(name, decode(name, content, []))
    early = [[words(cell).replace(" ", "_") for cell in row] for row in table.rows[:_SEARCHED_ROWS]]
    start, headings = max(enumerate(early), key=lambda pair: len(set(pair[1]) & set(_NEEDED)), default=(0, []))
    if missing := [key for key in _NEEDED if key not in headings]:
        raise InputError(f"{name}: this is not an OurAirports navaids.csv; it has no column {', '.join(missing)}")
    column, wanted, found = headings.index("ident"), clean(ident).upper(), []
    for number, row in enumerate(table.rows[start + 1 :], start + 1):
        if column < len(row) and clean(row[column]).upper() == wanted:
            place = f"{name}: {table.place(number)}"
            if len(row) != len(headings):
                raise InputError(f"{place}: {len(row)} values under {len(headings)} headings")
            found.append(Entry(place, {key: clean(cell) for key, cell in zip(headings, row, strict=True)}))
    return found
