"""Opening and downloading studies."""

from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Dash, Input, Output, html

from rotorsight.study.file import MAX_STUDY_BYTES, example_names, read_study

from ..workspace import workspace
from .parts import VIEW, button, clicked, dialog, file_picker, register_dialog, reporting, require, tell_page


def layout() -> dmc.Modal:
    examples = [button({"example": name}, name) for name in example_names()]
    return dialog(
        "studies",
        "Studies",
        dmc.Stack(
            [
                dmc.Group(
                    [file_picker("study", "Open a study file", MAX_STUDY_BYTES, ".json"), html.Div(id="study-download")]
                ),
                dmc.Group([dmc.Text("Fresh copy of an example:", size="sm"), *examples], gap="xs"),
                html.Div(id="studies-error"),
            ]
        ),
    )


def register(app: Dash) -> None:
    register_dialog(app, "studies")

    @app.callback(Output("study-download", "children"), Input("studies", "opened"), VIEW, prevent_initial_call=True)
    def _link(opened: bool, view: dict[str, Any]) -> html.A:
        require(opened)
        return html.A("Download this study", href=f"/api/download/{view['study']}/study.json")

    @app.callback(Input({"example": ALL}, "n_clicks"), prevent_initial_call=True)
    @reporting("studies-error")
    def _open_example(_: Any) -> None:
        name = clicked()["example"]
        require(name in example_names())
        tell_page(open=workspace().store.create(read_study(name), f"Opened the example {name}"))
