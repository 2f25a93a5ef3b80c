"""The import dialog: a preview of how a file is read, with the means to correct it."""

from typing import Any

import dash_mantine_components as dmc
import numpy as np
from dash import ALL, Dash, Input, Output, State, ctx, dcc, html, set_props

from rotorsight.assess.fleet import STATUSES
from rotorsight.errors import InputError
from rotorsight.readers.limits import MAX_FILE_BYTES
from rotorsight.readers.turbines import KEYS, ROLES, Choices, TurbineList
from rotorsight.study.model import Study
from rotorsight.study.turbines import Turbine

from ..figures.patterns import pattern_figures
from ..figures.preview import preview_figure
from ..figures.style import Look
from ..imports import KINDS, Pending, Wishes, pending
from ..live.routes import base_map
from ..live.view import View, parse_view
from ..typed import as_text
from ..workspace import Upload, workspace
from .parts import (
    VIEW,
    button,
    choices,
    data_table,
    dialog,
    error_box,
    file_picker,
    graph,
    latest_only,
    note,
    register_dialog,
    reporting,
    require,
    save,
    scrolling,
)
from .presses import Presses

_AS_SHOWN = Presses("import-as-shown")
_ROLE_TITLES = {"x": "x (east)", "y": "y (north)", "position": "Whole position", "rotor_radius_m": "Rotor radius"}
_SHOWN_ROLES = [
    role
    for role in ROLES
    if role not in ("assumed", "rcs_dbsm", "rcs_reduction_db", "type", "blades", "tower_taper_deg")
]
_OPTIONS = (
    ("import-upload", "data"),
    ("import-kind", "value"),
    ("import-crs", "value"),
    ("import-part", "value"),
    ("import-columns", "data"),
    ("import-feet", "checked"),
    ("import-status", "value"),
    ("import-near", "checked"),
    ("import-altitude", "value"),
)
_FORMATS = {
    "turbines": "CSV, text, xlsx, GeoJSON, zipped shapefile, GeoPackage, KML, KMZ or FAA DOF.",
    "routes": "GPX, KML, GeoJSON, or a CSV track with latitude, longitude and altitude.",
    "patterns": "Planet (MSI), or a CSV with the columns angle, horizontal and vertical.",
}


def layout() -> dmc.Modal:
    small = {"size": "xs"}
    paste = dmc.Textarea(
        id="import-paste",
        placeholder="or paste cells here",
        debounce=400,
        maxRows=2,
        autosize=True,
        style={"flex": 1},
        **small,
        **{"aria-label": "Pasted cells"},
    )
    for_turbines = [
        dmc.Select(
            id="import-status", label="Status", placeholder="as in the file", data=choices(STATUSES), w=130, **small
        ),
        dmc.Checkbox(id="import-feet", label="Heights in feet", **small),
        dmc.Checkbox(id="import-near", label="Only those within the sensors' range", **small),
    ]
    options = [
        dmc.TextInput(
            id="import-crs", label="Coordinate system", placeholder="such as EPSG:25832", debounce=True, w=170, **small
        ),
        dmc.Select(id="import-part", label="Sheet or layer", data=[], className="absent", allowDeselect=False, **small),
        dmc.Group(for_turbines, id="import-for-turbines", align="end"),
        dmc.NumberInput(
            id="import-altitude",
            label="Altitude (ft), if the file has none",
            debounce=True,
            className="absent",
            **small,
        ),
    ]
    content = [
        dmc.SegmentedControl(
            id="import-kind", data=choices(KINDS), value="turbines", **small, **{"aria-label": "What to import"}
        ),
        html.Div(id="import-formats"),
        dmc.Group([file_picker("import", "Choose a file", MAX_FILE_BYTES), paste], align="start"),
        dmc.Group(
            [*options, button("import-confirm", "Import", variant="filled", ml="auto", disabled=True)], align="end"
        ),
        html.Div(id="import-error"),
        html.Div(id="import-roles", className="role-grid"),
        html.Div(id="import-preview"),
        dcc.Store(id="import-upload"),
        dcc.Store(id="import-columns"),
        dcc.Store(id="import-guessed"),
        _AS_SHOWN.layout(),
    ]
    return dialog("import", "Import", dmc.Stack(content, gap=8), 1050)


