"""The side panel in which every part of a study is edited. A value is saved when the user leaves its field."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Dash, Input, State, ctx, dcc, html, set_props

from rotorsight.errors import InputError
from rotorsight.study import edits, presets
from rotorsight.study.fields import Part
from rotorsight.study.key_paths import updated, value_at
from rotorsight.study.kinds import SENSOR_PRESETS
from rotorsight.study.model import COLLECTIONS, Study
from rotorsight.study.problems import explained

from ..editing import gestures, new_items
from ..figures.patterns import pattern_figures
from ..figures.style import Look
from ..state.view import View, parse_view
from ..state.workspace import workspace
from ..text.typed_values import with_typed, with_typed_items
from .form import ROWS, Form, part_types
from .parts import (
    VIEW,
    add_menu_target,
    choices,
    graph,
    icon_button,
    latest_only,
    note,
    reporting,
    require,
    save,
    side_panel,
    tell_page,
)
from .presses import Presses

_ADD = Presses("editor-add")
_STUDY = "study"
_SECTIONS = {key: str(Study.model_fields[key].title) for key in COLLECTIONS if key not in ("alternatives", "views")} | {
    _STUDY: "Study and settings"
}
_MOST_LISTED = 2000
_WHEN_EMPTY = {
    "turbines": "Select turbines on the map; Shift-drag takes several.",
    "patterns": "Use Import to add a pattern.",
}


@dataclass(frozen=True)
class _Target:
    """What the editor shows: the study itself, one item, or the selected turbines."""

    section: str
    ids: list[str]

    @classmethod
    def of(cls, view: View, study: Study) -> "_Target":
        section, wanted = view.editing or ("sensors", None)
        if section not in COLLECTIONS:
            return cls(_STUDY, [])
        ids = dict.fromkeys(item.id for item in getattr(study, section))
        if section == "turbines":
            return cls(section, [key for key in view.selection if key in ids])
        return cls(section, [wanted] if wanted and wanted in ids else list(ids)[:1])

    def parts(self, study: Study) -> list[Any]:
        return [study] if self.section == _STUDY else [study.item(self.section, key) for key in self.ids]

    @property
    def name(self) -> str:
        return "the study" if self.section == _STUDY else gestures.named(self.section, self.ids)

    def changed(self, study: Study, change: Callable[[Any], Any]) -> Study:
        with explained():
            if self.section == _STUDY:
                return change(study)
            return edits.replaced(study, self.section, {key: change(study.item(self.section, key)) for key in self.ids})

    def typed(self, study: Study, path: str, text: Any) -> Study:
        if self.section == _STUDY:
            return with_typed(study, path, text, study)
        return with_typed_items(study, self.section, self.ids, path, text)


def layout() -> html.Section:
    select = {"size": "xs", "allowDeselect": False, "className": "grow"}
    top = [
        html.H2("Edit"),
        dmc.Select(
            id="editor-section",
            data=choices(_SECTIONS),
            maxDropdownHeight=400,
            **select,
            **{"aria-label": "What to edit"},
        ),
        icon_button("close-editor", "x", "Close the editor"),
    ]
    items = [
        dmc.Select(id="editor-item", data=[], searchable=True, limit=100, **select, **{"aria-label": "Item"}),
        html.Div(id="editor-new"),
        icon_button("editor-duplicate", "copy", "Duplicate"),
        icon_button("editor-delete", "trash-2", "Delete"),
    ]
    body = [
        html.Div(id="editor-error"),
        html.Div(id="editor-form"),
        html.Div(id="editor-plots"),
        dcc.Store(id="editor-shown"),
        ROWS.layout(),
        _ADD.layout(),
    ]
    bars = [html.Div(top, className="side-bar"), html.Div(items, id="editor-items", className="side-bar")]
    return side_panel("editor", "Editor", bars, body)


def _templates(section: str) -> dict[str, str]:
    """What can be added to a section, by key."""
    if section == "sensors":
        return {key: preset.title for key, preset in SENSOR_PRESETS.items()}
    if section == "turbine_types":
        return {name: name for name in presets.TURBINE_TYPES}
    if section == "routes":
        return {"": "Route through points"} | new_items.PROCEDURES
    return {} if section == "patterns" else {"": f"New {COLLECTIONS[section]}"}


def _new_item(study: Study, view: View, section: str, template: str) -> dict[str, Any]:
    """At the middle of the map, to be moved or typed into place."""
    if section == "sensors":
        return new_items.sensor(study, template, view.centre)
    if section == "turbines":
        return new_items.turbine(study, view.centre, view.selected)
    if section == "turbine_types":
        return {"id": edits.free_id(study, section, template)} | presets.TURBINE_TYPES[template]
    if section == "farms":
        return {"id": edits.numbered_id(study, section, "Farm ")}
    if section == "routes" and template:
        return new_items.procedure(study, template, view.sensor, view.centre)
    corners = [
        new_items.near(view.centre, bearing, 3000)
        for bearing in ((270, 90) if section == "routes" else (315, 45, 135, 225))
    ]
    return new_items.outline(study, section, corners, new_items.DEFAULT_ALTITUDE_FT)


def _show_list(study: Study, target: _Target) -> None:
    set_props("editor-section", {"value": target.section})
    set_props("editor-items", {"className": "absent" if target.section == _STUDY else "side-bar"})
    if target.section == _STUDY:
        return
    items = [*target.parts(study)[:1], *getattr(study, target.section)[:_MOST_LISTED]]
    labels = {item.id: getattr(item, "label", item.id) for item in items[1:] + items[:1]}
    set_props("editor-item", {"data": choices(labels), "value": target.ids[0] if target.ids else None})
    entries = [
        dmc.MenuItem(title, py=4, **_ADD.sending(template=key)) for key, title in _templates(target.section).items()
    ]
    menu = dmc.Menu([add_menu_target("editor-add"), dmc.MenuDropdown(entries)], shadow="md")
    set_props("editor-new", {"children": menu if entries else None})
    for action in ("duplicate", "delete"):
        set_props(f"editor-{action}", {"disabled": not target.ids})


def _show(view: View, shown: dict[str, Any] | None) -> None:
    """Only what is out of date is touched, so that saving one field never disturbs typing in the next."""
    study = workspace().store.open(view.study).study
    target = _Target.of(view, study)
    parts = target.parts(study)
    form = Form(study, parts) if parts else None
    values, assumed = (form.shown, form.assumed) if form else ({}, [])
    state = {
        "section": target.section,
        "ids": target.ids,
        "values": values,
        "assumed": assumed,
        "revision": view.revision,
    }
    if state == shown:
        return
    if (
        form
        and shown
        and (shown["section"], shown["ids"], set(shown["values"])) == (target.section, target.ids, set(values))
    ):
        for path, value in values.items():
            if value != shown["values"][path]:
                set_props({"field": path}, {"value": value, "error": None})
            if (path in assumed) != (path in shown["assumed"]):
                set_props({"field": path}, {"label": form.labels[path]})
    else:
        intro = [note(f"Changes apply to all {len(parts):,} selected turbines.")] if len(parts) > 1 else []
        content = (
            [*intro, form.content] if form else note(_WHEN_EMPTY.get(target.section, "There is none yet. Use Add."))
        )
        set_props("editor-form", {"children": content})
        set_props("editor-error", {"children": None})
    _show_list(study, target)
    set_props("editor-shown", {"data": state})
    figures = pattern_figures(study, parts[0], Look(view.options, view.theme)) if parts else []
    set_props("editor-plots", {"children": [graph(figure, 200) for figure in figures]})


def _save_fields(view_data: dict[str, Any], shown: dict[str, Any], typed: dict[str, Any]) -> None:
    target = _Target(shown["section"], shown["ids"])
    for path, text in typed.items():
        if (text or "") == (shown["values"].get(path, text) or ""):
            continue
        label = f"Set {path} of {target.name} to {str(text or 'its default')[:40]}"
        try:
            study = save(view_data, label, partial(target.typed, path=path, text=text)).study
        except InputError as error:
            set_props({"field": path}, {"error": str(error).removeprefix(f"{path.rpartition('.')[2]}: ")})
            continue
        set_props({"field": path}, {"error": None})
        shown["values"][path] = text or ([] if isinstance(text, list) else "")
        if path == "id":
            target = _Target(target.section, [text.strip()])
            renamed = (
                {"selected": target.ids[0]}
                if target.section == "turbines"
                else {"editing": (target.section, target.ids[0])}
            )
            tell_page(refresh=True, changeView=renamed)
        elif path in ("lat", "lon"):
            (part,) = target.parts(study)
            tell_page(refresh=True, lookAt=[value_at(part, "lat"), value_at(part, "lon")])
        set_props("editor-shown", {"data": shown | {"ids": target.ids}})


def _new_row(part: Part, path: str, kind_number: int, view: View) -> dict[str, Any]:
    parent_path, _, key = path.rpartition(".")
    kind = part_types(type(value_at(part, parent_path)).model_fields[key])[kind_number]
    rows = value_at(part, path)
    row = dict(kind.BLANK) | next((row.given() for row in reversed(rows) if isinstance(row, kind)), {})
    if "lat" in kind.model_fields:
        last = (row["lat"], row["lon"]) if "lat" in row else view.centre
        # An area gains its corner on the closing edge, where it cannot make the outline cross itself.
        closing = hasattr(part, "polygon") and ((last[0] + rows[0].lat) / 2, (last[1] + rows[0].lon) / 2)
        row |= new_items.place(closing or new_items.near(last, 90, 1000))
    if "name" in kind.BLANK:
        row["name"] = edits.free_ids((other.name for other in rows), [row["name"]])[0]
    return row


def register(app: Dash) -> None:
    shown_state = State("editor-shown", "data")

    @app.callback(Input("view", "data"), shown_state, prevent_initial_call=True)
    @latest_only
    def _follow(view_data: dict[str, Any], shown: dict[str, Any] | None) -> None:
        view = parse_view(view_data)
        require(view.editing)
        _show(view, shown)

    @app.callback(
        Input("editor-section", "value"), Input("editor-item", "value"), shown_state, prevent_initial_call=True
    )
    def _choose(section: str, item_id: str | None, shown: dict[str, Any]) -> None:
        require(shown)
        if section != shown["section"]:
            tell_page(changeView={"editing": (section, None)})
        elif item_id and [item_id] != shown["ids"][:1]:
            tell_page(
                changeView={"selected": item_id, "group": []}
                if section == "turbines"
                else {"editing": (section, item_id)}
            )

    @app.callback(Input({"field": ALL}, "value"), shown_state, VIEW, prevent_initial_call=True)
    def _type(_: Any, shown: dict[str, Any], view: dict[str, Any]) -> None:
        require(shown)
        _save_fields(view, shown, {entry["id"]["field"]: entry.get("value") for entry in ctx.inputs_list[0]})

    @app.callback(ROWS.input, shown_state, VIEW, prevent_initial_call=True)
    @reporting("editor-error")
    def _rows(pressed: dict[str, Any], shown: dict[str, Any], view: dict[str, Any]) -> None:
        path, target = pressed["path"], _Target(shown["section"], shown["ids"])

        def change(part: Part) -> Part:
            if "drop" in pressed:
                return updated(part, path, lambda rows: [row for n, row in enumerate(rows) if n != pressed["drop"]])
            row = _new_row(part, path, pressed["kind"], parse_view(view))
            return updated(part, path, lambda rows: [*rows, row])

        what = f"Removed {path}.{pressed['drop']}" if "drop" in pressed else f"Added to {path}"
        save(view, f"{what} of {target.name}", lambda study: target.changed(study, change))

    @app.callback(_ADD.input, shown_state, VIEW, prevent_initial_call=True)
    @reporting("editor-error")
    def _add(pressed: dict[str, Any], shown: dict[str, Any], view_data: dict[str, Any]) -> None:
        view, section = parse_view(view_data), shown["section"]
        item = _new_item(workspace().store.open(view.study).study, view, section, pressed["template"])
        tell_page(refresh=True, **gestures.add(view, section, [item]))

    @app.callback(
        Input("editor-duplicate", "n_clicks"),
        Input("editor-delete", "n_clicks"),
        shown_state,
        VIEW,
        prevent_initial_call=True,
    )
    @reporting("editor-error")
    def _act(_: int, __: int, shown: dict[str, Any], view: dict[str, Any]) -> None:
        gesture = gestures.Delete if ctx.triggered_id == "editor-delete" else gestures.Duplicate
        tell_page(refresh=True, **gesture(collection=shown["section"], ids=shown["ids"]).perform(parse_view(view)))
