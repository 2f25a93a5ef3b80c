"""Layers of a secondary radar."""

from collections.abc import Iterator

import numpy as np
import shapely

from rotorsight.assess.kinds.ssr.flight_levels import DISTANCES_M, FLIGHT_LEVELS, distance_sweep
from rotorsight.assess.kinds.ssr.result import SsrResult

from ..features import Feature, Layer, along_arc, annulus, lon_lat
from ..options import Options
from ..styles import BLUE, GREEN, ORANGE, PURPLE, VERMILION, Style
from . import radar, reflections

PUBLISHED = Style("Published exclusion radius", ORANGE, weight=2.2)
PUBLISHED_INNER = Style("The same, for lower flight levels", ORANGE, weight=0.8)
_LEVEL_LOOKS = ((BLUE, None), (GREEN, "8 4"), (PURPLE, "2 4"), (VERMILION, "10 3 2 3"))


def _radii(result: SsrResult, options: Options) -> Iterator[Feature]:
    sweep, around_deg = distance_sweep(result), np.arange(0, 361, 2.5)
    radii_m = np.minimum(sweep.radius_m(result.sensor.sir_limit_db), DISTANCES_M[-1])
    for level, radius_m, (colour, dash) in zip(FLIGHT_LEVELS, radii_m, _LEVEL_LOOKS, strict=True):
        if radius_m.any():
            style = Style(f"Computed radius, FL {level}, for information", colour, weight=2, dash=dash)
            ring = lon_lat(result.antenna, np.interp(around_deg, sweep.azimuth_deg, radius_m, period=360), around_deg)
            yield Feature(
                shapely.LineString(ring), style, f"FL {level}", {"largest_radius_m": radius_m.max()}, ring[::6]
            )


def _published(result: SsrResult, options: Options) -> Iterator[Feature]:
    """One ring for each radius, named after the highest level that has it."""
    rings = sorted(result.sensor.published_radii, key=lambda ring: ring.flight_level)
    levels = {1000 * ring.radius_km: ring.flight_level for ring in rings if ring.radius_km}
    for radius_m, level in levels.items():
        style = PUBLISHED if radius_m == max(levels) else PUBLISHED_INNER
        name = f"FL {level}, {options.text(radius_m, 'range')}, published"
        label_at = along_arc(result.antenna, radius_m, 130, 130) if style is PUBLISHED else None
        circle = shapely.LineString(annulus(result.antenna, 0, radius_m).exterior)
        yield Feature(circle, style, name, {"flight_level": level, "radius_m": radius_m}, label_at)


LAYERS = (
    *radar.LAYERS,
    reflections.FALSE_REPLIES,
    Layer("published-radii", "Published exclusion radii", _published, on_at_first=True, detail=True),
    Layer("level-radii", "Computed radius by flight level", _radii, detail=True),
)