def _asked(view: View, options: tuple[Any, ...]) -> tuple[Upload, Study, Pending]:
    key, kind, crs, part, columns, feet, status, near, altitude_ft = options
    upload, study = workspace().uploads.get(key), workspace().store.open(view.study).study
    if upload is None:
        raise InputError("The server no longer has that file. Choose it again.")
    corrections = columns["roles"] if columns and (columns["upload"], columns["part"]) == (key, part) else {}
    part = part if kind == "turbines" and part in upload.parts else None
    wishes = Wishes(
        kind,
        Choices(part, crs or None, corrections, bool(feet)),
        status,
        bool(near),
        altitude_ft if altitude_ft != "" else None,
    )
    return upload, study, pending(upload, wishes, study)


def _show_roles(found: TurbineList | None, upload: Upload) -> None:
    several = found is not None and len(upload.parts) > 1
    set_props(
        "import-part",
        {"className": "", "data": choices(list(upload.parts)), "placeholder": found.part}
        if found and several
        else {"className": "absent"},
    )
    guessed, selects = {}, []
    if found:
        headings = choices({str(number): text for number, text in enumerate(found.layout.headings, 1)})
        for role in _SHOWN_ROLES:
            guessed[role] = str(found.layout.roles[role] + 1) if role in found.layout.roles else None
            title = _ROLE_TITLES.get(role) or Turbine.model_fields[role].title
            selects.append(
                dmc.Select(
                    id={"role": role},
                    label=title,
                    data=headings,
                    value=guessed[role],
                    size="xs",
                    placeholder="none",
                    searchable=True,
                )
            )
    set_props("import-roles", {"children": selects})
    set_props("import-guessed", {"data": guessed})


def _preview(found: Pending, study: Study, look: Look) -> Any:
    notes = [*found.warnings, *(found.turbine_list.skipped[:300] if found.turbine_list else [])]
    left: list[Any] = [html.Ul([html.Li(text) for text in notes], className="notes", tabIndex=0)] if notes else []
    if not found.items:
        return left
    if found.collection == "patterns":
        added = found.added_to(study)
        return [*left, *(graph(figure, 180) for figure in pattern_figures(added, added.patterns[-1], look))]
    if found.turbine_list:
        keys = [key for key in KEYS if any(key in item for item in found.items[:50])]
        table = data_table(keys, ([as_text(item.get(key)) for key in keys] for item in found.items[:5]))
        points = found.items
        left.insert(0, note(f"{found.amount}, read in {found.turbine_list.crs}. The first few:"))
    else:
        found.added_to(study)  # any fault shows now, and not at the import
        table = data_table(("id", "points"), ((item["id"], len(item["points"])) for item in found.items[:5]))
        points = [point for item in found.items[:200] for point in (*item["points"], {"lat": np.nan, "lon": np.nan})]
    left.insert(bool(found.turbine_list), scrolling(table))
    lat, lon = np.array([(point["lat"], point["lon"]) for point in points]).T
    figure = preview_figure(lat, lon, study, base_map(), look, joined=not found.turbine_list)
    return html.Div([dmc.Stack(left, gap=6), graph(figure, 270)], className="two-columns")


