"""What a network would achieve for an event at each of many points."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from hypodesk.earth.geodesy import Floats, floats
from hypodesk.earth.traveltimes import TravelTimes
from hypodesk.methods.network import formulas
from hypodesk.methods.network.formulas import Formula, Summed, Terms
from hypodesk.methods.network.sight import (
    Curves,
    Listeners,
    Sight,
    blocks,
    curves_for,
    locating_stations,
)
from hypodesk.methods.network.stations import Indices, Network, Scenario

Statistic = Literal["worst", "mean"]
Progress = Callable[[float], object]


@dataclass(frozen=True)
class Score:
    """`ceiling` is what a point without a value counts as when designs are ranked."""

    title: str
    unit: str
    formula: Formula
    ceiling: float
    logarithmic: bool = False
    more_is_better: bool = False

    @property
    def heading(self) -> str:
        return f"{self.title} ({self.unit})" if self.unit else self.title

    def filled(self, values: Floats) -> Floats:
        return np.where(np.isnan(values), self.ceiling, values)

    def summary(self, values: Floats, statistic: Statistic) -> Floats:
        """The worst or the mean along the first axis, with no point left out."""
        filled = self.filled(values)
        if statistic == "mean":
            return floats(filled.mean(axis=0))
        return floats(filled.min(axis=0) if self.more_is_better else filled.max(axis=0))


def _count_terms(sight: Sight) -> Terms:
    return (floats(sight.used),)


_GEIGER, _BURMIN, _FAR = formulas.geiger_terms, formulas.burmin_terms, formulas.USELESS_KM
SCORES = {
    "threshold": Score("Smallest magnitude", "", formulas.Threshold(), 9.0),
    "epicentre": Score(
        "Epicentre error", "km", Summed(_GEIGER, formulas.epicentre_error_km), _FAR, True
    ),
    "depth": Score(
        "Depth error",
        "km",
        Summed(_GEIGER, formulas.depth_error_km),
        formulas.UNRESOLVED_DEPTH_KM,
        True,
    ),
    "gap": Score("Azimuthal gap", "°", formulas.Gap(), 360.0),
    "guaranteed": Score(
        "Guaranteed error", "km", Summed(_BURMIN, formulas.guaranteed_error_km), _FAR, True
    ),
    "j1": Score("J1 / √(3/n)", "", Summed(_BURMIN, formulas.j1_over_bound), 1e8, True),
    "determinant": Score("det(KᵀK)", "", Summed(_BURMIN, formulas.determinant), 0.0, True, True),
    "count": Score(
        "Stations used", "", Summed(_count_terms, lambda sums, _: sums[0]), 0.0, False, True
    ),
}


def sight_for(name: str, points: Floats, network: Network, curves: Curves) -> Sight:
    """The pairs that decide a score, and would still do so if any one station failed."""
    scenario = curves.scenario
    if name == "threshold" and len(network) > scenario.nearest:
        best = Listeners(network, curves).best(points, scenario.seen_by + 1)
        return Sight(points, network, curves, best)
    return Sight(points, network, curves, locating_stations(points, network, scenario))


def score_points(
    points: Floats,
    network: Network,
    scenario: Scenario,
    tables: TravelTimes,
    names: Iterable[str] = SCORES,
    progress: Progress = lambda _: None,
) -> dict[str, Floats]:
    """The scores named, for events at unit vectors of any shape. NaN means that there is none.

    A location needs stations that are not on one great circle, however small its linearised error:
    the mirror image of the epicentre would fit as well.
    """
    curves, flat = curves_for(scenario, tables), points.reshape(-1, 3)
    results = {name: np.empty(len(flat)) for name in names}
    chosen = {name: SCORES[name].formula for name in results}
    if "threshold" in chosen and len(network) > scenario.nearest:
        formula, listeners = chosen.pop("threshold"), Listeners(network, curves)
        for block in blocks(len(flat), 2 * scenario.seen_by):
            progress(0 if chosen else block.start / len(flat))
            sight = Sight(
                flat[block], network, curves, listeners.best(flat[block], scenario.seen_by)
            )
            results["threshold"][block] = formula.value(formula.terms(sight), scenario)

    summed = {name: formula for name, formula in chosen.items() if isinstance(formula, Summed)}
    makers = {formula.make for formula in summed.values()}
    makers |= {_BURMIN} if _GEIGER in makers else set()
    parts: dict[object, list[Terms]] = {make: [] for make in makers}
    for block in blocks(len(flat) * bool(chosen), min(len(network), scenario.nearest)):
        progress(block.start / len(flat))
        index = locating_stations(flat[block], network, scenario)
        sight = Sight(flat[block], network, curves, index)
        for make in makers:
            parts[make].append(formulas.totals(make(sight)))
        for name in chosen.keys() - summed.keys():
            results[name][block] = chosen[name].value(chosen[name].terms(sight), scenario)
    sums = {make: list(np.hstack(found)) for make, found in parts.items()}
    for name, each in summed.items():
        results[name] = each.finish(sums[each.make], scenario)
        if each.make is _GEIGER:
            results[name][formulas.is_degenerate(sums[_BURMIN])] = np.nan
    return {name: values.reshape(points.shape[:-1]) for name, values in results.items()}


@dataclass(frozen=True)
class Figures:
    """A score over the points that have one, and the share of the points that do."""

    worst: float | None
    mean: float | None
    covered: float

    def of(self, statistic: Statistic) -> float | None:
        return self.worst if statistic == "worst" else self.mean


def figures_of(name: str, values: Floats) -> Figures:
    known = values[np.isfinite(values)]
    if not known.size:
        return Figures(None, None, 0.0)
    worst = float(SCORES[name].summary(known, "worst"))
    return Figures(worst, float(known.mean()), known.size / values.size)


@dataclass(frozen=True)
class Losses:
    """By station: how much worse the mean score gets without it, and the share of points lost.

    The mean is over the points that keep a value.
    """

    mean: Floats
    uncovered: Floats

    @property
    def most_needed(self) -> int:
        return int(np.lexsort((self.mean, self.uncovered))[-1])


def failure_losses(
    name: str, points: Floats, network: Network, scenario: Scenario, tables: TravelTimes
) -> Losses:
    """The loss over some points if any one station fails, for all stations in one pass."""
    score, sight = SCORES[name], sight_for(name, points, network, curves_for(scenario, tables))
    terms = score.formula.terms(sight)
    whole = score.formula.value(terms, scenario)[:, None]
    change = score.formula.without_each(terms, scenario) - whole
    index: Indices = np.arange(len(network)) if sight.index is None else sight.index
    index = np.broadcast_to(index, change.shape).ravel()
    lost = np.bincount(index, (np.isnan(change) & np.isfinite(whole)).ravel(), len(network))
    total = np.bincount(index, np.nan_to_num(change).ravel(), len(network))
    mean = total / np.maximum(np.isfinite(whole).sum() - lost, 1)
    return Losses(floats(-mean if score.more_is_better else mean), floats(lost / len(points)))
