"""What the assessment of every kind of sensor has in common."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import TYPE_CHECKING, Any, ClassVar, Generic, Self, TypeVar

import numpy as np

from ..lazy import cached_property
from ..physics import earth, shadow
from ..physics.units import Array, Values
from ..study.sensors import Sensor
from .caution import AS_GIVEN, WORST, Doubt, Gap, Slack, Stretch
from .context import Context
from .cover import Cover
from .findings import Check, Finding, Rule, Severity, Tally, Unit, Verdict, any_height_unless
from .fleet import Fleet
from .sight import NEAREST_M, Antenna, Profiles, Sight, glance, look, profiles
from .tracks import Points

SensorT = TypeVar("SensorT", bound=Sensor)

if TYPE_CHECKING:
    shared = cached_property
else:

    class shared(cached_property):
        """A cached property that does not depend on the turbines, and so is borrowed from `Basis.like`."""

        def __get__(self, instance: Any, owner: Any = None) -> Any:
            if instance is None or instance.basis.like is None:
                return super().__get__(instance, owner)
            value = instance.__dict__[self.attrname] = getattr(instance.basis.like, self.attrname)
            return value


class Depth(Enum):
    """How closely the ground on the way to each turbine is looked at."""

    GLANCE = auto()  # not at all, as if nothing lay between
    SIGHT = auto()  # for what it hides
    LOSS = auto()  # and for its loss


@dataclass(frozen=True, eq=False)
class Recalled:
    """The sight lines of an earlier revision, which spare the profiles of turbines that have not changed."""

    rows: Array  # each turbine's row in them, or -1
    sights: dict[Stretch, Sight]


@dataclass(frozen=True, eq=False)
class Basis:
    """What a result takes from others."""

    like: Any = None  # a result of the same sensor and stretch, for other turbines
    beside: Any = None  # the `Rest` to which these turbines are added
    given: Any = None  # the result that this one is a variant of
    stretch: Stretch = AS_GIVEN
    depth: Depth = Depth.LOSS
    recalled: Recalled | None = None


class SensorResult(ABC, Generic[SensorT]):
    """One sensor against some turbines. Everything is computed when first asked for, and kept.

    Its *variants* are the same assessment with the doubtful inputs moved as far as they may be wrong. A rule that
    passes here and fails in a variant is unconfirmed.
    """

    CASTS_SHADOWS = True
    STRETCHES: ClassVar[tuple[Stretch, ...]] = (WORST,)
    USES_SCREENING: ClassVar[bool] = True  # whether any rule depends on the ground on the way

    def __init__(self, sensor: SensorT, fleet: Fleet, context: Context, basis: Basis | None = None) -> None:
        self.sensor, self.fleet, self.context, self.basis = sensor, fleet, context, basis or Basis()
        self._variants: dict[Stretch, Self] = {}

    @staticmethod
    @abstractmethod
    def reach_of(sensor: SensorT) -> float:
        """Metres beyond which no rule applies."""

    def _place_checks(self) -> list[Check]:
        """The rules that a turbine's place and size settle: the same in the same order, whatever the turbines."""
        return []

    def _power_checks(self) -> list[Check]:
        """Likewise, the rules that need a power budget."""
        return []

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

    def alone(self, fleet: Fleet, depth: Depth = Depth.LOSS, beside: "Rest[Self] | None" = None) -> Self:
        """The same sensor against other turbines."""
        return type(self)(self.sensor, fleet, self.context, Basis(like=self, beside=beside, depth=depth))

    # Geometry

    @shared
    def antenna(self) -> Antenna:
        return self.basis.given.antenna if self.basis.given else Antenna.of(self.sensor, self.context)

    @shared
    def reach_m(self) -> float:
        return self.reach_of(self.sensor)

    @shared
    def cover(self) -> Cover:
        return Cover(self.antenna, self.reach_m, self.context)

    @cached_property
    def sight(self) -> Sight:
        recalled, stretch = self.basis.recalled, self.basis.stretch
        if recalled is None or stretch not in recalled.sights:
            return self._sight_of(slice(None))
        kept, fresh = np.flatnonzero(recalled.rows >= 0), np.flatnonzero(recalled.rows < 0)
        earlier = recalled.sights[stretch].take(recalled.rows[kept])
        return Sight.gathered([(fresh, self._sight_of(fresh)), (kept, earlier)])

    def _look(self, fleet: Fleet) -> Sight:
        if self.basis.depth is Depth.GLANCE:
            return glance(self.antenna, fleet)
        with_loss = self.basis.depth is Depth.LOSS
        return look(self.antenna, fleet, self.loss_wavelengths_m, self.reach_m, self.context, with_loss=with_loss)

    def _sight_of(self, rows: Array | slice) -> Sight:
        """A variant looks again only at the turbines that something screens."""
        given = self.basis.given
        if given is None:
            return self._look(self.fleet if isinstance(rows, slice) else self.fleet.take(rows))
        sight, slack = given.sight.take(rows), self.slack
        ground_m = sight.ground_m + slack.lifted_m[rows]
        screened = ((sight.hidden_m > 0) | (sight.hub_loss_db[:, 0] > 0)) & given.in_reach[rows]
        changed = ((slack.raised_m + slack.unscreened_m)[rows] != 0) | (self.antenna is not given.antenna)
        again = screened & changed & self.USES_SCREENING
        if again.any():
            chosen = np.arange(len(self.fleet))[rows][again]
            some = self.fleet.take(chosen)
            closer = self._look(replace(some, ground_m=some.ground_m + slack.unscreened_m[chosen]))
            sight = Sight.gathered([(np.flatnonzero(again), closer), (np.flatnonzero(~again), sight.take(~again))])
        return replace(sight, ground_m=ground_m)

    def carry_over(self, context: Context) -> None:
        """Serve a later revision whose context gives the same results, and let go of the old study."""
        self.context = context
        for variant in self._variants.values():
            variant.carry_over(context)

    def recalled(self, rows: Array) -> Recalled:
        """For a later revision, whose turbines had these rows here."""
        results = {AS_GIVEN: self} | self._variants
        return Recalled(rows, {stretch: r.sight for stretch, r in results.items() if "sight" in vars(r)})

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

    @cached_property
    def rotor_half_angle_deg(self) -> Array:
        """How far each rotor reaches to either side of its bearing."""
        share = self.fleet.rotor_m / 2 / self.distance_m
        return np.where(share < 1, np.degrees(np.arcsin(np.minimum(share, 1))), 180)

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
        tallest_m = any_height_unless(self.in_reach, limit_m - self.sight.ground_m)
        return Check(rule, self.tip_altitude_m, limit_m, self.in_reach, tallest_m)

    # Doubtful inputs

    @property
    def site_doubt(self) -> str | None:
        """An assumed height of the installation's own that shifts every limit on a turbine's altitude."""
        return "The installation's ground height is assumed" if "ground_m" in self.sensor.assumed else None

    @property
    def mast_doubt(self) -> str | None:
        """The same, for the rules that depend on the antenna's height."""
        return "The antenna height is assumed" if self.sensor.is_assumed("antenna_height_m") else None

    @property
    def has_doubts(self) -> bool:
        fleet = self.fleet
        of_turbines = fleet.size_marked | fleet.ground_marked | fleet.rotor_guessed | fleet.below_terrain
        screens = self.USES_SCREENING and self.context.terrain
        return bool(self.site_doubt or self.mast_doubt or screens or of_turbines.any())

    def _slack(self, stretch: Stretch) -> Slack:
        return Slack.of(
            self.fleet,
            self.context.settings.height_margin_m,
            stretch.heights,
            site_doubtful=bool(self.site_doubt),
            screen_doubtful=bool(self.context.terrain or self.mast_doubt),
        )

    @cached_property
    def slack(self) -> Slack:
        """Of a variant: what its stretch has done to the turbines."""
        return self.basis.given._slack(self.basis.stretch)

    def variant(self, stretch: Stretch) -> Self:
        """Those of `STRETCHES` are kept."""
        if stretch in self._variants:
            return self._variants[stretch]
        like, beside, kept = self.basis.like, self.basis.beside, stretch in self.STRETCHES
        basis = replace(
            self.basis,
            like=like.variant(stretch) if like and kept else None,
            beside=beside.variant(stretch) if beside and kept else None,
            given=self,
            stretch=stretch,
        )
        fleet = self._slack(stretch).applied_to(self.fleet, stretch.rotor)
        variant = type(self)(self.sensor, fleet, self.context, basis)
        if kept:
            self._variants[stretch] = variant
        return variant

    @cached_property
    def variants(self) -> list[Self]:
        return [] if self.basis.given or not self.has_doubts else [self.variant(s) for s in self.STRETCHES]

    def own_doubt(self, row: int, check: Check) -> Doubt | None:
        """Why a check is unconfirmed, where the reason is peculiar to this kind of sensor."""
        return None

    def _gaps(self) -> Iterator[Gap]:
        """Those of the installation itself."""
        if problem := self.antenna.problem:
            yield Gap("sensor", f"The antenna {problem}", f"unconfirmed: the antenna {problem}", self.in_reach)

    @cached_property
    def gaps(self) -> list[Gap]:
        no_ground, no_size = (rows & self.in_reach for rows in (np.isnan(self.fleet.ground_m), self.fleet.tip_assumed))
        gaps = [
            *self._gaps(),
            Gap("ground_m", "Its ground height is missing", "unconfirmed: no ground height", no_ground),
            Gap("tip_height_m", "Its size is missing", "unconfirmed: no size", no_size),
        ]
        return [gap for gap in gaps if gap.rows.any()]

    # Rules and verdicts

    def _tested(self, checks: list[Check], of_variant: Callable[[Self], list[Check]]) -> list[Check]:
        varied = [(of_variant(variant), variant.slack.taller_m) for variant in self.variants]
        if not varied:
            return checks
        return [
            replace(check, variants=[(others[number], taller_m) for others, taller_m in varied])
            for number, check in enumerate(checks)
        ]

    @cached_property
    def place_checks(self) -> list[Check]:
        return self._tested(self._place_checks(), lambda variant: variant.place_checks)

    @cached_property
    def power_checks(self) -> list[Check]:
        checks = self._power_checks()
        if self.basis.beside and any(check.failed[0] for check in checks):
            return checks  # no doubt about another such rule could make a dragged turbine's verdict worse
        return self._tested(checks, lambda variant: variant.power_checks)

    @cached_property
    def checks(self) -> list[Check]:
        return [*self.place_checks, *self.power_checks]

    @property
    def siting_checks(self) -> list[Check]:
        """Those that give a tallest tip, and are quick enough for a map."""
        return [check for check in self.place_checks if check.tallest_tip_m is not None]

    @cached_property
    def _leading(self) -> Array:
        """For each turbine, the number of the most severe check that it fails, or -1."""
        leading = np.full(len(self.fleet), -1)
        for number in sorted(range(len(self.checks)), key=lambda n: (self.checks[n].rule.severity, -n)):
            leading[self.checks[number].failed] = number
        return leading

    @cached_property
    def unconfirmed(self) -> list[tuple[str, Array]]:
        """Words for each reason why turbines that fail nothing are not clear. Each comes under its first reason."""
        found, left = [], self._leading < 0
        if left.any():
            by_severity = sorted((c for c in self.checks if c.variants), key=lambda check: -check.rule.severity)
            reasons = [(gap.words, gap.rows) for gap in self.gaps]
            for words, rows in reasons + [(f"possibly {c.rule.failing}", c.unconfirmed) for c in by_severity]:
                if np.count_nonzero(rows := rows & left):
                    found.append((words, rows))
                    left = left & ~rows
        return found

    @cached_property
    def verdicts(self) -> Array:
        of_checks = np.array([*(check.rule.severity.verdict for check in self.checks), Verdict.CLEAR], dtype=np.int8)
        verdicts = of_checks[self._leading]
        for _, rows in self.unconfirmed:
            verdicts[rows] = Verdict.UNCONFIRMED.value
        return verdicts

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
        counted = keep & (self.in_reach | (self.verdicts > 0))
        failing = counted & (self._leading >= 0)
        by_verdict = np.bincount(self.verdicts[counted], minlength=len(Verdict)).tolist()
        by_check = np.bincount(self._leading[failing]).tolist()
        return Tally(
            Counter(dict(zip(Verdict, by_verdict, strict=True))),
            Counter({self.checks[number].rule: count for number, count in enumerate(by_check) if count}),
            int(np.count_nonzero(failing & self.fleet.proposed)),
            Counter({words: int(np.count_nonzero(rows & counted)) for words, rows in self.unconfirmed}),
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

    def figures(self) -> dict[str, Any]:
        """Published results that are sums over these turbines."""
        return {}

    @property
    def left_for_drop(self) -> str | None:
        """What is too slow to settle with a joined turbine. It completes "... pending until the drop"."""
        return None

    def together(self, one: ResultT | None = None) -> list[Finding]:
        """The rules that turbines can fail together though each passes, with the inputs as they are."""
        return []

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
