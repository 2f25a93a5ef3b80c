"""What a plot of the right-hand column is."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from rotorsight.assess.result import SensorResult
from rotorsight.physics.units import Array

from .style import Figure, Look


@dataclass(frozen=True)
class Subject:
    """A sensor's other turbines, the selected one if it is within reach, and the beam or route chosen."""

    rest: Any  # a `Rest` of the sensor's own kind
    one: Any  # a result of the same kind, or None
    choice: str | None
    look: Look


@dataclass(frozen=True)
class Plot:
    key: str
    title: str
    panes: tuple[int, ...]
    kinds: tuple[type[SensorResult[Any]], ...]
    draw: Callable[[Subject], Figure]
    # Longitude and latitude of the point, or along the line, that an x value stands for.
    mark: Callable[[Subject, float], Array] | None = None
    choices: Callable[[Any], dict[str, str]] = lambda result: {}
    leads: bool = False  # comes to the front when its sensor is chosen

    def choice_in(self, choices: dict[str, str], wanted: dict[str, str]) -> str | None:
        """The beam or route wanted for this plot if it is on offer, or else the first."""
        return wanted[self.key] if wanted.get(self.key) in choices else next(iter(choices), None)
