"""The card: the selected turbine's findings, or the study's totals when none is selected."""

from dataclasses import dataclass

import numpy as np
from markupsafe import Markup, escape

from layers.options import Options
from rotorsight.assess.assumptions import some
from rotorsight.assess.findings import Finding, Verdict
from rotorsight.assess.fleet import STATUSES
from rotorsight.assess.live import Placed

from ..rendering import render, render_once
from ..wording import limit_text, margin_text
from .view import Viewing

# For each sensor and rule, the margin; and the place. The tab keeps those from the pick-up and sends them back.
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


def readings(placed: Placed) -> Readings:
    assert placed.turbine is not None
    margins = {row.key: row.finding.margin for row in rows_of(placed) if row.finding.margin is not None}
    return margins | {"lat": float(placed.turbine.lat[0]), "lon": float(placed.turbine.lon[0])}


def _row_html(row: Row, change: float | None, options: Options) -> str:
    """Not in the template, which took longer over these cells than the physics did. They hold only our own numbers."""
    finding, rule, verdict = row.finding, row.finding.rule, row.finding.verdict
    tip = options.text(finding.tallest_tip_m, "height") if finding.failed and finding.tallest_tip_m else None
    heading = render_once("card-rule.html", sensor=row.sensor, rule=rule, verdict=verdict, tip=tip)
    return (
        f'<tr class="{verdict.key}" data-rule="{escape(row.key)}">{heading}'
        f"<td>{options.text(finding.value, rule.unit)}</td><td>{limit_text(finding, options)}</td>"
        f'<td class="margin">{margin_text(finding.margin, finding, options)}</td>'
        f'<td class="change">{margin_text(change, finding, options)}</td></tr>'
    )


def turbine_card(viewing: Viewing, placed: Placed, rows: list[Row], before: Readings) -> str:
    """A rule that failed at the pick-up keeps its place, so that the rows stay still during a drag."""
    assert placed.turbine is not None

    def order(row: Row) -> tuple[bool, int]:
        failed = row.finding.failed or before.get(row.key, 0) < 0
        return not row.key.startswith(f"{viewing.sensor}/"), -row.finding.rule.severity * failed

    def change(row: Row) -> float | None:
        old, new = before.get(row.key), row.finding.margin
        return None if old is None or new is None or abs(new - old) < 0.005 else new - old

    def belongs(row: Row) -> bool:
        if row.finding.rule.on_card:
            return row.finding.margin is not None or row.key in before
        return row.finding.failed or before.get(row.key, 0) < 0

    shown, options = sorted((row for row in rows if belongs(row)), key=order), viewing.view.options
    return render(
        "card.html",
        turbine=placed.turbine,
        verdict=placed.verdict(viewing.sensor),
        sensor=viewing.assessment.results[viewing.sensor].sensor.label if viewing.sensor else None,
        rows=Markup("".join(_row_html(row, change(row), options) for row in shown)),
        actions=render_once("card-actions.html"),
        selected=len(viewing.view.selection),
        facts=_facts(viewing, placed),
    )


def _facts(viewing: Viewing, placed: Placed) -> list[tuple[str, bool]]:
    """Texts about the turbine, each with whether it is assumed."""
    turbine, text = placed.turbine, viewing.view.options.text
    assert turbine is not None and placed.held.row is not None
    marked = viewing.assessment.study.turbines[placed.held.row].assumed
    ground_m = float(turbine.ground_m[0])
    altitude = "" if np.isnan(ground_m) else f" ({text(ground_m + turbine.tip_m[0], 'height')} above sea level)"
    facts = [
        (f"{turbine.lat[0]:.5f}, {turbine.lon[0]:.5f}", False),
        (
            f"tip {text(turbine.tip_m[0], 'height')}{altitude}",
            bool(turbine.tip_assumed[0]) or "hub_height_m" in marked or "rotor_diameter_m" in marked,
        ),
        ("ground height", True)
        if np.isnan(ground_m)
        else (f"ground {text(ground_m, 'height')}", "ground_m" in marked and ground_m != turbine.terrain_m[0]),
    ]
    if not turbine.proposed[0]:
        facts.insert(0, (STATUSES[turbine.status[0]], False))
    results = list(placed.results.values())
    for words, applies in (
        ("hidden from", lambda r: not r.in_sight[0]),
        ("hub hidden from", lambda r: r.in_sight[0] and r.sight.hidden_m[0] >= turbine.hub_m[0]),
        ("terrain unknown on the way to", lambda r: r.context.terrain and not r.sight.path_known[0]),
    ):
        if labels := [result.sensor.label for result in results if applies(result)]:
            facts.append((f"{words} {some(labels, 2)}", False))
    return facts


def overview(viewing: Viewing) -> str:
    assessment = viewing.assessment
    verdicts, built = assessment.verdicts(viewing.sensor), ~assessment.fleet.proposed
    counts, baseline = (np.bincount(chosen, minlength=len(Verdict)).tolist() for chosen in (verdicts, verdicts[built]))
    return render(
        "overview.html",
        study=assessment.study,
        sensor=assessment.results[viewing.sensor].sensor.label if viewing.sensor else None,
        counts=[(verdict, counts[verdict], baseline[verdict]) for verdict in reversed(Verdict)],
        has_baseline=built.any(),
    )
