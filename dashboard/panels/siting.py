"""The side panel for what to do about the findings, and its first tab: where to build, and mending the layout."""

from functools import partial
from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, ctx, html, set_props

from layers import siting as siting_layers
from rotorsight.assess.ceiling import met_by_default
from rotorsight.errors import InputError
from rotorsight.siting import layout as layouts
from rotorsight.siting.judge import Judge
from rotorsight.study.key_paths import updated
from rotorsight.study.model import Study
from rotorsight.study.problems import explained

from ..state import proposals
from ..state.view import Viewing
from ..state.workspace import workspace
from . import alternatives, comparison, mitigations
from .parts import (
    VIEW,
    button,
    choices,
    heading,
    icon_button,
    latest_only,
    layer_toggle,
    note,
    reporting,
    require,
    save,
    side_panel,
    tell_page,
)
from .work import WorkBar

_FIXING = WorkBar("siting")


def _layout_tab() -> list[Any]:
    rules = dmc.MultiSelect(
        id="siting-rules", label="Rules to meet", data=[], size="xs", placeholder="Add a rule", hidePickedOptions=True
    )
    design = dmc.Select(
        id="siting-turbine_type",
        label="Turbine type",
        data=[],
        size="xs",
        clearable=True,
        className="grow",
        placeholder="The tallest proposed",
        clearButtonProps={"aria-label": "Clear the turbine type"},
    )
    spacing = dmc.NumberInput(
        id="siting-spacing_m", label="Spacing (m)", size="xs", w=110, debounce=True, hideControls=True
    )
    return [
        html.Div(id="siting-turbine"),
        heading("Where can I build?"),
        html.Div(id="siting-layers", className="layer-links"),
        html.Div([design, spacing], className="field-row"),
        html.Details([html.Summary(id="siting-rule-count"), rules]),
        heading("Fix the whole layout"),
        dmc.Group(
            [button("fix-layout", "Fix layout", "wand-sparkles", variant="filled"), note(html.Span(id="siting-site"))],
            gap=8,
            wrap="nowrap",
        ),
        _FIXING.layout(),
    ]


def layout() -> html.Section:
    tabs = {"layout": "Layout", "mitigations": "Mitigations", "alternatives": "Alternatives"}
    bar = [
        dmc.SegmentedControl(
            id="siting-tab", data=choices(tabs), value="layout", size="xs", **{"aria-label": "Kind of help"}
        ),
        html.Span(className="grow"),
        icon_button("close-siting", "x", "Close this panel"),
    ]
    pages = zip(tabs, (_layout_tab(), mitigations.layout(), alternatives.layout()), strict=True)
    body = [
        *(dmc.Stack(content, id=f"siting-{key}-page", gap=8) for key, content in pages),
        html.Div(id="siting-error"),
        html.Div(id="siting-proposal", role="status"),
        html.Div(id="siting-footer"),
        comparison.DECISION.layout(),
    ]
    return side_panel("siting", "Solve", [html.Div(bar, className="side-bar")], body)


def _one_turbine(viewing: Viewing, judge: Judge) -> list[Any]:
    """The two ways out for the selected turbine."""
    row, options = viewing.held.row, viewing.view.options
    text = options.text
    if row is None:
        return [note("Select a turbine that fails to see the nearest place, and the height, at which it passes.")]
    fleet = viewing.assessment.fleet
    name, objection = fleet.id[row], layouts.Layout(judge).objections[row]
    if not objection:
        return [html.P([html.B(name), " meets the chosen rules where it stands."])]
    content: list[Any] = [html.P([html.B(name), f" does not meet {objection}."])]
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


def _show_layout(viewing: Viewing) -> None:
    study, judge = viewing.assessment.study, viewing.opened.judge
    titles = {name: rule.title for name, rule in judge.offered.items()}
    set_props("siting-rules", {"data": choices(titles), "value": judge.chosen})
    set_props("siting-rule-count", {"children": f"{len(judge.chosen)} of {len(titles)} rules to meet"})
    types = choices(part.id for part in study.turbine_types)
    set_props("siting-turbine_type", {"data": types, "value": study.siting.turbine_type})
    set_props("siting-spacing_m", {"value": study.siting.spacing_m or "", "placeholder": f"{judge.usual_spacing_m:g}"})
    set_props("siting-layers", {"children": [layer_toggle(layer, viewing.view) for layer in siting_layers.LAYERS]})
    site = "Stays inside the site boundary." if study.boundaries else "No site boundary: any land or water may be used."
    set_props(
        "fix-layout", {"children": f"Fix the {len(_group(viewing)):,} selected" if _group(viewing) else "Fix layout"}
    )
    set_props("siting-site", {"children": site})
    set_props("siting-turbine", {"children": _one_turbine(viewing, judge)})
    set_props("siting-footer", {"children": None})


