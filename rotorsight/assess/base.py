"""What the assessment of every kind of sensor has in common."""

from abc import ABC, abstractmethod
from collections import Counter
from typing import Any, Generic, Self, TypeVar

import numpy as np

from ..lazy import cached_property
from ..physics import earth, shadow
from ..physics.units import Array, Values
from ..study.sensors import Sensor
from .context import Context
from .findings import Check, Finding, Rule, Severity, Tally, Unit, Verdict, any_height_unless
from .fleet import Fleet
from .sight import NEAREST_M, Antenna, Profiles, Sight, look, profiles
from .tracks import Points

SensorT = TypeVar("SensorT", bound=Sensor)


class SensorResult(ABC, Generic[SensorT]):
    """One sensor against some turbines. Everything is computed when first asked for, and kept."""

    CASTS_SHADOWS = True

    def __init__(self, sensor: SensorT, fleet: Fleet, context: Context, antenna: Antenna | None = None) -> None:
        self.sensor, self.fleet, self.context = sensor, fleet, context
        self.antenna = antenna or Antenna.of(sensor, context)

    @staticmethod
    @abstractmethod
    def reach_of(sensor: SensorT) -> float:
        """Metres beyond which no rule applies."""

    def _place_checks(self) -> list[Check]:
        """The rules that a turbine's place and size settle, with no power budget."""
        return []

    def _checks(self) -> list[Check]:
        """All the rules: the same ones in the same order, whatever the turbines."""
        return self._place_checks()

    def siting_checks(self) -> list[Check]:
        """Those that give a tallest tip, and are quick enough for a map."""
        return [check for check in self._place_checks() if check.tallest_tip_m is not None]

    @property
    def loss_wavelengths_m(self) -> tuple[float, ...]:
        """The wavelengths at which terrain loss is needed."""
        return (self.sensor.wavelength_m,)

    def columns(self) -> dict[str, Any]:
        """Published results with a value for each turbine: arrays, or dictionaries of them."""
        return {
            "range_m": self.sight.range_m,
            "azimuth_deg": self.sight.azimuth_deg,
            "in_sight": self.in_sight,
            "hidden_height_m": self.sight.hidden_m,
            "visible": {
                "base": self.sight.hidden_m <= 0,
                "hub": self.fleet.hub_m > self.sight.hidden_m,
                "tip": self.in_sight,
            },
            "ground_m": self.fleet.ground_m,
            "screening_range_m": self.sight.screen_range_m,
            "screening_altitude_m": self.sight.screen_altitude_m,
            "fresnel_clearance": self.sight.clearance,
            "terrain_loss_db": self.sight.hub_loss_db[:, 0],
            "tip_terrain_loss_db": self.sight.tip_loss_db[:, 0],
            "terrain_known": self.sight.path_known,
        }

    def headline_columns(self) -> list[tuple[str, Array, Unit]]:
        """The few results that a table of turbines shows: title, values and unit."""
        return [("Range", self.sight.range_m, "range"), ("Bearing", self.sight.azimuth_deg, "deg")]

    def totals(self) -> dict[str, Any]:
        """Published results for the sensor as a whole."""
        return {}

    def assumptions(self) -> list[str]:
        """What this kind of sensor assumes beyond its own default values."""
        return []

    def rest(self, keep: Array) -> "Rest[Self]":
        return Rest(self, keep)

    def alone(self, fleet: Fleet) -> Self:
        """The same sensor against other turbines."""
        return type(self)(self.sensor, fleet, self.context, self.antenna)

    @cached_property
    def reach_m(self) -> float:
        return self.reach_of(self.sensor)

    @cached_property
    def sight(self) -> Sight:
        return look(self.antenna, self.fleet, self.loss_wavelengths_m, self.reach_m, self.context)

    @cached_property
    def distance_m(self) -> Array:
        """The range, kept above zero."""
        return np.maximum(self.sight.range_m, NEAREST_M)

    @cached_property
    def in_reach(self) -> Array:
        return self.sight.range_m <= self.reach_m

    @cached_property
    def in_sight(self) -> Array:
        return self.fleet.tip_m > self.sight.hidden_m

    @cached_property
    def seen(self) -> Array:
        return self.in_sight & self.in_reach

    @cached_property
    def tip_altitude_m(self) -> Array:
        return self.sight.ground_m + self.fleet.tip_m

    def profile(self) -> Profiles:
        """The ground on the way to the turbine, in a result for one alone."""
        sight = self.sight
        return next(profiles(self.antenna, self.fleet, sight.range_m, sight.azimuth_deg, self.reach_m, self.context))

    def elevation_deg(self, height_m: Values) -> Array:
        """Elevation of a point so high above each turbine's base."""
        altitude_m = self.sight.ground_m + height_m
        return earth.elevation_deg(self.antenna.altitude_m, self.distance_m, altitude_m, self.context.radius_m)

    @cached_property
    def shadow_end_m(self) -> Array:
        """Range at which each turbine's shadow ends; NaN where it casts none."""
        return np.where(self.seen, self.reach_m, np.nan)

    def shadow_top_m(self, range_m: Values) -> Array:
        """Altitude of each turbine's shadow at a range from the sensor."""
        antenna_m, radius_m = self.antenna.altitude_m, self.context.radius_m
        return shadow.top_altitude_m(antenna_m, self.tip_altitude_m, self.distance_m, range_m, radius_m)

    def points(self, range_m: Array, azimuth_deg: Array, altitude_m: Array) -> Points:
        return Points.of(self.antenna.altitude_m, range_m, azimuth_deg, altitude_m, self.context.radius_m)

    @cached_property
    def hubs(self) -> Points:
        return self.points(self.distance_m, self.sight.azimuth_deg, self.sight.ground_m + self.fleet.hub_m)

    def altitude_check(self, rule: Rule, limit_m: Array) -> Check:
        """Of a rule that limits the tip's altitude."""
        return Check(
            rule,
            self.tip_altitude_m,
            limit_m,
            self.in_reach,
            any_height_unless(self.in_reach, limit_m - self.sight.ground_m),
        )

    @cached_property
    def checks(self) -> list[Check]:
        return self._checks()

    @cached_property
    def doubtful(self) -> Array:
        """Which turbines cannot be called clear, though they may fail no rule."""
        return self.fleet.doubtful | self.antenna.doubtful

    @property
    def doubt(self) -> str:
        """Why; it completes "12 of 75 turbines ..."."""
        return "clear only on assumed heights"

    @cached_property
    def _failing(self) -> list[Check]:
        return [check for check in self.checks if np.count_nonzero(check.failed)]

    @cached_property
    def verdicts(self) -> Array:
        verdicts = np.zeros(len(self.fleet), dtype=np.int8)
        verdicts[self.doubtful & self.in_reach] = Verdict.UNCONFIRMED.value
        for check in sorted(self._failing, key=lambda check: check.rule.severity):
            verdicts[check.failed] = check.rule.severity.verdict.value
        return verdicts

    def tallest_tip_m(self) -> Array:
        """The tallest tip at each turbine's place that breaks no siting rule."""
        limits = [
            c.tallest_tip_m
            for c in self.checks
            if c.rule.severity is Severity.EXCLUSION and c.tallest_tip_m is not None
        ]
        return np.min([np.full(len(self.fleet), np.inf), *limits], axis=0)

    def findings(self, row: int) -> list[Finding]:
        return [check.finding(row) for check in self.checks]

    def failed_names(self, *severities: Severity) -> list[list[str]]:
        """For each turbine, the names of the failed rules of these severities."""
        names: list[list[str]] = [[] for _ in range(len(self.fleet))]
        for check in self.checks:
            if check.rule.severity in severities:
                for row in np.flatnonzero(check.failed).tolist():
                    names[row].append(check.rule.name)
        return names

    def tally(self, keep: Array | bool = True) -> Tally:
        counts = np.bincount(self.verdicts[keep & self.in_reach], minlength=len(Verdict)).tolist()
        failed, proposed = {check.rule: check.failed & keep for check in self._failing}, self.fleet.proposed
        return Tally(
            Counter(dict(zip(Verdict, counts, strict=True))),
            Counter({rule: int(np.count_nonzero(rows)) for rule, rows in failed.items()}),
            Counter({rule: int(np.count_nonzero(rows & proposed)) for rule, rows in failed.items()}),
        )

    @cached_property
    def whole(self) -> "Rest[Self]":
        return self.rest(np.ones(len(self.fleet), dtype=bool))

    @cached_property
    def baseline(self) -> "Rest[Self]":
        """The existing and consented turbines alone."""
        return self.rest(~self.fleet.proposed)


ResultT = TypeVar("ResultT", bound=SensorResult[Any])


class Rest(Generic[ResultT]):
    """The sums over some of a sensor's turbines, to which one more can be added again and again.

    This is what keeps a drag's cost independent of the farm's size. `one` is always the result of `join`, or None.
    """

    def __init__(self, result: ResultT, keep: Array) -> None:
        self.result, self.keep = result, keep

    def join(self, turbine: Fleet) -> ResultT:
        return self.result.alone(turbine)

    @cached_property
    def _tally(self) -> Tally:
        return self.result.tally(self.keep)

    def tally(self, one: ResultT | None = None) -> Tally:
        return self._tally + (one.tally() if one else Tally())

    def figures(self) -> dict[str, Any]:
        """Published results that are sums over these turbines."""
        return {}

    def farm_findings(self, one: ResultT | None = None) -> list[Finding]:
        """Rules that the turbines can fail together though each passes."""
        return []
