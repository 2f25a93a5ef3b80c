"""Looking a beacon up by its ident in the user's navaids.csv."""

from pathlib import Path

import dash_mantine_components as dmc
from dash import Dash, Input, dcc, html
from pydantic import BaseModel

from rotorsight.readers.limits import MAX_FILE_BYTES
from rotorsight.readers.navaids import Entry, read_navaids
from rotorsight.study import edits

from ..editing import gestures
from ..state.view import View
from ..state.workspace import workspace
from .parts import button, data_table, dialog, file_picker, note
from .presses import Presses
from .wiring import Content, Shown, acts, prop, require

_ADD = Presses("beacon")


def layout() -> html.Div:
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


def _matches(ident: str) -> Content:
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


class _Matches(Shown):
    rows: Content = prop("beacon-matches")


class _Picked(BaseModel):
    ident: str
    number: int


def register(app: Dash) -> None:
    @acts(app, Input("beacon-ident", "value"), Input("navaids-upload", "data"), error="beacons-error")
    def _search(_: View, ident: str | None, upload: str | None) -> _Matches:
        return _Matches(rows=_matches(ident) if ident and ident.strip() else None)

    @acts(app, _ADD.input, error="beacons-error")
    def _add(view: View, picked: _Picked) -> Shown:
        entries = _entries(workspace().navaids_path, picked.ident)
        require(picked.number < len(entries))
        keys = entries[picked.number].sensor()
        keys["id"] = edits.free_id(workspace().store.open(view.study).study, "sensors", keys["id"])
        message = gestures.add(view, "sensors", [keys])
        message["changeView"]["dialog"] = None
        return Shown(message=message | {"lookAt": [keys["lat"], keys["lon"]]})
