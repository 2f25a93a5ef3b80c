"""The card: the selected turbine's findings, or the study's totals when none is selected."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from rotorsight.assess.findings import Finding, Verdict
from rotorsight.assess.live import Placed

from ..rendering import render
from .view import Viewing

# For each sensor and rule, the margin. The tab keeps those from the pick-up and sends them back.
Readings = dict[str, float]


@dataclass(frozen=True)
class Row:
    key: str
    sensor: str
    finding: Finding


def rows_of(placed: Placed) -> list[Row]:
    return [
        Row(f"{key}/{finding.rule.name}", result.sensor.label, finding)
        for key, result in placed.results.items()
        for finding in result.findings(0)
    ]


def readings(rows: list[Row]) -> Readings:
    return {row.key: row.finding.margin for row in rows if row.finding.margin is not None}


def turbine_card(viewing: Viewing, placed: Placed, rows: list[Row], before: Readings) -> str:
    """A rule that failed at the pick-up keeps its place, so that the rows stay still during a drag."""
    assert placed.turbine is not None

    def order(row: Row) -> tuple[bool, int]:
        failed = row.finding.failed or before.get(row.key, 0) < 0
        return not row.key.startswith(f"{viewing.sensor}/"), -row.finding.rule.severity * failed

    def change(row: Row) -> float | None:
        old, new = before.get(row.key), row.finding.margin
        return None if old is None or new is None or abs(new - old) < 0.005 else new - old

    shown = sorted((row for row in rows if row.finding.margin is not None or row.key in before), key=order)
    return render(
        "card.html",
        turbine=placed.turbine,
        verdict=placed.verdict(viewing.sensor),
        sensor=viewing.assessment.results[viewing.sensor].sensor.label if viewing.sensor else None,
        rows=[(row, change(row)) for row in shown],
        facts=_facts(viewing, placed),
        text=viewing.view.options.text,
    )


def _facts(viewing: Viewing, placed: Placed) -> list[tuple[str, bool]]:
    """Texts about the turbine, each with whether it is assumed."""
    turbine, text = placed.turbine, viewing.view.options.text
    assert turbine is not None and placed.held.row is not None
    marked = viewing.assessment.study.turbines[placed.held.row].assumed
    ground_m = float(turbine.ground_m[0])
    facts = [
        (f"{turbine.lat[0]:.5f}, {turbine.lon[0]:.5f}", False),
        (
            f"tip {text(turbine.tip_m[0], 'height')}",
            bool(turbine.size_assumed[0]) or "hub_height_m" in marked or "rotor_diameter_m" in marked,
        ),
        ("ground height", True) if np.isnan(ground_m) else (f"ground {text(ground_m, 'height')}", "ground_m" in marked),
    ]
    hidden_from = [r.sensor.label for r in placed.results.values() if not r.in_sight[0]]
    return facts + ([(f"hidden from {', '.join(hidden_from)}", False)] if hidden_from else [])


def overview(viewing: Viewing) -> str:
    assessment = viewing.assessment
    counts: Any = np.bincount(assessment.verdicts(viewing.sensor), minlength=len(Verdict))
    return render(
        "overview.html",
        study=assessment.study,
        sensor=assessment.results[viewing.sensor].sensor.label if viewing.sensor else None,
        counts=[(verdict, int(counts[verdict])) for verdict in reversed(Verdict)],
    )
