"""Scores as coloured maps: their scales and contours."""

import numpy as np

from hypodesk.core import Raster
from hypodesk.earth.geodesy import Floats
from hypodesk.methods.network import SCORES
from hypodesk_plugins.network import wording
from hypodesk_plugins.network.assessment import Assessment
from hypodesk_plugins.network.scoring import Outcome

_OPACITY = 0.62
_MOST_CROSSINGS = 0.1  # of a grid's cells; more contours than this would hide the map


def _limits(*maps: Floats) -> tuple[float, float] | None:
    known = np.concatenate([values[np.isfinite(values)] for values in maps])
    if not known.size:
        return None
    low, high = np.percentile(known, (0.5, 99)).tolist()
    return low, max(high, low + (0.02 * abs(low) or 1))


def _levels(low: float, high: float, logarithmic: bool) -> list[float]:
    """Up to about seven round values.

    >>> _levels(1.2, 2.9, False), _levels(3, 80, True)
    ([1.5, 2.0, 2.5], [5.0, 10.0, 20.0, 50.0])
    """
    if logarithmic and high > 8 * low:
        powers = np.arange(np.floor(np.log10(low)), np.log10(high))
        leads = (1, 2, 5) if high < 500 * low else (1,)
        levels = np.outer(10 ** powers[:: len(powers) // 8 + 1], leads).ravel()
    else:
        steps = np.array([1, 2, 5, 10]) * 10 ** np.floor(np.log10((high - low) / 7))
        step = steps[steps >= (high - low) / 7][0]
        levels = np.arange(np.ceil(low / step), high / step) * step
    return [float(f"{level:.6g}") for level in levels if low < level < high]


def _legible(values: Floats, levels: list[float]) -> list[float]:
    """Fewer levels, or none, where the map is as fine as its grid."""
    while levels and np.mean(np.diff(np.digitize(values, levels)) != 0) > _MOST_CROSSINGS:
        levels = levels[1::2]
    return levels


def score_raster(outcome: Outcome, shown: Assessment, name: str) -> Raster | None:
    """Designs that are compared share a scale, and a drag keeps the one that it began with."""
    score, values = SCORES[name], shown.maps[name]
    if not np.isfinite(values).any():
        return None
    scaled = (
        _limits(*(each.maps[name] for each in (source.own, source.other) if each))
        for source in (outcome.settled or outcome, outcome)
    )
    limits = next(filter(None, scaled))
    if score.unit == "km":  # the far outskirts must not use up the colours
        source = outcome.settled or outcome
        worst = max(
            each.figures[name].worst or np.inf for each in (source.own, source.other) if each
        )
        limits = limits[0], min(limits[1], max(3 * worst, 2 * limits[0]))
    return Raster(
        shown.grid.latitude,
        shown.grid.longitude,
        values=values,
        title=wording.map_title(name, outcome.request.scenario),
        colours="viridis" if score.more_is_better else "viridis_r",
        limits=limits,
        logarithmic=score.logarithmic,
        contours=() if name == "count" else _legible(values, _levels(*limits, score.logarithmic)),
        opacity=_OPACITY,
    )


def difference_raster(outcome: Outcome, name: str) -> Raster | None:
    """After less before. Where only one of them has a value, it takes the end of the scale."""
    if not (pair := outcome.before_and_after):
        return None
    score, (before, after) = SCORES[name], (each.maps[name] for each in pair)
    change = 100 * (after / before - 1) if score.logarithmic else after - before
    one_sided = np.isnan(before) != np.isnan(after)
    if np.isnan(change).all() and not one_sided.any():
        return None
    differing = np.abs(change[np.abs(change) > 1e-6])
    reach = float(np.percentile(differing, 98)) if differing.size else 1.0
    levels = [level for level in _levels(-reach, reach, False) if level]
    worse = -reach if score.more_is_better else reach
    change = np.where(one_sided, np.where(np.isnan(after), worse, -worse), change)
    unit = "%" if score.logarithmic else score.unit
    return Raster(
        pair[0].grid.latitude,
        pair[0].grid.longitude,
        values=change,
        title=f"{score.title}: change" + f" ({unit})" * bool(unit),
        colours="diverging",
        limits=(-reach, reach),
        contours=_legible(change, levels),
        opacity=_OPACITY,
    )
