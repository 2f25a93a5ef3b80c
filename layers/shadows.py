"""Shadow wedges."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from rotorsight.assess.base import SensorResult
from rotorsight.physics import geodesy, shadow
from rotorsight.physics.units import Array

from .features import Feature, Layer, lon_lat
from .options import Options
from .styles import Style

SHADOW = Style("Shadow wedge", "#5b6472", weight=0.6, fill=0.16)
_STATIONS = np.linspace(0, 1, 7) ** 2  # the width grows as the root of the distance


def casters(result: SensorResult[Any], most: int | None = None) -> Array:
    """Rows of the turbines that cast a shadow. If they are too many, the highest in each of `most` bearings."""
    rows = np.flatnonzero(result.shadow_end_m > result.distance_m)
    if most is None or rows.size <= most:
        return rows
    rows = rows[np.argsort(-result.elevation_deg(result.fleet.tip_m)[rows])]
    return rows[np.unique(np.floor(result.sight.azimuth_deg[rows] * most / 360), return_index=True)[1]]


def outlines(result: SensorResult[Any], rows: Array) -> Array:
    """Shape (rows, corners, longitude and latitude)."""
    start_m = result.distance_m[rows, None]
    behind_m = (result.shadow_end_m[rows, None] - start_m) * np.concatenate([_STATIONS, _STATIONS[::-1]])
    aside_m = shadow.half_width_m(behind_m, result.sensor.wavelength_m) * np.repeat([1, -1], _STATIONS.size)
    range_m, turn_deg = geodesy.range_and_azimuth_of(aside_m, start_m + behind_m)
    return lon_lat(result.antenna, range_m, result.sight.azimuth_deg[rows, None] + turn_deg)


def shadow_over(result: SensorResult[Any], lat: float, lon: float, slack_m: float) -> tuple[str, float] | None:
    """The turbine with the highest shadow within `slack_m` of a place, and that shadow's altitude."""
    range_m, azimuth_deg = geodesy.range_and_azimuth(result.antenna.lat, result.antenna.lon, lat, lon)
    aside_m, along_m = geodesy.east_north_m(range_m, azimuth_deg - result.sight.azimuth_deg)
    behind_m = along_m - result.distance_m
    reach_m = shadow.half_width_m(np.maximum(behind_m, 0), result.sensor.wavelength_m) + slack_m
    inside = (behind_m > 0) & (along_m <= result.shadow_end_m) & (np.abs(aside_m) <= reach_m)
    if not inside.any():
        return None
    top_m = np.where(inside, result.shadow_top_m(range_m), -np.inf)
    return result.fleet.id[top_m.argmax()], float(top_m.max())


def _features(result: SensorResult[Any], options: Options) -> Iterator[Feature]:
    rows = casters(result)
    end_m, top_m = result.shadow_end_m, result.shadow_top_m(np.nan_to_num(result.shadow_end_m))
    for row, polygon in zip(rows, shapely.polygons(outlines(result, rows)), strict=True):
        properties = {"turbine": result.fleet.id[row], "end_range_m": end_m[row], "end_altitude_m": top_m[row]}
        yield Feature(polygon, SHADOW, f"Shadow of {result.fleet.id[row]}", properties)


LAYER = Layer("shadows", "Shadow wedges", _features, on_at_first=True)
