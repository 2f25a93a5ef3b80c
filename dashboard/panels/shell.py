"""The main screen's frame: header, map and right-hand column. The page's script paints into it."""

import dash_leaflet as dl
import dash_mantine_components as dmc
from dash import ALL, ClientsideFunction, Dash, Input, dcc, html
from markupsafe import escape

from ..state.workspace import OPENSTREETMAP, Config
from . import meeting, tools
from .parts import button, icon, icon_button, note, opening, viewing_as
from .terrain import GET_TERRAIN
from .wiring import Content

_OSM_CREDIT = '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors'


def _switch(key: str, label: str, values: list[str]) -> html.Div:
    buttons = [html.Button(value, **viewing_as(**{key: value})) for value in values]
    return html.Div(
        [note(label), html.Div(buttons, id=key, className="tabs preference", role="group", **{"aria-label": label})]
    )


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
                    **opening("studies"),
                    rightSection=icon("chevron-down"),
                    **tool,
                )
            ),
            html.Div(
                [
                    icon_button("undo", "undo-2", "Undo"),
                    icon_button("redo", "redo-2", "Redo"),
                    icon_button(opening("history"), "history", "History"),
                ],
                className="steps",
            ),
            html.Nav(
                [
                    button("open-editor", "Edit", "pencil", **tool),
                    button(opening("import"), "Import", "upload", **tool),
                    button(opening("terrain"), "Terrain", "mountain", **tool),
                    button("open-table", "Table", "table-2", **tool),
                    button(opening("assumptions"), html.Span(id="assumption-count"), "info", **tool),
                    button("open-siting", "Solve", "wand-sparkles", **tool),
                    button(opening("export"), "Export", "download", **tool),
                    button(opening("report"), "Report", "file-text", **tool),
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
    unlock = dmc.Switch(id="unlock", label="Unlock existing and consented turbines", size="xs", mt="sm")
    layers = dmc.Popover(
        [
            dmc.PopoverTarget(button("open-layers", "Layers", "layers")),
            dmc.PopoverDropdown([html.Div(id="switches"), unlock]),
        ],
        position="bottom-end",
        shadow="md",
        keepMounted=True,
        trapFocus=True,
        withRoles=False,
    )
    sensor = html.Div(id="sensor-choice")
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
                [
                    "No terrain: smooth earth",
                    button(
                        {"id": "get-terrain"} | GET_TERRAIN.sending() | viewing_as(dialog="terrain"),
                        "Get terrain",
                        "mountain",
                    ),
                ],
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
    plot = html.Div(
        [html.Div(id=f"plot-{number}", className="plot"), html.P(id=f"plot-notice-{number}", className="notice")],
        className="plot-box",
    )
    return html.Section(
        [html.Div(id=f"plot-bar-{number}", className="plot-bar"), plot],
        className="pane",
        **{"aria-label": ("Upper plot", "Lower plot")[number]},
    )


def layout(config: Config, panels: list[Content]) -> dmc.MantineProvider:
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
    app.clientside_callback(forward, Input({"dialog": ALL}, "opened"), prevent_initial_call=True)
