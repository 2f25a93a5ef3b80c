"""Layers of a primary radar."""

from collections.abc import Iterator

import numpy as np
import shapely

from rotorsight.assess.kinds.psr.result import PsrResult
from rotorsight.physics.units import Array

from .. import shadows
from ..features import Feature, Layer, annulus, lon_lat
from ..options import Options
from ..styles import PURPLE, SKY, Style
from . import radar, reflections

OCCUPIED = Style("Cell with a turbine", "#a23b72", weight=0.8, fill=0.4)
RAISED = Style("Raised threshold", SKY, weight=0.6, fill=0.25)
TWINKLING = Style("Side-lobe false targets", PURPLE, weight=1.2, fill=0.14, dash="6 3")
ADJACENT = Style("Adjacent cell", PURPLE, weight=0.8, fill=0.15, dash="2 3")


def cell_feature(result: PsrResult, cells: Array, style: Style) -> Iterator[Feature]:
    if cells.size:
        near_m, far_m, first_deg, last_deg = (edge[:, None] for edge in result.grid.edges(cells))
        share = np.array([0, 0.5, 1, 1, 0.5, 0])
        range_m = np.where(np.arange(6) < 3, far_m, near_m)
        polygons = shapely.polygons(lon_lat(result.antenna, range_m, first_deg + (last_deg - first_deg) * share))
        properties = {"cells": cells.size, "area_m2": result.grid.area_m2(cells)}
        yield Feature(shapely.geometrycollections(polygons), style, style.label, properties)


def _cells(result: PsrResult, options: Options) -> Iterator[Feature]:
    yield from cell_feature(result, result.whole.cells.occupied, OCCUPIED)
    yield from cell_feature(result, result.whole.cells.adjacent, ADJACENT)


def _raised(result: PsrResult, options: Options) -> Iterator[Feature]:
    return cell_feature(result, result.raised_cells, RAISED)


def _twinkling(result: PsrResult, options: Options) -> Iterator[Feature]:
    if result.twinkling_m:
        near_m, far_m = (result.grid.ring_of(np.array(result.twinkling_m)) + np.array([0, 1])) * result.grid.depth_m
        yield Feature(annulus(result.antenna, near_m, far_m), TWINKLING, TWINKLING.label)


LAYERS = (
    *radar.LAYERS,
    Layer("cells", "Resolution cells", _cells),
    Layer("cfar", "Raised thresholds (CFAR)", _raised, detail=True),
    Layer("twinkling", "Side-lobe false targets", _twinkling, detail=True),
    shadows.TOP_LAYER,
    reflections.GHOSTS,
)
