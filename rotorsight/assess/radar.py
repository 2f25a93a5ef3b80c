"""What primary and secondary radars share: the EUROCONTROL zones."""

from typing import Any, ClassVar, Self, TypeVar

import numpy as np

from ..lazy import cached_property
from ..physics.units import Array, Values
from ..study.radars import Radar
from .base import SensorResult
from .findings import Check, Rule, Severity, Unit, any_height_unless
from .fleet import Fleet
from .patterns import Pattern, pattern_of
from .sources import GUID

SAFEGUARDING_M = 500.0
USUAL_TIPS_M = (30.0, 200.0)

ZONE_1 = Rule(
    "zone-1", "Zone 1: safeguarding", "inside the 500 m safeguarding zone",
    "Range", "range", "min", Severity.EXCLUSION, f"{GUID} 4.2, tables 1 and 2",
)  # fmt: skip
ZONE_2 = Rule(
    "zone-2", "Zone 2: detailed assessment", "in zone 2 (detailed assessment)",
    "Range, while in sight", "range", "min", Severity.TRIGGER, f"{GUID} 4.2, tables 1 and 2",
)  # fmt: skip
TALL_TIP = Rule(
    "tip-over-200-m", "Taller than the zones assume", "in sight and over 200 m tall (detailed assessment)",
    "Tip height, while in sight", "height", "max", Severity.TRIGGER, f"{GUID} 4.2.1 and 4.2.2",
)  # fmt: skip
SHORT_TIP = Rule(
    "tip-under-30-m", "Shorter than the zones assume", "in sight and under 30 m tall (detailed assessment)",
    "Tip height, while in sight", "height", "min", Severity.TRIGGER, f"{GUID} 4.2.1 and 4.2.2",
)  # fmt: skip

RadarT = TypeVar("RadarT", bound=Radar)


class RadarResult(SensorResult[RadarT]):
    DETAILED_M: ClassVar[float]
    FAR_ZONE: ClassVar[int]  # of a turbine in sight beyond that range

    @staticmethod
    def reach_of(sensor: RadarT) -> float:
        return sensor.range_m

    @cached_property
    def patterns(self) -> dict[str, Pattern]:
        return {beam.name: pattern_of(self.context.study, self.sensor, beam) for beam in self.sensor.beams}

    @cached_property
    def lit_elevation_deg(self) -> dict[str, Array]:
        """For each beam, the elevation of the visible part of each turbine that is nearest its peak."""
        lowest = self.elevation_deg(np.minimum(self.sight.hidden_m, self.fleet.tip_m))
        highest = self.elevation_deg(np.maximum(self.sight.hidden_m, self.fleet.tip_m))
        return {name: np.clip(pattern.peak_deg, lowest, highest) for name, pattern in self.patterns.items()}

    @classmethod
    def zone_of(cls, range_m: Array, tip_m: Values, seen: Array) -> Array:
        """`seen` is in sight and within the instrumented range."""
        detailed = (range_m < cls.DETAILED_M) | (tip_m < USUAL_TIPS_M[0]) | (tip_m > USUAL_TIPS_M[1])
        return np.where(range_m < SAFEGUARDING_M, 1, np.where(seen, np.where(detailed, 2, cls.FAR_ZONE), 4))

    @cached_property
    def zone(self) -> Array:
        return self.zone_of(self.sight.range_m, self.fleet.tip_m, self.seen)

    def _zone_checks(self) -> list[Check]:
        range_m, hidden_m, tip_m = self.sight.range_m, self.sight.hidden_m, self.fleet.tip_m
        low_m, high_m = USUAL_TIPS_M
        near = self.in_reach & (range_m < self.DETAILED_M)
        usual_m = any_height_unless(self.in_reach, np.maximum(hidden_m, high_m))
        return [
            Check(ZONE_1, range_m, SAFEGUARDING_M, True, any_height_unless(range_m < SAFEGUARDING_M)),
            Check(ZONE_2, range_m, self.DETAILED_M, self.seen, any_height_unless(near, hidden_m)),
            Check(TALL_TIP, tip_m, high_m, self.seen & (tip_m > high_m), usual_m),
            Check(SHORT_TIP, tip_m, low_m, self.seen & (tip_m < low_m)),
        ]

    def columns(self) -> dict[str, Any]:
        return super().columns() | {"zone": self.zone}

    def headline_columns(self) -> list[tuple[str, Array, Unit]]:
        return [*super().headline_columns(), ("Zone", self.zone, ""), ("Hidden", self.sight.hidden_m, "height")]

    def assumptions(self) -> list[str]:
        measured = all(beam.pattern for beam in self.sensor.beams)
        return [] if measured else ["the antenna pattern is generic, built from beamwidths and side-lobe levels"]

    def alone(self, fleet: Fleet) -> Self:
        other = super().alone(fleet)
        other.patterns = self.patterns
        return other
