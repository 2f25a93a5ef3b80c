"""A sensor's verdict in plain words."""

from dataclasses import dataclass
from typing import Any

from .base import Rest
from .findings import Finding, Verdict


@dataclass(frozen=True)
class Summary:
    verdict: Verdict
    text: str
    farm_findings: list[Finding]


def count(number: int, noun: str) -> str:
    return f"{number:,} " + (noun if number == 1 else f"{noun[:-1]}ies" if noun.endswith("ry") else f"{noun}s")


def summarise(rest: Rest[Any], one: Any = None) -> Summary:
    """Names the most severe rule that fails, and of equally severe ones that which most turbines fail."""
    tally, farm = rest.tally(one), rest.farm_findings(one)
    in_reach = count(tally.verdicts.total(), "turbine")
    worst = max(tally.failing, key=lambda rule: (rule.severity, tally.failing[rule], rule.name), default=None)
    worst_farm = max((f.rule for f in farm if f.failed), key=lambda rule: rule.severity, default=None)
    if worst and not (worst_farm and worst_farm.severity > worst.severity):
        text = f"{tally.failing[worst]:,} of {in_reach} {worst.failing}"
        if built := tally.failing[worst] - tally.failing_proposed[worst]:
            text += f" ({built:,} baseline, {tally.failing_proposed[worst]:,} proposed)"
        return Summary(worst.severity.verdict, text, farm)
    if worst_farm:
        return Summary(worst_farm.severity.verdict, f"{in_reach} {worst_farm.failing}", farm)
    if doubtful := tally.verdicts[Verdict.UNCONFIRMED]:
        return Summary(Verdict.UNCONFIRMED, f"{doubtful:,} of {in_reach} {rest.result.doubt}", farm)
    return Summary(
        Verdict.CLEAR, f"{in_reach} in range, clear" if tally.verdicts.total() else "no turbine in range", farm
    )
