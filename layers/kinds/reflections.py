"""Where reflections off a turbine trouble a radar: where the aircraft is, and where its ghost appears."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from rotorsight.assess.kinds.psr.false_targets import ghost_products_m2
from rotorsight.assess.kinds.psr.result import PsrResult
from rotorsight.assess.kinds.radar.radar import RadarResult
from rotorsight.assess.kinds.ssr.result import SsrResult
from rotorsight.physics import reflections
from rotorsight.physics.geodesy import east_north_m
from rotorsight.physics.units import Array

from ..features import Feature, Layer, about_turbine
from ..options import Options
from ..styles import BLUE, GREEN, PURPLE, VERMILION, Style

ERROR = Style("Position errors", PURPLE, weight=0.8, fill=0.18)
_CASE_COLOURS = (BLUE, VERMILION, GREEN, PURPLE)
_REPLYING = Style("Aircraft that give false replies", VERMILION, weight=1.5, fill=0.15)
_REPLY = Style("Where the false replies appear", VERMILION, weight=4, dash="2 7")
_MOST_REGIONS = 300


def _chosen(result: RadarResult[Any], options: Options, score: Array) -> list[int]:
    """The selected turbine, or else the one with the highest score."""
    selected = np.flatnonzero(result.fleet.id == options.turbine)
    return [int(selected[0])] if selected.size else [int(score.argmax())] if score.size else []


def _within_delay(
    result: RadarResult[Any], row: int, reach_m: float, extra_path_m: float, *, later: bool = False
) -> tuple[Array, Array]:
    """The outline of the places within reach of the turbine whose reflection is less delayed than this, or more."""
    turbine_m = float(result.distance_m[row])
    apart_m = np.geomspace(min(extra_path_m / 2, reach_m), reach_m, 30)
    edge_deg = reflections.delay_angle_deg(turbine_m, apart_m, extra_path_m)
    arc_deg = np.linspace(edge_deg[-1], 360 * later - edge_deg[-1], 25)[1:-1]
    angle_deg = np.concatenate([edge_deg, arc_deg, -edge_deg[::-1]])
    aside_m, along_m = east_north_m(np.concatenate([apart_m, np.full(arc_deg.size, reach_m), apart_m[::-1]]), angle_deg)
    return turbine_m + along_m, aside_m


def _area(result: RadarResult[Any], row: int, outline: tuple[Array, Array]) -> shapely.Geometry:
    return shapely.make_valid(
        shapely.Polygon(about_turbine(result, row, *outline)), method="structure", keep_collapsed=False
    )


def _errors(result: RadarResult[Any], options: Options) -> Iterator[Feature]:
    reach_m = result.error_reach_m * result.seen
    rows = [row for row in np.argsort(-reach_m)[:_MOST_REGIONS].tolist() if reach_m[row] > 1]
    areas = [_area(result, row, _within_delay(result, row, reach_m[row], result.error_criteria[0])) for row in rows]
    if areas:
        style = (
            ERROR
            if len(rows) < _MOST_REGIONS
            else replace(ERROR, label=f"Position errors, the {_MOST_REGIONS} longest")
        )
        yield Feature(shapely.union_all(areas), style, style.label)


def _ghosts(result: PsrResult, options: Options) -> Iterator[Feature]:
    products_m2 = ghost_products_m2(result)
    for row in _chosen(result, options, products_m2[0] / result.distance_m):
        turbine_m, name = float(result.distance_m[row]), result.fleet.id[row]
        circle = east_north_m(products_m2[0, row] / turbine_m, np.linspace(0, 360, 61))
        for case, (product_m2, colour) in enumerate(zip(products_m2[:, row], _CASE_COLOURS, strict=True), 1):
            outlines = (
                [(turbine_m + circle[1], circle[0])]
                if case == 1
                else reflections.oval_outlines_m(turbine_m, product_m2)
            )
            aircraft, ghost = (
                Style(f"Case {case}: aircraft", colour, 2, 0.15),
                Style(f"Case {case}: its ghost", colour, 4, dash="2 7"),
            )
            for outline in outlines if product_m2 > turbine_m else ():  # at least a metre across
                along_m, aside_m = reflections.ghost_place_m(case, turbine_m, *outline)
                if case <= 2:
                    along_m, aside_m = np.array([turbine_m, along_m.max()]), np.zeros(2)
                yield Feature(_area(result, row, outline), aircraft, f"{aircraft.label}, {name}", {"turbine": name})
                yield Feature(
                    shapely.LineString(about_turbine(result, row, along_m, aside_m)),
                    ghost,
                    f"{ghost.label}, {name}",
                    {"turbine": name},
                )


def _false_replies(result: SsrResult, options: Options) -> Iterator[Feature]:
    """The ghost lies on the turbine's bearing, as far behind it as the aircraft is from it."""
    for row in _chosen(result, options, result.reply_reach_m):
        reach_m, nearest_m = min(float(result.reply_reach_m[row]), result.reach_m), reflections.ISLS_PATH_M / 2
        area = (
            _area(result, row, _within_delay(result, row, reach_m, 2 * nearest_m, later=True))
            if reach_m > nearest_m
            else None
        )
        if area and not area.is_empty:
            name, along_m = result.fleet.id[row], result.distance_m[row] + np.linspace(nearest_m, reach_m, 8)
            yield Feature(area, _REPLYING, f"False replies by way of {name}", {"turbine": name})
            yield Feature(
                shapely.LineString(about_turbine(result, row, along_m, np.zeros(8))),
                _REPLY,
                _REPLY.label,
                {"turbine": name},
            )


ERRORS = Layer("errors", "Range and bearing errors", _errors, detail=True)
GHOSTS = Layer("ghosts", "Ghosts of one turbine", _ghosts, detail=True, of_one_turbine=True)
FALSE_REPLIES = Layer("false-replies", "False replies of one turbine", _false_replies, detail=True, of_one_turbine=True)
