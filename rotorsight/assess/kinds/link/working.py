"""The working of a link's rules."""

import numpy as np

from ....physics.units import Array
from ...working import Working
from .result import NEAR_FIELD, ROTOR, TOWER, LinkResult


def _zone(working: Working[LinkResult], along_m: Array) -> None:
    length_m = working.result.length_m
    working.found("R", "Length of the link", length_m, "m")
    working.found("x", "Distance along it", np.clip(along_m, 0, length_m), "m")
    working.of_sensor("n", "fresnel_zones")
    working.step("r", "Radius of the corridor there", f"sqrt(n * {working.wavelength()} * x * (R - x) / R)", "m")


def _clearance(working: Working[LinkResult]) -> str:
    result, cut = working.result, working.result.section
    working.found("z", "Height of the hub over the beam", cut.above_m, "m")
    if working.rule == ROTOR:
        working.found("y", "The hub's distance aside, or past the end", np.hypot(cut.aside_m, cut.past_end_m), "m")
        _zone(working, cut.along_m)
        return working.step("c", "Clearance", f"sqrt(y**2 + z**2) - r - {working.rotor()} / 2", "m")
    working.found("y", "The tower's distance from the path", result.from_path_m, "m")
    working.of_turbine("S", "tower_diameter_m", result.fleet.tower_m)
    _zone(working, result.plan_m[0])
    return working.step("c", "Clearance", "sqrt(y**2 + min(z, 0)**2) - r - S / 2", "m")


def _near_field(working: Working[LinkResult]) -> None:
    working.rotor()
    working.of_turbine("S", "tower_diameter_m", working.result.fleet.tower_m)
    for end, name, apart_m, rise_m in zip((1, 2), ("near", "far"), *working.result.from_antennas_m, strict=True):
        x = working.found(f"x_{end}", f"Distance from the {name} end", apart_m, "m")
        z = working.found(f"z_{end}", f"Height of the hub over the {name} antenna", rise_m, "m")
        formula = f"min(sqrt({x}**2 + {z}**2) - D / 2, sqrt({x}**2 + min({z}, 0)**2) - S / 2)"
        working.step(f"d_{end}", f"From the {name} antenna to rotor or tower", formula, "m")
    nearest = working.step("d", "From the nearer antenna", "min(d_1, d_2)", "m")
    formula = f"2 * {working.of_sensor('D_a', 'dish_diameter_m')}**2 / {working.wavelength()}"
    working.compare(nearest, working.step("r", "Reach of the near field", formula, "m"))


def work_out(working: Working[LinkResult]) -> None:
    if working.rule in (ROTOR, TOWER):
        working.compare(_clearance(working), working.figure("c_min", "Least clearance", 0, "m"))
    elif working.rule == NEAR_FIELD:
        _near_field(working)
    else:
        working.result.lookout.work_out(working)
