"""Ticks for a time axis."""

import math
from dataclasses import dataclass

from hypodesk.model.time import DAY_NS, NS, format_time
from hypodesk.ui.painting import round_step

_CLOCK_STEPS_S = (
    1,
    2,
    5,
    10,
    15,
    30,
    60,
    120,
    300,
    600,
    900,
    1800,
    3600,
    7200,
    10_800,
    21_600,
    43_200,
)


@dataclass(frozen=True)
class Tick:
    seconds: float
    text: str


def relative_ticks(start_s: float, span_s: float, most: float) -> list[Tick]:
    """
    >>> [tick.text for tick in relative_ticks(-0.7, 2, 5)]
    ['−0.5', '0.0', '0.5', '1.0']
    """
    step = round_step(span_s / most)
    digits = max(0, -math.floor(math.log10(step) + 1e-9))
    counts = range(math.ceil(start_s / step), math.floor((start_s + span_s) / step) + 1)
    return [Tick(n * step, f"{n * step:.{digits}f}".replace("-", "−")) for n in counts]


def utc_ticks(reference_ns: int, start_s: float, span_s: float, most: float) -> list[Tick]:
    """Round times of day; midnight is named by its date.

    >>> [tick.text for tick in utc_ticks(0, 86_340, 150, 3)]
    ['23:59', '1970-01-02', '00:01']
    """
    rough = span_s / most
    if rough <= 1:
        step_s = round_step(rough)
    else:
        step_s = next((s for s in _CLOCK_STEPS_S if s >= rough), 0) or 86_400 * max(
            round_step(rough / 86_400), 1
        )
    step_ns, first_ns = round(step_s * NS), reference_ns + round(start_s * NS)
    digits = max(0, -math.floor(math.log10(step_s) + 1e-9))
    ticks = []
    for time_ns in range(
        -(-first_ns // step_ns) * step_ns, first_ns + round(span_s * NS) + 1, step_ns
    ):
        date, _, clock = format_time(time_ns, digits)[:-1].partition("T")
        text = date if time_ns % DAY_NS == 0 else clock[:5] if step_s >= 60 else clock
        ticks.append(Tick((time_ns - reference_ns) / NS, text))
    return ticks
