"""Measuring the time from a real mouse move to the painted frame that shows it."""

import math
import time
from dataclasses import dataclass

import numpy as np

from tools.driving import Tab

# From the pointer event's own time stamp to the end of the first paint after its frame has been put on the page.
_RECORDER = """() => {
  window.latencies = [];
  if (window.recording) return;
  window.recording = true;
  const record = (time) => requestAnimationFrame(() => setTimeout(() => latencies.push(performance.now() - time)));
  rotorsight.on("frame", (_, asked) => asked?.time && record(asked.time));
}"""
_SECONDS = 3.0
_HERTZ = 60


@dataclass
class Latency:
    samples_ms: list[float]
    seconds: float = 0.0

    @property
    def p50_ms(self) -> float:
        return float(np.median(self.samples_ms))

    def __str__(self) -> str:
        p95_ms, rate = np.percentile(self.samples_ms, 95), len(self.samples_ms) / self.seconds
        return f"p50 {self.p50_ms:.0f} ms, p95 {p95_ms:.0f} ms, {rate:.1f} updates/s"


def drag_once(tab: Tab, turbine_id: str, into: Latency) -> None:
    """One lap of a circle at 60 Hz, cancelled at the end so that the study stays as it was."""
    page = tab.page
    page.evaluate(_RECORDER)
    x, y = tab.pick_up(turbine_id)
    page.wait_for_timeout(500)
    start = time.perf_counter()
    while (elapsed := time.perf_counter() - start) < _SECONDS:
        angle = 2 * math.pi * elapsed / _SECONDS
        page.mouse.move(x + 50 * math.sin(angle), y - 50 * (1 - math.cos(angle)))
        time.sleep(max(0.0, start + elapsed + 1 / _HERTZ - time.perf_counter()))
    into.samples_ms += page.evaluate("latencies")
    into.seconds += elapsed
    page.keyboard.press("Escape")
    page.mouse.up()


def compare(contenders: dict[str, tuple[Tab, str]], rounds: int = 4) -> dict[str, Latency]:
    """After two warm-up laps each, the contenders take turns, so that a busy moment hits them alike."""
    measured = {name: Latency([]) for name in contenders}
    for lap in range(-2, rounds):
        for name, (tab, turbine_id) in contenders.items():
            drag_once(tab, turbine_id, measured[name] if lap >= 0 else Latency([]))
    return measured
