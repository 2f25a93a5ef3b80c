"""Assembling the Dash app."""

import mimetypes

from dash import Dash
from flask import Response, current_app, redirect, send_file
from werkzeug.wrappers import Response as BaseResponse

from rotorsight.errors import InputError

from ..folders import ASSETS_DIR, PLOTLY_JS
from ..panels import PANELS, shell
from ..panels.wiring import tell_page
from ..state.workspace import Workspace
from . import guard
from .routes import api
from .transfers import transfers

_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="/assets/icons/logo.svg">{%css%}
<link rel="preload" href="/plotly.js" as="script" fetchpriority="low"></head>
<body>{%app_entry%}<footer>{%config%}{%scripts%}{%renderer%}</footer>
<script type="module" src="/assets/js/main.js"></script></body>
</html>"""
# Windows takes these from its registry, where other programs change them; a browser then refuses the scripts.
_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml", ".map": "application/json"}


def _report(error: Exception) -> None:
    """No callback fails in silence."""
    if isinstance(error, InputError):
        tell_page({"problem": str(error)})
    else:
        current_app.logger.error("A callback failed", exc_info=error)
        tell_page({"problem": f"Something went wrong ({type(error).__name__}); the server's log has the cause."})


def create_app(workspace: Workspace) -> Dash:
    config = workspace.config
    for suffix, media_type in _MEDIA_TYPES.items():
        mimetypes.add_type(media_type, suffix)
    app = Dash(
        __name__,
        on_error=_report,
        title="Rotorsight",
        update_title=None,
        index_string=_PAGE,
        assets_folder=str(ASSETS_DIR),
        assets_path_ignore=["^js$"],  # modules, which main.js imports
        suppress_callback_exceptions=True,  # dialogs make their content when they open
    )
    app.layout = shell.layout(config, [panel.layout() for panel in PANELS])
    for panel in (shell, *PANELS):
        panel.register(app)

    def plotly_js() -> Response:
        return send_file(str(PLOTLY_JS), max_age=3600)

    def home() -> BaseResponse:
        return redirect(f"/study/{workspace.home_study()}")

    server = app.server
    server.extensions["rotorsight"] = workspace
    server.register_blueprint(api)
    server.register_blueprint(transfers)
    server.add_url_rule("/plotly.js", view_func=plotly_js)
    server.view_functions["/"] = home
    guard.protect(server, app.csp_hashes(), None if config.offline else config.tiles, config.token, workspace.meetings)
    return app
