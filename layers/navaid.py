"""Layers of a beacon."""

from collections.abc import Iterator

import numpy as np

from rotorsight.assess.navaid import CONE_DEG, NavaidResult
from rotorsight.physics.units import NAUTICAL_MILE_M

from . import shadows
from .features import Feature, Layer, along_arc, annulus
from .options import Options
from .styles import RED, Style

RING = Style("Exclusion ring", RED, weight=2.2, fill=0.045)
ASSUMED_RING = Style("Exclusion ring, assumed limits", RED, weight=1.6, fill=0.045, dash="8 5")
CONE = Style(f"{CONE_DEG}° ring", RED, weight=1.5, fill=0.05, dash="2 4")


def _rings(result: NavaidResult, options: Options) -> Iterator[Feature]:
    antenna, tip = result.antenna, {"tip_altitude_m": result.reference_tip_altitude_m}
    for sector in result.sensor.sectors:
        radius_m = result.exclusion_radius_m(sector)
        drawn_m = min(radius_m, sector.range_nm * NAUTICAL_MILE_M)
        if drawn_m > 0:
            extent = options.text(radius_m, "range") if np.isfinite(radius_m) else "no distance is enough"
            yield Feature(
                annulus(antenna, 0, drawn_m, sector.from_deg, sector.to_deg),
                ASSUMED_RING if sector.assumed else RING,
                f"{sector.altitude_ft:,.0f} ft sector, {extent}",
                tip | {"radius_m": radius_m},
                along_arc(antenna, drawn_m, sector.from_deg, sector.to_deg),
            )
    if (cone_m := result.cone_radius_m) > 0:
        name = f"{CONE_DEG}° ring, {options.text(cone_m, 'range')}"
        yield Feature(
            annulus(antenna, 0, cone_m), CONE, name, tip | {"radius_m": cone_m}, along_arc(antenna, cone_m, 50, 50)
        )


LAYERS = (Layer("rings", "Exclusion rings", _rings, on_at_first=True), shadows.LAYER)
