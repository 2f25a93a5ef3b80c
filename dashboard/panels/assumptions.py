"""The list of everything that was assumed."""

from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, html

from ..state.view import Viewing
from .parts import VIEW, dialog, register_dialog, reporting, require


def layout() -> dmc.Modal:
    intro = dmc.Text(
        "The results rest on these stand-ins for data that the study does not give.", size="sm", c="dimmed"
    )
    return dialog(
        "assumptions", "Assumptions", [intro, html.Div(id="assumptions-error"), html.Ul(id="assumption-list")], "xl"
    )


def register(app: Dash) -> None:
    register_dialog(app, "assumptions")

    @app.callback(
        Output("assumption-list", "children"), Input("assumptions", "opened"), VIEW, prevent_initial_call=True
    )
    @reporting("assumptions-error")
    def _list(opened: bool, view: dict[str, Any]) -> list[html.Li]:
        require(opened)
        return [html.Li(text) for text in Viewing.of(view).assessment.warnings]
