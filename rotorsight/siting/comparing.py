"""Alternatives of a study, and the figures by which two assessments are compared."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from ..assess.assessment import Assessment
from ..assess.findings import Unit, Verdict
from ..assess.fleet import status_of
from ..assess.kinds.psr.result import PsrResult
from ..assess.kinds.radar.impact import impacts
from ..assess.kinds.radar.radar import RadarResult
from ..assess.result import SensorResult
from ..physics.geodesy import destination
from ..physics.units import FOOT_M, from_db
from ..study.model import Alternative, Study
from ..study.problems import explained

_COVER_LEVELS_FT = (3000, 10_000)


def as_alternative(study: Study, name: str) -> Alternative:
    proposed = [turbine for turbine in study.turbines if status_of(study, turbine) == "proposed"]
    with explained("the alternative"):
        return Alternative.model_validate(
            {
                "id": name,
                "settings": study.settings,
                "sensors": study.sensors,
                "turbines": proposed,
                "routes": study.routes,
            }
        )


def switched(study: Study, name: str) -> Study:
    """The study with an alternative in the place of its own proposal. The baseline stays."""
    other = study.item("alternatives", name)
    waiting = {turbine.id: turbine for turbine in other.turbines}
    kept = [t for t in study.turbines if t.id in waiting or status_of(study, t) != "proposed"]
    turbines = [waiting.pop(turbine.id, turbine) for turbine in kept]
    with explained(f"alternative {name!r}"):
        return study.changed(
            settings=other.settings, sensors=other.sensors, routes=other.routes, turbines=[*turbines, *waiting.values()]
        )


@dataclass(frozen=True)
class Figure:
    """One figure in each of the assessments compared. NaN does not apply."""

    group: str
    title: str
    unit: Unit
    more_is_better: bool | None  # None for neither
    values: list[float]

    def change(self, column: int) -> float:
        return self.values[column] - self.values[0]

    def trend(self, column: int) -> Literal["better", "worse", "changed", "same"]:
        change = self.change(column)
        if np.isnan(change) or abs(change) < (0.00005 if self.unit == "deg" else 0.005):
            return "same"
        if self.more_is_better is None:
            return "changed"
        return "better" if (change > 0) == self.more_is_better else "worse"


def covered_m2(result: RadarResult[Any], altitude_m: float) -> float:
    """The area in which the radar sees an aircraft, taking it to just reach its range at peak gain."""
    antenna, step_m = result.antenna, result.reach_m / 200
    range_m, azimuth_deg = np.meshgrid((np.arange(200) + 0.5) * step_m, np.arange(0.5, 360))
    aircraft = result.points(range_m[0], np.zeros(200), np.full(200, altitude_m))
    gain = from_db(
        np.max([pattern.vertical_db(aircraft.elevation_deg) for pattern in result.patterns.values()], axis=0)
    )
    lat, lon = destination(antenna.lat, antenna.lon, azimuth_deg.ravel(), range_m.ravel())
    seen = result.sees(lat, lon, np.full(lat.size, altitude_m)).reshape(range_m.shape)
    seen &= (aircraft.slant_m <= result.reach_m * np.sqrt(gain)) & ~result.blanked(range_m, azimuth_deg)
    return float((range_m * seen).sum() * step_m * np.radians(1))


_Entry = tuple[str, Unit, bool | None, float]


def _of_sensor(assessment: Assessment, result: SensorResult[Any]) -> Iterator[_Entry]:
    for check in result.checks:
        yield f"Turbines {check.rule.failing}", "", False, float(check.failed.sum())
    for finding in assessment.summaries[result.sensor.id].farm_findings:
        if finding.value is not None:
            yield (
                f"{finding.rule.quantity}, all together",
                finding.rule.unit,
                finding.rule.bound == "min",
                finding.value,
            )
    if isinstance(result, PsrResult) and result.in_reach.any():
        yield "Strongest return", "dBm", False, result.strongest_dbm[result.in_reach].max()
        yield "Cells with a raised threshold", "", False, result.raised_cells.size
    if isinstance(result, RadarResult):
        found = impacts(result, list(assessment.results.values()))
        bare_m = sum(i.stretch_m[1] - i.stretch_m[0] for i in found if i.stretch_m and not i.covered_by)
        yield "Affected stretches and volumes with no other cover", "", False, sum(not i.covered_by for i in found)
        yield "Length of those stretches", "range", False, bare_m
        for feet in _COVER_LEVELS_FT:
            area_m2 = covered_m2(result, result.antenna.ground_m + feet * FOOT_M)
            yield f"Coverage {feet:,} ft above the site", "area", True, area_m2


def _overall(assessment: Assessment) -> Iterator[_Entry]:
    fleet, verdicts = assessment.fleet, assessment.verdicts()
    yield "Proposed", "", None, float(fleet.proposed.sum())
    yield "Tallest proposed tip", "height", None, fleet.tip_m[fleet.proposed].max(initial=0)
    yield "Breaking a siting rule", "", False, float((verdicts == Verdict.EXCLUDED).sum())
    yield "Clear", "", True, float((verdicts == Verdict.CLEAR).sum())


def compared(assessments: Sequence[Assessment], sensor_ids: Sequence[str]) -> list[Figure]:
    """For these sensors and any that the first assessment lacks. Figures that are zero throughout are left out."""
    figures: dict[tuple[str | None, str], Figure] = {}
    for column, assessment in enumerate(assessments):
        groups = [(None, "Turbines", _overall(assessment))] + [
            (key, result.sensor.label, _of_sensor(assessment, result))
            for key, result in assessment.results.items()
            if key in sensor_ids or key not in assessments[0].results
        ]
        for key, group, entries in groups:
            for title, unit, better, value in entries:
                blank = Figure(group, title, unit, better, [np.nan] * len(assessments))
                figures.setdefault((key, title), blank).values[column] = value if np.isfinite(value) else np.nan
    order = list(dict.fromkeys(key for key, _ in figures))
    ranked = sorted(figures.items(), key=lambda pair: order.index(pair[0][0]))
    return [figure for _, figure in ranked if np.nan_to_num(figure.values).any()]
