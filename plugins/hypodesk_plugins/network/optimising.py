"""Running the optimiser on a design, for the panel and the command line alike."""

from collections.abc import Sequence
from dataclasses import replace

from hypodesk.core import Job, Session, Topic
from hypodesk.earth import TravelTimes
from hypodesk.methods.network import (
    SCORES,
    Constraints,
    DesignError,
    Scenario,
    Task,
    add_stations,
    move_stations,
    target_points,
)
from hypodesk.methods.network.scores import Progress
from hypodesk_plugins.network import state, wording
from hypodesk_plugins.network.edits import add_design
from hypodesk_plugins.network.records import Candidates, Design, Gain, Zone, arrays_of
from hypodesk_plugins.network.state import Aim, Budget

JOB = "design optimiser"


def task_for(
    design: Design,
    zones: Sequence[Zone],
    candidates: Candidates | None,
    aim: Aim,
    scenario: Scenario,
    tables: TravelTimes,
) -> Task:
    target, allowed, forbidden = (
        [zone.region() for zone in zones if zone.role == role]
        for role in ("target", "allowed", "forbidden")
    )
    sites = candidates.vectors() if candidates and candidates.latitude else None
    rules = Constraints(allowed, forbidden, aim.land_only, sites, aim.spacing_km)
    points = target_points(next(iter(target), None), arrays_of(design).vectors)
    return Task(points, scenario, tables, aim.goal, aim.statistic, rules, aim.seed)


def optimised(
    design: Design, task: Task, budget: Budget, noise_nm: float, progress: Progress = lambda _: None
) -> Design:
    arrays = arrays_of(design)
    if budget.action == "add":
        found = add_stations(task, arrays.network, budget.count, noise_nm, progress)
        better, name = design.extended(found.vectors, noise_nm), f"{design.name} + {budget.count}"
    else:
        free = ~arrays.locked[arrays.rows]
        found = move_stations(task, arrays.network, free, progress)
        better = design.moved(arrays.rows[free].tolist(), found.vectors)
        name = f"{design.name}, moved"
    gain = Gain(task.goal, task.statistic, budget.action == "move", found.steps)
    return replace(better, name=name, gain=gain, generator="", recipe={})


def gain_in_words(gain: Gain) -> str:
    score, ends = SCORES[gain.goal], (gain.steps[0], gain.steps[-1])
    unit = f" {score.unit}".replace(" °", "°").rstrip()
    before, after = (
        "none"
        if (value := figures.of(gain.statistic)) is None
        else wording.score_value(gain.goal, value)
        + unit
        + f" (over {wording.share(figures.covered)} of the target)" * (figures.covered < 1)
        for figures in ends
    )
    return f"{score.title}, {gain.statistic}: from {before} to {after}."


def optimise(session: Session) -> None:
    """The answer is a new design, compared with the old one, which stays as it is."""
    design, project = state.required(session), session.project
    if not (tables := session.models.tables()):
        raise DesignError(session.models.problem or "The travel times are not ready yet.")
    aim, budget = state.stored(session, Aim), state.stored(session, Budget)
    candidates = next(iter(project.all(Candidates)), None)
    scenario = state.stored(session, Scenario)
    task = task_for(design, project.all(Zone), candidates, aim, scenario, tables)

    def work(job: Job) -> Design:
        return optimised(design, task, budget, aim.noise_nm, job.progress)

    def done(better: Design) -> None:
        session.remember(state.VIEW, score=aim.goal)
        add_design(session, f"Optimise {design.name}", better, compared_with=design.id)
        session.run_command("panel.design-optimiser")
        session.run_command("map.fit")  # new sites often lie well outside the old

    def failed(error: BaseException) -> None:
        session.report(error)
        session.announce(Topic.STATUS)

    session.jobs.submit(
        JOB, "Optimising", work, done, failed, cancelled=lambda: session.announce(Topic.STATUS)
    )
    session.announce(Topic.STATUS)


def is_running(session: Session) -> bool:
    return session.jobs.is_active(JOB)


def stop(session: Session) -> None:
    session.jobs.cancel(JOB, by_user=True)
