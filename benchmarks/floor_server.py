"""The dashboard with the drag's computation replaced by remembered answers: the floor for pointer-to-paint latency.

The page, the requests and the payloads are the real ones. A position is computed once, and then answers for every
position within about 100 m of it.
"""

from typing import Any

from dashboard.cli import commands as cli
from dashboard.screen.frame import frame
from dashboard.web import routes

_remembered: dict[tuple[float, ...], dict[str, Any]] = {}


def remembered_frame(viewing: Any, at: tuple[float, float] | None = None, before: Any = None) -> dict[str, Any]:
    if at is None:
        return frame(viewing, at, before)
    key = tuple(round(degrees, 3) for degrees in at)
    if key not in _remembered:
        _remembered[key] = frame(viewing, at, before)
    return _remembered[key]


if __name__ == "__main__":
    routes.frame = remembered_frame  # type: ignore[assignment]
    cli.main()
