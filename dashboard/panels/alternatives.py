"""The tab in which named alternatives are kept, compared and switched to."""

from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, State, html, set_props

from rotorsight.errors import InputError
from rotorsight.siting.comparing import as_alternative, switched
from rotorsight.study import edits
from rotorsight.study.model import Study

from ..state.view import Viewing
from . import comparison
from .parts import VIEW, button, heading, icon_button, note, reporting, save, tell_page
from .presses import Presses

_MOST_COMPARED = 3
_ROW = Presses("alternative")


def layout() -> list[Any]:
    name = dmc.TextInput(
        id="alternative-name", label="Name", placeholder="such as As applied for", size="xs", className="grow"
    )
    return [
        note("An alternative keeps the proposed turbines, sensors, routes and settings as they are now."),
        html.Div([name, button("keep-alternative", "Keep as an alternative", "plus")], className="field-row"),
        html.Ul(id="alternative-list", className="rows"),
        _ROW.layout(),
    ]


def _row(name: str, ghost: str | None) -> html.Li:
    def action(verb: str) -> dict[str, str]:
        return _ROW.sending(name=name, verb=verb)

    ghosts = html.Button(
        "Ghosts", className="toggle", **action("ghost"), **{"aria-pressed": str(name == ghost).lower()}
    )
    buttons = [
        ghosts,
        button(action("switch"), "Switch to it"),
        icon_button(action("delete"), "trash-2", f"Delete {name}"),
    ]
    return html.Li([html.B(name), html.Span(className="muted"), *buttons])


def show(viewing: Viewing) -> None:
    names, ghost = [other.id for other in viewing.assessment.study.alternatives], viewing.view.ghost
    set_props("alternative-list", {"children": [_row(name, ghost) for name in names]})
    set_props("siting-footer", {"children": None})
    if shown := sorted(names, key=lambda name: (name != ghost, -names.index(name)))[:_MOST_COMPARED]:
        figures = viewing.opened.beside(shown, [result.sensor.id for result in viewing.listed])
        table = comparison.table(figures, ["Now", *shown], viewing.view.options)
        more = note("The newest are shown; switch on Ghosts to bring in another.") if len(names) > len(shown) else None
        set_props("siting-footer", {"children": [heading("Side by side, with the change from now"), table, more]})


def _kept(study: Study, name: str) -> Study:
    if name in (other.id for other in study.alternatives):
        raise InputError(f"There is already an alternative called {name!r}.")
    return edits.added(
        study, alternatives=[as_alternative(study, name or edits.numbered_id(study, "alternatives", "Layout "))]
    )


def register(app: Dash) -> None:
    @app.callback(
        Input("keep-alternative", "n_clicks"), State("alternative-name", "value"), VIEW, prevent_initial_call=True
    )
    @reporting("siting-error")
    def _keep(_: int, name: str | None, view: dict[str, Any]) -> None:
        save(view, "Kept an alternative", lambda study: _kept(study, (name or "").strip()))
        set_props("alternative-name", {"value": ""})

    @app.callback(_ROW.input, VIEW, prevent_initial_call=True)
    @reporting("siting-error")
    def _act(pressed: dict[str, Any], view: dict[str, Any]) -> None:
        name, verb = pressed["name"], pressed["verb"]
        if verb == "ghost":
            tell_page(changeView={"ghost": None if view.get("ghost") == name else name})
        elif verb == "switch":
            label = f"Switched to {name}"
            save(view, label, lambda study: switched(study, name), say=f"{label}. Undo brings back what was here.")
        else:
            save(view, f"Deleted the alternative {name}", lambda study: edits.removed(study, "alternatives", [name]))
