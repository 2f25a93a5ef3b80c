"""The working of the rules that both kinds of radar have."""

from ...protections import protection_of
from ...working import Working
from .lookout import MONITOR, SHORT_TIP, TALL_TIP, ZONE_1, ZONE_2, RadarLookout


def work_out_shared(working: Working, radar: RadarLookout) -> bool:
    """False for a rule that is not among them."""
    rule, finding = working.rule, working.finding
    assert finding.value is not None
    assert finding.limit is not None
    if protection := protection_of(rule, radar.protections):
        protection.work_out(working)
    elif rule in (ZONE_1, ZONE_2):
        working.compare(working.range(), working.figure("r", "Radius of the zone", finding.limit, "m"))
    elif rule in (TALL_TIP, SHORT_TIP):
        working.compare(working.tip_height(), working.figure("H", "Tip that the zones assume", finding.limit, "m"))
    elif rule == MONITOR:
        half_deg = radar.result.rotor_half_angle_deg[working.row]
        working.found("θ", "Angle from the hub to the nearest monitor's bearing", finding.value + half_deg, "°")
        working.found("θ_r", "Half the angle that the rotor spans", half_deg, "°")
        clear = working.step("α", "Angle from the rotor", "θ - θ_r", "°")
        working.compare(clear, working.of_sensor("β", "beamwidth_deg"))
    return working.compared is not None
