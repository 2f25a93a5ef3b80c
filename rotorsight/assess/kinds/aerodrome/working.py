"""The working of an aerodrome's rules."""

import numpy as np

from ....physics.units import FOOT_M
from ...working import Working
from .result import OUTER_HEIGHT_M, AerodromeResult
from .rules import CONSULT, NOTICE, OBSTRUCTION, OUTER, SURFACE_RULES
from .surfaces import Corridors, Surfaces


def _corridor(working: Working[AerodromeResult], surfaces: Surfaces, corridors: Corridors) -> str:
    result, row = working.result, working.row
    over = corridors.over(result.places_m[:, [row]], result.fleet.rotor_m[row] / 2, surfaces.inner_m)
    end = int(over.altitude_m.argmin())
    approach, code = result.classes[end]
    working.remarks.append(f"The lowest is that of runway {corridors.ends.name[end]}: code {code}, {approach}.")
    formula = working.found("z_0", "Altitude of the runway's end, or of its nearest point", over.base_m[end, 0], "m")
    working.found("x", "Distance out from the surface's inner edge", max(over.out_m[end, 0], 0), "m")
    for number in np.flatnonzero(corridors.slopes[:, end, 0]).tolist():
        slope = working.figure(
            f"s_{number + 1}", f"Slope of section {number + 1}", corridors.slopes[number, end, 0], ""
        )
        length = working.figure(
            f"l_{number + 1}", f"Length of section {number + 1}", corridors.lengths_m[number, end, 0], "m"
        )
        formula += f" + {slope} * min({'max(x - l_1, 0)' if number else 'x'}, {length})"
    if not corridors.side[end, 0]:
        return formula
    working.found("y", "Distance from the centre line", over.aside_m[end, 0], "m")
    working.figure("w_0", "Half the inner edge", corridors.half_m[end, 0], "m")
    working.figure("k", "Splay", corridors.splay[end, 0], "")
    working.figure("s_t", "Slope of the transitional surface", corridors.side[end, 0], "")
    working.step("w", "Half the surface's width there", "w_0 + k * x", "m")
    return f"{formula} + s_t * max(y - w, 0)"


def _horizontal(working: Working[AerodromeResult], surfaces: Surfaces) -> str:
    working.site_ground()
    working.figure("H", "Height of the inner horizontal surface", surfaces.widest.inner_height_m, "m")
    working.figure("s", "Slope of the conical surface", surfaces.widest.conical, "")
    working.figure("H_c", "Height of the conical surface", surfaces.widest.conical_height_m, "m")
    working.found("x", "Distance beyond the horizontal surface", surfaces.outside_m(working.result.places_m), "m")
    return "g_s + H + min(s * x, H_c)"


def _notice(working: Working[AerodromeResult]) -> str:
    apart_m, runway_m, run = working.result.notice_slopes()
    end = int((runway_m + apart_m / run)[:, working.row].argmin())
    working.figure("H", "Height that needs notice anywhere, 200 ft", 200 * FOOT_M, "m")
    if np.isinf(apart_m[end, working.row]):
        return "g + H"
    working.found("x", "Distance from the nearest point of the runway", apart_m[end], "m")
    working.found("z_0", "Altitude of that point", runway_m[end], "m")
    return f"min(g + H, z_0 + x / {working.figure('n', 'Run of the slope, for a rise of 1', run[end, 0], '')})"


def _obstruction(working: Working[AerodromeResult]) -> str:
    working.figure("H", "Height that is an obstruction anywhere, 499 ft", 499 * FOOT_M, "m")
    if working.result.for_helicopters:
        return "g + H"
    working.step("H_a", "The same near an airport", f"0.3048 * (200 + 100 * max({working.range()} / 1852 - 3, 0))", "m")
    return f"min(g + H, max(g, {working.site_ground()}) + H_a)"


def _limit(working: Working[AerodromeResult]) -> str:
    if working.rule == OUTER:
        return f"{working.site_ground()} + {working.figure('H', 'Height of the surface', OUTER_HEIGHT_M, 'm')}"
    if working.rule in (NOTICE, OBSTRUCTION):
        return (_notice if working.rule == NOTICE else _obstruction)(working)
    places = (
        (name, n)
        for name, rules in SURFACE_RULES.items()
        for n, rule in enumerate(rules)
        if rule.name == working.rule.name
    )
    name, number = next(places)
    surfaces = working.result.surfaces[name]
    corridors = (surfaces.approaches, None, surfaces.take_offs)[number]
    return _corridor(working, surfaces, corridors) if corridors else _horizontal(working, surfaces)


def work_out(working: Working[AerodromeResult]) -> None:
    if working.rule == CONSULT:
        working.compare(
            working.range(), working.figure("r", "Consultation distance", working.result.consultation_m, "m")
        )
    else:
        working.compare(working.tip_altitude(), working.step("L", "Highest tip altitude", _limit(working), "m"))
