"""A sensor's turbines taken together."""

import math
from typing import TYPE_CHECKING, ClassVar, Generic, Self, TypeVar

from ..lazy import cached_property
from ..physics.units import Array
from .basis import Depth
from .caution import Stretch
from .columns import Data
from .findings import Finding, Tally
from .fleet import Fleet
from .measures import Measure, Phrase

if TYPE_CHECKING:
    from .result import SensorResult

ResultT = TypeVar("ResultT", bound="SensorResult")


class Rest(Generic[ResultT]):
    """The sums over some of a sensor's turbines, to which one more can be added again and again.

    This is what keeps a drag's cost independent of the farm's size. `one` is always the result of `join`, or None.
    """

    JOINED_DEPTH: ClassVar[Depth] = Depth.LOSS

    def __init__(self, result: ResultT, keep: Array) -> None:
        self.result, self.keep = result, keep
        self._variants: dict[Stretch, Self] = {}

    def join(self, turbine: Fleet) -> ResultT:
        return self.result.alone(turbine, self.JOINED_DEPTH, self)

    def variant(self, stretch: Stretch) -> Self:
        if stretch not in self._variants:
            self._variants[stretch] = type(self)(self.result.variant(stretch), self.keep)
        return self._variants[stretch]

    @cached_property
    def _tally(self) -> Tally:
        return self.result.tally(self.keep)

    def tally(self, one: ResultT | None = None) -> Tally:
        return self._tally + (one.tally() if one else Tally())

    @cached_property
    def _proposed_tally(self) -> Tally:
        return self.result.tally(self.keep & self.result.fleet.proposed)

    def proposed_tally(self, one: ResultT | None = None) -> Tally:
        return self._proposed_tally + (one.tally(one.fleet.proposed) if one else Tally())

    def figures(self) -> Data:
        """Published results that are sums over these turbines."""
        return {}

    @property
    def left_for_drop(self) -> str | None:
        """What is too slow to settle with a joined turbine. It completes "... pending until the drop"."""
        return None

    def together(self, one: ResultT | None = None) -> list[Finding]:
        """The rules that turbines can fail together though each passes, with the inputs as they are."""
        return []

    def gauges(self, one: ResultT | None = None) -> list[Measure]:
        """A figure or two for the turbines together that are no rule, and quick enough to follow a drag."""
        return []

    @cached_property
    def own_gauges(self) -> list[Measure]:
        return self.gauges()

    def impacts(self, one: ResultT | None = None) -> list[Measure]:
        """The figures by which turbines are ranked, the most telling first. They are the same whatever the turbines."""
        return self.gauges(one) or [
            Measure(finding.rule.quantity, finding.rule.unit, finding.rule.bound == "min", finding.value or math.nan)
            for finding in self.together(one)
        ]

    def effect(self, one: ResultT | None = None) -> Phrase | None:
        """What the operator would notice, to lead the headline."""
        return None

    def farm_findings(self, one: ResultT | None = None) -> list[Finding]:
        """The same, tested against the doubtful inputs."""
        return self._farm_findings(one) if one else self._own_farm_findings

    @cached_property
    def _own_farm_findings(self) -> list[Finding]:
        return self._farm_findings(None)

    def _farm_findings(self, one: ResultT | None) -> list[Finding]:
        findings = self.together(one)
        failed = [finding.failed for finding in findings]
        if (any(failed) if one else all(failed)) or not (failed and (self.result.variants or (one and one.variants))):
            return findings
        varied = [self.variant(s).together(one and one.variant(s)) for s in self.result.STRETCHES]
        return [finding.tested(others) for finding, *others in zip(findings, *varied, strict=True)]
