"""Finding the input that leaves a verdict unconfirmed, and the value at which the verdict turns."""

from collections.abc import Callable, Iterator

import numpy as np

from .caution import WORST, Doubt, Gap, Stretch
from .findings import Check, Rule
from .result import SensorResult

_HALVINGS = 6  # these find an antenna height within half a metre
_SEVERAL = "Several inputs are assumed, and none decides alone"

Fails = Callable[[SensorResult], bool]


def _of_gap(result: SensorResult, gap: Gap, row: int) -> Doubt:
    """With the nearest limit on height that the turbine is still under."""
    tip_m, of_ground = result.fleet.tip_m[row], gap.input == "ground_m"
    limits = [
        (float(check.tallest_tip_m[row]), check.rule)
        for check in result.siting_checks
        if check.tallest_tip_m is not None and tip_m <= check.tallest_tip_m[row] < np.inf
        if not (of_ground and np.array_equal(check.tallest_tip_m[row], check.limit))  # which no ground changes
    ]
    if not limits or gap.input == "rules":
        return Doubt(gap.input, gap.cause)
    tallest_m, rule = min(limits, key=lambda pair: pair[0])
    if of_ground:
        return Doubt(gap.input, gap.cause, rule, "on ground above", result.ground_m[row] + tallest_m - tip_m)
    return Doubt(gap.input, gap.cause, rule, "with a tip above", tallest_m)


def _mast_m(result: SensorResult) -> float:
    return result.lookout.antenna.altitude_m - result.lookout.antenna.ground_m if result.lookout else 0.0


def _deciding(result: SensorResult, fails: Fails) -> list[Stretch]:
    """Each kind of doubtful input that is enough by itself to make something fail."""
    heights = [Stretch(heights=stretch.heights) for stretch in result.STRETCHES]
    mast_moves = _mast_m(result.variant(WORST)) != _mast_m(result)
    others = [Stretch(mast=1)] * mast_moves + [Stretch(rotor=1)] * bool(result.fleet.rotor_guessed.any())
    if not others and len(heights) == 1:
        return heights
    return [stretch for stretch in others + heights if fails(result.variant(stretch))]


def _at_turn(result: SensorResult, stretch: Stretch, fails: Fails) -> SensorResult:
    """The variant with the least part of a stretch that makes something fail."""
    low, high = 0.0, 1.0
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        low, high = (low, middle) if fails(result.variant(stretch.times(middle))) else (middle, high)
    return result.variant(stretch.times(high))


def _of_mast(result: SensorResult, rule: Rule, turned: SensorResult) -> Doubt:
    return Doubt("antenna_height_m", result.mast_doubt or "", rule, "with an antenna height of", _mast_m(turned))


def _height_cause(result: SensorResult) -> tuple[str, str]:
    fleet = result.fleet
    for input_key, cause, applies in (
        ("ground_m", "Its typed ground is far below the terrain", fleet.below_terrain.any()),
        ("tip_height_m", "Its size is assumed", fleet.size_marked.any()),
        ("ground_m", "Its ground height is assumed", fleet.ground_marked.any()),
        ("sensor", result.site_doubt, result.site_doubt),
        ("terrain", "The terrain screens it only narrowly", result.is_screened),
    ):
        if cause and applies:
            return input_key, cause
    return "sensor", result.mast_doubt or "The sector's limits are assumed"


def _failing(variant: SensorResult, verdict: int, *, with_power: bool) -> Check | None:
    """Of a turbine alone, the most severe check that would make its verdict worse."""
    checks = variant.checks if with_power else variant.place_checks
    worse = [check for check in checks if check.failed[0] and check.rule.severity.verdict > verdict]
    return max(worse, key=lambda check: check.rule.severity, default=None)


def _spare_m(one: SensorResult, verdict: int) -> tuple[float, Rule]:
    """How much higher the turbine may be under the nearest limit on height that is in doubt."""
    return min(
        (
            (check.tallest_tip_m[0] - one.fleet.tip_m[0], check.rule)
            for check in one.siting_checks
            if check.tallest_tip_m is not None and check.unconfirmed[0] and check.rule.severity.verdict > verdict
        ),
        key=lambda pair: pair[0],
    )


