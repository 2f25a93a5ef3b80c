"""The side panel for what to do about the findings, and its first tab: where to build, and mending the layout."""

from collections.abc import Callable
from typing import Literal

import dash_mantine_components as dmc
from dash import Dash, html
from pydantic import BaseModel

from layers import siting as siting_layers
from rotorsight.assess.ceiling import met_by_default
from rotorsight.assess.columns import Data
from rotorsight.errors import InputError
from rotorsight.progress import Progress
from rotorsight.siting import layout as layouts
from rotorsight.siting.judge import Judge
from rotorsight.study.key_paths import updated
from rotorsight.study.model import Study
from rotorsight.study.problems import explained

from ..state import proposals
from ..state.message import Message
from ..state.view import View, Viewing
from ..state.workspace import workspace
from ..text.typed_values import as_text, with_typed
from . import alternatives, comparison, mitigations
from .parts import button, close_button, heading, layer_toggle, note, side_panel, view_tabs
from .presses import Presses
from .wiring import Content, Shown, acts, follows, prop, require, saved
from .work import WorkBar

_FIXING, _FIX, _SETTING = WorkBar("siting"), Presses("fix"), Presses("siting-setting")
_PAGES = {"layout": "Layout", "mitigations": "Mitigations", "alternatives": "Alternatives"}


class _Solve(Shown):
    tabs: Content = prop("siting-tab")
    naming: bool = prop("siting-naming", "hidden")
    page: Content = prop("siting-page")
    proposal: Content = prop("siting-proposal")
    footer: Content = prop("siting-footer")


class _Setting(BaseModel):
    key: Literal["rule", "turbine_type", "spacing_m"]
    value: str
    wanted: bool = False


class _Decision(BaseModel):
    key: str | None = None
    turbine: str | None = None


def layout() -> html.Section:
    bar = [
        html.Div(id="siting-tab", className="tabs"),
        html.Span(className="grow"),
        close_button("siting", "Close this panel"),
    ]
    body = [
        html.Div(alternatives.layout(), id="siting-naming", hidden=True),
        html.Div(id="siting-page", className="stack"),
        _FIXING.layout(),
        html.Div(id="siting-error"),
        html.Div(id="siting-proposal", role="status"),
        html.Div(id="siting-footer"),
        *mitigations.layout(),
        *(presses.layout() for presses in (comparison.DECISION, _FIX, _SETTING)),
    ]
    return side_panel("siting", "Solve", [html.Div(bar, className="side-bar")], body)


def _one_turbine(viewing: Viewing, judge: Judge) -> list[Content]:
    """The two ways out for the selected turbine."""
    row, options = viewing.held.row, viewing.view.options
    text = options.text
    if row is None:
        return [note("Select a turbine that fails to see the nearest place, and the height, at which it passes.")]
    fleet = viewing.assessment.fleet
    name, objection = fleet.id[row], layouts.Layout(judge).objections[row]
    if not objection:
        return [html.P([html.B(name), " meets the chosen rules where it stands."])]
    content: list[Content] = [html.P([html.B(name), f" does not meet {objection}."])]
    if not fleet.proposed[row]:
        return [*content, note("It is existing or consented, so no change is offered.")]
    moved = viewing.opened.way_out(layouts.nearest_place, row)
    offers = [(moved, "Moving", f"Move it {text(moved.moves_m.get(name), 'range')}")]
    if judge.on_site(fleet.lat[[row]], fleet.lon[[row]])[0]:
        lowered = viewing.opened.way_out(layouts.lowered, row)
        tip_m = lowered.assessment.fleet.tip_m[row]
        offers.append(
            (
                lowered,
                "Lowering",
                f"Lower it {text(fleet.tip_m[row] - tip_m, 'height')}, to a tip of {options.tallest_tip(tip_m)}",
            )
        )
    ways = [
        note(f"{verb} it will not do: {proposal.unplaced[name]}.")
        if proposal.unplaced
        else button(comparison.DECISION.sending(key=proposals.keep(viewing.opened, proposal), turbine=name), label)
        for proposal, verb, label in offers
    ]
    return [*content, dmc.Group(ways, gap=6)]


def _group(viewing: Viewing) -> list[str]:
    """Several selected turbines are the only ones that may move."""
    return viewing.view.selection if viewing.view.group else []


