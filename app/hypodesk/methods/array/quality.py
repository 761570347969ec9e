"""Finding the arrival worth looking at, and the elements that would spoil it."""

import contextlib
from typing import Literal

import numpy as np

from hypodesk.earth.geodesy import KM_PER_DEG, Floats, floats
from hypodesk.methods.array.beams import align
from hypodesk.methods.array.fk import LEAST_SAMPLES
from hypodesk.methods.array.gathering import ArrayData, equalised
from hypodesk.methods.array.geometry import LEAST_ELEMENTS, ArrayError
from hypodesk.methods.array.lags import correlations_with_rest
from hypodesk.methods.array.measure import measure_slowness
from hypodesk.model import NS

Flag = Literal["", "dead", "noisy", "reversed"]

_DEAD, _LOUD = 0.05, 5.0  # times the median element's size
_COHERENT = 0.7  # the median correlation above which a stray element can be told
_USUAL_S_PER_DEG = 8.0


def _block_power(data: ArrayData, size: int) -> Floats:
    count = data.samples.shape[1] // size
    blocks = data.samples[:, : count * size].reshape(len(data.samples), count, size)
    return floats(np.square(blocks, dtype=np.float64).mean(axis=2))


def suggest_window(data: ArrayData, near_ns: int | None = None) -> tuple[int, int]:
    """A window on the sharpest rise in the power of most elements, or the sharpest near a time.

    It is long enough for the band, and for the wave to cross the array.
    """
    low, high = data.band_hz
    crossing_s = data.geometry.aperture_km * _USUAL_S_PER_DEG / KM_PER_DEG
    length_s = min(2 / max(low, high / 10) + 2 * crossing_s, 120.0)
    size = max(round(data.rate_hz / high), 1)
    power = np.nan_to_num(_block_power(data, size))
    short = max(round(length_s / 3 * data.rate_hz / size), 1)
    start_ns = data.start_ns
    if power.shape[1] > 3 * short:
        level = np.median(power, axis=0)
        total = np.concatenate([[0], np.cumsum(level)])
        place = np.arange(2 * short, level.size - short)
        back = np.maximum(place - 10 * short, 0)
        before = (total[place] - total[back]) / (place - back)
        usual = np.median(level[level > 0]) if level.any() else 1.0
        rise = (total[place + short] - total[place]) / short / (before + usual)
        if near_ns is not None:
            away_s = np.abs(place * size / data.rate_hz - (near_ns - data.start_ns) / NS)
            rise[away_s > max(away_s.min(), 10 + crossing_s)] = 0
        # The start of the rise, since its top may be a larger phase behind the first.
        top = int(rise.argmax())
        lead = rise[max(top - 4 * short, 0) : top + 1]
        onset = top - lead.size + 1 + int(np.argmax(lead >= min(0.5 * rise[top], 30)))
        start_ns = data.time_ns(place[onset] * size) - round(crossing_s / 2 * NS)
    start_ns = max(min(round(start_ns, -8), data.end_ns - round(length_s * NS)), data.start_ns)
    return start_ns, min(start_ns + round(round(length_s, 1) * NS), data.end_ns)


def flag_elements(data: ArrayData, start_ns: int, end_ns: int) -> list[Flag]:
    """Judge each element against the others, on a window that holds an arrival.

    Size alone misses an element whose noise is as large as the others' signal, so the quiet
    between arrivals and the likeness to the beam are judged as well.
    """
    first, count = data.span(start_ns, end_ns)
    cut = floats(data.cut(first, max(count, 1)))
    whole = np.isfinite(cut).all(axis=1)
    size = np.sqrt(np.mean(np.nan_to_num(cut) ** 2, axis=1))
    flags = np.full(len(size), "", dtype=object)
    if not (whole & (size > 0)).any():
        return flags.tolist()
    usual = np.median(size[whole & (size > 0)])
    flags[whole & (size < _DEAD * usual)] = "dead"
    judged = whole & (flags == "")
    flags[judged & (size > _LOUD * usual)] = "noisy"
    if judged.sum() > LEAST_ELEMENTS and count >= LEAST_SAMPLES:
        with contextlib.suppress(ArrayError):
            strays = _strays(data[judged], start_ns, end_ns)
            flags[judged] = [old or new for old, new in zip(flags[judged], strays, strict=True)]
    return flags.tolist()


def _strays(data: ArrayData, start_ns: int, end_ns: int) -> list[Flag]:
    first, count = data.span(start_ns, end_ns)
    blocks = _block_power(data, min(count, data.samples.shape[1]))
    quiet = np.sqrt([np.quantile(row[row > 0], 0.25) if (row > 0).any() else 0 for row in blocks])
    even = equalised(data, start_ns, end_ns)
    measured = measure_slowness(even, start_ns, end_ns, limit_s_per_deg=36)
    aligned = np.nan_to_num(align(even, measured.slowness, first, count))
    reach = min(max(round(data.rate_hz / measured.spectra.rms_frequency_hz), 2), count // 2)
    cross = correlations_with_rest(aligned, reach)
    like, opposite, in_step = cross.max(axis=1), -cross.min(axis=1), cross[:, cross.shape[1] // 2]
    usual = float(np.median(like))
    flags: list[Flag] = []
    for place in range(len(like)):
        restless = quiet[place] > _LOUD * np.median(quiet) > 0
        if (
            usual > _COHERENT
            and in_step[place] < -0.5
            and opposite[place] > max(like[place], 0.85 * usual)
        ):
            flags.append("reversed")
        elif usual > _COHERENT and like[place] < (0.85 if restless else 0.5) * usual:
            flags.append("noisy")
        else:
            flags.append("")
    return flags
