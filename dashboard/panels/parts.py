"""Small pieces that several panels use."""

import functools
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any
from urllib.parse import quote

import dash_mantine_components as dmc
import orjson
from dash import Dash, Input, Output, State, ctx, dcc, html, no_update, set_props
from dash.exceptions import PreventUpdate
from flask import after_this_request

from layers.features import Layer
from layers.styles import VERDICT_SYMBOLS
from rotorsight.assess.findings import Verdict
from rotorsight.errors import InputError
from rotorsight.study.model import Study

from ..state.view import View, parse_view
from ..state.workspace import workspace
from ..storage.store import Snapshot

VIEW = State("view", "data")


def icon(name: str) -> html.Span:
    return html.Span(className="icon", style={"maskImage": f"url(/assets/icons/{name}.svg)"})


def symbol(verdict: Verdict) -> html.Span:
    """The verdict's shape and colour, as on the map."""
    look = VERDICT_SYMBOLS[verdict]
    shape = quote(f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="-8 -8 16 16"><path d="{look.path}"/></svg>')
    return html.Span(
        className="icon symbol", style={"maskImage": f"url(data:image/svg+xml,{shape})", "color": look.colour}
    )


def _addressed(target: str | dict[str, str]) -> dict[str, str]:
    """A button is known by its id, or by what it sends: see `Presses`."""
    return {"id": target} if isinstance(target, str) else target


def icon_button(target: str | dict[str, str], icon_name: str, label: str, **props: Any) -> dmc.Tooltip:
    look = {"variant": "subtle", "color": "gray", "size": "lg", "aria-label": label}
    button = dmc.ActionIcon(icon(icon_name), **_addressed(target), **look | props)
    tip_id = {"id": f"{target}-tip"} if isinstance(target, str) else {}
    return dmc.Tooltip(button, label=label, openDelay=300, **tip_id)


def button(target: str | dict[str, str], label: Any, icon_name: str | None = None, **props: Any) -> dmc.Button:
    left = icon(icon_name) if icon_name else None
    return dmc.Button(label, leftSection=left, **_addressed(target), **{"variant": "default", "size": "xs"} | props)


def layer_toggle(layer: Layer, view: View) -> html.Button:
    pressed = str(view.shows(layer)).lower()
    return html.Button(layer.title, className="toggle", **{"data-toggle-layer": layer.key, "aria-pressed": pressed})


def add_menu_target(name: str) -> dmc.MenuTarget:
    """Mantine marks its own box as the control that opens the menu, so that box has to be the button."""
    label = html.Span([icon("plus"), "Add"], id=name)
    return dmc.MenuTarget(label, boxWrapperProps={"component": "button", "type": "button"})


def dialog(name: str, title: str, children: Any, size: str | int = "lg") -> dmc.Modal:
    """Opened by the button `open-<name>`; see `register_dialog`."""
    return dmc.Modal(children, id=name, title=title, size=size, closeButtonProps={"aria-label": "Close"})


def side_panel(name: str, label: str, bars: list[Any], body: list[Any]) -> html.Section:
    """Covers the right-hand column while the view's `side` is its name."""
    content = [*bars, html.Div(body, className="side-body")]
    return html.Section(content, id=name, className="side", **{"aria-label": label})


def register_dialog(app: Dash, name: str, *other_buttons: str) -> None:
    buttons = [Input(button_id, "n_clicks") for button_id in (f"open-{name}", *other_buttons)]
    app.clientside_callback("() => true", Output(name, "opened"), *buttons, prevent_initial_call=True)


def heading(text: str) -> html.H3:
    return html.H3(text, className="section")


def note(text: Any) -> dmc.Text:
    return dmc.Text(text, size="xs", c="dimmed")


def data_table(headings: Sequence[str], rows: Iterable[Sequence[Any]]) -> html.Table:
    head = html.Thead(html.Tr([html.Th(text) for text in headings]))
    return html.Table(
        [head, html.Tbody([html.Tr([html.Td(cell) for cell in row]) for row in rows])], className="data-table"
    )


def scrolling(content: Any) -> html.Div:
    return html.Div(content, className="scrolling", tabIndex=0)


def graph(figure: dict[str, Any], height: int = 230) -> Any:
    if "notice" in figure:
        return note(figure["notice"])
    data = orjson.loads(orjson.dumps(figure, option=orjson.OPT_SERIALIZE_NUMPY))
    return dcc.Graph(figure=data, config={"displayModeBar": False}, responsive=True, style={"height": height})


def choices(labels: Mapping[str, str] | Iterable[str]) -> list[dict[str, str]]:
    """The `data` of a select."""
    pairs = labels.items() if isinstance(labels, Mapping) else ((label, label) for label in labels)
    return [{"value": value, "label": label} for value, label in pairs]


def error_box(message: object) -> dmc.Alert:
    return dmc.Alert(str(message), color="red", variant="light", className="error-box", p="xs")


def tell_page(**message: Any) -> None:
    """Send the page's script a message: see `obey` in main.js."""
    set_props("message", {"data": message | {"time": time.time()}})  # the same message twice is still news


def reporting(box_id: str) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Show a callback's `InputError` in a box beside its cause, and clear the box when it succeeds."""

    def decorate(callback: Callable[..., Any]) -> Callable[..., Any]:
        @functools.wraps(callback)
        def guarded(*arguments: Any) -> Any:
            try:
                outcome = callback(*arguments)
            except InputError as error:
                set_props(box_id, {"children": error_box(error)})
                return no_update if ctx.outputs_list else None
            set_props(box_id, {"children": None})
            return outcome

        return guarded

    return decorate


def latest_only(callback: Callable[..., Any]) -> Callable[..., Any]:
    """For a callback that shows things with `set_props` and saves nothing. The page drops its overtaken answers."""

    def mark(response: Any) -> Any:
        response.headers["Rotorsight-Latest-Only"] = "1"
        return response

    @functools.wraps(callback)
    def marked(*arguments: Any) -> Any:
        after_this_request(mark)
        return callback(*arguments)

    return marked


def save(view_data: dict[str, Any], label: str, change: Callable[[Study], Study], **message: Any) -> Snapshot:
    """Store a change, and have the page show it."""
    view = parse_view(view_data)
    snapshot = workspace().store.edit(view.study, view.stamp, label, change)
    tell_page(refresh=True, **message)
    return snapshot


def require(condition: object) -> None:
    if not condition:
        raise PreventUpdate


def file_picker(purpose: str, label: str, limit: int, accept: str = "", *, multiple: bool = False) -> html.Div:
    """upload.js streams the files to /api/upload/<purpose>, and puts any `upload` in the store <purpose>-upload."""
    data = {"data-upload": purpose, "data-limit": limit, "data-accept": accept, "data-multiple": str(multiple).lower()}
    return html.Div(
        [
            html.Div(button(f"{purpose}-pick", label, "upload"), **data),
            html.Div(id=f"{purpose}-progress", className="progress-line", role="status"),
        ],
        className="picker",
    )
