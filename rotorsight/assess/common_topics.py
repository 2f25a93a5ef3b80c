"""Topics that several kinds of sensor share."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from .doubts import doubts_about, farm_doubts
from .findings import Check, Finding, Verdict
from .kinds.radar.impact import impacts
from .kinds.radar.radar import RadarResult
from .protections import Protection
from .publications import GUID, THESIS
from .result import SensorResult
from .summary import summarise
from .topic import Listing, Topic, each, overall

_MOST_DOUBTS = 20


def named(result: SensorResult[Any], *names: str) -> list[Check]:
    """The verdicts' own checks whose names begin so."""
    return [check for check in result.checks if check.rule.name.startswith(names)]


def together(result: SensorResult[Any], *names: str) -> list[Finding]:
    """Likewise, the verdict's own findings for all the turbines together."""
    return [finding for finding in result.whole.farm_findings() if finding.rule.name.startswith(names)]


def of_frame(result: SensorResult[Any], protection: Protection) -> list[Check]:
    return [check for check in result.checks if check.rule in protection.rules]


def to_confirm(result: SensorResult[Any]) -> Iterator[Topic]:
    """What leaves the sensor or its turbines unconfirmed, if anything does."""
    rows = np.flatnonzero(result.verdicts == Verdict.UNCONFIRMED)
    listed = rows[np.argsort(result.fleet.id[rows])][:_MOST_DOUBTS].tolist()
    found = [(result.fleet.id[row], doubt) for row in listed for doubt in doubts_about(result, row)]
    found += [("All together", doubt) for doubt in farm_doubts(result)]
    if found:
        table: list[list[Any]] = [list(pair) for pair in found]
        if rows.size > len(listed):
            table.append([f"{rows.size - len(listed):,} more", "Select a turbine to see its own reason."])
        listing = Listing([("Turbine", None), ("What decides", None)], table)
        yield Topic("", "Inputs to confirm", listing=listing, doubts=[doubt for _, doubt in found])


def line_of_sight(result: SensorResult[Any], section: str) -> Topic:
    sight, near = result.sight, result.in_reach
    checks = [
        each(
            "hidden-height", "Height hidden above the base", "height", f"{GUID} 4.1", sight.hidden_m, near, bound="min"
        ),
        each(
            "terrain-loss",
            "One-way terrain loss to the hub",
            "dB",
            f"{result.context.settings.diffraction}; {THESIS} 3.1.2",
            sight.hub_loss_db[:, 0],
            near,
            bound="min",
        ),
    ]
    in_sight = overall("in-sight", "Turbines in sight and in range", "", f"{GUID} 4.1", result.seen.sum())
    missing = None if result.context.terrain else "The study has no terrain, so only the earth's bulge is assessed."
    return Topic(
        section,
        "Line of sight",
        checks,
        [in_sight],
        missing,
        layers=("visible-height",),
        figures=("profile",),
    )


def cumulative(result: SensorResult[Any], section: str) -> Topic:
    """The rules for all the turbines together, without the proposal and with it."""
    has_baseline = not result.fleet.proposed.all()
    rests = ({"Baseline alone": result.baseline} if has_baseline else {}) | {"Baseline and proposal": result.whole}
    farm = result.whole.farm_findings()
    shown = {f.rule.quantity: number for number, f in enumerate(farm) if f.value is not None}
    listing = Listing(
        [("Turbines", None), ("Outcome", None), *((quantity, farm[n].rule.unit) for quantity, n in shown.items())],
        [
            [name, summarise(rest).text, *(rest.farm_findings()[number].value for number in shown.values())]
            for name, rest in rests.items()
        ],
    )
    if has_baseline:
        return Topic(section, "Cumulative impact", farm=[f for f in farm if f.value is not None], listing=listing)
    missing = "The study holds no existing or consented turbines. Import any that are in range."
    return Topic(section, "Cumulative impact", missing=missing, listing=listing)


def siting(result: RadarResult[Any]) -> Iterator[Topic]:
    yield line_of_sight(result, "4.1")
    yield Topic("4.2", "Zones", named(result, "zone-", "line-of-sight", "tip-"), layers=("zones",))
    frames = [check for protection in result.protections for check in of_frame(result, protection)]
    yield Topic(
        "4.2",
        "Building restricted area",
        frames,
        missing=None if frames else "No rule set is chosen for this radar.",
        layers=("frames",),
    )
    missing = None if result.sensor.monitors else "The radar has no far-field monitor in this study."
    yield Topic("4.2.3", "Far-field monitors", named(result, "monitor"), missing=missing, layers=("monitors",))
    yield Topic(
        "4.2.4", "Radar data sharing", missing="This is not a calculation: tell everyone who uses this radar's data."
    )
    yield cumulative(result, "4.2.5")


def operational(result: RadarResult[Any], results: Sequence[SensorResult[Any]], rules: Sequence[Finding]) -> Topic:
    """Where the effects lie. `rules` are those that judge them."""
    study = result.context.study
    if not (study.routes or study.volumes):
        return Topic("4.5", "Operational impact", missing="The study has no routes or airspace volumes.")
    found = impacts(result, results)
    listing = Listing(
        [
            ("Route or airspace", None),
            ("Effect", None),
            ("From", "range"),
            ("To", "range"),
            ("Of its area", "%"),
            ("Still covered by", None),
        ],
        [
            [
                i.subject,
                i.effect,
                *(i.stretch_m or (None, None)),
                None if i.share is None else 100 * i.share,
                ", ".join(i.covered_by) or "no other radar of its kind",
            ]
            for i in found
        ],
        [(i.lat[i.lat.size // 2], i.lon[i.lon.size // 2]) for i in found],
        "No route or airspace volume is affected.",
    )
    uncovered = overall(
        "uncovered",
        "Affected stretches and volumes with no other cover",
        "",
        f"{GUID} 4.5",
        np.sum([not i.covered_by for i in found]),
    )
    farm = [uncovered, *(finding for finding in rules if finding.verdict)]
    return Topic("4.5", "Operational impact", farm=farm, listing=listing, layers=("impacts",))
