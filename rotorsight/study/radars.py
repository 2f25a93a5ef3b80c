"""Primary and secondary surveillance radars."""

from typing import Literal, Self

from pydantic import model_validator

from .fields import Id, Part, about, number, reference, require_unique
from .sensors import Sensor


class Beam(Part):
    BLANK = {"name": "beam"}

    name: Id = about("Name", ...)
    peak_deg: float | None = number(
        "Peak above tilt", None, -20, 45, "Elevation of the peak above the tilt; by default 0 for a PSR, 8 for an SSR"
    )
    elevation_loss_db: float | None = number(
        "Fixed loss",
        None,
        0,
        80,
        "Replaces the vertical pattern: turbines lie this far below peak gain, aircraft at it",
    )
    pattern: Id | None = reference("Measured pattern", "patterns", "Replaces the generic pattern")


class Lobe(Part):
    """A known side lobe."""

    BLANK = {"offset_deg": 180, "gain_dbi": 5}

    offset_deg: float = number("Offset", ..., -180, 180, "Clockwise from the main beam")
    gain_dbi: float = number("Gain", ..., -30, 60)
    width_deg: float = number("Width", 15.0, 0.5, 90, "Between the half-power points")


class Radar(Sensor):
    peak_power_w: float = number("Peak power", 2000.0, 0.001, 1e8)
    gain_dbi: float = number("Antenna gain", 27.0, 0, 70)
    range_km: float = number("Instrumented range", 370.4, 0.5, 1000)
    beamwidth_deg: float = number("Horizontal beamwidth", 2.4, 0.2, 60, "Between the half-power points")
    vertical_beamwidth_deg: float = number("Vertical beamwidth", 11.0, 0.5, 90, "Between the half-power points")
    tilt_deg: float = number("Tilt", 0.0, -20, 45, "Upward positive")
    side_lobe_db: float = number("First side lobe", 26.0, 3, 80, "Below the peak")
    back_lobe_db: float = number("Far side lobes", 35.0, 3, 100, "Below the peak")
    lobes: tuple[Lobe, ...] = about("Known side lobes", (), max_length=50)
    beams: tuple[Beam, ...] = about("Beams", (Beam(name="sum"),), min_length=1, max_length=16)

    FACTS = (*Sensor.FACTS, "peak_power_w", "gain_dbi", "range_km", "beamwidth_deg", "beams")

    @property
    def range_m(self) -> float:
        return self.range_km * 1000

    def peak_elevation_deg(self, beam: Beam) -> float:
        return self.tilt_deg + (beam.peak_deg or 0.0)

    def assumed_keys(self) -> list[str]:
        needs_pattern = any(beam.elevation_loss_db is None and not beam.pattern for beam in self.beams)
        vertical = ["tilt_deg", "vertical_beamwidth_deg"] if needs_pattern else []
        return list(dict.fromkeys([*super().assumed_keys(), *(k for k in vertical if k not in self.model_fields_set)]))

    @model_validator(mode="after")
    def _beams_have_their_own_names(self) -> Self:
        require_unique("beam name", [beam.name for beam in self.beams])
        return self


class Psr(Radar):
    """Primary surveillance radar. The defaults are those of an ASR-11."""

    kind: Literal["psr"] = "psr"
    frequency_mhz: float = number("Frequency", 2785.0, 20, 100_000)
    peak_power_w: float = number("Peak power", 25_000.0, 0.001, 1e8)
    gain_dbi: float = number("Antenna gain", 34.0, 0, 70)
    range_km: float = number("Instrumented range", 111.12, 0.5, 1000)
    beamwidth_deg: float = number("Horizontal beamwidth", 1.4, 0.2, 60, "Between the half-power points")
    vertical_beamwidth_deg: float = number("Vertical beamwidth", 5.0, 0.5, 90, "Between the half-power points")
    tilt_deg: float = number("Tilt", 3.0, -20, 45, "Elevation of the low beam's peak")
    beams: tuple[Beam, ...] = about(
        "Beams", (Beam(name="low"), Beam(name="high", peak_deg=3.5)), min_length=1, max_length=16
    )
    bandwidth_mhz: float = number("Receiver bandwidth", 2.8, 0.001, 1000)
    noise_figure_db: float = number("Noise figure", 5.0, 0, 40)
    interference_limit_db: float = number(
        "I/N limit", -9.0, -40, 40, "Clutter this far above the noise floor is harmful"
    )
    cell_range_m: float = number("Cell depth", 231.5, 5, 20_000, "Range resolution")
    cell_azimuth_deg: float = number("Cell width", 2.5, 0.1, 90, "Azimuth resolution")

    FACTS = (*Radar.FACTS, "bandwidth_mhz", "noise_figure_db", "cell_range_m", "cell_azimuth_deg")


class Ssr(Radar):
    """Secondary surveillance radar. The defaults are those of a typical monopulse SSR."""

    kind: Literal["ssr"] = "ssr"
    frequency_mhz: float = number("Uplink frequency", 1030.0, 20, 100_000)
    downlink_frequency_mhz: float = number("Downlink frequency", 1090.0, 20, 100_000)
    sir_limit_db: float = number("SIR limit", 10.0, 0, 100, "Below this, replies may be lost or garbled")
    sir_caution_db: float = number("SIR caution level", 20.0, 0, 100, "Below this, the route needs a closer look")
    bearing_limit_db: float = number(
        "C/I for bearing errors", 50.0, 0, 100, "Applies where the reflected path is less than 75 m longer"
    )

    FACTS = tuple(key for key in Radar.FACTS if key != "frequency_mhz")

    def peak_elevation_deg(self, beam: Beam) -> float:
        """An SSR's vertical pattern peaks about 8° above its tilt (THESIS annex D)."""
        return self.tilt_deg + (8.0 if beam.peak_deg is None else beam.peak_deg)
