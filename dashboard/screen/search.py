"""The map's search for coordinates, turbines and sensors."""

import heapq
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from rotorsight.readers.coordinates import parse_position

from ..state.view import Viewing
from ..text.rendering import render

_MOST = 8


class Found(NamedTuple):
    title: str
    about: str
    lat: float
    lon: float
    view: dict[str, object]  # what choosing it changes


def _matches(viewing: Viewing, text: str) -> Iterator[Found]:
    study, wanted = viewing.assessment.study, text.casefold()
    with suppress(ValueError):
        lat, lon = parse_position(text)
        yield Found(f"{lat:.5f}, {lon:.5f}", "position", lat, lon, {})
    for sensor in study.sensors:
        if wanted in f"{sensor.label} {sensor.id}".casefold():
            yield Found(sensor.label, "installation", sensor.lat, sensor.lon, {"sensor": sensor.id})
    turbines = (turbine for turbine in study.turbines if wanted in turbine.id.casefold())
    for turbine in heapq.nsmallest(_MOST, turbines, key=lambda turbine: len(turbine.id)):
        yield Found(
            turbine.id, turbine.farm or "turbine", turbine.lat, turbine.lon, {"selected": turbine.id, "group": []}
        )


def search(viewing: Viewing, text: str) -> str:
    return render("search.html", found=list(islice(_matches(viewing, text.strip()), _MOST))) if text.strip() else ""
