"""Navigation beacons."""

from ...kind import Kind
from .checklist import topics
from .result import BeaconResult

KIND = Kind(
    result=BeaconResult,
    topics=topics,
    method=(
        "Beacons",
        "A tip must keep out of the protected volumes of the chosen rule sets, and out of the Fresnel zone to an "
        "aircraft at each safe altitude and on each route.",
    ),
)
