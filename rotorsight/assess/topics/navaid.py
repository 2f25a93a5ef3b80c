"""The checklist of a beacon."""

from collections.abc import Iterator, Sequence
from typing import Any

from ..base import SensorResult
from ..navaid import NavaidResult
from . import common
from .topic import Topic


def topics(result: NavaidResult, results: Sequence[SensorResult[Any]]) -> Iterator[Topic]:
    yield common.line_of_sight(result, "")
    yield Topic("", "Siting rules", result.checks)
