"""Which layers there are, for each kind of sensor."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from rotorsight.assess.assessment import Assessment
from rotorsight.assess.base import SensorResult
from rotorsight.assess.navaid import NavaidResult
from rotorsight.assess.psr import PsrResult
from rotorsight.assess.ssr import SsrResult

from . import navaid, psr, ssr, study
from .features import Feature, Layer
from .options import Options

SENSOR_LAYERS: dict[type, tuple[Layer, ...]] = {
    PsrResult: psr.LAYERS,
    SsrResult: ssr.LAYERS,
    NavaidResult: navaid.LAYERS,
}


def available(results: Iterable[SensorResult[Any]]) -> list[Layer]:
    """The layers of these sensors and of the study, each once."""
    return list(dict.fromkeys([*(layer for result in results for layer in SENSOR_LAYERS[type(result)]), *study.LAYERS]))


def features(
    layer: Layer, assessment: Assessment, results: Iterable[SensorResult[Any]], options: Options
) -> list[Feature]:
    if layer in study.LAYERS:
        return list(layer.build(assessment, options))
    return [
        replace(feature, properties={"sensor": result.sensor.id} | feature.properties)
        for result in results
        if layer in SENSOR_LAYERS[type(result)]
        for feature in layer.build(result, options)
    ]
