"""Looking a beacon up by its ident in the user's navaids.csv."""

from pathlib import Path
from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, dcc, html, set_props

from rotorsight.readers.limits import MAX_FILE_BYTES
from rotorsight.readers.navaids import Entry, read_navaids
from rotorsight.study import edits

from ..editing import gestures
from ..state.view import parse_view
from ..state.workspace import workspace
from .parts import (
    VIEW,
    button,
    data_table,
    dialog,
    file_picker,
    latest_only,
    note,
    register_dialog,
    reporting,
    require,
    tell_page,
)
from .presses import Presses

_ADD = Presses("beacon")


def layout() -> dmc.Modal:
    content = [
        note("Uses navaids.csv from ourairports.com/data. The server keeps the last one that it was given."),
        file_picker("navaids", "Choose navaids.csv", MAX_FILE_BYTES, ".csv,.txt"),
        dcc.Store(id="navaids-upload"),
        dmc.TextInput(id="beacon-ident", label="Ident", placeholder="such as NQI", debounce=300, size="xs", w=160),
        html.Div(id="beacons-error"),
        html.Div(id="beacon-matches"),
        _ADD.layout(),
    ]
    return dialog("beacons", "Look up a beacon", dmc.Stack(content, gap="xs"))


def _entries(path: Path, ident: str) -> list[Entry]:
    return read_navaids(path.name, path.read_bytes(), ident)


def _matches(ident: str) -> Any:
    path = workspace().navaids_path
    if not path.exists():
        return note("Choose the file first.")
    rows = [
        [
            *(entry.cells.get(key, "") for key in ("name", "type", "iso_country")),
            f"{entry.cells['latitude_deg'][:8]}, {entry.cells['longitude_deg'][:8]}",
            button(_ADD.sending(ident=ident, number=number), "Add", "plus") if entry.kind else "not assessed",
        ]
        for number, entry in enumerate(_entries(path, ident))
    ]
    return data_table(["Name", "Type", "Country", "Position", ""], rows) if rows else note("No beacon has that ident.")


def register(app: Dash) -> None:
    register_dialog(app, "beacons")

    @app.callback(Input("beacon-ident", "value"), Input("navaids-upload", "data"), prevent_initial_call=True)
    @latest_only
    @reporting("beacons-error")
    def _search(ident: str | None, _: str) -> None:
        require(ident and ident.strip())
        set_props("beacon-matches", {"children": None})
        set_props("beacon-matches", {"children": _matches(str(ident))})

    @app.callback(_ADD.input, VIEW, prevent_initial_call=True)
    @reporting("beacons-error")
    def _add(pressed: dict[str, Any], view_data: dict[str, Any]) -> None:
        number, view = pressed["number"], parse_view(view_data)
        entries = _entries(workspace().navaids_path, pressed["ident"])
        require(number < len(entries))
        keys = entries[number].sensor()
        keys["id"] = edits.free_id(workspace().store.open(view.study).study, "sensors", keys["id"])
        set_props("beacons", {"opened": False})
        tell_page(refresh=True, lookAt=[keys["lat"], keys["lon"]], **gestures.add(view, "sensors", [keys]))
