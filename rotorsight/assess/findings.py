"""Rules, their outcome for each turbine, and the verdicts that follow."""

import math
from collections import Counter
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Literal, TypeAlias

import numpy as np

from ..lazy import cached_property
from ..physics.units import Array, Values

# "range" and "height" are metres, told apart so that they can be shown in NM and feet. "" is a plain number.
Unit: TypeAlias = Literal["range", "height", "dB", "dBm", "deg", "%", "Hz", "area", ""]


class Verdict(IntEnum):
    """From best to worst."""

    CLEAR = 0
    UNCONFIRMED = 1  # nothing was found, but a height that decides it is assumed
    REVIEW = 2
    EXCLUDED = 3

    @property
    def key(self) -> str:
        return self.name.lower()


class Severity(IntEnum):
    TRIGGER = 1  # calls for an assessment, but forbids nothing
    LIMIT = 2  # an engineering limit; the operator may accept or mitigate the excess
    EXCLUSION = 3  # a siting rule

    @property
    def verdict(self) -> Verdict:
        return Verdict.EXCLUDED if self is Severity.EXCLUSION else Verdict.REVIEW


@dataclass(frozen=True)
class Rule:
    name: str
    title: str
    failing: str  # completes "12 of 75 turbines ..."
    quantity: str
    unit: Unit
    bound: Literal["max", "min"]
    severity: Severity
    source: str
    on_card: bool = True  # or only while it fails, and in the checklist
    needs_sight: bool = False  # its tallest tip depends on the ground on the way

    def __hash__(self) -> int:
        return hash(self.name)


@dataclass(frozen=True)
class Finding:
    """One rule's outcome for one turbine, or for the farm. A negative margin fails. None does not apply."""

    rule: Rule
    value: float | None
    limit: float | None
    margin: float | None
    failed: bool
    tallest_tip_m: float | None = None

    @property
    def verdict(self) -> Verdict:
        return self.rule.severity.verdict if self.failed else Verdict.CLEAR


def finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


@dataclass(frozen=True, eq=False)
class Check:
    """One rule's outcome for every turbine."""

    rule: Rule
    value: Array
    limit: Values
    applies: Array | bool = True
    tallest_tip_m: Array | None = None  # above ground; infinite where any height passes

    @cached_property
    @np.errstate(invalid="ignore")
    def margin(self) -> Array:
        margin = self.limit - self.value if self.rule.bound == "max" else self.value - self.limit
        return margin if self.applies is True else np.where(self.applies, margin, np.nan)

    @cached_property
    def failed(self) -> Array:
        return self.margin < 0

    def worst_row(self) -> int | None:
        """The turbine with the least margin; without a limit, with the most extreme value."""
        score = self.margin if np.isfinite(self.margin).any() else self.value * (-1 if self.rule.bound == "max" else 1)
        score = np.where(self.applies & np.isfinite(self.value), score, np.nan)
        return None if np.isnan(score).all() else int(np.nanargmin(score))

    def applies_to(self, row: int) -> bool:
        return bool(self.applies[row] if isinstance(self.applies, np.ndarray) else self.applies)

    def finding(self, row: int = 0) -> Finding:
        limit = self.limit.item(row) if isinstance(self.limit, np.ndarray) and self.limit.ndim else float(self.limit)
        tallest_m = None if self.tallest_tip_m is None else finite(max(self.tallest_tip_m.item(row), 0))
        margin = self.margin.item(row)
        return Finding(self.rule, finite(self.value.item(row)), finite(limit), finite(margin), margin < 0, tallest_m)


def farm_finding(rule: Rule, value: float, limit: float) -> Finding:
    return Check(rule, np.array([value], dtype=float), limit).finding()


def any_height_unless(fails: Array, tallest_m: Values = 0.0) -> Array:
    """The tallest tip for a rule that only binds in some places."""
    return np.where(fails, tallest_m, np.inf)


@dataclass(frozen=True)
class Tally:
    """How many turbines have each verdict and fail each rule, and how many of the latter are proposed."""

    verdicts: Counter[Verdict] = field(default_factory=Counter)
    failing: Counter[Rule] = field(default_factory=Counter)
    failing_proposed: Counter[Rule] = field(default_factory=Counter)

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(
            self.verdicts + other.verdicts, self.failing + other.failing, self.failing_proposed + other.failing_proposed
        )
