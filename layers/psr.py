"""Layers of a primary radar."""

from collections.abc import Iterator

import numpy as np
import shapely

from rotorsight.assess.psr import PsrResult
from rotorsight.physics.units import Array

from . import radar
from .features import Feature, Layer, lon_lat
from .options import Options
from .styles import PURPLE, Style

OCCUPIED = Style("Cell with a turbine", "#a23b72", weight=0.8, fill=0.4)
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


LAYERS = (*radar.LAYERS, Layer("cells", "Resolution cells", _cells))
