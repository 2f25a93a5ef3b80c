"""The mitigation options of GUID table 3, and which of them answer a study's findings."""

from collections.abc import Iterable
from dataclasses import dataclass

from ..assess.findings import Verdict
from ..assess.topics.topic import Topic

# Each problem of the table: the kind of radar, its name, and the guideline's sections that find it.
PROBLEMS = {
    "pd": ("psr", "lost PSR detections", ("4.4.2", "4.4.7", "4.4.8")),
    "false": ("psr", "false PSR targets", ("4.4.3", "4.4.4")),
    "position": ("psr", "PSR position errors", ("4.4.5",)),
    "overload": ("psr", "PSR overload", ("4.4.6",)),
    "ssr-pd": ("ssr", "lost SSR replies", ("4.4.9",)),
    "ssr-false": ("ssr", "false SSR targets", ("4.4.10",)),
    "ssr-position": ("ssr", "SSR bearing errors", ("4.4.11",)),
}
_ALL_BUT_OVERLOAD = "pd false position ssr-pd ssr-false ssr-position"


@dataclass(frozen=True)
class Option:
    party: str
    title: str
    solves: str  # keys of `PROBLEMS`
    caveat: str = ""


OPTIONS = (
    Option("Developer", "Take the turbines out of the radar's sight", " ".join(PROBLEMS)),
    Option("Developer", "Keep the turbines away from critical airspace", _ALL_BUT_OVERLOAD),
    Option("Developer", "Rearrange the farm", "pd", "Helps only above and around the turbines"),
    Option("Developer", "Have fewer turbines in sight", "overload"),
    Option("Developer", "Make the turbines less reflective", "false overload ssr-false", "Works in one band only"),
    Option("Radar operator", "Blank a PSR sector", "false overload", "The gap may need an in-fill radar"),
    Option("Radar operator", "Gate PSR returns by range and azimuth", "false overload", "As for blanking"),
    Option("Radar operator", "Reject turbine clutter better", "false overload"),
    Option("Radar operator", "Ask more evidence before starting a track", "false"),
    Option("Radar operator", "Retune the overload protection", "overload"),
    Option("Radar operator", "Add processing or output capacity", "overload"),
    Option("Radar operator", "Add an in-fill PSR, single or multistatic", "pd false position"),
    Option("Radar operator", "Blank an SSR sector", "ssr-false ssr-position", "The gap may need other cover"),
    Option("Radar operator", "Add an in-fill SSR, multilateration or ADS-B", "ssr-pd ssr-false ssr-position"),
    Option("Radar operator", "Reject SSR reflections better", "ssr-false"),
    Option("Air traffic control", "Move a route", "pd false position ssr-pd ssr-position"),
    Option("Air traffic control", "Require transponders, or reclassify", "pd false position", "Misses failed ones"),
)


def problems_in(kind: str, topics: Iterable[Topic]) -> set[str]:
    sections = {section for t in topics if t.verdict >= Verdict.REVIEW for section in t.section.split(", ")}
    return {key for key, (of, _, finding) in PROBLEMS.items() if of == kind and sections.intersection(finding)}


def relevant(problems: set[str]) -> list[tuple[Option, list[str]]]:
    """Each option that answers one of the problems, with their names."""
    answers = ((o, [PROBLEMS[key][1] for key in o.solves.split() if key in problems]) for o in OPTIONS)
    return [(option, names) for option, names in answers if names]
