"""Assembling the report."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import orjson

from layers import catalogue, siting
from layers.options import Options
from layers.rasters import Box
from layers.study import box_round, study_box
from layers.styles import VERDICT_SYMBOLS
from rotorsight.assess.assessment import Assessment
from rotorsight.assess.columns import Data
from rotorsight.assess.findings import Verdict
from rotorsight.assess.fleet import STATUSES
from rotorsight.assess.kinds import KINDS
from rotorsight.assess.publications import REFERENCES
from rotorsight.assess.result import SensorResult
from rotorsight.assess.summary import summarise
from rotorsight.assess.topic import Topic
from rotorsight.physics.units import DEGREE_M
from rotorsight.siting.comparing import compared, switched
from rotorsight.siting.judge import Judge
from rotorsight.siting.layout import reassessed
from rotorsight.siting.mitigations import problems_in, relevant
from rotorsight.study.key_paths import places_in
from rotorsight.version import __version__

from ..figures.details import detail_figures
from ..figures.scope import without_and_with
from ..figures.style import Look
from ..folders import PLOTLY_JS
from ..text import wording
from ..text.rendering import render
from . import fingerprint, project
from .maps import WIDTH, map_html

MOST_SENSORS = 12
MOST_ROWS = 1000
_MOST_ALTERNATIVES = 4
_LEADS = {
    Verdict.CLEAR: "No rule is failed.",
    Verdict.UNCONFIRMED: "Nothing was found, but some inputs must be confirmed.",
    Verdict.REVIEW: "No siting rule is broken, but there are effects that the operators must judge.",
    Verdict.EXCLUDED: "As it stands, the layout breaks siting rules.",
}
_ALONE = {
    Verdict.CLEAR: "None fails a rule alone.",
    Verdict.UNCONFIRMED: "None fails a rule alone, though some inputs must be confirmed.",
    Verdict.REVIEW: "None breaks a siting rule, but some have effects that the operators must judge.",
}


@dataclass
class Report:
    """What the template asks for. Drawing a figure adds it to `figures`."""

    assessment: Assessment
    options: Options
    figures: list[dict[str, Any]] = field(default_factory=list)

    def __post_init__(self) -> None:
        fleet, worst = self.assessment.fleet, self.assessment.worst_first
        self.subject = fleet.proposed if fleet.proposed.any() else ~fleet.proposed
        touched = [r for r in worst if (r.in_reach & self.subject[self.assessment.rows[r.sensor.id]]).any()]
        detailed = (worst if len(worst) <= MOST_SENSORS else touched)[:MOST_SENSORS]
        self.results = [result for result in self.assessment.results.values() if result in detailed]
        self.topics: dict[str, list[Topic]] = {
            r.sensor.id: self.assessment.checklist(r.sensor.id) for r in self.results
        }
        self.rows = np.flatnonzero(self.subject)[:MOST_ROWS]

    def counts(self) -> list[tuple[Verdict, int]]:
        verdicts = self.assessment.verdicts()[self.subject]
        return [(v, int((verdicts == v).sum())) for v in reversed(Verdict) if v in verdicts or v != Verdict.UNCONFIRMED]

    def lead(self) -> str:
        """The outcome in a sentence. It is never better than a sensor's verdict."""
        own, worst = Verdict(self.assessment.verdicts()[self.subject].max()), self.assessment.worst_verdict
        if worst > own and worst >= Verdict.REVIEW:
            built = self.assessment.verdicts().max() == worst
            others = "the existing and consented turbines" if built else "all the turbines together"
            return f"{_ALONE[own]} There are findings for {others}."
        return _LEADS[worst]

    def _box(self, results: list[SensorResult], share: float) -> Box | None:
        fleet = self.assessment.fleet.take(self.subject)
        places = [place for result in results for _, place in places_in(result.sensor)]
        box = box_round(np.append(fleet.lat, [p.lat for p in places]), np.append(fleet.lon, [p.lon for p in places]))
        if box is None:
            return study_box(self.assessment, 2000)
        margin_m = max(share * DEGREE_M * max(box[2] - box[0], box[3] - box[1]), 500)
        return box_round(np.array(box[1::2]), np.array(box[::2]), margin_m)

    def map(
        self, results: list[SensorResult], also: tuple[str, ...] = (), height: int = 400, close: bool = False
    ) -> str:
        """With the layers that the screen starts with, and those named."""
        box = self._box([] if close else [r for r in results if r.in_reach.any()] or results, 0.08 if close else 0.16)
        layers = catalogue.available(self.assessment, [] if close or siting.CEILING.key in also else results)
        crowded = len(results) > 1 or len(self.assessment.fleet) > MOST_ROWS
        shown = [x for x in layers if (x.on_at_first or x.key in also) and not (crowded and x.key == "shadows")]
        return map_html(self.assessment, results, shown, box, self.options, height, named=close) if box else ""

    def plots(self, result: SensorResult, topic: Topic) -> Iterator[tuple[str, int]]:
        """Captions, and the figures' numbers."""
        for caption, figure in detail_figures(topic.figures, result, None, {}, Look(self.options, scale=0.92)):
            if "notice" not in figure:
                figure["layout"] |= {"width": WIDTH, "height": 190}
                self.figures.append(figure)
                yield caption, len(self.figures) - 1

    def scope(self, result: SensorResult) -> Data | None:
        return without_and_with(self.assessment, result.sensor.id, None)

    def figures_json(self) -> str:
        """Safe inside a script element."""
        return orjson.dumps(self.figures, option=orjson.OPT_SERIALIZE_NUMPY).decode().replace("<", "\\u003c")

    def turbine_rows(self) -> Iterator[tuple[Verdict, list[str | tuple[str, str]]]]:
        fleet, text, verdicts = self.assessment.fleet, self.options.text, self.assessment.verdicts()
        for row in self.rows.tolist():
            place = map(project.degrees_minutes_seconds, (fleet.lat[row], fleet.lon[row]), ("NS", "EW"))
            marked = self.assessment.study.turbines[row].assumed
            heights = (
                text(values[row], "height") + "*" * bool(assumed)
                for values, assumed in (
                    (fleet.ground_m, "ground_m" in marked),
                    (fleet.hub_m, fleet.size_assumed[row] or "hub_height_m" in marked),
                    (fleet.tip_m, fleet.tip_assumed[row] or "hub_height_m" in marked),
                )
            )
            verdict, status = Verdict(verdicts[row]), STATUSES[fleet.status[row]]
            tallest = self.options.tallest_tip(self.assessment.ceiling.tip_m[row]), self.assessment.ceiling.binding[row]
            yield verdict, [fleet.id[row], *place, *heights, status, VERDICT_SYMBOLS[verdict].label, tallest]

    def result_rows(self, result: SensorResult) -> Iterator[tuple[Verdict, list[str]]]:
        columns, wanted = result.headline_columns(), np.isin(self.assessment.rows[result.sensor.id], self.rows)
        for row in np.flatnonzero(wanted & result.in_reach).tolist():
            failed = sorted((c.rule for c in result.checks if c.failed[row]), key=lambda rule: -rule.severity)
            values = (self.options.text(values[row], unit) for _, values, unit in columns)
            why = [rule.name for rule in failed] + [words for words, rows in result.unconfirmed if rows[row]]
            yield Verdict(result.verdicts[row]), [result.fleet.id[row], *values, ", ".join(why)]

    def mitigations(self) -> Any:
        return relevant({p for r in self.results for p in problems_in(r)})

    def alternatives(self) -> tuple[list[str], Any]:
        own = self.assessment
        names = [other.id for other in own.study.alternatives][-_MOST_ALTERNATIVES:]
        others = [reassessed(own, switched(own.study, name)) for name in names]
        return names, compared([own, *others], [result.sensor.id for result in self.results]) if names else []


def report_html(assessment: Assessment, options: Options, terrain_folder: Path) -> str:
    study, judge = assessment.study, Judge(assessment)
    return render(
        "report/page.html",
        report=Report(assessment, options),
        assessment=assessment,
        study=study,
        options=options,
        wording=wording,
        project=project,
        summarise=summarise,
        siting_rules=[judge.offered[name].title for name in judge.chosen],
        version=__version__,
        today=date.today().isoformat(),
        inputs_digest=fingerprint.of_inputs(study),
        terrain_digests=fingerprint.of_terrain(study, terrain_folder),
        methods=dict.fromkeys(kind.method for kind in KINDS.values() if kind.method),
        references=REFERENCES,
        plotly=PLOTLY_JS.read_text(encoding="utf-8"),
    )
