"""Layers of what the study itself holds."""

from collections.abc import Iterator

from rotorsight.assess.assessment import Assessment

from .features import Feature, Layer, along_line, line
from .options import Options
from .styles import GREEN, Style

ROUTE = Style("Route", GREEN, weight=2.5)


def _routes(assessment: Assessment, options: Options) -> Iterator[Feature]:
    for route in assessment.context.routes:
        points = route.sampled(5000)
        path = line(points.lat, points.lon)
        yield Feature(path, ROUTE, route.label, {"route": route.id, "length_m": route.distance_m[-1]}, along_line(path))


LAYERS = (Layer("routes", "Routes", _routes, on_at_first=True),)
