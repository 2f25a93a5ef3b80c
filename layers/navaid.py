"""Layers of a beacon."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial

import numpy as np

from rotorsight.assess.navaid import CONE_DEG, NavaidResult
from rotorsight.cache import BoundedCache
from rotorsight.physics.geodesy import sector_span_deg
from rotorsight.physics.units import NAUTICAL_MILE_M, Array
from rotorsight.terrain.mosaic import Terrain

from . import shadows
from .features import Feature, Layer, along_arc, along_edge, annulus, region
from .options import Options
from .styles import RED, Style

RING = Style("Exclusion ring", RED, weight=2.2, fill=0.045)
ASSUMED_RING = Style("Exclusion ring, assumed limits", RED, weight=1.6, fill=0.045, dash="8 5")
CONE = Style(f"{CONE_DEG}° ring", RED, weight=1.5, fill=0.05, dash="2 4")


_CONTOUR_REACH_M = 80_000  # the cone is 2 km above the beacon there
_contours: BoundedCache[str, list[Feature]] = BoundedCache(16)


def _rings(result: NavaidResult, options: Options) -> Iterable[Feature]:
    terrain = result.context.terrain
    if terrain is None:
        return _circles(result, options)
    key = repr((terrain.key, result.sensor, result.context.radius_m, options))
    return _contours.get_or_make(key, lambda: list(_following(terrain, result, options)))


def _following(terrain: Terrain, result: NavaidResult, options: Options) -> Iterator[Feature]:
    """Where a turbine of the chosen tip height breaks each rule. Unknown ground is taken to be the beacon's."""
    antenna, tip_m = result.antenna, options.tip_m or 0.0

    def outline(
        style: Style,
        name: str,
        reach_m: float,
        limit_m: Callable[[Array], Array],
        from_deg: float = 0,
        to_deg: float = 0,
    ) -> Iterator[Feature]:
        span_deg, fraction = sector_span_deg(from_deg, to_deg), np.linspace(0, 1, 400) ** 1.5
        azimuth_deg = from_deg + np.linspace(0, span_deg, int(2 * span_deg) + 2)
        ground_m = terrain.profiles_m(antenna.lat, antenna.lon, azimuth_deg, reach_m, fraction)
        excess_m = np.nan_to_num(ground_m, nan=antenna.ground_m) + tip_m - limit_m(reach_m * fraction)
        shape = region(antenna, reach_m * fraction, azimuth_deg, excess_m)
        if not shape.is_empty:
            yield Feature(
                shape, style, f"{name}, {options.text(tip_m, 'height')} tips", {"tip_m": tip_m}, along_edge(shape)
            )

    for sector in result.sensor.sectors:
        yield from outline(
            ASSUMED_RING if sector.assumed else RING, f"{sector.altitude_ft:,.0f} ft sector",
            sector.range_nm * NAUTICAL_MILE_M, partial(result.sector_limit_m, sector), sector.from_deg, sector.to_deg,
        )  # fmt: skip
    yield from outline(CONE, CONE.label, min(result.reach_m, _CONTOUR_REACH_M), result.cone_limit_m)


def _circles(result: NavaidResult, options: Options) -> Iterator[Feature]:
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
