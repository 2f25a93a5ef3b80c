"""Transmitters and links: direct against reflected power at fixed receivers."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from ..lazy import cached_property
from ..physics import radar
from ..physics.geodesy import range_and_azimuth
from ..physics.units import Array, from_db, to_db, to_dbm
from ..study.senders import Radio, Transmitter
from ..study.turbines import Turbine
from .caution import Gap
from .findings import Check, Finding, Rule, Severity, Unit, farm_finding
from .fleet import Fleet
from .publications import ALGORITHMS, GUID
from .reflectivity import constant_rcs_m2
from .result import Rest, SensorResult, shared
from .sight import Antenna, look
from .tracks import Points

_BEYOND_M = 10_000.0  # turbines count out to this far past the farthest receiver

REFLECTION = Rule(
    "reflection", "Reflection C/I", "below the C/I limit at a receiver",
    "Lowest C/I", "dB", "min", Severity.LIMIT, f"{ALGORITHMS} 4.2 and 5.3; {GUID} eq. 26",
)  # fmt: skip
FARM_REFLECTION = replace(REFLECTION, name="farm-reflection", failing="together take a receiver below the C/I limit")

RadioT = TypeVar("RadioT", bound=Radio)


@dataclass(frozen=True, eq=False)
class Ends:
    """The receivers, as the transmitter sees them."""

    antennas: list[Antenna]
    range_m: Array
    points: Points
    terrain_loss_db: Array


class RadioResult(SensorResult[RadioT]):
    CASTS_SHADOWS = False
    whole: "RadioRest"

    @staticmethod
    def reach_of(sensor: RadioT) -> float:
        return max(sensor.lengths_m, default=0) + _BEYOND_M

    @property
    def gains_db(self) -> float:
        """Of both antennas, on the direct path."""
        raise NotImplementedError

    def _discrimination(self) -> Array | float:
        """What both antennas leave of a path by each turbine, relative to the direct one."""
        return 1.0

    @shared
    def ends(self) -> Ends:
        antenna, context = self.antenna, self.context
        antennas = [Antenna.of(site, context) for site in self.sensor.ends.values()]
        lat, lon, altitude_m = np.array([(end.lat, end.lon, end.altitude_m) for end in antennas]).reshape(-1, 3).T
        range_m, azimuth_deg = range_and_azimuth(antenna.lat, antenna.lon, lat, lon)
        # The terrain loss to a receiver is that to a hub in its place.
        masts = Fleet.of([Turbine(id="mast", lat=end.lat, lon=end.lon) for end in antennas], context)
        ground_m = np.array([end.ground_m for end in antennas], dtype=float)
        masts = replace(masts, ground_m=ground_m, hub_m=altitude_m - ground_m)
        loss_db = look(antenna, masts, self.loss_wavelengths_m, self.reach_m, context).hub_loss_db[:, 0]
        return Ends(antennas, range_m, self.points(range_m, azimuth_deg, altitude_m), loss_db)

    @property
    def site_doubt(self) -> str | None:
        """Every rule depends on the antennas' heights."""
        if any("antenna_height_m" not in site.model_fields_set for site in self.sensor.ends.values()):
            return "A receiving antenna's height is assumed"
        return super().site_doubt or self.mast_doubt

    def _gaps(self) -> Iterator[Gap]:
        yield from super()._gaps()
        if not self.ends.antennas:
            yield Gap(
                "rules", "It has no receiver, so no rule applies", "not assessed: it has no receiver", self.in_reach
            )
        for name, end in zip(self.sensor.ends, self.ends.antennas, strict=True):
            if end.problem:
                cause = f"The antenna at {name} {end.problem}"
                yield Gap("sensor", cause, f"unconfirmed: a receiving antenna {end.problem}", self.in_reach)

    @property
    def free_space_loss_db(self) -> Array:
        return radar.free_space_loss_db(self.ends.points.slant_m, self.sensor.wavelength_m)

    @property
    def direct_dbm(self) -> Array:
        return to_dbm(self.sensor.peak_power_w) + self.gains_db - self.free_space_loss_db - self.ends.terrain_loss_db

    @cached_property
    def ratios(self) -> Array:
        """Reflected over direct power, a row for each receiver. No antenna is computed nearer than the blade tips."""
        ends, blade_m, context = self.ends, self.fleet.rotor_m / 2, self.context
        outbound_m = np.maximum(np.sqrt(ends.points.squared_distances_m2(self.hubs)), blade_m)
        rcs_m2 = constant_rcs_m2(self.fleet, context.settings, bistatic=True) * self.in_reach
        free = radar.scattered_to_direct(
            rcs_m2, np.maximum(self.hubs.slant_m, blade_m), outbound_m, ends.points.slant_m[:, None]
        )
        shown = (
            replace(self.fleet, ground_m=self.fleet.ground_m + self.slack.unscreened_m)
            if self.basis.given
            else self.fleet
        )
        views = [look(end, shown, self.loss_wavelengths_m, 2 * self.reach_m, context) for end in ends.antennas]
        onward_db = np.reshape([view.tip_loss_db[:, 0] for view in views], free.shape)
        loss_db = self.sight.tip_loss_db[:, 0] + onward_db - ends.terrain_loss_db[:, None]
        return free * from_db(-loss_db) * self._discrimination()

    @cached_property
    def ci_db(self) -> Array:
        return -to_db(self.ratios.max(axis=0, initial=0))

    def _power_checks(self) -> list[Check]:
        return [Check(REFLECTION, self.ci_db, self.sensor.ci_limit_db, self.in_reach)]

    def columns(self) -> dict[str, Any]:
        return super().columns() | {"ci_db": self.ci_db}

    def headline_columns(self) -> list[tuple[str, Array, Unit]]:
        return [*super().headline_columns(), ("C/I", self.ci_db, "dB")]

    def totals(self) -> dict[str, Any]:
        ci_db = self.whole.ci_db()
        columns = {
            "name": list(self.sensor.ends),
            "range_m": self.ends.range_m,
            "free_space_loss_db": self.free_space_loss_db,
            "terrain_loss_db": self.ends.terrain_loss_db,
            "direct_dbm": self.direct_dbm,
            "reflected_dbm": self.direct_dbm - ci_db,
            "ci_db": ci_db,
        }
        return {"receivers": [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]}

    def assumptions(self) -> list[str]:
        found = [] if self.ends.antennas else ["it has no receiver, so nothing is assessed"]
        for (name, site), end in zip(self.sensor.ends.items(), self.ends.antennas, strict=True):
            if not end.ground_known:
                found.append(f"{name} has no ground height, so sea level is assumed")
            elif end.problem:
                found.append(f"{name} has ground at {end.ground_m:.0f} m, but the terrain gives {end.terrain_m:.0f} m")
            if "antenna_height_m" not in site.model_fields_set:
                found.append(f"{name} is assumed to be {site.antenna_height_m:g} m above ground")
        return found

    def rest(self, keep: Array) -> "RadioRest":
        return RadioRest(self, keep)


class RadioRest(Rest[Any]):
    @cached_property
    def _ratios(self) -> Array:
        return self.result.ratios[:, self.keep].sum(axis=1)

    def ci_db(self, one: RadioResult[Any] | None = None) -> Array:
        """At each receiver, of all the turbines together."""
        return -to_db(self._ratios + (one.ratios[:, 0] if one else 0))

    def together(self, one: RadioResult[Any] | None = None) -> list[Finding]:
        return [farm_finding(FARM_REFLECTION, self.ci_db(one).min(initial=np.inf), self.result.sensor.ci_limit_db)]


class TransmitterResult(RadioResult[Transmitter]):
    @property
    def gains_db(self) -> float:
        return self.sensor.gain_dbi
