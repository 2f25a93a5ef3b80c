"""Layers of a beacon."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from rotorsight.assess.navaid import NavaidResult
from rotorsight.physics.units import NAUTICAL_MILE_M

from . import frames, shadows
from .features import Feature, Layer, along_arc, annulus
from .options import Options
from .styles import RED, Style

RING = Style("Exclusion ring", RED, weight=2.2, fill=0.045)
ASSUMED_RING = Style("Exclusion ring, assumed limits", RED, weight=1.6, fill=0.045, dash="8 5")


def _rings(result: NavaidResult, options: Options) -> Iterator[Feature]:
    antenna = result.antenna
    for sector in result.sensor.sectors:
        style, name = ASSUMED_RING if sector.assumed else RING, f"{sector.altitude_ft:,.0f} ft sector"
        reach_m, edges = sector.range_nm * NAUTICAL_MILE_M, (sector.from_deg, sector.to_deg)
        if result.context.terrain:
            yield from frames.contour(
                result, options, style, name, reach_m, partial(result.sector_limit_m, sector), *edges
            )
        elif (radius_m := result.exclusion_radius_m(sector)) > 0:
            extent = options.text(radius_m, "range") if np.isfinite(radius_m) else "no distance is enough"
            properties = {"tip_altitude_m": result.reference_tip_altitude_m, "radius_m": radius_m}
            drawn_m = min(radius_m, reach_m)
            yield Feature(
                annulus(antenna, 0, drawn_m, *edges),
                style,
                f"{name}, {extent}",
                properties,
                along_arc(antenna, drawn_m, *edges),
            )
    yield from frames.features(result, options)


LAYERS = (Layer("rings", "Exclusion rings", _rings, on_at_first=True), shadows.LAYER)
