"""Meeting mode's bar, and the dialog with the read-only link. meeting.js drives them."""

from typing import Any
from urllib.parse import urlsplit

import dash_mantine_components as dmc
from dash import Dash, Input, ctx, html, set_props
from flask import request

from ..following import Meeting
from ..guard import is_loopback
from ..live.view import parse_view
from ..workspace import workspace
from .parts import VIEW, button, dialog, icon_button, note, register_dialog, tell_page

_LOCAL_ONLY = "This server listens on this computer alone. For other machines, start it with --host 0.0.0.0."


def bar() -> html.Nav:
    big: dict[str, Any] = {"size": "md", "variant": "subtle", "color": "gray", "px": 10}
    return html.Nav(
        [
            html.B(id="meeting-title"),
            button("slide-back", "Back", **big),
            html.Span(id="slide-name"),
            button("slide-next", "Next", **big),
            icon_button("slide-delete", "trash-2", "Delete this view"),
            button("slide-save", "Save view", "plus", **big),
            button("meeting-undo", "Undo", "undo-2", **big),
            button("open-share", "Share", "share-2", **big),
            button("meeting-leave", "Leave", "x", **big),
        ],
        className="meeting-bar",
        **{"aria-label": "Meeting"},
    )


def layout() -> dmc.Modal:
    link = dmc.TextInput(id="share-link", readOnly=True, label="Read-only link", placeholder="Not shared", size="sm")
    content = [
        html.P("Whoever opens the link sees this study and follows your view and your moves. They can change nothing."),
        link,
        note(html.Span(id="share-note")),
        dmc.Group([button("share-stop", "Stop sharing")]),
    ]
    return dialog("share", "Let others follow", dmc.Stack(content, gap="xs"))


def register(app: Dash) -> None:
    register_dialog(app, "share")

    @app.callback(Input("open-share", "n_clicks"), Input("share-stop", "n_clicks"), VIEW, prevent_initial_call=True)
    def _share(_: int, __: int, view: dict[str, Any]) -> None:
        space, study_id = workspace(), parse_view(view).study
        if ctx.triggered_id == "share-stop":
            space.meetings.pop(study_id, None)
            set_props("share-link", {"value": ""})
            set_props("share-note", {"children": "The link no longer works."})
        else:
            meeting = space.meetings.setdefault(study_id, Meeting(study_id))
            origin = request.origin or request.host_url.rstrip("/")
            local = is_loopback(urlsplit(origin).hostname or "")
            set_props("share-link", {"value": ((local and space.origin) or origin) + meeting.path})
            lasts = "It works until you stop sharing or the server stops."
            set_props("share-note", {"children": f"{lasts} {_LOCAL_ONLY}" if local and not space.origin else lasts})
        tell_page(presenting=ctx.triggered_id != "share-stop")
