"""The export dialog. download.js fetches the files."""

import dash_mantine_components as dmc
from dash import Dash, html

from layers.export import FORMATS
from rotorsight import portable

from .parts import button, dialog, heading, register_dialog

_STUDY_FORMATS = {
    portable.SUFFIX: "One portable file with the terrain and patterns, for a reviewer",
    ".json": "The study file alone; it names its terrain files",
}


def _downloads(formats: dict[str, str]) -> html.Div:
    cells = []
    for suffix, about in formats.items():
        link = button(f"download-{suffix[1:]}", suffix, "download", w=125, justify="start")
        cells += [html.Div(link, **{"data-download": suffix}), html.Span(about)]
    return html.Div(cells, className="downloads")


def layout() -> dmc.Modal:
    content = [
        heading("The study"),
        _downloads(_STUDY_FORMATS),
        heading("Results"),
        _downloads({suffix: about for suffix, (about, _) in FORMATS.items()}),
        html.Div(id="export-progress", className="progress-line", role="status"),
    ]
    return dialog("export", "Export", dmc.Stack(content, gap="xs"))


def register(app: Dash) -> None:
    register_dialog(app, "export")
