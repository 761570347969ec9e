"""Placing stations to lower the worst or the mean of a score over a target.

Stations are added one by one at the best of many sites. Each is then taken out in turn and put
back at the best site, until none moves; this is repeated from shaken copies of the best layout.
At last each is nudged by ever smaller steps. The result is a good layout, not a proven optimum.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from hypodesk.earth.geodesy import Floats, floats
from hypodesk.earth.traveltimes import TravelTimes
from hypodesk.methods.network.formulas import Terms
from hypodesk.methods.network.regions import Cap
from hypodesk.methods.network.scores import (
    SCORES,
    Figures,
    Progress,
    Statistic,
    figures_of,
    score_points,
    sight_for,
)
from hypodesk.methods.network.sight import Sight, blocks, curves_for
from hypodesk.methods.network.siting import Constraints
from hypodesk.methods.network.stations import DesignError, Mask, Network, Scenario, apart_km

Goal = Literal["epicentre", "threshold", "depth", "gap", "guaranteed", "j1"]

MOST_PLACED = 100
_PAIRS = 250_000  # of target points and sites, in one sweep
_MOST_SITES = 1000
_SWEEPS_FOR_SHAKING = 60
_EXCHANGED_UP_TO = 6
_NUDGE_ROUNDS, _NUDGES = 10, 48


@dataclass(frozen=True, eq=False)
class Task:
    """The `target` is unit vectors."""

    target: Floats
    scenario: Scenario
    tables: TravelTimes
    goal: Goal = "epicentre"
    statistic: Statistic = "worst"
    constraints: Constraints = field(default_factory=Constraints)
    seed: int = 0

    def values(self, network: Network) -> Floats:
        return score_points(self.target, network, self.scenario, self.tables, [self.goal])[
            self.goal
        ]

    def cost(self, network: Network) -> float:
        return float(SCORES[self.goal].summary(self.values(network), self.statistic))


@dataclass(frozen=True, eq=False)
class Optimum:
    """The places found, and the figures with none of the stations placed, one, two, and so on."""

    vectors: Floats
    steps: tuple[Figures, ...]


class _Search:
    """`placed` is the stations in play; their vectors are changed in place."""

    def __init__(self, task: Task, fixed: Network, placed: Network, everyone: Network) -> None:
        if len(placed) > MOST_PLACED:
            raise DesignError(
                f"The optimiser places up to {MOST_PLACED} stations, not {len(placed):,}: "
                "lock those that are to stay."
            )
        self.task, self.fixed, self.placed = task, fixed, placed
        self.random = np.random.default_rng(task.seed)
        self.tick: Callable[[], object] = lambda: None
        self._score, self._curves = SCORES[task.goal], curves_for(task.scenario, task.tables)
        count = max(min(_PAIRS // len(task.target), _MOST_SITES), 4 * len(placed))
        sites = task.constraints.sites(count, fixed, task.target, self.random)
        if not len(sites):
            raise DesignError("No site meets the constraints: allow more ground, or less spacing.")
        self._listed = None if task.constraints.candidates is None else Network.of(sites)
        if len(sites) > _MOST_SITES:
            # Of a long list, the nearest and a sample of the rest. Nudging reaches the others.
            order = np.argsort(Network.of(task.target).nearest(sites, 1)[0][:, 0], kind="stable")
            half = _MOST_SITES // 2
            sites = sites[np.append(order[:half], self.random.choice(order[half:], half, False))]
        self.sites = sites
        areas = task.constraints.areas(everyone.vectors, task.target)
        self._step_km = 4 * max(cap.radius_km for cap in areas) / len(sites) ** 0.5
        sight = sight_for(task.goal, task.target, fixed, self._curves)
        self._fixed_terms = self._score.formula.terms(sight)
        self._kept: tuple[tuple[float, float], list[Terms]] | None = None

    def _terms(self, network: Network) -> Terms:
        return self._score.formula.terms(Sight(self.task.target, network, self._curves))

    def _terms_at(self, vectors: Floats, station: int) -> list[Terms]:
        quality = float(self.placed.noise_nm[station]), float(self.placed.weight[station])
        if vectors is self.sites and self._kept and self._kept[0] == quality:
            return self._kept[1]
        trial, points = Network.of(vectors, *quality), len(self.task.target)
        terms = [self._terms(trial[block]) for block in blocks(len(trial), points)]
        if vectors is self.sites:
            self._kept = quality, terms
        return terms

    def _costs(self, values: Floats, smooth: bool) -> Floats:
        """The worst alone is blind to gains elsewhere, so some of the mean is mixed in."""
        filled = self._score.filled(values)
        mean = filled.mean(axis=0)
        if self.task.statistic == "mean":
            return floats(mean)
        return floats(filled.max(axis=0) + (1.0 if smooth else 1e-3) * mean)

    def cost(self, count: int, smooth: bool = False) -> float:
        values = self._score.formula.value(self._with(self.placed[:count]), self.task.scenario)
        return float(self._costs(values, smooth))

    def _with(self, others: Network) -> Terms:
        pairs = zip(self._fixed_terms, self._terms(others), strict=True)
        return [np.hstack(pair) for pair in pairs]

    def _free(self, vectors: Floats, others: Network) -> Mask:
        least = max(self.task.constraints.spacing_km, 0.001)
        return np.asarray((apart_km(vectors[:, None], others.vectors) >= least).all(axis=1))

    def settle(self, station: int, count: int, sites: Floats, stay: bool, smooth: bool) -> bool:
        """Put one of the first `count` at the best site; with `stay`, only if that is better."""
        self.tick()
        others = self.placed[np.flatnonzero(np.arange(count) != station)]
        add = self._score.formula.adder(self._with(others), self.task.scenario)
        here = self.placed.vectors[station : station + 1]
        now = self._costs(add(self._terms_at(here, station)[0]), smooth)[0] if stay else np.inf
        trials = self._terms_at(sites, station)
        costs = np.concatenate([self._costs(add(terms), smooth) for terms in trials])
        if costs.min() >= self._costs(np.full(1, np.nan), smooth):
            # No one station gives the target a score yet, so gather them around it.
            middle = Cap.around(self.task.target)
            costs += np.abs(apart_km(sites, middle.centre) / max(middle.radius_km, 1) - 0.6)
            costs += self.random.random(len(costs))
        costs[~self._free(sites, others)] = np.inf
        if not stay and np.isinf(costs.min()):
            raise DesignError(
                f"There is no room for station {station + 1}: allow more sites, or less spacing."
            )
        if better := bool(costs.min() < now - 1e-9):
            self.placed.vectors[station] = sites[costs.argmin()]
        return better

    def exchange(self, count: int, rounds: int) -> None:
        """Climb the smooth cost and then the true one, and keep the result unless it is worse."""
        before, cost = self.placed.vectors.copy(), self.cost(count)
        for smooth in (True, False) if self.task.statistic == "worst" else (False,):
            unmoved = 0
            for turn in range(rounds * count):
                moved = self.settle(turn % count, count, self.sites, True, smooth)
                unmoved = 1 if moved else unmoved + 1
                if unmoved == count:
                    break
        if self.cost(count) > cost:
            self.placed.vectors[:] = before

    def shake(self, count: int) -> None:
        """Scatter some stations and settle all again; keep that unless it is worse."""
        before, cost = self.placed.vectors.copy(), self.cost(count)
        for station in self.random.permutation(count)[: count // 2 + 1]:
            free = self.sites[self._free(self.sites, self.placed[:count])]
            if len(free):
                self.placed.vectors[station] = self.random.choice(free)
        self.exchange(count, 2)
        if self.cost(count) > cost:
            self.placed.vectors[:] = before

    def nudge(self, count: int, step: int) -> None:
        rules, now = self.task.constraints, self.placed.vectors[:count]
        if self._listed is None:
            caps = (Cap(vector, self._step_km * 0.7**step) for vector in now)
            near = np.vstack([cap.randomly(_NUDGES, self.random) for cap in caps])
            good = (rules.permits(near) & rules.clear_of(near, self.fixed)).reshape(count, -1)
            choices = [sites[good[row]] for row, sites in enumerate(near.reshape(count, -1, 3))]
        else:
            nearest = self._listed.nearest(now, min(_NUDGES, len(self._listed)))[1]
            choices = list(self._listed.vectors[nearest])
        for station, sites in enumerate(choices):
            if len(sites):
                self.settle(station, count, sites, True, False)

    def finish(self, report: Progress) -> None:
        count = len(self.placed)
        shakes = _SWEEPS_FOR_SHAKING // (2 * count) if count > 1 else 0
        self.exchange(count, 3)
        for done in range(shakes):
            report(0.1 + 0.8 * done / shakes)
            self.shake(count)
        report(0.9)
        for step in range(_NUDGE_ROUNDS):
            self.nudge(count, step)

    def figures(self, count: int) -> Figures:
        return figures_of(self.task.goal, self.task.values(self.fixed + self.placed[:count]))

    def reporter(self, progress: Progress, start: float, share: float) -> Progress:
        """Each sweep repeats the last report, so that the caller has a chance to cancel."""

        def report(fraction: float) -> None:
            self.tick = lambda: progress(start + share * fraction)
            self.tick()

        return report


def add_stations(
    task: Task, network: Network, count: int, noise_nm: float, progress: Progress = lambda _: None
) -> Optimum:
    """The best places found for `count` new stations. Each step is a layout of its own."""
    placed = Network.of(np.repeat(task.target[:1], count, axis=0), noise_nm)
    search = _Search(task, network, placed, network)
    steps, report = [search.figures(0)], search.reporter(progress, 0, 0.5)
    for size in range(1, count + 1):
        report((size - 1) / count)
        search.settle(size - 1, size, search.sites, False, size > 1 or count > 1)
        if size == count:
            search.finish(search.reporter(progress, 0.5, 0.5))
        elif size <= _EXCHANGED_UP_TO:
            search.exchange(size, 2)
            for _ in range(_EXCHANGED_UP_TO // size if size > 1 else 0):
                search.shake(size)
            for step in range(0, _NUDGE_ROUNDS, 3):
                search.nudge(size, step)
        steps.append(search.figures(size))
    return Optimum(placed.vectors, tuple(steps))


def move_stations(
    task: Task, network: Network, movable: Mask, progress: Progress = lambda _: None
) -> Optimum:
    """Better places for some stations. The steps make the moves that gain most first."""
    if not movable.any():
        raise DesignError("No station is free to move: unlock some.")
    fixed, placed, rules = network[~movable], network[movable], task.constraints
    search, count = _Search(task, fixed, placed, network), len(placed)
    report = search.reporter(progress, 0, 0.1)
    for station in range(count):
        report(station / count)
        here, others = placed.vectors[[station]], fixed + placed[np.arange(count) != station]
        lawful = rules.permits(here) & rules.clear_of(here, others)
        if rules.candidates is not None:
            lawful &= apart_km(rules.candidates, here).min() < 0.001
        search.settle(station, count, search.sites, bool(lawful[0]), False)
    search.finish(search.reporter(progress, 0.1, 0.8))

    partial, waiting = network[movable], list(range(count))
    steps = [figures_of(task.goal, task.values(network))]

    def cost_after(station: int) -> float:
        trial = partial[np.arange(count)]
        trial.vectors[station] = placed.vectors[station]
        return task.cost(fixed + trial)

    while waiting:
        progress(1 - 0.1 * len(waiting) / count)
        if len(steps) <= _EXCHANGED_UP_TO:
            waiting.sort(key=cost_after)
        station = waiting.pop(0)
        partial.vectors[station] = placed.vectors[station]
        steps.append(figures_of(task.goal, task.values(fixed + partial)))
    return Optimum(placed.vectors, tuple(steps))
