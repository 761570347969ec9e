"""Onsets in the record of one sensor."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hypodesk.methods.signal import Band, apply_filter
from hypodesk.methods.signal.components import Block, common_blocks
from hypodesk.methods.signal.onsets import aic_onset, energy_ratio, signal_to_noise, triggers
from hypodesk.model import NS, Trace
from hypodesk.model.records import component_of

_MOST_TRIGGERS = 6
_LEAST_OFFERED_RATIO = 1.8


@dataclass(frozen=True)
class Onset:
    """`sign` is that of the first motion on the channel, or 0 where it is not clear."""

    seed_id: str
    time_ns: int
    signal_to_noise: float
    uncertainty_s: float
    sign: int = 0


class Detector:
    """Lengths are in periods of the band's low corner, so one rule serves local and distant P."""

    def __init__(self, traces: Sequence[Trace], low_hz: float, high_hz: float) -> None:
        self.period_s = 1 / low_hz
        # Two poles: a steeper causal filter would hold the onset back.
        band = Band(low_hz, high_hz, order=2)
        alive = [t for t in traces if any(np.ptp(segment.samples) for segment in t.segments)]
        upright = [apply_filter(t, band) for t in alive if component_of(t.seed_id) == "Z"][:1]
        level = [apply_filter(t, band) for t in alive if component_of(t.seed_id) != "Z"][:2]
        self.band = band
        self._parts = {"P": upright or level, "S": level or upright}
        self._blocks = {wave: common_blocks(ts) if ts else [] for wave, ts in self._parts.items()}

    def _count(self, block: Block, periods: float) -> int:
        return max(round(periods * self.period_s * block.rate_hz), 3)

    def triggers(self, level: float) -> list[Onset]:
        """Where the vertical's energy jumps by a factor, each refined to its onset."""
        found = []
        for block in self._blocks["P"]:
            short, long = self._count(block, 0.6), self._count(block, 8)
            ratio = energy_ratio(block.samples, short, long)
            for peak in triggers(ratio, level, self._count(block, 2), _MOST_TRIGGERS).tolist():
                found.append(self._refined("P", block, peak - self._count(block, 3), peak + short))
        return [onset for onset in found if onset]

    def onset(self, wave: str, earliest_ns: int, latest_ns: int) -> Onset | None:
        """The onset of "P" or "S" between two times."""
        for block in self._blocks[wave]:
            first, last = max(block.index(earliest_ns), 0), block.index(latest_ns)
            if last <= first or first >= block.samples.shape[1]:
                continue
            short = self._count(block, 0.6)
            if wave == "P":
                ratio = energy_ratio(block.samples, short, self._count(block, 8))
                peak = first + int(ratio[first:last].argmax())
                found = self._refined(wave, block, peak - self._count(block, 3), peak + short)
            else:
                # S rises out of the coda of P towards the largest motion, so look up to that.
                energy = (block.samples[:, first : last + 2 * short] ** 2).sum(axis=0)
                found = self._refined(wave, block, first, first + int(energy.argmax()) + short // 3)
            return found if found and earliest_ns <= found.time_ns <= latest_ns else None
        return None

    def _refined(self, wave: str, block: Block, first: int, stop: int) -> Onset | None:
        first = max(first, 0)
        if (offset := aic_onset(block.samples[:, first:stop])) is None:
            return None
        at, short = first + offset, self._count(block, 0.6)
        ratio = signal_to_noise(
            block.samples, at, short, self._count(block, 4 if wave == "P" else 1.5)
        )
        after = block.samples[:, at + 1 : at + 1 + short]
        channel = int((after**2).sum(axis=1).argmax())
        noise = block.samples[channel, max(at - 4 * short, 0) : at + 1].std()
        clear = np.flatnonzero(np.abs(after[channel]) > 4 * noise)
        # How long the signal takes to stand clear of the noise is how unsure its start is.
        rise_s = (clear[0] + 1 if clear.size else short) / block.rate_hz
        sigma = float(np.hypot(rise_s, self.period_s / (10 if wave == "P" else 4)))
        sharp = wave == "P" and clear.size and clear[0] <= short / 8
        sign = int(np.sign(after[channel, clear[0]])) if sharp else 0
        seed_id = self._parts[wave][channel].seed_id
        return Onset(seed_id, block.time_ns(at), ratio, float(f"{sigma:.2g}"), sign)


def detector_for(traces: Sequence[Trace], low_hz: float | None = None) -> Detector:
    """The band follows the sampling rate, which is chosen for the waves that a sensor is to see."""
    rate = min(segment.rate_hz for trace in traces for segment in trace.segments)
    low = min(low_hz or min(2.0 if rate >= 50 else 0.7, rate / 20), rate / 5)
    return Detector(traces, low, min(12 * low, 0.4 * rate))


def likely_onset(
    traces: Sequence[Trace],
    wave: str,
    start_ns: int,
    end_ns: int,
    first_p_ns: int | None,
    is_due: bool,
) -> int | None:
    """Where to offer a pick of "P" or "S", between two times that a prediction gave if `is_due`."""
    if not any(trace.segments for trace in traces):
        return None
    detector = detector_for(traces)
    if wave == "S" and first_p_ns:
        start_ns = max(start_ns, first_p_ns + round(0.6 * detector.period_s * NS))
    if is_due or wave == "S":
        found = detector.onset(wave, start_ns, end_ns)
    else:
        found = first_strong([o for o in detector.triggers(3.0) if start_ns <= o.time_ns <= end_ns])
    return found.time_ns if found and found.signal_to_noise >= _LEAST_OFFERED_RATIO else None


def first_strong(onsets: Sequence[Onset]) -> Onset | None:
    """P comes first but is seldom the strongest, so half as strong in decibels will do."""
    best = max((onset.signal_to_noise for onset in onsets), default=0)
    return next((onset for onset in onsets if onset.signal_to_noise >= best**0.5), None)


def onset_near(traces: Sequence[Trace], time_ns: int, reach_s: float) -> int | None:
    """The onset within `reach_s` of a time, in traces as they are shown; None if there is none."""
    reach_ns = round(reach_s * NS)
    for block in common_blocks(
        [t.cut(time_ns - 2 * reach_ns, time_ns + 2 * reach_ns) for t in traces]
    ):
        if not 0 <= block.index(time_ns) < block.samples.shape[1]:
            continue
        # Up to the largest motion only: the decay after it would outweigh a small onset.
        samples = block.samples - np.median(block.samples, axis=1, keepdims=True)
        first, last = (
            max(block.index(time_ns - reach_ns), 0),
            block.index(time_ns + reach_ns * 5 // 4),
        )
        peak = first + int((samples[:, first:last] ** 2).sum(axis=0).argmax())
        at = aic_onset(samples[:, : peak + 6])
        if at is not None and abs(block.time_ns(at) - time_ns) <= reach_ns:
            return block.time_ns(at)
    return None
