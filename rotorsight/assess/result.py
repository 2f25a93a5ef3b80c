"""What the assessment of every kind of sensor has in common."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import ClassVar, Self, cast

import numpy as np

from ..lazy import cached_property
from ..physics.units import Array
from ..study.sensors import Sensor
from .basis import Basis, Depth, Recalled, shared
from .caution import AS_GIVEN, WORST, Doubt, Gap, Slack, Stretch
from .columns import Data
from .context import Context
from .findings import Check, Finding, Headline, Rule, Severity, Tally, Verdict, any_height_unless
from .fleet import Fleet
from .lookout import Lookout
from .rest import Rest
from .sight import NEAREST_M, Bearings


class SensorResult:
    """One installation against some turbines. Everything is computed when first asked for, and kept.

    A kind gives its rules and its totals. If it has an antenna, it also holds a `Lookout`.

    A result's *variants* are the same assessment with the doubtful inputs moved as far as they may be wrong. A rule
    that passes here and fails in a variant is unconfirmed.
    """

    STRETCHES: ClassVar[tuple[Stretch, ...]] = (WORST,)

    def __init__(self, sensor: Sensor, fleet: Fleet, context: Context, basis: Basis | None = None) -> None:
        self.sensor, self.fleet, self.context, self.basis = sensor, fleet, context, basis or Basis()
        self.like, self.given = cast("Self | None", self.basis.like), cast("Self | None", self.basis.given)
        self._variants: dict[Stretch, Self] = {}

    # What a kind gives

    @property
    def lookout(self) -> Lookout | None:
        return None

    def _place_checks(self) -> list[Check]:
        """The rules that a turbine's place and size settle: the same in the same order, whatever the turbines."""
        return []

    def _power_checks(self) -> list[Check]:
        """Likewise, the rules that need a power budget."""
        return []

    def columns(self) -> Data:
        """Published results with a value for each turbine: arrays, or dictionaries of them."""
        further = self.lookout.columns() if self.lookout else {"ground_m": self.fleet.ground_m}
        return {"range_m": self.range_m, "azimuth_deg": self.azimuth_deg} | further

    def headline_columns(self) -> list[Headline]:
        """The few results that a table of turbines shows."""
        further = self.lookout.headline_columns() if self.lookout else []
        return [("Range", self.range_m, "range"), ("Bearing", self.azimuth_deg, "deg"), *further]

    def totals(self) -> Data:
        """Published results for the installation as a whole."""
        return self.lookout.totals() if self.lookout else {}

    def assumptions(self) -> list[str]:
        """What this kind assumes beyond its own default values."""
        return self.lookout.assumptions() if self.lookout else []

    def rest(self, keep: Array) -> "Rest[Self]":
        return Rest(self, keep)

    def alone(self, fleet: Fleet, depth: Depth = Depth.LOSS, beside: "Rest[Self] | None" = None) -> Self:
        """The same sensor against other turbines."""
        return type(self)(self.sensor, fleet, self.context, Basis(like=self, beside=beside, depth=depth))

    # Geometry

    @shared
    def reach_m(self) -> float:
        return self.sensor.reach_m

    @shared
    def _own_ground_m(self) -> float:
        """NaN where unknown."""
        sensor, terrain = self.sensor, self.context.terrain
        from_terrain_m = float(terrain.height_m(sensor.lat, sensor.lon)[0]) if terrain else np.nan
        return from_terrain_m if sensor.ground_m is None else sensor.ground_m

    @shared
    def site_ground_m(self) -> float:
        """The installation's own, or else sea level."""
        return float(np.nan_to_num(self._own_ground_m))

    @cached_property
    def _bearings(self) -> Bearings:
        return self.lookout.sight if self.lookout else Bearings.of(self.sensor, self.fleet)

    @cached_property
    def range_m(self) -> Array:
        return self._bearings.range_m

    @cached_property
    def azimuth_deg(self) -> Array:
        return self._bearings.azimuth_deg

    @cached_property
    def ground_m(self) -> Array:
        """Each turbine's own, or an assumed one."""
        return self._bearings.ground_m

    def carry_over(self, context: Context) -> None:
        """Serve a later revision whose context gives the same results, and let go of the old study."""
        self.context = context
        for variant in self._variants.values():
            variant.carry_over(context)

    def recalled(self, rows: Array) -> Recalled:
        """For a later revision, whose turbines had these rows here."""
        lookouts = {stretch: result.lookout for stretch, result in ({AS_GIVEN: self} | self._variants).items()}
        return Recalled(rows, {stretch: one.sight for stretch, one in lookouts.items() if one and "sight" in vars(one)})

    @cached_property
    def distance_m(self) -> Array:
        """The range, kept above zero."""
        return np.maximum(self.range_m, NEAREST_M)

    @cached_property
    def in_reach(self) -> Array:
        return self.range_m <= self.reach_m

    @cached_property
    def tip_altitude_m(self) -> Array:
        return self.ground_m + self.fleet.tip_m

    @cached_property
    def rotor_half_angle_deg(self) -> Array:
        """How far each rotor reaches to either side of its bearing."""
        share = self.fleet.rotor_m / 2 / self.distance_m
        return np.where(share < 1, np.degrees(np.arcsin(np.minimum(share, 1))), 180)

    def altitude_check(self, rule: Rule, limit_m: Array) -> Check:
        """Of a rule that limits the tip's altitude."""
        tallest_m = any_height_unless(self.in_reach, limit_m - self.ground_m)
        return Check(rule, self.tip_altitude_m, limit_m, self.in_reach, tallest_m)

    # Doubtful inputs

    @property
    def site_doubt(self) -> str | None:
        """An assumed height of the installation's own that shifts every limit on a turbine's altitude."""
        own = "The installation's ground height is assumed" if "ground_m" in self.sensor.assumed else None
        return (self.lookout and self.lookout.site_doubt(own)) or own

    @property
    def mast_doubt(self) -> str | None:
        """The same, for the rules that depend on an antenna's height."""
        return self.lookout.mast_doubt if self.lookout else None

    @property
    def is_screened(self) -> bool:
        """Whether any rule depends on terrain on the way."""
        return bool(self.lookout and self.lookout.uses_screening and self.context.terrain)

    @property
    def has_doubts(self) -> bool:
        fleet = self.fleet
        of_turbines = fleet.size_marked | fleet.ground_marked | fleet.rotor_guessed | fleet.below_terrain
        return bool(self.site_doubt or self.mast_doubt or self.is_screened or of_turbines.any())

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
        assert self.given is not None
        return self.given._slack(self.basis.stretch)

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
        if self.lookout:
            yield from self.lookout.gaps()
        elif np.isnan(self._own_ground_m):
            yield Gap(
                "sensor", "The installation has no ground height", "unconfirmed: it has no ground height", self.in_reach
            )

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

    @property
    def surface_tip_m(self) -> Array:
        """The tallest tip that its exclusions and limits allow, with the inputs as given."""
        tips_m = [
            c.tallest_tip_m
            for c in self.siting_checks
            if c.rule.severity > Severity.TRIGGER and c.tallest_tip_m is not None
        ]
        return np.maximum(np.min([np.full(len(self.fleet), np.inf), *tips_m], axis=0), 0)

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
    def subject(self) -> Array:
        """The turbines under review: the proposed ones, or all if the study proposes none."""
        return self.fleet.proposed | (not self.context.has_proposal)

    @cached_property
    def has_baseline(self) -> bool:
        """Whether there are others beside those."""
        return not self.subject.all()

    def added(self, findings: list[Finding]) -> list[Finding]:
        """Of the findings for all the turbines together, those that are not clear and that the subject makes worse."""
        before = (
            {f.rule: (f.verdict, f.margin, f.extent) for f in self.baseline.farm_findings()}
            if self.has_baseline
            else {}
        )
        return [
            finding for finding in findings if finding.worse_than(*before.get(finding.rule, (Verdict.CLEAR, None, 0.0)))
        ]

    @cached_property
    def whole(self) -> "Rest[Self]":
        return self.rest(np.ones(len(self.fleet), dtype=bool))

    @cached_property
    def baseline(self) -> "Rest[Self]":
        """The existing and consented turbines alone."""
        return self.rest(~self.fleet.proposed)
