"""HTML from templates. Everything is escaped unless a template says otherwise."""

from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from layers.styles import VERDICT_SYMBOLS
from rotorsight.assess.findings import Verdict
from rotorsight.assess.summary import count

from .paths import TEMPLATES_DIR
from .wording import limit_text, margin_text

_environment = Environment(
    loader=FileSystemLoader(TEMPLATES_DIR),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
_environment.globals.update(
    SYMBOLS=VERDICT_SYMBOLS, Verdict=Verdict, count=count, limit_text=limit_text, margin_text=margin_text
)


def render(template: str, **values: Any) -> str:
    return _environment.get_template(template).render(values)


# A card shows a dozen of these at every step of a drag, and calling a macro is slow.
_macros: Any = _environment.get_template("macros.html").module
_environment.globals["MARKS"] = {verdict: _macros.symbol(verdict) for verdict in Verdict}
