"""Who may ask the server what."""

import hmac
import ipaddress
from functools import partial
from urllib.parse import quote, urlsplit

from flask import Flask, Response, redirect, request
from werkzeug.wrappers import Response as BaseResponse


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


def _same(given: str | None, expected: str) -> bool:
    return hmac.compare_digest((given or "").encode(), expected.encode())


def _check(token: str | None) -> BaseResponse | None:
    # A page elsewhere can point its own name at 127.0.0.1; its requests then carry that name, and never the token.
    if token is None and not is_loopback(_host_name(request.headers.get("Host", ""))):
        return _refusal(400, "This server answers only to localhost and loopback addresses.")
    if request.method not in ("GET", "HEAD") and _from_another_site():
        return _refusal(403, "Other sites cannot post to this server.")
    if token is None:
        return None
    cookie = f"rotorsight-{request.environ.get('SERVER_PORT')}"  # browsers share cookies between ports
    if request.method == "GET" and _same(request.args.get("token"), token):
        response = redirect("/" + request.path.lstrip("/\\"))  # keeps the token out of the address bar and the history
        response.set_cookie(cookie, quote(token, safe=""), httponly=True, samesite="Lax", secure=request.is_secure)
        return response
    if _same(request.cookies.get(cookie), quote(token, safe="")) or _same(
        request.headers.get("Authorization"), f"Bearer {token}"
    ):
        return None
    return _refusal(401, "This server needs its access token. Open the address that it printed when it started.")


def protect(server: Flask, script_hashes: list[str], tiles: str | None, token: str | None) -> None:
    """The page may load nothing from elsewhere but map tiles, and runs no inline script but Dash's own.

    eval is allowed because browser automation needs it; the page itself evaluates no text.
    """
    address = urlsplit(tiles or "")
    tile_source = f"{address.scheme}://{address.netloc.replace('{s}', '*')}" if tiles else ""
    policy = (
        f"default-src 'self'; script-src 'self' 'unsafe-eval' {' '.join(set(script_hashes))}; "
        "style-src 'self' 'unsafe-inline'; "
        f"img-src 'self' data: blob: {tile_source}; font-src 'self' data:; frame-ancestors 'none'; base-uri 'none'"
    )

    def add_headers(response: Response) -> Response:
        response.headers.setdefault("Content-Security-Policy", policy)
        response.headers["X-Content-Type-Options"] = "nosniff"
        return response

    server.before_request_funcs.setdefault(None, []).insert(0, partial(_check, token))
    server.after_request(add_headers)
