"""The tallest tip: one figure for the card, the table, the map, Solve, the report and the exports."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ..physics.units import Array
from ..study.planning import Siting
from .findings import Check, Rule, Severity
from .result import SensorResult


def met_by_default(rule: Rule) -> bool:
    return rule.severity > Severity.TRIGGER and rule.can_be_met


def is_chosen(rule: Rule, siting: Siting) -> bool:
    """Whether the study wants a layout to meet this rule."""
    return rule.name in siting.also or (met_by_default(rule) and rule.name not in siting.waived)


def chosen_checks(result: SensorResult) -> list[Check]:
    return [check for check in result.siting_checks if is_chosen(check.rule, result.context.study.siting)]


def in_words(result: SensorResult, rule: Rule) -> str:
    return f"{result.sensor.label}: {rule.title}"


@dataclass(frozen=True, eq=False)
class Ceiling:
    """For each turbine or place, the tallest tip that is confirmed to meet the chosen rules."""

    tip_m: Array  # above ground; infinite where no rule binds; NaN where an input is missing
    bare_tip_m: Array  # what that rule would allow if no input were in doubt
    binding: Array  # the sensor and rule in words, or what is missing
    sensor: Array  # its id, or None
    rule: Array  # its name, or None

    @classmethod
    def of(cls, size: int, parts: Iterable[tuple[SensorResult, Array]]) -> "Ceiling":
        """Each part is a result, and the rows that its turbines stand for."""
        tip_m, bare_m = np.full((2, size), np.inf)
        binding, missing = np.full((2, size), "", dtype=object)
        sensor, rule = np.full((2, size), None, dtype=object)
        for result, rows in parts:
            for check in chosen_checks(result):
                assert check.tallest_tip_m is not None
                lower = check.confirmed_tip_m < tip_m[rows]
                at = rows[lower]
                tip_m[at], bare_m[at] = check.confirmed_tip_m[lower], check.tallest_tip_m[lower]
                binding[at], sensor[at], rule[at] = in_words(result, check.rule), result.sensor.id, check.rule.name
            for gap in result.gaps:
                if gap.input != "tip_height_m":  # which is what is being asked
                    missing[rows[gap.rows]] = gap.told_of(result.sensor.label)
        unknown = missing != ""
        binding[unknown], sensor[unknown], rule[unknown] = missing[unknown], None, None
        return cls(np.where(unknown, np.nan, np.maximum(tip_m, 0)), np.maximum(bare_m, 0), binding, sensor, rule)
