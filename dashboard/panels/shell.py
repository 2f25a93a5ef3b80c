"""The main screen's frame: header, map and right-hand column. The page's script paints into it."""

from typing import Any

import dash_leaflet as dl
import dash_mantine_components as dmc
from dash import ClientsideFunction, Dash, Input, dcc, html
from markupsafe import escape

from ..state.workspace import OPENSTREETMAP, Config
from . import meeting, tools
from .parts import button, icon, icon_button

_OSM_CREDIT = '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors'
# Controls whose values are part of the view; see controls.js.
_CONTROLS = (
    "sensor",
    "tip",
    "plot-tabs-0",
    "plot-tabs-1",
    "plot-choice-0",
    "plot-choice-1",
    "height",
    "range",
    "theme",
)


def _switch(name: str, label: str, values: list[str]) -> html.Div:
    control = dmc.SegmentedControl(id=name, data=values, size="xs", fullWidth=True, **{"aria-label": label})
    return html.Div([dmc.Text(label, size="xs", c="dimmed"), control])


def _header() -> html.Header:
    display = dmc.Popover(
        [
            dmc.PopoverTarget(button("open-display", "Display", "sun-moon", variant="subtle", color="gray")),
            dmc.PopoverDropdown(
                dmc.Stack(
                    [
                        _switch("height", "Heights", ["m", "ft"]),
                        _switch("range", "Distances", ["km", "NM"]),
                        _switch("theme", "Colours", ["light", "dark"]),
                    ],
                    gap="xs",
                )
            ),
        ],
        width=200,
        shadow="md",
        keepMounted=True,
        trapFocus=True,
        withRoles=False,
    )
    tool = {"variant": "subtle", "color": "gray"}
    return html.Header(
        [
            html.Img(src="/assets/icons/logo.svg", alt="Rotorsight", className="logo"),
            html.H1(
                dmc.Button(
                    html.Span("Rotorsight", id="study-name"),
                    id="open-studies",
                    rightSection=icon("chevron-down"),
                    **tool,
                )
            ),
            html.Div(
                [
                    icon_button("undo", "undo-2", "Undo"),
                    icon_button("redo", "redo-2", "Redo"),
                    icon_button("open-history", "history", "History"),
                ],
                className="steps",
            ),
            html.Nav(
                [
                    button("open-editor", "Edit", "pencil", **tool),
                    button("open-import", "Import", "upload", **tool),
                    button("open-terrain", "Terrain", "mountain", **tool),
                    button("open-table", "Table", "table-2", **tool),
                    button("open-assumptions", html.Span(id="assumption-count"), "info", **tool),
                    button("open-siting", "Solve", "wand-sparkles", **tool),
                    button("open-export", "Export", "download", **tool),
                    button("open-report", "Report", "file-text", **tool),
                    button("open-meeting", "Present", "presentation", **tool),
                    display,
                ]
            ),
        ],
        className="top",
    )


def _map(config: Config) -> html.Section:
    credit = _OSM_CREDIT if config.tiles == OPENSTREETMAP else str(escape(config.tiles_credit or ""))
    tiles = [] if config.offline else [dl.TileLayer(url=config.tiles, attribution=credit, maxZoom=19)]
    tip = html.Div(
        [
            html.Span(["Draw for a tip height of ", html.B(id="tip-text")]),
            dmc.Slider(id="tip", min=10, max=350, step=5, label=None, size="sm", thumbLabel="Tip height in metres"),
        ],
        className="tip-slider",
    )
    unlock = dmc.Switch(id="unlock", label="Unlock existing and consented turbines", size="xs", mt="sm")
    layers = dmc.Popover(
        [
            dmc.PopoverTarget(button("open-layers", "Layers", "layers")),
            dmc.PopoverDropdown([html.Div(id="switches"), tip, unlock]),
        ],
        position="bottom-end",
        shadow="md",
        keepMounted=True,
        trapFocus=True,
        withRoles=False,
    )
    sensor = dmc.Select(
        id="sensor", size="xs", w=150, allowDeselect=False, searchable=True, data=[], **{"aria-label": "Sensor"}
    )
    return html.Section(
        [
            dl.Map(tiles, id="map", center=[30, 0], zoom=2, zoomSnap=0.25, minZoom=2, maxZoom=19, boxZoom=False),
            html.Div(
                [
                    sensor,
                    tools.menu(),
                    layers,
                    icon_button("fit", "maximize", "Fit the map to the study", variant="default", size=30),
                ],
                className="map-controls",
            ),
            tools.hint_bar(),
            html.Details([html.Summary("Legend"), html.Div(id="legend")], open=True, className="legend"),
            html.Div(
                ["No terrain: smooth earth", button("get-terrain", "Get terrain", "mountain")],
                id="no-terrain",
                className="absent",
            ),
            html.Div(id="working", role="status"),
            html.Div(id="status"),
            html.Div(id="tooltip"),
        ],
        className="map-area",
        **{"aria-label": "Map"},
    )


def _pane(number: int) -> html.Section:
    bar = [
        dmc.SegmentedControl(id=f"plot-tabs-{number}", data=[], size="xs", **{"aria-label": "Plot"}),
        html.Span(id=f"plot-sensor-{number}", className="plot-sensor"),
        dmc.Select(
            id=f"plot-choice-{number}", data=[], size="xs", allowDeselect=False, **{"aria-label": "Beam or route"}
        ),
    ]
    plot = html.Div(
        [html.Div(id=f"plot-{number}", className="plot"), html.P(id=f"plot-notice-{number}", className="notice")],
        className="plot-box",
    )
    return html.Section(
        [html.Div(bar, className="plot-bar"), plot],
        className="pane",
        **{"aria-label": ("Upper plot", "Lower plot")[number]},
    )


def layout(config: Config, panels: list[Any]) -> dmc.MantineProvider:
    card = html.Section(html.Div(id="card", tabIndex=0), className="card", **{"aria-label": "Selected turbine"})
    main = html.Main(
        [
            html.P(id="sentence"),
            meeting.bar(),
            html.Div(id="chips", role="group", **{"aria-label": "Verdict of each sensor"}),
            _map(config),
            html.Div([card, _pane(0), _pane(1)], className="column"),
            *panels,
        ]
    )
    stores = [dcc.Store(id=name) for name in ("view", "message")]
    theme = {"primaryColor": "blue", "primaryShade": 8, "fontFamily": "var(--font)", "defaultRadius": "md"}
    dark = [
        "#e6e9ee",
        "#c3cad3",
        "#a3adb9",
        "#7d8794",
        "#414a56",
        "#343b45",
        "#272d37",
        "#1c2129",
        "#181c23",
        "#14181e",
    ]
    page = html.Div([_header(), main, html.Div(id="banner", role="alert"), *stores], className="page")
    return dmc.MantineProvider(page, id="provider", theme=theme | {"colors": {"dark": dark}})


def register(app: Dash) -> None:
    forward = ClientsideFunction("rotorsight", "forward")
    app.clientside_callback(forward, Input("message", "data"), prevent_initial_call=True)
    for name in _CONTROLS:
        app.clientside_callback(forward, Input(name, "value"), prevent_initial_call=True)
