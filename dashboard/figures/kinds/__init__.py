"""The plots of each kind of installation."""

from ..plot import Plot
from . import beacon, link, psr, ssr, transmitter

SENSOR_PLOTS: dict[str, tuple[Plot, ...]] = {
    "psr": psr.PLOTS,
    "ssr": ssr.PLOTS,
    "beacon": beacon.PLOTS,
    "link": link.PLOTS,
    "transmitter": transmitter.PLOTS,
}
