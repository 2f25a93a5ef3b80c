"""Rotorsight's public Python interface: the names in `__all__`. Every submodule is private and may change.

>>> study = load_study("kingsville")
>>> study = move_turbine(study, "T8", lat=27.30, lon=-97.77)
>>> assess_study(study)["sensors"]["nqi"]["summary"]
'41 of 75 turbines inside the exclusion ring'
"""

from pathlib import Path
from typing import Any

from .assess.assessment import Assessment as _Assessment
from .assess.output import assessment_data as _assessment_data
from .errors import InputError
from .portable import load as _load
from .study import edits as _edits
from .study import file as _file
from .study.model import Study
from .version import __version__

__all__ = ["InputError", "Study", "__version__", "assess_study", "load_study", "move_turbine", "save_study"]


def load_study(source: str | Path) -> Study:
    """Read a study file, a portable study or a bundled example. Raises `InputError` with the place and the cause."""
    return _load(source)


def save_study(study: Study, path: str | Path) -> None:
    """Write a study file. An existing file is replaced only once the new one is whole."""
    _file.write_study(study, Path(path))


def move_turbine(study: Study, turbine_id: str, lat: float, lon: float) -> Study:
    """A copy of the study with one turbine at another WGS84 position."""
    return _edits.moved(study, {turbine_id: (lat, lon)})


def assess_study(study: Study, *, checklist: bool = False) -> dict[str, Any]:
    """Every result, as `rotorsight assess --json` prints it; `checklist` is that command's flag."""
    return _assessment_data(_Assessment(study), with_checklists=checklist)