def _layout_page(viewing: Viewing) -> list[Content]:
    study, judge, group = viewing.assessment.study, viewing.opened.judge, _group(viewing)
    types = {"": "The tallest proposed"} | {part.id: part.id for part in study.turbine_types}
    design = _SETTING.select("Turbine type", types, study.siting.turbine_type or "", key="turbine_type")
    spacing = _SETTING.field(
        "Spacing (m)", as_text(study.siting.spacing_m), f"{judge.usual_spacing_m:g}", key="spacing_m"
    )
    rules = [
        html.Button(
            rule.title,
            className="toggle",
            **_SETTING.sending(key="rule", value=name, wanted=name not in judge.chosen),
            **{"aria-pressed": str(name in judge.chosen).lower()},
        )
        for name, rule in judge.offered.items()
    ]
    fix = button(
        {"id": "fix-layout"} | _FIX.sending(),
        f"Fix the {len(group):,} selected" if group else "Fix layout",
        "wand-sparkles",
        variant="filled",
    )
    site = "Stays inside the site boundary." if study.boundaries else "No site boundary: any land or water may be used."
    return [
        html.Div(_one_turbine(viewing, judge), id="siting-turbine"),
        heading("Where can I build?"),
        html.Div([layer_toggle(layer, viewing.view) for layer in siting_layers.LAYERS], className="layer-links"),
        html.Div([design, spacing], className="field-row"),
        html.Details(
            [
                html.Summary(f"{len(judge.chosen)} of {len(rules)} rules to meet"),
                html.Div(rules, className="layer-links"),
            ]
        ),
        heading("Fix the whole layout"),
        dmc.Group([fix, note(site)], gap=8, wrap="nowrap"),
    ]


def _proposal(viewing: Viewing) -> Content:
    key = viewing.view.proposal
    if not (key and (kept := proposals.current(viewing.opened, key))):
        return None
    differs = kept.proposal.assessment.study != viewing.assessment.study
    figures = kept.figures(viewing.opened, [result.sensor.id for result in viewing.listed]) if differs else []
    return comparison.outcome(key, kept.proposal, figures, differs, viewing.view.options)


def _rule_changes(judge: Judge, names: list[str]) -> Data:
    """As departures from the default, so that the rules of a sensor that is added later apply."""
    usual = [name for name, rule in judge.offered.items() if met_by_default(rule)]
    waived, also = [name for name in usual if name not in names], [name for name in names if name not in usual]
    return {"waived": waived or None, "also": also or None}


def _with_siting(study: Study, changes: Data) -> Study:
    with explained():
        return updated(study, "siting", lambda old: old.changed(**changes))


def _fixing(view: View) -> Callable[[Progress], str]:
    viewing, space = Viewing.of(view), workspace()
    opened, only = viewing.opened, _group(viewing)
    return lambda progress: proposals.keep(opened, layouts.fix_layout(opened.judge, progress, only), space)


def _fixed(view: View, key: str) -> Message:
    if not proposals.current(Viewing.of(view).opened, key):
        raise InputError("The study changed while the layout was being fixed. Press Fix layout again.")
    return {"changeView": {"proposal": key}}


def register(app: Dash) -> None:
    mitigations.register(app)
    alternatives.register(app)
    _FIXING.register(app, _FIX.input, "Fixing", _fixing, _fixed)
    pages = {"layout": _layout_page, "mitigations": mitigations.content, "alternatives": alternatives.content}

    @follows(app, "siting", error="siting-error")
    def _show(viewing: Viewing) -> _Solve:
        page = viewing.view.page if viewing.view.page in pages else "layout"
        return _Solve(
            tabs=view_tabs("page", _PAGES, page),
            naming=page != "alternatives",
            page=pages[page](viewing),
            proposal=_proposal(viewing),
            footer=mitigations.options(viewing) if page == "mitigations" else None,
        )

    @acts(app, _SETTING.input, error="siting-error")
    def _set(viewing: Viewing, setting: _Setting) -> Shown:
        judge, key = viewing.opened.judge, setting.key

        def change(study: Study) -> Study:
            if key != "rule":
                return with_typed(study, f"siting.{key}", setting.value, study)
            names = [name for name in judge.chosen if name != setting.value] + [setting.value] * setting.wanted
            return _with_siting(study, _rule_changes(judge, names))

        return Shown(message=saved(viewing.view, "Changed how turbines are sited", change))

    @acts(app, comparison.DECISION.input, error="siting-error")
    def _decide(view: View, decision: _Decision) -> Shown:
        require(decision.turbine in (None, view.selected))  # else the panel has yet to catch up
        message = Message(changeView={"proposal": None})
        if decision.key:
            kept = proposals.required(decision.key)
            message |= saved(view, kept.proposal.label, kept.applied_to)
        return Shown(message=message)
