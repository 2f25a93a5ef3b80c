"""Everything that has been done to the study."""

from datetime import datetime
from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, html

from ..state.view import parse_view
from ..state.workspace import workspace
from .parts import VIEW, data_table, dialog, note, register_dialog, require

_MOST_ROWS = 500
_PREFIXES = {"undo": "Undid: ", "redo": "Redid: "}


def when(time: float) -> str:
    return datetime.fromtimestamp(time).astimezone().strftime("%Y-%m-%d %H:%M %Z")


def layout() -> dmc.Modal:
    intro = note("Every change is saved as it is made. Undo (Ctrl+Z) and redo (Ctrl+Y) work across restarts.")
    return dialog("history", "History", [intro, html.Div(id="history-list")])


def register(app: Dash) -> None:
    register_dialog(app, "history")

    @app.callback(Output("history-list", "children"), Input("history", "opened"), VIEW, prevent_initial_call=True)
    def _list(opened: bool, view: dict[str, Any]) -> html.Table:
        require(opened)
        entries = workspace().store.history(parse_view(view).study)[: -_MOST_ROWS - 1 : -1]
        return data_table(
            ("#", "When", "What"), ((e.revision, when(e.time), _PREFIXES.get(e.action, "") + e.label) for e in entries)
        )
