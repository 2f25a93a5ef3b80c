"""A topic's findings as text, the same in the checklist and in the report."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from layers.options import MISSING, Options
from rotorsight.assess.base import SensorResult
from rotorsight.assess.findings import Finding, Verdict
from rotorsight.assess.topics.topic import Listing, Topic
from rotorsight.siting.comparing import Figure


@dataclass(frozen=True)
class Line:
    scope: str  # all turbines together, or the one named
    value: str
    limit: str
    margin: str
    verdict: Verdict | None  # None for a figure that has no limit


@dataclass(frozen=True)
class Item:
    quantity: str
    source: str
    remark: str
    lines: list[Line]


def margin_text(margin: float | None, finding: Finding, options: Options) -> str:
    return options.text(margin, "dB" if finding.rule.unit == "dBm" else finding.rule.unit, signed=True)


def limit_text(finding: Finding, options: Options) -> str:
    if finding.limit is None:
        return MISSING
    sign = "≤" if finding.rule.bound == "max" else "≥"
    return f"{sign}\N{NO-BREAK SPACE}{options.text(finding.limit, finding.rule.unit)}"


def _line(scope: str, finding: Finding, options: Options) -> Line:
    value, verdict = options.text(finding.value, finding.rule.unit), None if finding.margin is None else finding.verdict
    return Line(scope, value, limit_text(finding, options), margin_text(finding.margin, finding, options), verdict)


def items(topic: Topic, result: SensorResult[Any], options: Options, selected: int | None = None) -> Iterator[Item]:
    """For each quantity the worst turbine, and the selected one; then the figures for all turbines together."""
    for check in topic.checks:
        worst, rule, failing = check.worst_row(), check.rule, int(check.failed.sum())
        if worst is None:
            continue
        lines = [_line(f"{result.fleet.id[worst]} (worst)", check.finding(worst), options)]
        if selected is not None and selected != worst and check.applies_to(selected):
            lines.append(_line(result.fleet.id[selected], check.finding(selected), options))
        title = (
            rule.title
            if rule.title == rule.quantity
            else f"{rule.title}: {rule.quantity[0].lower()}{rule.quantity[1:]}"
        )
        remarks = [f"{failing:,} of {int(result.in_reach.sum()):,} fail"] if failing else []
        if failing and (tallest_m := check.finding(worst).tallest_tip_m):
            remarks.append(f"the worst would pass with a tip {options.text(tallest_m, 'height')} above ground")
        yield Item(title, rule.source, "; ".join(remarks), lines)
    for finding in topic.farm:
        yield Item(finding.rule.title, finding.rule.source, "", [_line("All together", finding, options)])


def listing_rows(listing: Listing, options: Options) -> list[list[str]]:
    return [
        [
            cell if isinstance(cell, str) else options.text(cell, unit or "")
            for cell, (_, unit) in zip(row, listing.columns, strict=True)
        ]
        for row in listing.rows
    ]


def compared_cells(figure: Figure, options: Options) -> Iterator[tuple[str, str, str]]:
    """For each column the value, its change from the first, and whether that is "better", "worse" or neither."""
    for column, value in enumerate(figure.values):
        if (trend := figure.trend(column)) == "same":
            yield options.text(value, figure.unit), "", ""
            continue
        tone = "" if trend == "changed" else trend
        text = options.text(figure.change(column), "dB" if figure.unit == "dBm" else figure.unit, signed=True)
        yield options.text(value, figure.unit), f"{text}, {tone}" if tone else text, tone


def _how_far(topic: Topic) -> str:
    return "partly assessed" if topic.checks or topic.farm or topic.listing else "not assessed"


def gap(topic: Topic) -> str:
    """Leads the reason why something is missing."""
    return f"{_how_far(topic).capitalize()}."


def outcome(topic: Topic) -> str:
    limits = [check.limit for check in topic.checks] + [np.nan if f.limit is None else f.limit for f in topic.farm]
    if topic.verdict is Verdict.CLEAR and all(np.isnan(limit).all() for limit in limits):
        return "for information"
    words = {Verdict.EXCLUDED: "breaks a siting rule", Verdict.REVIEW: "needs attention", Verdict.CLEAR: "clear"}
    return words.get(topic.verdict, _how_far(topic))
