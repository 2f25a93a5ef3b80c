"""The checklist of any sensor."""

from collections.abc import Callable, Iterator
from typing import Any

from .assessment import Assessment
from .link import LinkResult
from .navaid import NavaidResult
from .psr import PsrResult
from .radio import TransmitterResult
from .ssr import SsrResult
from .topics import common, navaid, psr, radio, ssr
from .topics.topic import Topic

_TOPICS: dict[type, Callable[..., Iterator[Topic]]] = {
    PsrResult: psr.topics,
    SsrResult: ssr.topics,
    NavaidResult: navaid.topics,
    LinkResult: radio.link_topics,
    TransmitterResult: radio.transmitter_topics,
}


def checklist(assessment: Assessment, sensor_id: str) -> list[Topic]:
    result: Any = assessment.results[sensor_id]
    return [*_TOPICS[type(result)](result, list(assessment.results.values())), *common.to_confirm(result)]
