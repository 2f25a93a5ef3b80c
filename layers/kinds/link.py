"""Layers of a link and of a transmitter."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from rotorsight.assess.kinds.link import LinkResult
from rotorsight.assess.reception import RadioResult
from rotorsight.physics.geodesy import range_and_azimuth_of
from rotorsight.physics.units import Array

from ..features import Feature, Layer, along_line, annulus, lon_lat
from ..options import Options
from ..styles import GREY, PURPLE, RED, Style

CORRIDOR = Style("Link's Fresnel corridor", PURPLE, weight=2, fill=0.35)
ROTOR_MARGIN = Style("Where a rotor could reach it", PURPLE, weight=0.8, fill=0.08, dash="4 3")
NEAR_FIELD = Style("Antenna's near field", RED, weight=1.2, fill=0.1)
RECEIVER = Style("Receiver", PURPLE, weight=2, fill=0.8, radius=4)
DIRECT = Style("Direct path", GREY, weight=1, dash="2 4")
_ALONG = (1 - np.cos(np.linspace(0, np.pi, 41))) / 2


def _strip(result: LinkResult, half_m: Array) -> shapely.Polygon:
    along_m = _ALONG * result.ends.range_m[0]
    range_m, turn_deg = range_and_azimuth_of(np.append(half_m, -half_m[::-1]), np.append(along_m, along_m[::-1]))
    return shapely.Polygon(lon_lat(result.antenna, range_m, result.bearing_deg + turn_deg))


def _path(result: RadioResult[Any], end: int) -> shapely.LineString:
    ends = result.ends
    return shapely.LineString(lon_lat(result.antenna, _ALONG * ends.range_m[end], ends.points.azimuth_deg[end]))


def _corridor(result: LinkResult, options: Options) -> Iterator[Feature]:
    zone_m, rotor_m = result.zone_m(_ALONG * result.length_m), float(result.fleet.design(result.context).rotor_m[0])
    name = f"Within reach of a {options.text(rotor_m, 'height')} rotor"
    yield Feature(_strip(result, zone_m + rotor_m / 2), ROTOR_MARGIN, name, {"rotor_diameter_m": rotor_m})
    name = f"{result.sensor.label}, ±{options.text(zone_m.max(), 'height')}"
    properties = {"fresnel_zones": result.sensor.fresnel_zones, "widest_m": zone_m.max()}
    yield Feature(_strip(result, zone_m), CORRIDOR, name, properties, along_line(_path(result, 0)))
    for antenna in (result.antenna, *result.ends.antennas):
        yield Feature(
            annulus(antenna, 0, result.near_field_m), NEAR_FIELD, "Near field", {"radius_m": result.near_field_m}
        )


def _receivers(result: RadioResult[Any], options: Options) -> Iterator[Feature]:
    for end, receiver in enumerate(result.totals()["receivers"]):
        path, name = _path(result, end), receiver.pop("name")
        yield Feature(path, DIRECT, f"To {name}")
        label = f"{name[0].upper()}{name[1:]}: C/I {options.text(receiver['ci_db'], 'dB')}"
        yield Feature(shapely.Point(path.coords[-1]), RECEIVER, label, receiver, np.array(path.coords)[:-12:-1])


LINK_LAYERS = (Layer("corridor", "Link corridors", _corridor, on_at_first=True),)
TRANSMITTER_LAYERS = (Layer("receivers", "Receivers", _receivers, on_at_first=True),)
