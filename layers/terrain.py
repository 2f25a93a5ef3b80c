"""Layers of the terrain itself, and of what sensors see over it."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from rotorsight.assess.assessment import Assessment
from rotorsight.assess.kinds.radar.radar import RadarResult
from rotorsight.assess.result import SensorResult
from rotorsight.physics.units import DEGREE_M, Array
from rotorsight.progress import Progress, part_of
from rotorsight.terrain.grid import Grid
from rotorsight.terrain.mosaic import Terrain
from rotorsight.terrain.visibility import Horizon, horizon

from .features import Layer
from .options import Options
from .rasters import Raster, Sampler, banded, in_bands, rgba
from .styles import ORANGE, RED, YELLOW, Style

UNKNOWN = Style("No terrain data (hatched)", "#7d8794", weight=0, fill=0.3)
_TINTS = {  # by height in metres
    0: (222, 234, 214),
    150: (236, 238, 214),
    500: (230, 214, 184),
    1500: (206, 190, 174),
    3000: (245, 245, 245),
}
_ZONES = (
    Style("Zone 1: safeguarding", RED, weight=0, fill=0.5),
    Style("Zone 2: detailed assessment", ORANGE, weight=0, fill=0.2),
    Style("Zone 3: simple assessment", YELLOW, weight=0, fill=0.14),
)
_VISIBLE_EDGES_M = (25, 50, 100, 150, 200, 300)


def _shade(ground_m: Array, grid: Grid) -> Array:
    """Tinted by height and lit from the north-west. The sea stays transparent, and unknown ground is hatched."""
    south_m = -DEGREE_M * np.gradient(grid.y)[:, None]
    east_m = DEGREE_M * np.gradient(grid.x) * np.cos(np.radians(grid.y))[:, None]
    lean = np.gradient(ground_m, axis=1) / east_m + np.gradient(ground_m, axis=0) / south_m
    light = 0.92 + 0.26 * np.tanh(5 * np.nan_to_num(lean))
    pixels = np.zeros((*grid.shape, 4), dtype=np.uint8)
    for channel, levels in enumerate(zip(*_TINTS.values(), strict=True)):
        pixels[..., channel] = np.minimum(np.interp(np.nan_to_num(ground_m), list(_TINTS), levels) * light, 255)
    pixels[..., 3] = 190 * (np.abs(ground_m) > 0.01)
    return pixels


def _hatch(ground_m: Array, grid: Grid) -> Array:
    rows, columns = np.indices(grid.shape, sparse=True)
    return (np.isnan(ground_m) & ((rows + columns) % 8 == 0))[..., None] * np.array(rgba(UNKNOWN), dtype=np.uint8)


def _ground_raster(terrain: Terrain, name: str, title: str, paint: Any, **more: Any) -> Raster:
    return Raster(
        name, title, terrain.key, lambda _: terrain.on_grid_m, paint, pixel_m=terrain.pixel_m, slow=False, **more
    )


def _hillshade(assessment: Assessment, results: Sequence[SensorResult[Any]], options: Options) -> Iterator[Raster]:
    if terrain := assessment.context.terrain:
        yield _ground_raster(terrain, "terrain", "Ground height, m", _shade)


def _gaps(assessment: Assessment, results: Sequence[SensorResult[Any]], options: Options) -> Iterator[Raster]:
    if terrain := assessment.context.terrain:
        yield _ground_raster(terrain, "gaps", UNKNOWN.label, _hatch, legend=[UNKNOWN], exported=False)


class _Lookouts:
    """Sensors with their horizons."""

    def __init__(self, terrain: Terrain, results: Sequence[SensorResult[Any]], progress: Progress) -> None:
        self._terrain = terrain
        self._sensors: list[tuple[SensorResult[Any], Horizon]] = []
        for number, result in enumerate(results):
            antenna, share = result.antenna, part_of(progress, number, len(results))
            found = horizon(
                terrain, antenna.lat, antenna.lon, antenna.altitude_m, result.reach_m, result.context.radius_m, share
            )
            self._sensors.append(
                (result.alone(result.fleet.take([])), found)
            )  # without its turbines, which may be many

    def over(self, grid: Grid) -> Iterator[tuple[Any, Array, Array]]:
        """Each sensor, with the range and hidden height of every pixel."""
        ground_m = self._terrain.on_grid_m(grid)
        for result, found in self._sensors:
            hidden_m = found.hidden_height_m(grid, ground_m) * result.antenna.can_be_screened
            yield result, grid.range_m(found.lat, found.lon), hidden_m


def _geometry_of(terrain: Terrain, results: Sequence[SensorResult[Any]]) -> object:
    return terrain.key, [(r.sensor.kind, r.antenna, r.reach_m, r.context.radius_m) for r in results]


def zones(assessment: Assessment, results: Sequence[SensorResult[Any]], options: Options) -> Iterator[Raster]:
    """The strictest zone of any radar. Unknown ground hides nothing."""
    terrain, tip_m = assessment.context.terrain, options.tip_m
    radars = [result for result in results if isinstance(result, RadarResult)]
    if not (terrain and radars and tip_m):
        return

    def prepare(progress: Progress) -> Sampler:
        lookouts = _Lookouts(terrain, radars, progress)

        def sample(grid: Grid) -> Array:
            each = [
                r.zone_of(d_m, tip_m, ~(hidden_m >= tip_m) & (d_m <= r.reach_m))
                for r, d_m, hidden_m in lookouts.over(grid)
            ]
            return np.min(each, axis=0).astype(np.float32)

        return sample

    title = f"Zones for {options.text(tip_m, 'height')} tips"
    paint = in_bands([1.5, 2.5, 3.5], [*_ZONES, None])
    yield Raster("zones", title, (_geometry_of(terrain, radars), tip_m), prepare, paint, _ZONES, terrain.pixel_m)


def _visible_from(assessment: Assessment, results: Sequence[SensorResult[Any]], options: Options) -> Iterator[Raster]:
    terrain = assessment.context.terrain
    if not (terrain and results):
        return

    def prepare(progress: Progress) -> Sampler:
        lookouts = _Lookouts(terrain, results, progress)
        return lambda grid: np.fmin.reduce(
            [np.where(range_m <= r.reach_m, hidden_m, np.nan) for r, range_m, hidden_m in lookouts.over(grid)]
        )

    styles = banded(_VISIBLE_EDGES_M, "Visible below", "Hidden above", options)
    title, paint = "Height at which a turbine becomes visible, m", in_bands(_VISIBLE_EDGES_M, styles)
    yield Raster("visible-height", title, _geometry_of(terrain, results), prepare, paint, styles, terrain.pixel_m)


LAYERS = (
    Layer("hillshade", "Hillshade", on_at_first=True, rasters=_hillshade),
    Layer("gaps", "Gaps in the terrain", on_at_first=True, rasters=_gaps),
    Layer("visible-height", "Height at which a turbine is visible", rasters=_visible_from),
)
