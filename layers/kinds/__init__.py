"""The layers of each kind of installation."""

from ..features import Layer
from . import beacon, link, psr, ssr, transmitter

SENSOR_LAYERS: dict[str, tuple[Layer, ...]] = {
    "psr": psr.LAYERS,
    "ssr": ssr.LAYERS,
    "beacon": beacon.LAYERS,
    "link": link.LAYERS,
    "transmitter": transmitter.LAYERS,
}
