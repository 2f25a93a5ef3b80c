"""Pointer-to-paint latency beside its floor: python -m benchmarks.drag [STUDY TURBINE]"""

import sys
import tempfile
from pathlib import Path

from tools.driving import Server, Tab, chromium

from .pointer import compare


def main(study: str = "kingsville", turbine_id: str = "T8") -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(Path(folder, "real"), study) as real,
        Server(Path(folder, "floor"), study, module="benchmarks.floor_server") as floor,
        chromium() as browser,
    ):
        servers = {"Rotorsight": real, "floor": floor}
        measured = compare({name: (Tab(browser, server.url), turbine_id) for name, server in servers.items()})
    for name, latency in measured.items():
        print(f"{study}, {name}: {latency}")
    print(f"p50 over the floor's: {measured['Rotorsight'].p50_ms / measured['floor'].p50_ms:.2f} (target: 1.3 or less)")


if __name__ == "__main__":
    main(*sys.argv[1:])
