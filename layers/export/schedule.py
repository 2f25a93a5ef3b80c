"""The coordinate schedule that operators ask for."""

from collections.abc import Iterator

import numpy as np

from rotorsight.assess.assessment import Assessment
from rotorsight.assess.output import plain
from rotorsight.physics.units import FOOT_M

_HEIGHTS = ("Ground above sea level", "Hub above ground", "Tip above ground", "Tip above sea level", "Rotor diameter")


def degrees_minutes_seconds(angle_deg: float, sides: str) -> str:
    degrees, tenths = divmod(round(abs(angle_deg) * 36_000), 36_000)
    return f"{degrees}°{tenths // 600:02d}′{tenths % 600 / 10:04.1f}″{sides[int(np.signbit(angle_deg))]}"


def schedule_rows(assessment: Assessment) -> Iterator[list[object]]:
    """Of the turbines under review. A height that is unknown is left empty."""
    fleet = assessment.fleet.take(assessment.subject)
    positions = ("Latitude, WGS84", "Longitude, WGS84", "Latitude, degrees", "Longitude, degrees")
    yield ["Turbine", *positions, *(f"{title}, {unit}" for title in _HEIGHTS for unit in ("m", "ft")), "Assumed"]
    hub_m, rotor_m = (np.where(fleet.size_assumed, np.nan, sizes_m) for sizes_m in (fleet.hub_m, fleet.rotor_m))
    tip_m = np.where(fleet.tip_assumed, np.nan, fleet.tip_m)
    heights_m = np.array([fleet.ground_m, hub_m, tip_m, fleet.ground_m + tip_m, rotor_m]).T
    heights = plain(np.stack([heights_m, heights_m / FOOT_M], axis=2).reshape(len(fleet), 2 * len(_HEIGHTS)).round(1))
    for row, (lat, lon) in enumerate(zip(fleet.lat.tolist(), fleet.lon.tolist(), strict=True)):
        marked = ["ground"] * bool(fleet.ground_marked[row]) + ["size"] * bool(fleet.size_marked[row])
        place = degrees_minutes_seconds(lat, "NS"), degrees_minutes_seconds(lon, "EW"), round(lat, 7), round(lon, 7)
        yield [fleet.id[row], *place, *heights[row], ", ".join(marked) or None]
