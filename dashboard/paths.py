"""Where the dashboard's own files are."""

from pathlib import Path

from platformdirs import user_data_path

_HERE = Path(__file__).parent
# Beside the packages in a checkout; inside this one in a wheel.
ASSETS_DIR = _HERE / "assets" if (_HERE / "assets").is_dir() else _HERE.parent / "assets"
TEMPLATES_DIR = _HERE / "templates"


def default_data_dir() -> Path:
    return user_data_path("rotorsight", appauthor=False)