def _of_height(one: SensorResult, spare_m: float, rule: Rule) -> Doubt:
    input_key, cause = _height_cause(one)
    if input_key == "ground_m":
        return Doubt(input_key, cause, rule, "on ground at", one.ground_m[0] + spare_m)
    return Doubt(input_key, cause, rule, "with a tip at", one.fleet.tip_m[0] + spare_m)


def _of_variants(one: SensorResult, verdict: int, in_doubt: list[Check]) -> Iterator[Doubt]:
    """Of a turbine alone. Limits on height give their turning point themselves; other rules are searched for it."""
    place_rules = {check.rule for check in one.siting_checks}
    with_power = any(check.rule not in place_rules for check in in_doubt)

    def fails(variant: SensorResult) -> bool:
        return _failing(variant, verdict, with_power=with_power) is not None

    deciding = [stretch for stretch in _deciding(one, fails) if not with_power or fails(one.variant(stretch))]
    for stretch in deciding:
        if stretch.heights and not with_power and len(one.STRETCHES) == 1:
            yield _of_height(one, *_spare_m(one, verdict))
            continue
        turned = _at_turn(one, stretch, fails)
        check = _failing(turned, verdict, with_power=with_power) or in_doubt[0]
        if stretch.mast:
            yield _of_mast(one, check.rule, turned)
        elif stretch.rotor:
            yield Doubt(
                "rotor_diameter_m", "Its rotor is guessed", check.rule, "with a rotor of", turned.fleet.rotor_m[0]
            )
        else:
            yield _of_height(one, turned.slack.raised_m[0] + turned.slack.unscreened_m[0], check.rule)
    if not deciding:
        yield Doubt("several", _SEVERAL, in_doubt[0].rule, "if they are all at their worst")


def doubts_about(result: SensorResult, row: int) -> list[Doubt]:
    """What could make one turbine's verdict worse. There is something whenever it is unconfirmed."""
    if gaps := [_of_gap(result, gap, row) for gap in result.gaps if gap.rows[row]]:
        return gaps
    verdict = int(result.verdicts[row])
    in_doubt = [c for c in result.checks if c.variants and c.unconfirmed[row] and c.rule.severity.verdict > verdict]
    if not in_doubt:
        return []
    if own := next(filter(None, (result.own_doubt(row, check) for check in in_doubt)), None):
        return [own]
    one = result if len(result.fleet) == 1 else result.alone(result.fleet.take([row]))
    return list(_of_variants(one, verdict, in_doubt))


def farm_doubts(result: SensorResult) -> Iterator[Doubt]:
    """The same, where only a rule for all the turbines together leaves the sensor unconfirmed."""
    findings = result.whole.farm_findings()
    number = next((number for number, finding in enumerate(findings) if finding.unconfirmed), None)
    if number is None or any(finding.failed for finding in findings) or result.verdicts.any():
        return

    def fails(variant: SensorResult) -> bool:
        return variant.whole.together()[number].failed

    rule, deciding = findings[number].rule, _deciding(result, fails)
    for stretch in deciding:
        turned = _at_turn(result, stretch, fails)
        if stretch.mast:
            yield _of_mast(result, rule, turned)
        elif stretch.rotor:
            yield Doubt("rotor_diameter_m", "Rotors are guessed", rule, "with rotors of", turned.fleet.rotor_m.max())
        else:
            input_key, cause = _height_cause(result)
            by_m = turned.basis.stretch.heights * result.context.settings.height_margin_m
            cause = cause.replace("Its", "A turbine's").replace("screens it", "screens them")
            yield Doubt(input_key, cause, rule, f"with the turbines {'higher' if by_m > 0 else 'lower'} by", abs(by_m))
    if not deciding:
        yield Doubt("several", _SEVERAL, rule, "if they are all at their worst")
