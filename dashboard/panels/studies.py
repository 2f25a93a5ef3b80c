"""Starting, opening, renaming, copying, deleting and restoring studies."""

from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, State, html, set_props

from rotorsight import portable
from rotorsight.errors import InputError
from rotorsight.readers.coordinates import parse_position
from rotorsight.study import edits
from rotorsight.study.file import example_names, read_study
from rotorsight.study.kinds import SENSOR_PRESETS
from rotorsight.study.model import Study

from ..editing import new_items
from ..state.view import parse_view
from ..state.workspace import workspace
from ..storage.store import Listing
from ..text.typed_values import with_typed
from ..web.transfers import MAX_TERRAIN_BYTES
from .history import when
from .parts import (
    VIEW,
    button,
    choices,
    dialog,
    file_picker,
    heading,
    icon_button,
    register_dialog,
    reporting,
    require,
    save,
    tell_page,
)
from .presses import Presses

_ROW, _EXAMPLE = Presses("study"), Presses("example")


def layout() -> dmc.Modal:
    small = {"size": "xs"}
    sensors = choices({key: preset.title for key, preset in SENSOR_PRESETS.items()})
    new = [
        dmc.TextInput(id="new-name", label="Name", placeholder="Untitled study", w=170, **small),
        dmc.Select(
            id="new-sensor", label="First sensor", data=sensors, value="asr-11", allowDeselect=False, w=130, **small
        ),
        dmc.TextInput(
            id="new-position",
            label="Its position, or else the map's centre",
            placeholder="38°45'50\"N 9°08'20\"W",
            style={"flex": 1},
            **small,
        ),
        button("new-study", "Create", "plus", variant="filled"),
    ]
    rename = [
        dmc.TextInput(id="rename-to", label="This study's name", style={"flex": 1}, **small),
        button("rename", "Rename"),
    ]
    content = [
        heading("New study"),
        dmc.Group(new, align="end", gap="xs"),
        html.Div(id="new-error"),
        file_picker("study", "Open a study file", MAX_TERRAIN_BYTES, f".json,{portable.SUFFIX}"),
        heading("Saved studies"),
        dmc.Group(rename, align="end", gap="xs"),
        html.Div(id="studies-error"),
        html.Ul(id="study-list", className="rows"),
        heading("Start from an example"),
        dmc.Group([button(_EXAMPLE.sending(name=name), name) for name in example_names()], gap=6),
        _ROW.layout(),
        _EXAMPLE.layout(),
    ]
    return dialog("studies", "Studies", dmc.Stack(content, gap="xs"), 720)


def _row(listing: Listing, current: str) -> html.Li:
    def action(name: str) -> dict[str, str]:
        return _ROW.sending(verb=name, study=listing.id)

    if listing.deleted:
        return html.Li(
            [html.S(listing.name), html.Span("deleted", className="muted"), button(action("restore"), "Restore")]
        )
    return html.Li(
        [
            html.B(listing.name)
            if listing.id == current
            else html.A(listing.name or "(no name)", href=f"/study/{listing.id}"),
            html.Span(when(listing.changed_at), className="muted"),
            icon_button(action("duplicate"), "copy", f"Duplicate {listing.name}", size="md"),
            icon_button(action("delete"), "trash-2", f"Delete {listing.name}", size="md"),
        ]
    )


def _show_list(current: str) -> None:
    listings = sorted(workspace().store.listings(), key=lambda listing: listing.deleted)
    set_props("study-list", {"children": [_row(listing, current) for listing in listings]})
    set_props("rename-to", {"value": next((listing.name for listing in listings if listing.id == current), "")})


def register(app: Dash) -> None:
    register_dialog(app, "studies")

    @app.callback(Input("studies", "opened"), VIEW, prevent_initial_call=True)
    def _list(opened: bool, view: dict[str, Any]) -> None:
        require(opened)
        _show_list(parse_view(view).study)

    @app.callback(
        Input("new-study", "n_clicks"),
        State("new-name", "value"),
        State("new-sensor", "value"),
        State("new-position", "value"),
        VIEW,
        prevent_initial_call=True,
    )
    @reporting("new-error")
    def _create(_: int, name: str | None, preset: str, position: str | None, view: dict[str, Any]) -> None:
        study = with_typed(Study(), "name", name, Study())
        try:
            sensor = new_items.sensor(study, preset, parse_position(position) if position else parse_view(view).centre)
        except ValueError as error:
            raise InputError(str(error)) from error
        if not position:
            sensor["assumed"] = [*sensor.get("assumed", ()), "lat", "lon"]
        study = edits.added(study, sensors=[sensor])
        tell_page(open=workspace().store.create(study, "Started the study"))

    @app.callback(Input("rename", "n_clicks"), State("rename-to", "value"), VIEW, prevent_initial_call=True)
    @reporting("studies-error")
    def _rename(_: int, name: str, view: dict[str, Any]) -> None:
        _show_list(save(view, f"Renamed the study to {name}", lambda study: with_typed(study, "name", name, study)).id)

    @app.callback(_ROW.input, VIEW, prevent_initial_call=True)
    @reporting("studies-error")
    def _act(pressed: dict[str, Any], view: dict[str, Any]) -> None:
        store = workspace().store
        if pressed["verb"] == "duplicate":
            study = store.open(pressed["study"]).study
            store.create(study.changed(name=f"{study.name[:190]} (copy)"), f"Copied from {study.name}")
        else:
            store.set_deleted(pressed["study"], pressed["verb"] == "delete")
        _show_list(parse_view(view).study)

    @app.callback(_EXAMPLE.input, prevent_initial_call=True)
    @reporting("studies-error")
    def _open_example(pressed: dict[str, Any]) -> None:
        name = pressed["name"]
        require(name in example_names())
        tell_page(open=workspace().store.create(read_study(name), f"Opened the example {name}"))
