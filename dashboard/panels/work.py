"""A progress bar with a cancel button, for a panel's background job."""

from collections.abc import Callable
from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, dcc, html, set_props

from rotorsight.progress import Progress

from ..state.view import parse_view
from ..state.workspace import workspace
from .parts import VIEW, button, error_box


class WorkBar:
    """One job at a time for each tab. Errors go to the box `<name>-error`."""

    def __init__(self, name: str) -> None:
        self.name = name

    def _key(self, view: dict[str, Any]) -> str:
        parsed = parse_view(view)
        return f"{self.name}/{parsed.study}/{parsed.tab}"

    def layout(self) -> html.Div:
        bar = dmc.Progress(id=f"{self.name}-share", value=0, style={"flex": 1}, **{"aria-label": "Progress"})
        timer = dcc.Interval(id=f"{self.name}-timer", interval=300, disabled=True)
        row = [html.Span(id=f"{self.name}-doing"), bar, button(f"{self.name}-cancel", "Cancel"), timer]
        return html.Div(row, id=f"{self.name}-work", className="absent")

    def start(self, view: dict[str, Any], title: str, work: Callable[[Progress], Any]) -> None:
        workspace().jobs.start(self._key(view), title, work)
        set_props(f"{self.name}-doing", {"children": title})
        self._show(running=True)

    def result(self, view: dict[str, Any]) -> Any:
        """That of the last job, or None."""
        job = workspace().jobs.get(self._key(view))
        return job.result if job and not job.cancelled else None

    def _show(self, *, running: bool) -> None:
        set_props(f"{self.name}-work", {"className": "work-bar" if running else "absent"})
        set_props(f"{self.name}-timer", {"disabled": not running})
        set_props(f"{self.name}-share", {"value": 0})

    def register(self, app: Dash, on_done: Callable[[Any, dict[str, Any]], None]) -> None:
        """`on_done` gets the result and the view, and may be called more than once."""

        @app.callback(Input(f"{self.name}-timer", "n_intervals"), VIEW, prevent_initial_call=True)
        def _watch(_: int, view: dict[str, Any]) -> None:
            job = workspace().jobs.get(self._key(view))
            if job and job.running:
                set_props(f"{self.name}-share", {"value": 100 * job.share})
                return
            self._show(running=False)
            if job is None or job.error:
                set_props(
                    f"{self.name}-error", {"children": error_box(job.error if job else "The server was restarted.")}
                )
            elif not job.cancelled:
                on_done(job.result, view)

        @app.callback(Input(f"{self.name}-cancel", "n_clicks"), VIEW, prevent_initial_call=True)
        def _cancel(_: int, view: dict[str, Any]) -> None:
            if job := workspace().jobs.get(self._key(view)):
                job.cancelled = True
