"""Telling the user what became of each pick."""

import math
from collections.abc import Sequence

import numpy as np

from hypodesk.earth.phases import PHASE_INDEX, PHASE_NAMES
from hypodesk.methods.location.descent import Problem, Solution
from hypodesk.methods.location.forward import reading_of_column
from hypodesk.methods.location.readings import NO_PHASE, Gathered, listing
from hypodesk.methods.location.stand_ins import STAND_IN
from hypodesk.model import Arrival, Pick

_FIRST_ARRIVALS = [PHASE_INDEX[name] for name in ("P", "S", "PKP")]
_OUTLIER = "outlier: the residual is too large"
_UNIDENTIFIED = "fits no phase"
_RENAMED = "identified as"


def describe_arrivals(
    picks: Sequence[Pick], gathered: Gathered, problem: Problem, solution: Solution
) -> tuple[Arrival, ...]:
    """One arrival for every pick, used or not, in the order of the picks."""
    readings, fit, count = problem.readings, solution.fit, len(problem.readings)
    column_reading = reading_of_column(readings)
    bearings = count + int(np.isfinite(readings.backazimuth_deg).sum())
    column_kind = np.searchsorted([count, bearings], np.arange(column_reading.size), "right")
    residuals, weights = np.full((count, 3), np.nan), np.zeros((count, 3))
    residuals[column_reading, column_kind] = fit.residual[0]
    weights[column_reading, column_kind] = solution.weight[0]

    arrivals = {i: Arrival(pick_id=picks[i].id, note=note) for i, note in gathered.notes.items()}
    is_known = problem.timed | (readings.is_onset & (readings.named != NO_PHASE))
    columns = (readings.pick, readings.named, problem.phase, fit.branch[0], is_known, problem.timed)
    numbers = (fit.distance_deg[0], fit.azimuth_deg[0], residuals, weights)
    rows = zip(*(values.tolist() for values in (*columns, *numbers)), strict=True)
    for place, named, taken, branch, known, timed, distance, azimuth, misses, weight in rows:
        time, backazimuth, slowness = [None if math.isnan(r) else r for r in misses]
        phase = PHASE_NAMES[branch] if known else ""
        notes = [gathered.notes[place]] if place in gathered.notes else []
        if known and time is None:
            notes.append(f"{phase} does not arrive at this distance")
        elif known and not _agrees(named, taken, branch):
            notes.append(f"{_RENAMED} {phase}")
        if not known and picks[place].use_time and place not in gathered.notes:
            notes.append(_UNIDENTIFIED)
        elif timed and time is not None and weight[0] == 0:
            notes = [_OUTLIER]
        arrivals[place] = Arrival(
            pick_id=picks[place].id,
            phase=phase,
            distance_deg=distance,
            azimuth_deg=azimuth,
            residual_s=time if known else None,
            weight=weight[0],
            backazimuth_residual_deg=backazimuth,
            backazimuth_weight=weight[1],
            slowness_residual_s_per_deg=slowness if known else None,
            slowness_weight=weight[2],
            note="; ".join(notes),
        )
    return tuple(arrivals[place] for place in range(len(picks)))


def _agrees(named: int, phase: int, branch: int) -> bool:
    """Whether a name was right. "P" is right for whichever branch comes first."""
    if named in _FIRST_ARRIVALS:
        return bool(phase == named and STAND_IN[branch] == named)
    # Pg from the lower crust is the direct wave, which the standard calls Pb.
    return bool(named == branch or (phase == named and PHASE_NAMES[branch] in ("Pb", "Sb")))


def arrival_warnings(picks: Sequence[Pick], arrivals: Sequence[Arrival]) -> list[str]:
    """A line each for the picks that were renamed, rejected, and of no use."""
    renamed, rejected, useless = [], [], []
    for pick, arrival in zip(picks, arrivals, strict=True):
        if not (pick.use_time and arrival.note) or arrival.distance_deg is None:
            continue
        name = f"{pick.station_label} {pick.phase or '(no name)'}"
        if arrival.note == _OUTLIER:
            rejected.append(f"{name} ({arrival.residual_s:+.1f} s)")
        elif arrival.note.startswith(_RENAMED):
            renamed.append(f"{name} as {arrival.phase}")
        else:
            useless.append(name)
    headings = ("Identified", "Left out as outliers:", "Not used, for want of a phase that fits:")
    groups = zip(headings, (renamed, rejected, useless), strict=True)
    return [f"{heading} {listing(names, 4)}." for heading, names in groups if names]
