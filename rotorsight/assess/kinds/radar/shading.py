"""The loss in the turbines' shadows, at any places in the air."""

from typing import Any

import numpy as np

from ....physics import shadow
from ....physics.geodesy import signed_deg
from ....physics.units import Array
from ...result import SensorResult
from ...tracks import batches, counting


def one_way_loss_db(
    result: SensorResult[Any], range_m: Array, azimuth_deg: Array, elevation_deg: Array, keep: Array | bool = True
) -> Array:
    """Overlapping shadows add in decibels, up to deep shadow. Each reaches up to the ray over its blade tip."""
    rows, half_deg = np.flatnonzero(result.seen & keep), half_angle_deg(result)
    wavelength_m, turbine_m, bearing_deg = result.sensor.wavelength_m, result.distance_m, result.sight.azimuth_deg
    top_deg = result.elevation_deg(result.fleet.tip_m)
    order = np.argsort(azimuth_deg)
    around_deg = np.concatenate([azimuth_deg[order] + turn for turn in (-360, 0, 360)])
    total_db = np.zeros(range_m.size)
    for batch in (rows[part] for part in batches(rows.size, range_m.size // 50)):
        spread_deg = half_deg[batch]
        first = np.searchsorted(around_deg, bearing_deg[batch] - spread_deg)
        owner, number = counting(np.searchsorted(around_deg, bearing_deg[batch] + spread_deg) - first)
        row, at = batch[owner], order[(first[owner] + number) % max(order.size, 1)]
        aside_m = range_m[at] * np.radians(signed_deg(azimuth_deg[at] - bearing_deg[row]))
        loss_db = shadow.loss_db(
            turbine_m[row], range_m[at] - turbine_m[row], aside_m, result.fleet.tower_m[row], wavelength_m
        )
        inside = (range_m[at] > turbine_m[row]) & (elevation_deg[at] <= top_deg[row])
        total_db += np.bincount(at, loss_db * inside, range_m.size)
    return np.minimum(total_db, shadow.DEEP_DB)


def half_angle_deg(result: SensorResult[Any]) -> Array:
    """The widest that each shadow looks from the antenna, which is at twice the turbine's range."""
    width_m = np.maximum(shadow.half_width_m(result.distance_m, result.sensor.wavelength_m) / 2, result.fleet.tower_m)
    return np.minimum(np.degrees(width_m / result.distance_m), 90)
