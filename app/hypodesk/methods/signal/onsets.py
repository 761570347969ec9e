"""Finding where a signal begins. Each function takes (components, samples), or one series."""

import numpy as np
from numpy.typing import NDArray

from hypodesk.earth.geodesy import Floats, floats
from hypodesk.model.traces import Samples

_EDGE_SAMPLES = 4


def _running_mean(energy: Floats, count: int) -> Floats:
    """Of the `count` values up to each one, or as many as there are."""
    total = np.cumsum(energy)
    total[count:] = total[count:] - total[:-count]
    return floats(total / np.minimum(np.arange(1, energy.size + 1), count))


def energy_ratio(samples: Samples, short: int, long: int) -> Floats:
    """STA/LTA as an amplitude ratio: the `short` samples from each one on, to the `long` before.

    It peaks at an onset rather than after it. It is 0 until there is some noise to compare with.
    """
    energy = (np.atleast_2d(floats(samples)) ** 2).sum(axis=0)
    ratio, first = np.zeros(energy.size), max(long // 3, 2 * short)
    if energy.size > first + short:
        before = _running_mean(energy, long)[first - 1 : -short]
        after = _running_mean(energy, short)[first + short - 1 :]
        floor = 1e-9 * energy.mean() + 1e-300
        ratio[first : first + after.size] = np.sqrt(
            np.maximum(after, 0) / np.maximum(before, floor)
        )
    return ratio


def triggers(ratio: Floats, level: float, spacing: int, most: int) -> NDArray[np.intp]:
    """The highest peaks of a ratio above a level, at least `spacing` apart, in order of time."""
    ratio, found = ratio.copy(), list[int]()
    while len(found) < most and ratio.size and ratio.max() >= level:
        found.append(peak := int(ratio.argmax()))
        ratio[max(peak - spacing, 0) : peak + spacing] = 0
    return np.array(sorted(found), dtype=np.intp)


def aic_onset(samples: Samples) -> int | None:
    """The last quiet sample before the variance rises, by Akaike's criterion (Maeda 1985).

    None if it nowhere rises.

    >>> quiet, loud = np.resize([0.1, -0.1], 60), np.resize([5.0, -5.0], 40)
    >>> aic_onset(np.append(quiet, loud)), aic_onset(np.append(loud, quiet))
    (59, None)
    """
    data = np.atleast_2d(floats(samples))
    size = data.shape[1]
    if size < 4 * _EDGE_SAMPLES:
        return None
    data = data - np.median(data, axis=1, keepdims=True)
    count = np.arange(_EDGE_SAMPLES, size - _EDGE_SAMPLES)
    sums, squares = np.cumsum(data, axis=1), np.cumsum(data**2, axis=1)
    head, head_squares = sums[:, count - 1], squares[:, count - 1]
    before = (head_squares / count - (head / count) ** 2).sum(axis=0)
    rest = size - count
    after = ((squares[:, -1:] - head_squares) / rest - ((sums[:, -1:] - head) / rest) ** 2).sum(
        axis=0
    )
    if not (rising := after > 1.5 * before).any():
        return None
    floor = 1e-9 * after.max()
    criterion = count * np.log(np.maximum(before, floor)) + rest * np.log(np.maximum(after, floor))
    return int(count[np.where(rising, criterion, np.inf).argmin()]) - 1


def signal_to_noise(samples: Samples, onset: int, short: int, long: int) -> float:
    """The rms of `short` samples after an onset, over that of up to `long` samples before it."""
    energy = (np.atleast_2d(floats(samples)) ** 2).sum(axis=0)
    before, after = energy[max(onset - long, 0) : onset + 1], energy[onset + 1 : onset + 1 + short]
    if not after.size or not after.any():
        return 0.0
    return float(np.sqrt(after.mean() / max(before.mean(), 1e-12 * after.mean())))
