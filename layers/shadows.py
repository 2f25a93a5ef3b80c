"""Shadow wedges."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import shapely

from rotorsight.assess.assessment import Assessment
from rotorsight.assess.kinds.psr.result import PsrResult
from rotorsight.assess.kinds.radar import shading
from rotorsight.assess.result import SensorResult
from rotorsight.assess.tracks import counting
from rotorsight.physics import earth, geodesy, shadow
from rotorsight.physics.units import Array
from rotorsight.terrain.grid import Grid

from .features import Feature, Layer, about_turbine
from .options import Options
from .rasters import Raster, Sampler, banded, digest, in_bands
from .styles import Style

SHADOW = Style("Shadow wedge", "#5b6472", weight=0.6, fill=0.16)
_BEARINGS, _RANGES = 3600, 600
_TOP_EDGES_M = (150, 300, 450, 600, 900, 1500)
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
    return about_turbine(result, rows[:, None], start_m + behind_m, aside_m)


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


def _top_sampler(results: Sequence[SensorResult[Any]]) -> Sampler:
    """Bearings are in bins of 0.1°, each taking the highest shadow that touches it, so that none is too thin to see."""
    tables = []
    for result in results:
        rows, top_deg = casters(result), np.full((_BEARINGS, _RANGES), -np.inf, dtype=np.float32)
        half_deg, bearing_deg = shading.half_angle_deg(result)[rows], result.sight.azimuth_deg[rows]
        first, last = (np.floor((bearing_deg + side * half_deg) * _BEARINGS / 360).astype(int) for side in (-1, 1))
        owner, number = counting(last - first + 1)
        ring = (result.distance_m[rows] / result.reach_m * (_RANGES - 1)).astype(int)
        np.maximum.at(
            top_deg,
            ((first[owner] + number) % _BEARINGS, ring[owner]),
            result.elevation_deg(result.fleet.tip_m)[rows][owner],
        )
        tables.append((result.antenna, result.reach_m, result.context.radius_m, np.maximum.accumulate(top_deg, axis=1)))

    def sample(grid: Grid) -> Array:
        highest_m = np.full(grid.shape, np.nan)
        for antenna, reach_m, radius_m, top_deg in tables:
            range_m, azimuth_deg = geodesy.range_and_azimuth_of(
                *map(grid.spread, grid.knots_east_north_m(antenna.lat, antenna.lon))
            )
            ring = (np.minimum(range_m / reach_m, 1) * (_RANGES - 1)).astype(int)
            found_deg = top_deg[(azimuth_deg * (_BEARINGS / 360)).astype(int) % _BEARINGS, ring].astype(float)
            shaded = np.isfinite(found_deg) & (range_m <= reach_m)
            altitude_m = earth.ray_altitude_m(
                antenna.altitude_m, np.where(shaded, found_deg, 0), range_m.astype(float), radius_m
            )
            highest_m = np.fmax(highest_m, np.where(shaded, altitude_m, np.nan))
        return highest_m

    return sample


def _tops(assessment: Assessment, results: Sequence[SensorResult[Any]], options: Options) -> Iterator[Raster]:
    radars = [result for result in results if isinstance(result, PsrResult)]
    styles = banded(_TOP_EDGES_M, "Shadow below", "Shadow above", options)
    layout = [
        (r.antenna, r.reach_m, r.sensor.wavelength_m, digest(r.shadow_top_m(r.reach_m), r.sight.azimuth_deg, r.seen))
        for r in radars
    ]
    if radars:
        title = "Lowest unshadowed altitude, m"
        yield Raster(
            "shadow-top", title, layout, lambda _: _top_sampler(radars), in_bands(_TOP_EDGES_M, styles), styles, 150
        )


TOP_LAYER = Layer("shadow-top", "Lowest unshadowed altitude", rasters=_tops, detail=True)
