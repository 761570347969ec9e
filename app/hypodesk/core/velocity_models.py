"""The project's velocity model, and its travel times once they are ready."""

from collections.abc import Callable

from hypodesk.core.jobs import Jobs
from hypodesk.earth import BUILT_IN_MODELS, TravelTimes, VelocityModel, travel_times
from hypodesk.earth.traveltimes import travel_times_if_ready
from hypodesk.errors import describe
from hypodesk.model import Project, SavedModel, Setting

_SETTING = "velocity_model"


def model_choice(name: str) -> Setting:
    """The record that makes a model the project's."""
    return Setting(id=_SETTING, values={"name": name})


def find_model(project: Project, name: str) -> VelocityModel | None:
    if saved := project.get(SavedModel, name):
        return saved.model
    return VelocityModel(name) if name in BUILT_IN_MODELS else None


def project_model(project: Project) -> VelocityModel:
    chosen = project.get(Setting, _SETTING)
    found = find_model(project, chosen.values.get("name", "")) if chosen else None
    return found or VelocityModel(BUILT_IN_MODELS[0])


class VelocityModels:
    def __init__(
        self, project: Callable[[], Project], jobs: Jobs, ready: Callable[[], object]
    ) -> None:
        self._project, self._jobs, self._ready = project, jobs, ready
        self._problems: dict[VelocityModel, str] = {}

    @property
    def names(self) -> list[str]:
        own = (saved.id for saved in self._project().all(SavedModel))
        return list(dict.fromkeys([*BUILT_IN_MODELS, *own]))

    @property
    def current(self) -> VelocityModel:
        return project_model(self._project())

    @property
    def problem(self) -> str:
        """Why the current model has no travel times, and will have none until `retry`."""
        return self._problems.get(self.current, "")

    def retry(self) -> None:
        self._problems.clear()

    def tables(self, name: str = "") -> TravelTimes | None:
        """The travel times of a model, by default the current one.

        None while a job makes them; `Topic.TRAVEL_TIMES` is announced when it ends.
        """
        model = find_model(self._project(), name) or self.current
        key, ready = f"travel times {model.fingerprint}", travel_times_if_ready(model)
        if ready or model in self._problems or self._jobs.is_active(key):
            return ready

        def give_up(reason: str) -> None:
            self._problems[model] = reason
            self._ready()

        self._jobs.submit(
            key,
            f"Travel times for {model.name}",
            work=lambda job: travel_times(model, job.progress),
            done=lambda _: self._ready(),
            failed=lambda error: give_up(describe(error)),
            cancelled=lambda: give_up(f"The travel times for {model.name} were cancelled."),
        )
        return None
