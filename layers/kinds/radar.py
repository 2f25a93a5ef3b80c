"""Layers of primary and secondary radars alike."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from rotorsight.assess.assessment import Assessment
from rotorsight.assess.kinds.radar.impact import impacts
from rotorsight.assess.kinds.radar.radar import SAFEGUARDING_M, RadarResult
from rotorsight.physics import earth, geodesy

from .. import protections as frames
from .. import shadows, terrain
from ..features import Feature, Layer, along_arc, annulus, line
from ..options import Options
from ..styles import GREY, ORANGE, RED, YELLOW, Style
from . import reflections

ZONE_STYLES = {
    1: Style("Zone 1: safeguarding", RED, weight=1.5, fill=0.35),
    2: Style("Zone 2: detailed assessment", ORANGE, weight=1.2, fill=0.05, dash="6 4"),
    3: Style("Zone 3: simple assessment", YELLOW, weight=1.6, fill=0.02, dash="2 4"),
}
MONITOR = Style("Far-field monitor sector", RED, weight=1.2, fill=0.15)
BLANKED = Style("Blanked", GREY, weight=1.2, fill=0.3, dash="3 3")
COVERED = Style("Affected, with other cover", ORANGE, weight=6)
UNCOVERED = Style("Affected, with no other cover", RED, weight=6, dash="1 9")
_MOST_DOTS = 400
RANGE_LIMIT = Style("Range limit of a zone", ORANGE, weight=1.2, dash="6 4")


def _zones(result: RadarResult[Any], options: Options) -> Iterator[Feature]:
    """On a smooth earth, for a turbine on the farm's highest ground. Over terrain, only the zones' range limits."""
    if result.context.terrain:
        for range_m in sorted({min(result.DETAILED_M, result.reach_m), result.reach_m}):
            name = f"{result.sensor.label}, {options.text(range_m, 'range')}"
            circle = annulus(result.antenna, 0, range_m).exterior
            yield Feature(shapely.LineString(circle), RANGE_LIMIT, name, {}, along_arc(result.antenna, range_m, 60, 60))
        return
    tip_m = options.tip_m or 0.0
    ground_m = result.sight.ground_m[result.in_reach].max(initial=0)
    horizons_m = earth.horizon_m(np.array([result.antenna.altitude_m, ground_m + tip_m]), result.context.radius_m)
    sight_m = max(min(horizons_m.sum(), result.reach_m), SAFEGUARDING_M)
    edges_m = np.unique([0, SAFEGUARDING_M, min(result.DETAILED_M, sight_m), sight_m])
    zones = result.zone_of(edges_m[:-1], tip_m, np.array(True))
    for zone in np.unique(zones[zones < 4]):
        near_m, far_m = edges_m[:-1][zones == zone].min(), edges_m[1:][zones == zone].max()
        name = f"{result.sensor.label} zone {zone}, {options.text(far_m, 'range')}"
        label_at = along_arc(result.antenna, far_m, 60, 60) if zone > 1 else None
        yield Feature(annulus(result.antenna, near_m, far_m), ZONE_STYLES[zone], name, {"zone": int(zone)}, label_at)


def _monitors(result: RadarResult[Any], options: Options) -> Iterator[Feature]:
    antenna, width_deg = result.antenna, result.sensor.beamwidth_deg
    for monitor in result.sensor.monitors:
        range_m, bearing_deg = map(float, geodesy.range_and_azimuth(antenna.lat, antenna.lon, monitor.lat, monitor.lon))
        sector = annulus(antenna, 0, max(range_m, 1), bearing_deg - width_deg, bearing_deg + width_deg)
        yield Feature(sector, MONITOR, "Far-field monitor", label_at=np.array([[monitor.lon, monitor.lat]]))


def _blanking(result: RadarResult[Any], options: Options) -> Iterator[Feature]:
    for gate in result.sensor.blanking:
        if (far_m := min(gate.far_km * 1000, result.reach_m)) > gate.near_km * 1000:
            yield Feature(
                annulus(result.antenna, gate.near_km * 1000, far_m, gate.from_deg, gate.to_deg), BLANKED, BLANKED.label
            )


def _impacts(result: RadarResult[Any], options: Options, assessment: Assessment) -> Iterator[Feature]:
    for impact in impacts(result, list(assessment.results.values())):
        shape = line(impact.lat, impact.lon) if impact.stretch_m and impact.lat.size > 1 else None
        every = impact.lat.size // _MOST_DOTS + 1
        shape = shape or shapely.multipoints(np.column_stack([impact.lon, impact.lat])[::every])
        properties = {"effect": impact.effect, "covered_by": ", ".join(impact.covered_by)}
        yield Feature(shape, COVERED if impact.covered_by else UNCOVERED, impact.subject, properties)


BLANKING = Layer("blanking", "Blanking", _blanking, on_at_first=True, detail=True)
LAYERS = (
    Layer("zones", "EUROCONTROL zones", _zones, on_at_first=True, rasters=terrain.zones),
    shadows.LAYER,
    Layer("monitors", "Far-field monitor sectors", _monitors, on_at_first=True, detail=True),
    BLANKING,
    Layer("frames", "Building restricted area", frames.features, detail=True),
    reflections.ERRORS,
    Layer("impacts", "Affected routes and airspace", _impacts, detail=True, needs_others=True),
)
