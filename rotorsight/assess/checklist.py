"""The checklist of any sensor."""

from collections.abc import Callable, Iterator
from typing import Any

from . import common_topics as common
from .assessment import Assessment
from .kinds import transmitter as radio
from .kinds.beacon import checklist as navaid
from .kinds.beacon.result import NavaidResult
from .kinds.link import LinkResult
from .kinds.psr import checklist as psr
from .kinds.psr.result import PsrResult
from .kinds.ssr import checklist as ssr
from .kinds.ssr.result import SsrResult
from .reception import TransmitterResult
from .topic import Topic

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
