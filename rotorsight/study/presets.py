"""Equipment to start from. Values that the cited publication does not give are marked as assumed."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Preset:
    title: str
    group: str
    keys: dict[str, Any]


def _preset(group: str, title: str, kind: str, published: dict[str, Any], **assumed: Any) -> Preset:
    keys = {"kind": kind, **published, **assumed}
    return Preset(title, group, keys | ({"assumed": list(assumed)} if assumed else {}))


SENSORS = {
    # RADAR table 2 and section 5.3
    "asr-11": _preset(
        "Radars",
        "ASR-11",
        "psr",
        {
            "frequency_mhz": 2785,
            "peak_power_w": 25_000,
            "gain_dbi": 34,
            "bandwidth_mhz": 2.8,
            "range_km": 111.12,
            "cell_range_m": 231.5,
            "cell_azimuth_deg": 2.5,
            "lobes": [
                {"offset_deg": -120, "gain_dbi": 15, "width_deg": 25},
                {"offset_deg": 120, "gain_dbi": 20, "width_deg": 25},
            ],
        },
        antenna_height_m=17,
        noise_figure_db=5,
        beamwidth_deg=1.4,
        side_lobe_db=20,
        back_lobe_db=26,
    ),
    # ALG table 1
    "asr-8": _preset(
        "Radars",
        "ASR-8",
        "psr",
        {"peak_power_w": 1e6, "gain_dbi": 40, "beamwidth_deg": 1.7, "range_km": 111.12},
        antenna_height_m=15,
        frequency_mhz=2800,
        bandwidth_mhz=1.7,
        cell_range_m=90,
        cell_azimuth_deg=1.7,
    ),
    # THESIS annex F
    "lisbon-psr": _preset(
        "Radars",
        "Lisbon PSR",
        "psr",
        {
            "frequency_mhz": 2760,
            "other_frequencies_mhz": [2840],
            "detection_threshold_dbm": -106,
            "peak_power_w": 1.2e6,
            "gain_dbi": 33.5,
            "beamwidth_deg": 1.45,
            "tilt_deg": 2.8,
            "vertical_beamwidth_deg": 5,
            "noise_figure_db": 2.16,
            "range_km": 111.12,
            "beams": [{"name": "low"}],
        },
        antenna_height_m=35.18,
        bandwidth_mhz=1,
        cell_range_m=150,
        cell_azimuth_deg=1.45,
    ),
    "mssr": _preset(
        "Radars",
        "MSSR",
        "ssr",
        {"peak_power_w": 2000, "gain_dbi": 27, "beamwidth_deg": 2.4, "vertical_beamwidth_deg": 11},
        antenna_height_m=20,
        range_km=444.48,
    ),
    **{
        kind: _preset("Beacons", title, kind, {})
        for kind, title in {
            "tacan": "TACAN",
            "vor": "VOR",
            "dvor": "Doppler VOR",
            "dme": "DME",
            "vortac": "VORTAC",
        }.items()
    },
    # ALG tables 3 and 4 give typical values, not those of a real station.
    "link": _preset(
        "Radio", "Radio link", "link", {}, antenna_height_m=40, frequency_mhz=4500, peak_power_w=100, dish_diameter_m=2
    ),
    **{
        key: _preset(
            "Radio", title, "transmitter", {}, antenna_height_m=height_m, frequency_mhz=mhz, peak_power_w=watts
        )
        for key, title, mhz, watts, height_m in (
            ("fm", "FM transmitter", 100, 10_000, 100),
            ("dab", "DAB transmitter", 229, 2000, 100),
            ("tetra", "TETRA station", 390, 50, 30),
            ("tv", "TV transmitter", 700, 50_000, 100),
            ("mobile-900", "900 MHz mobile station", 900, 20, 30),
            ("mobile-1800", "1800 MHz mobile station", 1800, 20, 30),
        )
    },
}

# RADAR 5.1 and ALG table 7; the last two are round figures for today's machines.
TURBINE_TYPES: dict[str, dict[str, Any]] = {
    "Vestas V90, 80 m hub": {
        "hub_height_m": 80,
        "rotor_diameter_m": 90,
        "manufacturer": "Vestas",
        "rated_power_mw": 1.8,
    },
    "Typical, 150 m tip": {"hub_height_m": 100, "rotor_diameter_m": 100, "tower_diameter_m": 4.25, "rotor_rpm": 18},
    "Generic onshore, 200 m tip": {"hub_height_m": 125, "rotor_diameter_m": 150},
    "Generic offshore, 260 m tip": {"hub_height_m": 145, "rotor_diameter_m": 230},
}
