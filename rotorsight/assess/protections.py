"""The protected volumes of the chosen rule sets, as checks."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ..lazy import cached_property
from ..physics import earth
from ..physics.units import EARTH_RADIUS_M, Array
from ..study.rule_sets import RULE_SETS, Envelope, RuleSet, RuleSetName
from ..study.sensors import Protected
from .columns import Data
from .findings import Check, Rule, Severity, any_height_unless
from .result import SensorResult
from .working import Working

_FLAT_EARTH_M = 1e13


@dataclass(frozen=True)
class Protection:
    """One rule set's envelope round one antenna. Heights are above the ground there."""

    rule_set: RuleSet
    envelope: Envelope
    severity: Severity

    @property
    def _earth_m(self) -> float:
        return EARTH_RADIUS_M if self.rule_set.curved_earth else _FLAT_EARTH_M

    def cone_m(self, range_m: Array) -> Array:
        """Infinite beyond the cone's end. The rules are optical, so a curved earth has its true radius."""
        envelope = self.envelope
        height_m = earth.cone_height_m(np.maximum(range_m - envelope.cone_start_m, 0), envelope.cone_deg, self._earth_m)
        return np.where(range_m <= envelope.cone_range_m, height_m, np.inf)

    def cone_radius_m(self, height_m: float) -> float:
        envelope = self.envelope
        radius_m = envelope.cone_start_m + earth.cone_range_m(height_m, envelope.cone_deg, self._earth_m)
        return min(float(radius_m), envelope.cone_range_m) if height_m > 0 else 0.0

    def cylinder_m(self, range_m: Array) -> Array:
        return np.where(range_m <= self.envelope.turbine_range_m, self.envelope.turbine_height_m, np.inf)

    @cached_property
    def rules(self) -> tuple[Rule, Rule, Rule]:
        """For the radius, the cone and the turbine cylinder."""
        short, title, envelope = self.rule_set.short, self.rule_set.title, self.envelope
        cone = Rule(
            name=f"{short}-cone",
            title=f"{envelope.cone_deg:.3g}° cone, {title}",
            failing=f"above the {envelope.cone_deg:.3g}° cone",
            quantity="Tip altitude",
            unit="height",
            bound="max",
            severity=self.severity,
            source=self.rule_set.source,
            trust=self.rule_set.trust,
        )
        radius = replace(
            cone, name=f"{short}-radius", title=f"Clear radius, {title}", quantity="Range", unit="range", bound="min"
        )
        cylinder = replace(cone, name=f"{short}-cylinder", title=f"Turbine cylinder, {title}")
        return (
            replace(radius, failing=f"within {envelope.radius_m:,.0f} m"),
            cone,
            replace(cylinder, failing=f"inside the {envelope.turbine_range_m / 1000:g} km turbine cylinder"),
        )

    def checks(self, result: SensorResult) -> Iterator[Check]:
        range_m, ground_m, envelope = result.range_m, result.site_ground_m, self.envelope
        radius, cone, cylinder = self.rules
        if envelope.radius_m:
            yield Check(radius, range_m, envelope.radius_m, True, any_height_unless(range_m < envelope.radius_m))
        if envelope.cone_range_m:
            yield result.altitude_check(cone, ground_m + self.cone_m(range_m))
        if envelope.turbine_range_m:
            yield result.altitude_check(cylinder, ground_m + self.cylinder_m(range_m))

    def work_out(self, working: Working) -> None:
        """Any one of its rules."""
        radius, cone, _ = self.rules
        if working.rule == radius:
            working.compare(working.range(), working.figure("r", "Clear radius", self.envelope.radius_m, "m"))
            return
        tip = working.tip_altitude()
        working.range()
        working.site_ground()
        if working.rule != cone:
            working.figure("H", "Floor of the turbine cylinder", self.envelope.turbine_height_m, "m")
            working.compare(tip, working.step("L", "Highest tip altitude", "g_s + H", "m"))
            return
        working.figure("α", "Angle of the cone", self.envelope.cone_deg, "°")
        formula = "g_s + d * tan(α)"
        if self.envelope.cone_start_m:
            working.figure("d_0", "Start of the cone", self.envelope.cone_start_m, "m")
            formula = "g_s + max(d - d_0, 0) * tan(α)"
        if self.rule_set.curved_earth:
            working.figure("R", "Radius of the earth", EARTH_RADIUS_M, "m")
            formula += " + max(d - d_0, 0)**2 / (2 * R)" if self.envelope.cone_start_m else " + d**2 / (2 * R)"
        working.compare(tip, working.step("L", "Altitude of the cone", formula, "m"))


def protection_of(rule: Rule, among: Iterable[Protection]) -> Protection | None:
    return next((protection for protection in among if rule in protection.rules), None)


@lru_cache(maxsize=512)
def protections(sensor: Protected, names: tuple[RuleSetName, ...], advisory: Severity) -> tuple[Protection, ...]:
    """`advisory` is the severity of a rule set that forbids nothing."""
    found = []
    for name in dict.fromkeys(names):
        rule_set = RULE_SETS[name]
        changes: Data = {item.limit: item.value for item in sensor.rule_limits if item.rule_set == name}
        if changes:
            rule_set = replace(rule_set, source=f"{rule_set.source}, with figures that the study replaces")
        severity = Severity.EXCLUSION if rule_set.forbids else advisory
        found += [
            Protection(rule_set, replace(f, **changes), severity) for f in rule_set.envelopes if sensor.kind in f.kinds
        ]
    return tuple(found)
