"""The checklists of a link and of a transmitter."""

from collections.abc import Iterator, Sequence
from typing import Any

from .. import common_topics as common
from ..publications import ALGORITHMS
from ..reception import RadioResult
from ..result import SensorResult
from ..topic import Listing, Topic, overall
from .link import LinkResult

_COLUMNS: Any = {
    "name": ("At", None),
    "range_m": ("Range", "range"),
    "free_space_loss_db": ("Free-space loss", "dB"),
    "terrain_loss_db": ("Terrain loss", "dB"),
    "direct_dbm": ("Direct", "dBm"),
    "reflected_dbm": ("Reflected", "dBm"),
    "ci_db": ("C/I", "dB"),
}


def transmitter_topics(result: RadioResult[Any], results: Sequence[SensorResult[Any]]) -> Iterator[Topic]:
    if result.ends.antennas:
        rows = [[receiver[key] for key in _COLUMNS] for receiver in result.totals()["receivers"]]
        listing = Listing(list(_COLUMNS.values()), rows, [(end.lat, end.lon) for end in result.ends.antennas])
        checks, farm = common.named(result, "reflection"), result.whole.farm_findings()
        yield Topic("", "Direct and reflected levels", checks, farm, listing=listing, layers=("receivers",))
    else:
        yield Topic("", "Direct and reflected levels", missing="It has no receiver. Place one with Add, on the map.")
    yield common.cumulative(result, "")


def link_topics(result: LinkResult, results: Sequence[SensorResult[Any]]) -> Iterator[Topic]:
    what = f"Widest radius of {result.sensor.fresnel_zones:g} Fresnel zones"
    widest = overall("widest-zone", what, "height", f"{ALGORITHMS} 5.2", float(result.zone_m(result.length_m / 2)))
    corridor = common.named(result, "link-")
    yield Topic("", "Fresnel corridor", corridor, [widest], layers=("corridor",), figures=("section", "path"))
    gain = overall("gain", "Gain of each dish over an isotropic antenna", "dB", f"{ALGORITHMS} 4.4", result.gain_dbi)
    yield Topic("", "Antennas", common.named(result, "near-field"), [gain], layers=("corridor",))
    yield from transmitter_topics(result, results)
