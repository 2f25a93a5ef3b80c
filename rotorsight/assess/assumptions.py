"""Every assumption made for missing data, as text."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from ..physics.units import Array
from .base import SensorResult
from .context import Context
from .fleet import ASSUMED_HUB_M, ASSUMED_ROTOR_M, ASSUMED_TOWER_M, Fleet
from .summary import count


def some(names: Sequence[str] | Array, most: int = 4) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")


def assumptions(fleet: Fleet, results: Iterable[SensorResult[Any]], context: Context) -> list[str]:
    by_text = defaultdict(list)
    for result in results:
        for text in _of_sensor(result):
            by_text[text].append(result.sensor.label)
    return [
        *_of_study(context),
        *(f"{some(labels)}: {text}." for text, labels in by_text.items()),
        *(f"{count(int(rows.sum()), 'turbine')} ({some(fleet.id[rows])}): {text}."
          for rows, text in _of_turbines(fleet, context) if rows.any()),
    ]  # fmt: skip


def _of_study(context: Context) -> Iterator[str]:
    if not context.study.sensors:
        yield "The study has no sensors, so nothing is assessed."
    yield "No terrain: the earth is taken as a smooth sphere at sea level, so no hill hides a turbine."


def _of_sensor(result: SensorResult[Any]) -> Iterator[str]:
    sensor = result.sensor
    if not result.antenna.ground_known:
        yield "no ground height, so sea level is assumed"
    if keys := sensor.assumed_keys():
        values = ((key, getattr(sensor, key)) for key in keys)
        yield "assumed " + ", ".join(f"{key} = {value:g}" if isinstance(value, float) else key for key, value in values)
    yield from result.assumptions()


def _of_turbines(fleet: Fleet, context: Context) -> Iterator[tuple[Array, str]]:
    settings, turbines = context.settings, context.study.turbines
    yield np.isnan(fleet.ground_m), "no ground height, so sea level is assumed"
    yield (
        fleet.size_assumed,
        f"size not given; assumed hub {ASSUMED_HUB_M:g} m, rotor {ASSUMED_ROTOR_M:g} m where missing",
    )
    yield fleet.tower_assumed, f"no tower diameter, so {ASSUMED_TOWER_M:g} m is assumed"
    yield fleet.rotor_m / 2 > fleet.hub_m, "the blades are longer than the hub is high; check the sizes"
    constant = f"{settings.monostatic_rcs_dbsm:g} dBsm monostatic and {settings.bistatic_rcs_dbsm:g} dBsm bistatic"
    model = constant if settings.rcs_model == "constant" else f"the {settings.rcs_model} model's value"
    yield np.isnan(fleet.rcs_dbsm), f"no RCS given, so {model} is assumed"
    for key in sorted({key for turbine in turbines for key in turbine.assumed}):
        yield np.array([key in turbine.assumed for turbine in turbines]), f"{key} is marked as assumed"
