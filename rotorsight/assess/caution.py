"""How wrong the doubtful inputs may be. A pass is confirmed only if it survives that."""

from collections.abc import Callable
from dataclasses import astuple, dataclass, replace

import numpy as np

from ..physics.units import Array
from .findings import Rule
from .fleet import Fleet

TALLEST_RADAR_MAST_M = 40.0  # an assumed one may be anything up to this
LOWEST_TIP_PASS_M = 10.0  # a blade clears the ground by this much, which bounds a guessed rotor


@dataclass(frozen=True)
class Stretch:
    """How far each kind of doubtful input is moved: 0 as given, 1 as far as it may be."""

    coverage: float = 0.0  # stand-ins for what the sensor's own data leaves out
    mast: float = 0.0  # a radar's assumed antenna height
    rotor: float = 0.0  # a guessed rotor
    heights: float = 0.0  # assumed heights and screening terrain, by the study's margin; negative is downward

    def times(self, share: float) -> "Stretch":
        return Stretch(*(share * part for part in astuple(self)))


AS_GIVEN = Stretch()
WORST = Stretch(1, 1, 1, 1)


@dataclass(frozen=True, eq=False)
class Slack:
    """Metres by which a stretch changes each turbine."""

    lifted_m: Array  # its ground
    taller_m: Array  # its tower
    unscreened_m: Array  # by which it shows further over whatever screens it, beyond those two

    @classmethod
    def of(cls, fleet: Fleet, margin_m: float, share: float, *, site_doubtful: bool, screen_doubtful: bool) -> "Slack":
        """The margin is spent once, however many inputs are doubtful."""
        taller_m = margin_m * fleet.size_marked
        lifted_m = margin_m * ((fleet.ground_marked | site_doubtful) & ~fleet.size_marked)
        lifted_m = np.where(fleet.below_terrain, np.maximum(fleet.terrain_m - fleet.ground_m, lifted_m), lifted_m)
        unscreened_m = np.maximum(margin_m * screen_doubtful - lifted_m - taller_m, 0)
        return cls(share * lifted_m, share * taller_m, max(share, 0) * unscreened_m)

    @property
    def raised_m(self) -> Array:
        return self.lifted_m + self.taller_m

    def applied_to(self, fleet: Fleet, rotor_share: float) -> Fleet:
        """A guessed rotor grows downward from the same tip."""
        widest_m = np.maximum(fleet.tip_m - LOWEST_TIP_PASS_M, fleet.rotor_m)
        wider_m = rotor_share * fleet.rotor_guessed * (widest_m - fleet.rotor_m)
        return replace(
            fleet,
            ground_m=fleet.ground_m + self.lifted_m,
            hub_m=np.maximum(fleet.hub_m + self.taller_m - wider_m / 2, 1),
            rotor_m=fleet.rotor_m + wider_m,
            tip_m=np.maximum(fleet.tip_m + self.taller_m, 1),
        )


@dataclass(frozen=True, eq=False)
class Gap:
    """An input that is missing, or a rule that is. No margin makes up for it."""

    input: str
    cause: str  # a sentence, without its full stop
    words: str  # completes "12 of 75 turbines ..."
    rows: Array  # whether it concerns each turbine

    def told_of(self, sensor: str) -> str:
        return f"{sensor}: {self.cause[0].lower()}{self.cause[1:]}"


@dataclass(frozen=True)
class Doubt:
    """Why something is unconfirmed: the input that decides it, and the value at which it turns."""

    input: str  # as the JSON results name it
    cause: str  # a sentence, without its full stop
    rule: Rule | None = None  # the one that would fail
    turning: str = ""  # completes "The rule fails ... 152 m"
    turns_at_m: float | None = None

    def text(self, height: Callable[[float], str] = "{:,.1f} m".format) -> str:
        if self.rule is None:
            return f"{self.cause}."
        value = "" if self.turns_at_m is None else f" {height(self.turns_at_m)}"
        return f"{self.cause}. “{self.rule.title}” fails {self.turning}{value}."
