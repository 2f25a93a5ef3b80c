"""The tab that lists the guideline's mitigations and tries those that can be computed."""

import json
from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, State, html, set_props

from rotorsight.assess.kinds.radar.lookout import radars_among
from rotorsight.assess.publications import GUID
from rotorsight.errors import InputError
from rotorsight.siting.mitigations import problems_in, relevant
from rotorsight.siting.trials import TRIALS, Setting, tried

from ..state import proposals
from ..state.view import Viewing
from .parts import VIEW, button, choices, data_table, heading, note, reporting, require, tell_page


def layout() -> list[Any]:
    select = {"size": "xs", "data": [], "allowDeselect": False, "className": "grow"}
    first = [
        dmc.Select(id="trial-radar", label="Radar", **select),
        dmc.Select(id="trial", label="Mitigation", **select, style={"flex": 2}),
    ]
    second = [
        dmc.Select(id="trial-route", label="Route", **select),
        dmc.NumberInput(id="trial-amount", size="xs", w=150),
        button("try", "Try it", variant="filled"),
    ]
    return [
        heading("Try a mitigation"),
        html.Div(first, className="field-row"),
        html.Div(second, className="field-row"),
    ]


def show(viewing: Viewing) -> None:
    radars, routes = radars_among(viewing.listed), viewing.assessment.study.routes
    set_props("trial-radar", {"data": choices({radar.sensor.id: radar.sensor.label for radar in radars})})
    set_props("trial-route", {"data": choices({route.id: route.label for route in routes})})
    problems = {p for r in radars for p in problems_in(r.result)}
    rows = [
        [option.party, [option.title, html.Small(option.caveat)], ", ".join(names)]
        for option, names in relevant(problems)
    ]
    listing = (
        data_table(["Who", "Option", "Answers"], rows) if rows else note("No radar has a finding that calls for one.")
    )
    set_props("siting-footer", {"children": [heading(f"Options for this study's findings ({GUID} table 3)"), listing]})


def _first_unless_valid(app: Dash, name: str) -> None:
    app.clientside_callback(
        "(data, now) => data.some(({ value }) => value === now) ? dash_clientside.no_update : data[0]?.value ?? null",
        Output(name, "value"),
        Input(name, "data"),
        State(name, "value"),
        prevent_initial_call=True,
    )


def _fields_by_trial() -> dict[str, list[Any]]:
    """The amount's label, usual value and class, and the route's class."""
    return {
        key: [
            *(trial.amount or ("Amount", 0)),
            "" if trial.amount else "absent",
            "grow" if trial.of_route else "absent",
        ]
        for key, trial in TRIALS.items()
    }


def register(app: Dash) -> None:
    for name in ("trial-radar", "trial-route", "trial"):
        _first_unless_valid(app, name)

    @app.callback(Output("trial", "data"), Input("trial-radar", "value"), VIEW, prevent_initial_call=True)
    def _offer(radar: str | None, view: dict[str, Any]) -> list[dict[str, str]]:
        require(radar)
        kind = Viewing.of(view).assessment.study.item("sensors", str(radar)).kind
        return choices({key: trial.title for key, trial in TRIALS.items() if kind in trial.kinds})

    # In the page, because "Try it" could overtake an answer from the server and send the last mitigation's amount.
    app.clientside_callback(
        f"(key) => ({json.dumps(_fields_by_trial())})[key] ?? Array(4).fill(dash_clientside.no_update)",
        *(Output("trial-amount", prop) for prop in ("label", "value", "className")),
        Output("trial-route", "className"),
        Input("trial", "value"),
        prevent_initial_call=True,
    )

    @app.callback(
        Input("try", "n_clicks"),
        *(State(name, "value") for name in ("trial-radar", "trial", "trial-amount", "trial-route")),
        VIEW,
        running=[(Output("try", "loading"), True, False)],
        prevent_initial_call=True,
    )
    @reporting("siting-error")
    def _try(_: int, radar_id: str | None, key: str, amount: Any, route: str | None, view: dict[str, Any]) -> None:
        viewing = Viewing.of(view)
        radar = next((one for one in radars_among(viewing.listed) if one.sensor.id == radar_id), None)
        if radar is None:
            raise InputError("Mitigations are tried on a radar, and none is chosen.")
        if not isinstance(amount, int | float):
            raise InputError("The amount must be a number.")
        setting = Setting(radar, viewing.assessment.study, amount, route, viewing.view.centre)
        tell_page(changeView={"proposal": proposals.keep(viewing.opened, tried(viewing.assessment, key, setting))})
