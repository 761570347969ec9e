"""What a scenario is made from. The project keeps it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hypodesk.core import Session, StationSets, parameter
from hypodesk.earth import destination
from hypodesk.earth.geodesy import geocentric_vector, geographic
from hypodesk.earth.tabulate import MAX_DEPTH_KM
from hypodesk.model import Setting, Station
from hypodesk.model.parameters import build_parameters, parameter_values
from hypodesk.model.stage import is_staged

SETTING = "scenario"
OWN, INVENTED = "The project's", "Twelve invented"
_USUAL_PLACE = {"latitude": 38.3, "longitude": 22.2}


@dataclass(frozen=True)
class Source:
    latitude: float = parameter(0.0, "Latitude", unit="°", minimum=-90, maximum=90)
    longitude: float = parameter(0.0, "Longitude", unit="°", minimum=-180, maximum=180)
    depth_km: float = parameter(10.0, "Depth", unit="km", minimum=0, maximum=MAX_DEPTH_KM)
    magnitude: float = parameter(2.5, "Magnitude", minimum=-2, maximum=9)
    scatter_km: float = parameter(
        20.0,
        "Mystery within",
        help="A mystery event lies anywhere this near the source. With 0 it lies just there.",
        unit="km",
        minimum=0,
        maximum=20_000,
    )


@dataclass(frozen=True)
class Faults:
    faster_percent: float = parameter(
        0.0, "Faster by", help="The Earth, than the true model", unit="%", minimum=-30, maximum=30
    )
    noise_nm: float = parameter(
        40.0, "Noise", help="From peak to peak", unit="nm", minimum=0, maximum=1e6
    )
    error_s: float = parameter(
        0.05, "Pick error", help="Of P; that of S is larger", unit="s", minimum=0, maximum=30
    )
    clock_s: float = parameter(
        0.0, "Clock error", help="Positive is late", unit="s", minimum=-600, maximum=600
    )
    late: tuple[str, ...] = parameter(
        (), "At stations", help="Their codes. With none, all those east of the source."
    )
    most: int = parameter(
        24, "Use the nearest", unit="stations", help="To the source", minimum=3, maximum=200
    )
    waveforms: bool = parameter(True, "Make waveforms")
    picks: bool = parameter(True, "Make picks")
    mystery_picks: bool = parameter(
        False, "Picks in a mystery too", help="One that has no waveforms always gets them"
    )


@dataclass(frozen=True)
class Recipe:
    source: Source
    faults: Faults
    model: str
    stations: str


def station_sets(session: Session) -> dict[str, Callable[[], list[Station]]]:
    """All but the invented stations, which go where the source is."""
    epochs = sorted(session.stations().stations, key=lambda station: station.start_ns or 0)
    own = list({s.label: s for s in epochs if not is_staged(s)}.values())
    found: dict[str, Callable[[], list[Station]]] = {OWN: lambda: own} if own else {}
    for offer in session.registry.all(StationSets):
        with session.guard(offer):
            found |= session.call(offer, session)
    return found


def recipe_of(session: Session) -> Recipe:
    """Until the source is placed, it lies in the middle of the stations."""
    values, sets = session.setting(SETTING), station_sets(session)
    chosen = str(values.get("stations"))
    chosen = chosen if chosen in (*sets, INVENTED) else next(iter(sets), INVENTED)
    if "latitude" not in values:
        values = _middle(sets[chosen]() if chosen in sets else []) | values
    model = values.get("model")
    return Recipe(
        build_parameters(Source, values, strict=False),
        build_parameters(Faults, values, strict=False),
        str(model) if model in session.models.names else session.models.current.name,
        chosen,
    )


def stations_of(session: Session, recipe: Recipe) -> list[Station]:
    if recipe.stations != INVENTED:
        return station_sets(session)[recipe.stations]()
    count, source = np.arange(12), recipe.source
    radius_km = min(max(60.0, 2.5 * source.scatter_km), 9000.0)
    middle = destination(source.latitude, source.longitude, radius_km / 4, 70)  # or it would tell
    places = destination(*middle, radius_km * np.sqrt((count + 0.5) / 12), count * 137.5)
    return [
        Station(code=f"R{n + 1:02d}", latitude=round(north, 4), longitude=round(east, 4))
        for n, (north, east) in enumerate(np.transpose(places).tolist())
    ]


def changed(session: Session, **values: object) -> Setting:
    return Setting(id=SETTING, values=session.setting(SETTING) | values)


def differences(old: object, new: object) -> dict[str, object]:
    """A place is kept whole, and only once it has been given."""
    before, after = parameter_values(old), parameter_values(new)
    names = {name for name in after if after[name] != before[name]}
    return {
        n: after[n] for n in (names | set(_USUAL_PLACE) if names & set(_USUAL_PLACE) else names)
    }


def without_place(session: Session) -> Setting:
    gone = {*_USUAL_PLACE, "depth_km"}
    kept = {name: value for name, value in session.setting(SETTING).items() if name not in gone}
    return Setting(id=SETTING, values=kept)


def _middle(stations: list[Station]) -> dict[str, object]:
    if not stations:
        return dict(_USUAL_PLACE)
    vectors = geocentric_vector([s.latitude for s in stations], [s.longitude for s in stations])
    middle = vectors.mean(axis=0)
    place = geographic(middle if np.linalg.norm(middle) > 0.01 else vectors[0])
    return {name: round(float(value), 2) for name, value in zip(_USUAL_PLACE, place, strict=True)}
