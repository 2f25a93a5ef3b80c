"""One finding: its working, and what was decided on it."""

from dash import Dash, html
from markupsafe import escape

from rotorsight.assess.doubts import doubts_about
from rotorsight.assess.review import INPUTS

from ..state.view import Viewing
from ..text.reviewing import record
from ..text.wording import doubt_text
from ..text.workings import working_html
from .findings import entry
from .parts import button, close_button, side_panel, viewing_as
from .wiring import Content, Shown, follows, prop


class _Finding(Shown):
    title: Content = prop("finding-title")
    decisions: Content = prop("finding-decisions")
    working: str = prop("finding-working", "data-html")


def layout() -> html.Section:
    decide = button({"id": "decide-finding"} | viewing_as(dialog="decide", deciding="finding"), "Decide…", "gavel")
    bar = [html.H2(id="finding-title", className="grow"), decide, close_button("finding", "Close the working")]
    body = [html.Div(id=f"finding-{name}") for name in ("error", "decisions", "working")]
    return side_panel("finding", "The working of a finding", [html.Div(bar, className="side-bar")], body)


def _missing_inputs(viewing: Viewing, sensor_id: str) -> str:
    result, options = viewing.assessment.results[sensor_id], viewing.view.options
    rows = (result.fleet.id == viewing.view.selected).nonzero()[0].tolist()
    return "".join(
        f"<p>{escape(doubt_text(doubt, options))}</p>" for row in rows for doubt in doubts_about(result, row)
    )


def register(app: Dash) -> None:
    @follows(app, "finding", error="finding-error")
    def _show(viewing: Viewing) -> _Finding:
        assessment, view = viewing.assessment, viewing.view
        key, rule, together = view.finding or ("", "", False)
        if key not in assessment.results or not (together or view.selected):
            return _Finding(title="Working", decisions=None, working="<p>Select a turbine, and click a finding.</p>")
        turbine = None if together else view.selected
        working, label = assessment.working(key, rule, turbine), assessment.results[key].sensor.label
        entries = [
            entry(one)
            for one in record(assessment)
            if any((then.sensor, then.rule, then.turbine) == (key, rule, turbine) for then in one.decision.findings)
        ]
        page = working_html(working, view.options, links=True) if working else _missing_inputs(viewing, key)
        title = working.rule.title if working else INPUTS.title if rule == INPUTS.name else "No such finding"
        scope = html.Small(f"{label} · {turbine or 'all turbines together'}", className="muted")
        return _Finding(title=[title, scope], decisions=entries, working=page)
