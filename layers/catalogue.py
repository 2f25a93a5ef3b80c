"""Which layers there are, for each kind of sensor."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from rotorsight.assess.assessment import Assessment
from rotorsight.assess.kinds.beacon.result import NavaidResult
from rotorsight.assess.kinds.link import LinkResult
from rotorsight.assess.kinds.psr.result import PsrResult
from rotorsight.assess.kinds.ssr.result import SsrResult
from rotorsight.assess.reception import TransmitterResult
from rotorsight.assess.result import SensorResult

from . import siting, study, terrain
from .features import Feature, Layer
from .kinds import beacon as navaid
from .kinds import link as radio
from .kinds import psr, ssr
from .options import Options
from .rasters import Raster

SENSOR_LAYERS: dict[type, tuple[Layer, ...]] = {
    PsrResult: psr.LAYERS,
    SsrResult: ssr.LAYERS,
    NavaidResult: navaid.LAYERS,
    LinkResult: radio.LINK_LAYERS,
    TransmitterResult: radio.TRANSMITTER_LAYERS,
}


def available(assessment: Assessment, results: Iterable[SensorResult[Any]]) -> list[Layer]:
    """The layers of the terrain, of these sensors and of the study, each once, from the bottom up."""
    ground = terrain.LAYERS if assessment.context.terrain else ()
    return list(
        dict.fromkeys(
            [*ground, *siting.LAYERS, *(layer for r in results for layer in SENSOR_LAYERS[type(r)]), *study.LAYERS]
        )
    )


def features(
    layer: Layer, assessment: Assessment, results: Iterable[SensorResult[Any]], options: Options
) -> list[Feature]:
    options = options.for_study(assessment)
    if layer in study.LAYERS:
        return list(layer.build(assessment, options))
    return [
        replace(feature, properties={"sensor": result.sensor.id} | feature.properties)
        for result in results
        if layer in SENSOR_LAYERS[type(result)]
        for feature in layer.build(result, options, *([assessment] if layer.needs_others else []))
    ]


def rasters(
    layer: Layer, assessment: Assessment, results: Sequence[SensorResult[Any]], options: Options
) -> list[Raster]:
    return list(layer.rasters(assessment, results, options.for_study(assessment)))
