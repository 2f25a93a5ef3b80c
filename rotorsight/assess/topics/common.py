"""Topics that several kinds of sensor share."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ..base import SensorResult
from ..findings import Check
from ..impact import impacts
from ..radar import RadarResult
from ..sources import GUID, THESIS
from ..summary import summarise
from .topic import Listing, Topic, each, overall


def named(result: SensorResult[Any], *names: str) -> list[Check]:
    """The verdicts' own checks whose names begin so."""
    return [check for check in result.checks if check.rule.name.startswith(names)]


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
        concern=isinstance(result, RadarResult) and result.seen.any(),
    )


def cumulative(result: SensorResult[Any], section: str) -> Topic:
    rows = [["Baseline and proposal", summarise(result.whole).text]]
    if result.fleet.proposed.all():
        return Topic(
            section,
            "Cumulative impact",
            missing="The study holds no existing or consented turbines. Import any that are in range.",
            listing=Listing([("Turbines", None), ("Outcome", None)], rows),
        )
    rows.insert(0, ["Baseline alone", summarise(result.baseline).text])
    added = sum(result.whole.tally().failing_proposed.values())
    return Topic(
        section, "Cumulative impact", listing=Listing([("Turbines", None), ("Outcome", None)], rows), concern=added > 0
    )


def siting(result: RadarResult[Any]) -> Iterator[Topic]:
    yield line_of_sight(result, "4.1")
    yield Topic("4.2", "Zones", named(result, "zone-", "line-of-sight", "tip-"), layers=("zones",))
    frames = [check for protection in result.protections for check in protection.checks(result)]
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


def operational(result: RadarResult[Any], results: Sequence[SensorResult[Any]]) -> Topic:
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
        0,
    )
    return Topic(
        "4.5", "Operational impact", farm=[uncovered], listing=listing, layers=("impacts",), concern=bool(found)
    )
