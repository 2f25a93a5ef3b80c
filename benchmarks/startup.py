"""From the command to a usable page, --help, and Fix layout: python -m benchmarks.startup"""

import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from rotorsight import load_study
from rotorsight.assess.assessment import Assessment
from rotorsight.siting.judge import Judge
from rotorsight.siting.layout import fix_layout
from tools.driving import Server, Tab, chromium

from .timing import seconds_each


def python(*arguments: str) -> None:
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True)


def main() -> None:
    with chromium() as browser:

        def first_page() -> None:
            with tempfile.TemporaryDirectory() as folder, Server(Path(folder)) as server:
                Tab(browser, server.url).page.context.close()

        contenders: dict[str, Callable[[], object]] = {
            "first page, from an empty store and browser cache": first_page,
            "floor: importing Dash, numpy, rasterio, pyproj": partial(
                python, "-c", "import dash, numpy, rasterio, pyproj"
            ),
            "rotorsight --help": partial(python, "-m", "dashboard", "--help"),
            "floor: importing typer and rich": partial(python, "-c", "import typer, typer.rich_utils"),
            "Fix layout on kingsville": lambda: fix_layout(Judge(Assessment(load_study("kingsville")))),
        }
        for name, seconds in seconds_each(contenders, rounds=5).items():
            print(f"{name}: {seconds:.2f} s")


if __name__ == "__main__":
    main()
