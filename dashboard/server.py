"""Running the dashboard under waitress."""

import errno
import logging
import socket
import sys
import webbrowser

import waitress

from rotorsight.errors import InputError

from .app import create_app
from .guard import is_loopback
from .transfers import MAX_TERRAIN_BYTES
from .workspace import Config, Workspace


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


def serve(config: Config, source: str | None, host: str, port: int, *, open_browser: bool) -> None:
    if not is_loopback(host):
        raise InputError(f"--host {host}: only loopback addresses can be served")
    with _listen(host, port) as listener:
        workspace = Workspace(config)
        workspace.home = workspace.adopt(source) if source else None
        app = create_app(workspace)
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        server = waitress.create_server(
            app.server, sockets=[listener], threads=16, max_request_body_size=MAX_TERRAIN_BYTES + 1, ident="Rotorsight"
        )
        address = f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}/"
        print(f"Rotorsight is at {address}", flush=True)
        print(f"Studies are saved in {config.data_dir}. Press Ctrl+C to stop.", file=sys.stderr)
        if open_browser:
            webbrowser.open(address)
        server.run()
