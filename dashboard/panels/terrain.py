"""The study's terrain: its files, uploading more, and getting the Copernicus DEM."""

from functools import partial
from pathlib import PurePath
from typing import Any
from urllib.parse import urlsplit

import dash_mantine_components as dmc
from dash import Dash, Input, Output, State, html, set_props

from rotorsight.crs import parse_crs
from rotorsight.errors import InputError
from rotorsight.progress import Progress
from rotorsight.study import edits
from rotorsight.terrain import copernicus
from rotorsight.terrain.mosaic import open_terrain
from rotorsight.terrain.sources import DRIVERS

from ..state.view import parse_view
from ..state.workspace import workspace
from ..storage.terrain import plan_download
from ..web.guard import is_loopback
from ..web.transfers import MAX_TERRAIN_BYTES
from .parts import (
    VIEW,
    button,
    dialog,
    error_box,
    file_picker,
    heading,
    icon_button,
    note,
    register_dialog,
    reporting,
    require,
    save,
    tell_page,
)
from .presses import Presses
from .work import WorkBar

_WORK = WorkBar("fetch")
_REMOVE = Presses("terrain-file")


def layout() -> dmc.Modal:
    accepted = ",".join([".prj", *(PurePath(f"x{suffix}").suffix for suffix in DRIVERS)])
    crs = dmc.TextInput(
        id="terrain-crs",
        label="Coordinate system, for files that name none",
        placeholder="such as EPSG:4326",
        size="xs",
        w=300,
    )
    content = [
        html.Div(id="terrain-files"),
        heading("Get terrain"),
        note(f"{copernicus.SURFACE_MODEL} {copernicus.NOTICE}"),
        dmc.Group(
            [
                button("fetch-plan", "Check the size"),
                html.Span(id="fetch-size"),
                button("fetch-start", "Download", "download", variant="filled", disabled=True),
            ]
        ),
        _WORK.layout(),
        html.Div(id="fetch-error"),
        heading("Use your own"),
        note("GeoTIFF, SRTM .hgt or .hgt.zip, DTED, or an ASCII grid with its .prj. Heights must be above sea level."),
        file_picker("terrain", "Upload terrain files", MAX_TERRAIN_BYTES, accepted, multiple=True),
        dmc.Group([crs, button("terrain-set-crs", "Set")], align="end", gap="xs"),
        html.Div(id="terrain-error"),
        _REMOVE.layout(),
    ]
    return dialog("terrain", "Terrain", dmc.Stack(content, gap="xs"))


def _files(study_id: str) -> Any:
    space = workspace()
    study = space.store.open(study_id).study
    terrain = open_terrain(study, space.config.data_dir, tolerant=True)
    if terrain is None or study.terrain is None:
        return note("This study has no terrain, so the earth is a smooth sphere and no hill hides a turbine.")
    about = {source.name: f"{source.pixel_m:,.0f} m pixels, {source.crs.name}" for source in terrain.sources}
    rows = [html.Li("Synthetic hills: an invented island")] if study.terrain.synthetic else []
    for file in study.terrain_files:
        name = PurePath(file).name
        remove = icon_button(_REMOVE.sending(file=file), "trash-2", f"Take {name} out of the study", size="sm")
        rows.append(html.Li([html.B(name), html.Span(about.get(name, "cannot be used"), className="muted"), remove]))
    return [html.Ul(rows, className="rows"), *map(error_box, terrain.problems[:3])]


def _planned(view: dict[str, Any]) -> list[copernicus.Tile]:
    config = workspace().config
    if config.offline and not is_loopback(urlsplit(config.terrain_url).hostname or ""):
        raise InputError(
            "Rotorsight was started with --offline, so it downloads nothing. Upload a terrain file instead."
        )
    return plan_download(workspace().store.open(parse_view(view).study).study, config.data_dir, config.terrain_url)


def _fetched(_: Any, view: dict[str, Any]) -> None:
    set_props("fetch-size", {"children": "The terrain has been added."})
    tell_page(refresh=True)


def register(app: Dash) -> None:
    register_dialog(app, "terrain", "get-terrain")
    _WORK.register(app, _fetched)

    @app.callback(
        Output("terrain-files", "children"),
        Input("terrain", "opened"),
        Input("view", "data"),
        prevent_initial_call=True,
    )
    def _list(opened: bool, view: dict[str, Any]) -> Any:
        require(opened)
        return _files(parse_view(view).study)

    @app.callback(_REMOVE.input, VIEW, prevent_initial_call=True)
    @reporting("terrain-error")
    def _remove(pressed: dict[str, Any], view: dict[str, Any]) -> None:
        file = pressed["file"]
        label = f"Removed terrain {PurePath(file).name}"
        save(view, label, lambda s: edits.with_terrain(s, files=[other for other in s.terrain_files if other != file]))

    @app.callback(Input("terrain-set-crs", "n_clicks"), State("terrain-crs", "value"), VIEW, prevent_initial_call=True)
    @reporting("terrain-error")
    def _set_crs(_: int, crs: str | None, view: dict[str, Any]) -> None:
        name = parse_crs(crs, "Coordinate system").name if crs else "none"
        label = f"Set the terrain's coordinate system to {name}"
        save(view, label, lambda study: edits.with_terrain(study, crs=crs or None), say=label)

    @app.callback(
        Input("fetch-plan", "n_clicks"),
        Input("get-terrain", "n_clicks"),
        VIEW,
        running=[(Output("fetch-plan", "loading"), True, False)],
        prevent_initial_call=True,
    )
    @reporting("fetch-error")
    def _plan(_: int, __: int, view: dict[str, Any]) -> None:
        set_props("fetch-size", {"children": copernicus.describe(_planned(view))})
        set_props("fetch-start", {"disabled": False})

    @app.callback(Input("fetch-start", "n_clicks"), VIEW, prevent_initial_call=True)
    @reporting("fetch-error")
    def _fetch(_: int, view: dict[str, Any]) -> None:
        space, tiles, parsed = workspace(), _planned(view), parse_view(view)

        def work(progress: Progress) -> None:
            copernicus.fetch(tiles, progress)
            added = partial(copernicus.with_tiles, tiles=tiles, path_text=space.stored_path)
            space.store.edit(parsed.study, parsed.stamp, "Added the Copernicus DEM", added)

        _WORK.start(view, "Downloading", work)
