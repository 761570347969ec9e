"""Print the locators' tables of docs/accuracy.md."""

import sys
from dataclasses import replace
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

import numpy as np

from support import bulletins as real
from support.real_data import DATA

_TITLES = {"nts": "Nevada", "dprk": "DPRK"}


def table(heading, rows):
    for cells in (heading, ["---"] * len(heading), *rows):
        print(f"| {' | '.join(map(str, cells))} |", flush=True)
    print()


def miss(score):
    return f"{score.median_km:.1f}" + f" ({score.failures} fail)" * bool(score.failures)


def whole_networks():
    scores = {}
    for name in real.SETS:
        events = real.bulletins(name)
        title = f"{_TITLES.get(name, name.capitalize())} ({len(events)})"
        scores[title] = [real.iloc_score(name), *(real.score(events, m) for m in real.METHODS)]
    heading = ["Set (events)", "iLoc", *real.METHODS]
    print("Median miss in km\n")
    table(heading, [[title, *map(miss, row)] for title, row in scores.items()])
    print("Truths within the 90% ellipse, and its median area in km²\n")
    table(
        heading,
        [
            [title, *(f"{s.held:.0%}, {s.area_km2:,.0f}" for s in row)]
            for title, row in scores.items()
        ],
    )


def cut_networks():
    rows = []
    faults = {
        "": lambda event: event,
        ", clock 3 s late": real.late_clock,
        ", times ±3%": real.unlike_sides,
    }
    for apart, phases, chosen in (
        (90, "all phases", lambda event: event),
        (90, "first P", real.first_p_only),
        (180, "all phases", lambda event: event),
    ):
        for fault, inject in faults.items():
            events = [inject(chosen(event)) for event in real.two_clusters(apart)]
            j0 = real.score(events, "j0")
            scores = (
                real.score(events, "geiger"),
                real.score(events, "correlated"),
                real.score([replace(event, groups=()) for event in events], "correlated"),
                j0,
                real.score(events, "j0", correlated_rays=False),
            )
            rows.append(
                [
                    f"{apart}° apart, {phases}{fault}",
                    *map(miss, scores),
                    f"{j0.warned} of {len(events)}",
                ]
            )
    print("Median miss in km with two clusters of stations\n")
    table(
        [
            "Case",
            "geiger",
            "correlated",
            "correlated, no groups",
            "j0",
            "j0, Jih's form",
            "J0 warns",
        ],
        rows,
    )


def free_depths():
    rows = []
    for name in ("nts", "wells"):
        cells = []
        for method in real.METHODS[:2]:
            error, sigma = real.depth_errors(name, method)
            held = np.mean(np.abs(error) <= 1.645 * sigma)
            cells.append(f"{np.median(np.abs(error)):.1f}, {error.mean():+.1f}, {held:.0%}")
        rows.append([_TITLES.get(name, name.capitalize()), *cells])
    print("A free depth: median error and mean excess in km, and truths within the 90% interval\n")
    table(["Set", *real.METHODS[:2]], rows)


if __name__ == "__main__":
    if not DATA.is_dir():
        sys.exit("The bulletins are not in ../shared/data.")
    whole_networks()
    cut_networks()
    free_depths()
