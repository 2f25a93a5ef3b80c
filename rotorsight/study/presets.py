"""Equipment to start from. Values that the cited publication does not give are marked as assumed."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Preset:
    title: str
    group: str
    keys: dict[str, Any]


def preset(group: str, title: str, kind: str, published: dict[str, Any], **assumed: Any) -> Preset:
    keys = {"kind": kind, **published, **assumed}
    return Preset(title, group, keys | ({"assumed": list(assumed)} if assumed else {}))


# RADAR 5.1 and ALG table 7; the last two are round figures for today's machines.
TURBINE_TYPES: dict[str, dict[str, Any]] = {
    "Vestas V90, 80 m hub": {
        "hub_height_m": 80,
        "rotor_diameter_m": 90,
        "manufacturer": "Vestas",
        "rated_power_mw": 1.8,
    },
    "Typical, 150 m tip": {"hub_height_m": 100, "rotor_diameter_m": 100, "tower_diameter_m": 4.25, "rotor_rpm": 18},
    "Generic onshore, 200 m tip": {"hub_height_m": 125, "rotor_diameter_m": 150},
    "Generic offshore, 260 m tip": {"hub_height_m": 145, "rotor_diameter_m": 230},
}
