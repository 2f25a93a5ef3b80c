"""Primary radar."""

from collections.abc import Iterator

from ...kind import Kind, Measure, Peers
from ..radar import METHOD
from ..radar.measures import radar_measures
from .checklist import topics
from .result import PsrResult


def _measures(result: PsrResult, peers: Peers) -> Iterator[Measure]:
    if result.in_reach.any():
        yield Measure("Strongest return", "dBm", False, result.strongest_dbm[result.in_reach].max())
        yield Measure("Cells with a raised threshold", "", False, result.raised_cells.size)
    yield from radar_measures(result.radar, peers)


KIND = Kind(result=PsrResult, topics=topics, method=METHOD, measures=_measures)
