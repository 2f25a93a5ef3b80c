"""The plots of a primary radar."""

from ... import profile
from ...plot import Plot
from . import clutter, detail, detection

PLOTS = (
    clutter.PLOT,
    detection.PLOT,
    profile.PLOT,
    Plot(key="revolution", title="Return over one revolution", draw=detail.revolution),
    Plot(key="doppler", title="Doppler shift against yaw", draw=detail.doppler_by_yaw),
    Plot(key="shadow-section", title="Shadow loss along the bearing", draw=detail.shadow_section),
    Plot(key="shadow-plan", title="Shadow loss across the bearing", draw=detail.shadow_plan),
)