def _show_proposal(viewing: Viewing) -> None:
    key, content = viewing.view.proposal, None
    if key and (kept := proposals.current(viewing.opened, key)):
        differs = kept.proposal.assessment.study != viewing.assessment.study
        figures = kept.figures(viewing.opened, [result.sensor.id for result in viewing.listed]) if differs else []
        content = comparison.outcome(key, kept.proposal, figures, differs, viewing.view.options)
    set_props("siting-proposal", {"children": content})


def _rule_changes(judge: Judge, names: list[str]) -> dict[str, Any]:
    """As departures from the default, so that the rules of a sensor that is added later apply."""
    usual = [name for name, rule in judge.offered.items() if met_by_default(rule)]
    waived, also = [name for name in usual if name not in names], [name for name in names if name not in usual]
    return {"waived": waived or None, "also": also or None}


def _with_siting(study: Study, changes: dict[str, Any]) -> Study:
    with explained():
        return updated(study, "siting", lambda old: old.changed(**changes))


def register(app: Dash) -> None:
    mitigations.register(app)
    alternatives.register(app)
    pages = {"layout": _show_layout, "mitigations": mitigations.show, "alternatives": alternatives.show}

    @app.callback(Input("view", "data"), Input("siting-tab", "value"), prevent_initial_call=True)
    @latest_only
    @reporting("siting-error")
    def _show(view: dict[str, Any], tab: str) -> None:
        require(view and view.get("side") == "siting")
        for key in pages:
            set_props(f"siting-{key}-page", {"className": "" if key == tab else "absent"})
        viewing = Viewing.of(view)
        pages[tab](viewing)
        _show_proposal(viewing)

    @app.callback(
        *(Input(f"siting-{key}", "value") for key in ("rules", "turbine_type", "spacing_m")),
        VIEW,
        prevent_initial_call=True,
    )
    @reporting("siting-error")
    def _set(rules: list[str], turbine_type: str | None, spacing_m: float | str | None, view: dict[str, Any]) -> None:
        require(len(ctx.triggered) == 1)
        judge, key = Viewing.of(view).opened.judge, ctx.triggered_id.removeprefix("siting-")
        value = {"rules": rules, "turbine_type": turbine_type, "spacing_m": spacing_m or None}[key]
        require(value != (judge.chosen if key == "rules" else getattr(judge.study.siting, key)))
        changes = _rule_changes(judge, rules) if key == "rules" else {key: value}
        save(view, f"Set the siting's {key}", partial(_with_siting, changes=changes))

    @app.callback(Input("fix-layout", "n_clicks"), VIEW, prevent_initial_call=True)
    @reporting("siting-error")
    def _fix(_: int, view: dict[str, Any]) -> None:
        viewing, space = Viewing.of(view), workspace()
        opened, only = viewing.opened, _group(viewing)
        _FIXING.start(
            view,
            "Fixing",
            lambda progress: proposals.keep(opened, layouts.fix_layout(opened.judge, progress, only), space),
        )

    def _fixed(key: str, view: dict[str, Any]) -> None:
        if not proposals.current(Viewing.of(view).opened, key):
            raise InputError("The study changed while the layout was being fixed. Press Fix layout again.")
        tell_page(changeView={"proposal": key})

    _FIXING.register(app, _fixed)

    @app.callback(comparison.DECISION.input, VIEW, prevent_initial_call=True)
    @reporting("siting-error")
    def _decide(pressed: dict[str, Any], view: dict[str, Any]) -> None:
        require(pressed.get("turbine") in (None, view.get("selected")))  # else the panel has yet to catch up
        if key := pressed.get("key"):
            kept = proposals.required(key)
            save(view, kept.proposal.label, kept.applied_to, changeView={"proposal": None})
        else:
            tell_page(changeView={"proposal": None})
