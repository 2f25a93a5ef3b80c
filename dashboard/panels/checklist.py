"""The side panel with a sensor's full checklist. It is worked out after each drop, and marked stale until then."""

from typing import Any

import dash_mantine_components as dmc
import numpy as np
from dash import Dash, Input, Output, ctx, html, set_props

from layers import catalogue
from rotorsight.assess.kinds.radar.lookout import radar_of
from rotorsight.assess.result import SensorResult
from rotorsight.assess.topic import Listing, Topic
from rotorsight.study.model import Settings

from ..figures.details import detail_figures
from ..figures.style import Look
from ..state.view import Viewing, parse_view
from ..state.workspace import workspace
from ..text import wording
from ..text.typed_values import with_typed
from .form import literal_values
from .parts import (
    VIEW,
    choices,
    data_table,
    graph,
    icon,
    icon_button,
    latest_only,
    layer_toggle,
    note,
    reporting,
    require,
    save,
    scrolling,
    side_panel,
    symbol,
)

_MOST_LISTED = 200


def layout() -> html.Section:
    def select(key: str) -> dmc.Select:
        field = Settings.model_fields[key]
        return dmc.Select(
            id=f"checklist-{key}",
            label=field.title,
            data=choices(literal_values(field)),
            size="xs",
            w=108,
            allowDeselect=False,
        )

    wind = html.Div(
        [
            html.Span(id="checklist-wind-text"),
            dmc.Slider(
                id="checklist-wind",
                min=0,
                max=360,
                step=5,
                label=None,
                size="sm",
                thumbLabel="Prevailing wind, degrees true",
            ),
        ],
        className="grow wind",
    )
    title = [
        html.H2(id="checklist-title", className="grow"),
        html.Span("Stale: being updated", className="stale-mark"),
        icon_button("close-checklist", "x", "Close the checklist"),
    ]
    topics = dmc.Accordion([], id="checklist-topics", chevronPosition="right", transitionDuration=0)
    models = html.Div([select("rcs_model"), select("yaw"), wind], id="checklist-models", className="side-bar")
    body = [html.Div(id="checklist-error"), html.Div(topics, id="checklist-body")]
    return side_panel("checklist", "Checklist", [html.Div(title, className="side-bar"), models], body)


def _findings(items: list[wording.Item]) -> html.Table:
    rows = []
    for item in items:
        about = html.Small(" · ".join(filter(None, (item.remark, item.source))))
        rows.append(html.Tr(html.Th([item.quantity, about], colSpan=4, scope="colgroup"), className="item"))
        for line in item.lines:
            cells = [
                html.Td(line.scope),
                html.Td(line.value),
                html.Td(line.limit),
                html.Td(line.margin, className="margin"),
            ]
            rows.append(html.Tr(cells, className="" if line.verdict is None else line.verdict.key))
    head = html.Thead(html.Tr([html.Th(text) for text in ("For", "Value", "Limit", "Margin")]))
    return html.Table([head, html.Tbody(rows)], className="items")


def _listing(listing: Listing, viewing: Viewing) -> Any:
    if not listing.rows:
        return note(listing.when_empty)
    rows: list[list[Any]] = [list(row) for row in wording.listing_rows(listing, viewing.view.options)[:_MOST_LISTED]]
    for row, (lat, lon) in zip(rows, listing.places, strict=False):
        row[0] = html.Button(row[0], className="link", title="Show on the map", **{"data-look-at": f"{lat},{lon}"})
    more = note(f"The first {_MOST_LISTED} of {len(listing.rows):,}.") if len(listing.rows) > _MOST_LISTED else None
    return html.Div([scrolling(data_table([title for title, _ in listing.columns], rows)), more])


def _content(topic: Topic, result: SensorResult, viewing: Viewing) -> list[Any]:
    view, content = viewing.view, list[Any]()
    selected = np.flatnonzero(result.fleet.id == view.selected)
    if topic.missing:
        content.append(html.P([html.B(wording.gap(topic)), " ", topic.missing], className="missing"))
    switches = [
        layer_toggle(layer, view)
        for layer in catalogue.available(viewing.assessment, [result])
        if layer.key in topic.layers
    ]
    if switches:
        content.append(html.Div([html.Span("On the map:", className="muted"), *switches], className="layer-links"))
    if items := list(wording.items(topic, result, view.options, int(selected[0]) if selected.size else None)):
        content.append(_findings(items))
    elif topic.checks and not topic.missing:
        content.append(note("This applies to no turbine of the study."))
    if topic.listing:
        content.append(_listing(topic.listing, viewing))
    look = Look(view.options, view.theme)
    for caption, figure in detail_figures(topic.figures, result, view.selected, view.choices, look):
        content += [html.H3(caption, className="section"), graph(figure, 210)]
    return content


def _entry(number: int, topic: Topic, content: list[Any]) -> dmc.AccordionItem:
    summary = [
        html.Span(topic.section, className="muted number"),
        html.B(topic.title),
        html.Span(wording.outcome(topic), className=f"outcome {wording.tone(topic)}"),
    ]
    mark = icon("info") if topic.informational else symbol(topic.verdict)
    control = dmc.AccordionControl(html.Span([mark, *summary], className="topic"))
    return dmc.AccordionItem([control, dmc.AccordionPanel(dmc.Stack(content, gap=6))], value=str(number))


def register(app: Dash) -> None:
    @app.callback(
        Input("view", "data"),
        Input("checklist-topics", "value"),
        running=[(Output("checklist", "className"), "side busy", "side")],
        prevent_initial_call=True,
    )
    @latest_only
    @reporting("checklist-error")
    def _show(view: dict[str, Any], opened: str | None) -> None:
        require(view.get("side") == "checklist")
        viewing = Viewing.of(view)
        settings = viewing.assessment.study.settings
        set_props("checklist-rcs_model", {"value": settings.rcs_model})
        set_props("checklist-yaw", {"value": settings.yaw, "disabled": settings.rcs_model != "physical"})
        set_props("checklist-wind", {"value": settings.wind_from_deg})
        set_props("checklist-wind-text", {"children": f"Prevailing wind from {settings.wind_from_deg:03.0f}°"})
        result = next(iter(viewing.by_concern), None)
        set_props(
            "checklist-title",
            {"children": f"{result.sensor.label}: checklist" if result else "The study has no sensors"},
        )
        set_props("checklist-models", {"className": "side-bar" if result and radar_of(result) else "absent"})
        topics = viewing.opened.checklist(result.sensor.id) if result else []
        entries = [
            _entry(n, topic, _content(topic, result, viewing) if result and str(n) == opened else [])
            for n, topic in enumerate(topics)
        ]
        set_props("checklist-topics", {"children": entries})

    @app.callback(
        Input("checklist-rcs_model", "value"),
        Input("checklist-yaw", "value"),
        Input("checklist-wind", "value"),
        VIEW,
        prevent_initial_call=True,
    )
    @reporting("checklist-error")
    def _set(model: str, yaw: str, wind_deg: float, view: dict[str, Any]) -> None:
        key, value = {"checklist-rcs_model": ("rcs_model", model), "checklist-yaw": ("yaw", yaw)}.get(
            ctx.triggered_id, ("wind_from_deg", wind_deg)
        )
        current = workspace().store.open(parse_view(view).study).study.settings
        require(len(ctx.triggered) == 1 and value is not None and value != getattr(current, key))
        label = f"Set the {Settings.model_fields[key].title} to {value}"
        save(view, label, lambda study: with_typed(study, f"settings.{key}", str(value), study))
