"""Layers of a secondary radar."""

from collections.abc import Iterator

import numpy as np
import shapely

from rotorsight.assess.levels import DISTANCES_M, FLIGHT_LEVELS, distance_sweep
from rotorsight.assess.ssr import SsrResult

from . import radar, reflections
from .features import Feature, Layer, lon_lat
from .options import Options
from .styles import BLUE, GREEN, PURPLE, VERMILION, Style

_LEVEL_LOOKS = ((BLUE, None), (GREEN, "8 4"), (PURPLE, "2 4"), (VERMILION, "10 3 2 3"))


def _radii(result: SsrResult, options: Options) -> Iterator[Feature]:
    sweep, around_deg = distance_sweep(result), np.arange(0, 361, 2.5)
    radii_m = np.minimum(sweep.radius_m(result.sensor.sir_caution_db), DISTANCES_M[-1])
    for level, radius_m, (colour, dash) in zip(FLIGHT_LEVELS, radii_m, _LEVEL_LOOKS, strict=True):
        if radius_m.any():
            style = Style(f"Exclusion radius, FL {level}", colour, weight=2, dash=dash)
            ring = lon_lat(result.antenna, np.interp(around_deg, sweep.azimuth_deg, radius_m, period=360), around_deg)
            yield Feature(
                shapely.LineString(ring), style, f"FL {level}", {"largest_radius_m": radius_m.max()}, ring[::6]
            )


LAYERS = (
    *radar.LAYERS,
    reflections.FALSE_REPLIES,
    Layer("level-radii", "Exclusion radius by flight level", _radii, detail=True),
)
