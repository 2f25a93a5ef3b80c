"""Who may ask the server what."""

import ipaddress
from urllib.parse import urlsplit

from flask import Flask, Response, request


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def _refusal(status: int, text: str) -> Response:
    return Response(text, status, mimetype="text/plain")


def _host_name(host_header: str) -> str:
    try:
        return urlsplit(f"//{host_header}").hostname or ""
    except ValueError:
        return ""


def _from_another_site() -> bool:
    site = request.headers.get("Sec-Fetch-Site")
    if site is not None:
        return site not in ("same-origin", "none")
    origin = request.headers.get("Origin")
    return origin is not None and origin.partition("://")[2] != request.headers.get("Host")


def _check() -> Response | None:
    # A page elsewhere can point its own name at 127.0.0.1; its requests then carry that name.
    if not is_loopback(_host_name(request.headers.get("Host", ""))):
        return _refusal(400, "This server answers only to localhost and loopback addresses.")
    if request.method not in ("GET", "HEAD") and _from_another_site():
        return _refusal(403, "Other sites cannot post to this server.")
    return None


def protect(server: Flask, script_hashes: list[str], tiles: str | None) -> None:
    """The page may load nothing from elsewhere but map tiles."""
    address = urlsplit(tiles or "")
    tile_source = f"{address.scheme}://{address.netloc.replace('{s}', '*')}" if tiles else ""
    policy = (
        f"default-src 'self'; script-src 'self' {' '.join(script_hashes)}; style-src 'self' 'unsafe-inline'; "
        f"img-src 'self' data: blob: {tile_source}; font-src 'self' data:; frame-ancestors 'none'; base-uri 'none'"
    )

    def add_headers(response: Response) -> Response:
        response.headers.setdefault("Content-Security-Policy", policy)
        response.headers["X-Content-Type-Options"] = "nosniff"
        return response

    server.before_request_funcs.setdefault(None, []).insert(0, _check)
    server.after_request(add_headers)
