"""Running the dashboard under waitress."""

import errno
import logging
import secrets
import socket
import sys
import threading
import webbrowser
from contextlib import suppress
from dataclasses import replace
from urllib.parse import quote

import waitress

from rotorsight.errors import InputError

from .guard import is_loopback
from .workspace import Config, Workspace

_SHORTEST_TOKEN = 8


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise InputError(
                f"port {port} is in use. If Rotorsight is already running, open http://{host}:{port}/; "
                "otherwise choose another port with --port."
            ) from error
        raise InputError(f"cannot listen on {host} port {port}: {error.strerror}") from error


def _run(workspace: Workspace, listener: socket.socket) -> None:
    """The web libraries load while the browser starts, and the study is assessed while it loads its scripts."""
    from .app import create_app
    from .transfers import MAX_TERRAIN_BYTES

    def warm_up() -> None:
        with suppress(InputError):  # the page will meet the same error, and show it
            _ = workspace.open(workspace.home_study()).assessment.summaries

    app = create_app(workspace)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    limit = MAX_TERRAIN_BYTES + 1
    server = waitress.create_server(
        app.server, sockets=[listener], threads=16, max_request_body_size=limit, ident="Rotorsight"
    )
    threading.Thread(target=warm_up, daemon=True).start()
    server.run()


def serve(config: Config, source: str | None, host: str, port: int, *, open_browser: bool) -> None:
    if config.token is None and not is_loopback(host):
        config = replace(config, token=secrets.token_urlsafe(24))
    if config.token is not None and len(config.token) < _SHORTEST_TOKEN:
        raise InputError(f"--token: an access token needs at least {_SHORTEST_TOKEN} characters")
    with _listen(host, port) as listener:
        workspace = Workspace(config)
        workspace.home = workspace.adopt(source) if source else workspace.home_study()
        name = socket.gethostname() if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host
        address = f"http://{name}:{listener.getsockname()[1]}/" + (
            f"?token={quote(config.token, safe='')}" if config.token else ""
        )
        workspace.origin = None if is_loopback(host) else f"http://{name}:{listener.getsockname()[1]}"
        print(f"Rotorsight is at {address}", flush=True)
        print(f"Studies are saved in {config.data_dir}. Press Ctrl+C to stop.", file=sys.stderr)
        if open_browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        _run(workspace, listener)