def register(app: Dash) -> None:
    register_dialog(app, "import")

    @app.callback(Input("import-paste", "value"), prevent_initial_call=True)
    @latest_only
    def _paste(text: str | None) -> None:
        require(text)
        set_props(
            "import-upload", {"data": workspace().keep_upload("pasted cells", str(text).encode(errors="replace"))}
        )

    @app.callback(
        Output("import-formats", "children"),
        Input("import-kind", "value"),
        Input("open-import", "n_clicks"),
        prevent_initial_call=True,
    )
    @latest_only
    def _kind(kind: str, _: int) -> Any:
        set_props("import-for-turbines", {"className": "" if kind == "turbines" else "absent"})
        set_props("import-altitude", {"className": "" if kind == "routes" else "absent"})
        return note(_FORMATS.get(kind, "Polygons from GeoJSON, KML, KMZ, a zipped shapefile or a GeoPackage."))

    @app.callback(
        Input({"role": ALL}, "value"),
        State("import-guessed", "data"),
        State("import-columns", "data"),
        State("import-upload", "data"),
        State("import-part", "value"),
        prevent_initial_call=True,
    )
    def _correct(_: Any, guessed: dict[str, Any], columns: Any, key: str, part: str | None) -> None:
        chosen = {entry["id"]["role"]: entry.get("value") for entry in ctx.inputs_list[0]}
        changes = {role: value or "" for role, value in chosen.items() if guessed and value != guessed.get(role)}
        require(changes)
        kept = columns["roles"] if columns and (columns["upload"], columns["part"]) == (key, part) else {}
        kept = {role: column for role, column in kept.items() if role not in changes}
        # Naming one of two coordinate columns that were the other way round swaps them.
        for role, partner in (("lat", "lon"), ("lon", "lat"), ("x", "y"), ("y", "x")):
            if changes.get(role) and changes[role] == guessed[partner] and guessed[role]:
                changes[partner] = guessed[role]
                break
        set_props("import-columns", {"data": {"upload": key, "part": part, "roles": kept | changes}})

    @app.callback(
        _AS_SHOWN.input,
        State("import-guessed", "data"),
        State("import-upload", "data"),
        State("import-part", "value"),
        prevent_initial_call=True,
    )
    def _confirm_columns(_: Any, guessed: dict[str, Any], key: str, part: str | None) -> None:
        roles = {role: column for role, column in guessed.items() if column}
        set_props("import-columns", {"data": {"upload": key, "part": part, "roles": roles}})

    @app.callback(
        Output("import-preview", "children"),
        *(Input(*option) for option in _OPTIONS),
        VIEW,
        running=[(Output("import-confirm", "loading"), True, False)],
        prevent_initial_call=True,
    )
    @latest_only
    def _read(*arguments: Any) -> Any:
        view, options = parse_view(arguments[-1]), arguments[:-1]
        require(options[0])
        set_props("import-confirm", {"children": "Import", "disabled": True})
        try:
            upload, study, found = _asked(view, options)
            _show_roles(found.turbine_list, upload)
            if found.turbine_list and found.turbine_list.question:
                unsure = (
                    []
                    if found.turbine_list.layout.headed
                    else [button(_AS_SHOWN.sending(), "The columns below are right", mt=6)]
                )
                set_props("import-error", {"children": [error_box(found.turbine_list.question), *unsure]})
                return None
            preview = _preview(found, study, Look(view.options, view.theme))
        except InputError as error:
            set_props("import-error", {"children": error_box(error)})
            return None
        set_props("import-error", {"children": None})
        set_props("import-confirm", {"children": f"Import {found.amount}", "disabled": not found.items})
        return preview

    @app.callback(
        Input("import-confirm", "n_clicks"),
        *(State(*option) for option in _OPTIONS),
        VIEW,
        running=[(Output("import-confirm", "loading"), True, False)],
        prevent_initial_call=True,
    )
    @reporting("import-error")
    def _import(_: int, *arguments: Any) -> None:
        upload, _study, found = _asked(parse_view(arguments[-1]), arguments[:-1])
        label = f"Imported {found.amount} from {upload.name}"
        save(arguments[-1], label, found.added_to, fit=found.collection == "turbines", say=label)
        set_props("import", {"opened": False})
        set_props("import-confirm", {"children": "Import", "disabled": True})
        for name, cleared in (
            ("upload", {"data": None}),
            ("paste", {"value": ""}),
            ("crs", {"value": ""}),
            ("roles", {"children": None}),
            ("preview", {"children": None}),
        ):
            set_props(f"import-{name}", cleared)
