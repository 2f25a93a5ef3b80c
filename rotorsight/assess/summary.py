"""A sensor's verdict in plain words."""

from collections.abc import Callable
from dataclasses import dataclass

from .findings import Finding, Tally, Unit, Verdict
from .measures import Phrase, least_change
from .rest import Rest
from .result import SensorResult


@dataclass(frozen=True)
class Summary:
    verdict: Verdict
    counts: str  # of the turbines that fail, and by what
    farm_findings: list[Finding]
    pending: bool = False  # a drag has left a part for the drop, so the verdict may yet be worse
    unconfirmed: int = 0  # turbines that the text, which is about failures, does not count
    effect: Phrase | None = None
    of_proposal: "tuple[Verdict, Phrase] | None" = None  # what it adds, where there is a baseline

    @property
    def proposal_verdict(self) -> Verdict:
        return self.of_proposal[0] if self.of_proposal else self.verdict

    @property
    def text(self) -> str:
        return f"{self.effect.text()}; {self.counts}" if self.effect else self.counts

    @property
    def full_text(self) -> str:
        return self.text + (f"; {self.unconfirmed:,} unconfirmed" if self.unconfirmed else "")

    def worded(self, worded: Callable[[float, Unit], str]) -> str:
        """The headline, in a reader's units."""
        if self.of_proposal:
            return self.of_proposal[1].text(worded)
        return (
            self.full_text.replace(self.effect.text(), self.effect.text(worded), 1) if self.effect else self.full_text
        )


def count(number: int, noun: str) -> str:
    return f"{number:,} " + (noun if number == 1 else f"{noun[:-1]}ies" if noun.endswith("ry") else f"{noun}s")


def _failing(tally: Tally, in_reach: str) -> str:
    """Every failing turbine is counted. The most severe rule is named, and the next if that settles the rest."""
    ranked = sorted(tally.failing.items(), key=lambda pair: (-pair[0].severity, -pair[1], pair[0].name))
    (worst, leading), total = ranked[0], tally.failing.total()
    built = total - tally.failing_proposed
    shares = f" ({built:,} baseline, {tally.failing_proposed:,} proposed)" if built else ""
    if leading == total:
        return f"{total:,} of {in_reach} {worst.failing}{shares}"
    others = ranked[1][0].failing if len(ranked) == 2 else "by other rules"
    return f"{total:,} of {in_reach} flagged{shares}: {leading:,} {worst.failing}, {total - leading:,} {others}"


def _unconfirmed(tally: Tally, in_reach: str) -> str:
    (words, leading), *_ = sorted(tally.unconfirmed.items(), key=lambda pair: (-pair[1], pair[0]))
    total = tally.unconfirmed.total()
    return f"{total:,} of {in_reach} {words if leading == total else 'unconfirmed, for several reasons'}"


def _in_words(tally: Tally, farm: list[Finding], noun: str = "turbine") -> str:
    in_reach, unsure = count(tally.verdicts.total(), noun), tally.unconfirmed.total()
    worst_farm = max(farm, key=lambda finding: (finding.verdict, finding.rule.severity), default=None)
    together = worst_farm.rule.failing if worst_farm and worst_farm.failed else None
    if tally.failing:
        graver = worst_farm and worst_farm.rule.severity > max(rule.severity for rule in tally.failing)
        return _failing(tally, in_reach) + (f"; they {together}" if together and graver else "")
    if together:
        return f"{in_reach} {together}"
    if unsure:
        return _unconfirmed(tally, in_reach)
    if worst_farm and worst_farm.unconfirmed:
        return f"unconfirmed whether {in_reach} {worst_farm.rule.failing}"
    return f"{in_reach} in range, clear" if tally.verdicts.total() else f"no {noun} in range"


def _worst(tally: Tally, farm: list[Finding]) -> Verdict:
    verdicts = [*(verdict for verdict, number in tally.verdicts.items() if number), *(f.verdict for f in farm)]
    return max(verdicts, default=Verdict.CLEAR)


def _of_proposal(rest: Rest, one: SensorResult | None, tally: Tally, farm: list[Finding]) -> tuple[Verdict, Phrase]:
    own, added, parts = rest.proposed_tally(one), rest.result.added(farm), []
    for gauge, before in zip(rest.gauges(one), rest.result.baseline.own_gauges, strict=True):
        if (change := gauge.value - before.value) >= least_change(gauge.unit):
            parts.append(Phrase((change, gauge.unit), f" to the {gauge.title[0].lower()}{gauge.title[1:]}"))
    parts = [Phrase("the proposal adds ", *Phrase.joined(" and ", parts).parts)] if parts else []
    if not rest.own_gauges and (effect := rest.effect(one)):
        parts.append(effect)
    verdict, words = _worst(own, added), _in_words(own, added, "proposed turbine")
    if one and rest.left_for_drop and verdict is Verdict.CLEAR:
        verdict, words = Verdict.UNCONFIRMED, f"{rest.left_for_drop} pending until the drop"
    elif verdict > Verdict.UNCONFIRMED and own.unconfirmed.total():
        words += f"; {own.unconfirmed.total():,} unconfirmed"
    if built := tally.failing.total() - tally.failing_proposed:
        words += f"; {built:,} of the baseline flagged"
    elif _worst(tally, farm) > verdict:
        words += "; the baseline is not clear"
    return verdict, Phrase.joined("; ", [*parts, Phrase(words)])


def summarise(rest: Rest, one: SensorResult | None = None) -> Summary:
    """The worst of the turbines' verdicts and of the rules for all of them together."""
    tally, farm = rest.tally(one), rest.farm_findings(one)
    verdict, pending = _worst(tally, farm), rest.left_for_drop if one else None
    if pending and verdict is Verdict.CLEAR:
        return Summary(Verdict.UNCONFIRMED, f"{pending} pending until the drop", farm, pending=True)
    uncounted = tally.unconfirmed.total() * (verdict > Verdict.UNCONFIRMED)
    is_mixed = rest.result.has_baseline and rest is not rest.result.baseline
    added = _of_proposal(rest, one, tally, farm) if is_mixed else None
    return Summary(verdict, _in_words(tally, farm), farm, bool(pending), uncounted, rest.effect(one), added)
