"""One entry of the checklist."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from ...physics.units import Array, Values
from ..findings import Check, Finding, Rule, Severity, Unit, Verdict, farm_finding


@dataclass(frozen=True)
class Listing:
    """A table. A cell is text, or a number in its column's unit. A row may stand for a place on the map."""

    columns: list[tuple[str, Unit | None]]
    rows: list[list[Any]]
    places: list[tuple[float, float]] = field(default_factory=list)
    when_empty: str = ""


@dataclass(frozen=True)
class Topic:
    section: str
    title: str
    checks: Sequence[Check] = ()  # a value for each turbine
    farm: Sequence[Finding] = ()
    missing: str | None = None  # why it, or a part of it, is not assessed
    listing: Listing | None = None
    layers: tuple[str, ...] = ()
    figures: tuple[str, ...] = ()
    concern: bool | np.bool_ = False  # something was found that has no limit to fail

    @property
    def verdict(self) -> Verdict:
        failed = [c.rule for c in self.checks if c.failed.any()] + [f.rule for f in self.farm if f.failed]
        otherwise = Verdict.REVIEW if self.concern else Verdict.UNCONFIRMED if self.missing else Verdict.CLEAR
        return max((rule.severity.verdict for rule in failed), default=otherwise)


def _rule(name: str, quantity: str, unit: Unit, source: str, bound: Literal["max", "min"]) -> Rule:
    return Rule(name, quantity, "", quantity, unit, bound, Severity.LIMIT, source)


def each(
    name: str, quantity: str, unit: Unit, source: str, values: Array, applies: Array | bool,
    limit: Values | None = None, bound: Literal["max", "min"] = "max",
) -> Check:  # fmt: skip
    """A quantity for each turbine. Without a limit it is for information."""
    return Check(_rule(name, quantity, unit, source, bound), values, np.nan if limit is None else limit, applies)


def overall(
    name: str, quantity: str, unit: Unit, source: str, value: float,
    limit: float | None = None, bound: Literal["max", "min"] = "max",
) -> Finding:  # fmt: skip
    return farm_finding(_rule(name, quantity, unit, source, bound), value, np.nan if limit is None else limit)
