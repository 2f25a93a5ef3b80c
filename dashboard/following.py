"""Read-only links, by which others follow a presenter. A link lasts until it is withdrawn or the server stops."""

import secrets
from dataclasses import dataclass, field
from typing import Any

from flask import g, has_request_context

from rotorsight.errors import InputError

PAGE = "/follow/"
_FILES = ("/assets/", "/_dash-component-suites/", "/api/tiles/")
_READS = {
    *(("GET", path) for path in ("/_dash-layout", "/_dash-dependencies", "/plotly.js", "/_favicon.ico")),
    *(("POST", f"/api/{name}") for name in ("frame", "probe", "mark", "pulse", "jobs", "land")),
}


@dataclass
class Meeting:
    study_id: str
    key: str = field(default_factory=lambda: secrets.token_urlsafe(18))
    presented: dict[str, Any] | None = None  # what the presenter is looking at

    @property
    def path(self) -> str:
        return f"{PAGE}{self.study_id}/{self.key}"


def may_ask(method: str, path: str, callback_output: object) -> bool:
    """Everything that is not listed here is refused, so a new route is closed to followers until it is added."""
    if path == "/_dash-update-component":
        return callback_output == "scene.data"
    return (method, path) in _READS or (method == "GET" and path.startswith(_FILES))


def followed() -> Meeting | None:
    """The meeting, if the current request comes from a follower."""
    return g.get("meeting") if has_request_context() else None


def require_shared(study_id: str) -> None:
    if (meeting := followed()) and meeting.study_id != study_id:
        raise InputError("This link does not show that study.")
