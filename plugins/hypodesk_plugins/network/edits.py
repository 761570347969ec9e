"""The commands that make and change designs. Each is one step of undo."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count

import numpy as np

from hypodesk.core import Job, Session
from hypodesk.earth.geodesy import Floats, geocentric_vector, geographic
from hypodesk.methods.network import DesignError, Scenario
from hypodesk.methods.network.regions import Cap
from hypodesk.methods.network.rotation import (
    land_count,
    mean_offset_km,
    rotation_nearest,
    rotation_onto_land,
)
from hypodesk.model import Station, new_id
from hypodesk.model.stage import is_staged
from hypodesk_plugins.network import state, wording
from hypodesk_plugins.network.generators import (
    RECIPES,
    Hexagons,
    Icosahedron,
    Placed,
    Recipe,
    Rings,
    generate,
    recipe_of,
    rotated,
)
from hypodesk_plugins.network.records import Candidates, Design, Zone, arrays_of, design_of

_NOWHERE_IN_PARTICULAR = (47.0, 10.0)


def real_stations(session: Session) -> list[Station]:
    return [station for station in session.stations().stations if not is_staged(station)]


def _real_vectors(session: Session) -> Floats:
    return arrays_of(design_of("", real_stations(session))).vectors


def add_design(session: Session, label: str, design: Design, compared_with: str = "") -> None:
    """Keep a design under a name of its own, and show it."""
    others = state.designs(session)
    names = (design.name if n == 1 else f"{design.name} ({n})" for n in count(1))
    name = next(name for name in names if all(other.name != name for other in others))
    design = replace(design, id=new_id(), name=name, order=others[-1].order + 1 if others else 0)
    session.edit(label, design)
    session.remember(state.VIEW, current=design.id, other=compared_with)
    if session.workspace != state.WORKSPACE:
        session.run_command(f"workspace.{state.WORKSPACE}")
    elif design.labels and not compared_with:
        session.run_command("map.fit")


def new_empty(session: Session) -> None:
    add_design(session, "Start a design", Design(name="New design"))


def new_from_project(session: Session) -> None:
    if not (stations := real_stations(session)):
        raise DesignError("The project has no stations: open a list of them, or use a generator.")
    ordered = sorted(stations, key=lambda station: station.label)
    add_design(session, "Start a design", design_of("Existing stations", ordered))


def _middle(session: Session) -> Cap | None:
    """The part of the Earth that the user is working on."""
    zone, design = state.target(session), state.current(session)
    if zone:
        return zone.region().cap
    vectors = arrays_of(design).vectors if design and design.labels else _real_vectors(session)
    cap = Cap.around(vectors) if len(vectors) else None
    return None if cap is None or cap.is_global else cap


def _generated(session: Session, recipe: Recipe) -> Design:
    zone = state.target(session)
    return generate(recipe, zone.region() if zone else None, state.stored(session, Scenario))


def new_generated(session: Session, generator: str) -> None:
    """A regional layout starts in the middle of the target, and at a size to suit it."""
    recipe, cap = RECIPES[generator](), _middle(session)
    radius_km = float(f"{min(max(cap.radius_km, 1), 9000):.2g}") if cap else 100.0
    if isinstance(recipe, Placed) and not isinstance(recipe, Icosahedron):
        latitude, longitude = np.round(geographic(cap.centre) if cap else _NOWHERE_IN_PARTICULAR, 3)
        recipe = replace(recipe, latitude=float(latitude), longitude=float(longitude))
    if isinstance(recipe, Rings):
        recipe = replace(recipe, radius_km=radius_km)
    if isinstance(recipe, Hexagons):
        recipe = replace(recipe, spacing_km=float(f"{radius_km / 3:.1g}"))
        if not state.target(session):
            session.choose_tool("design.target")
    add_design(session, "Start a design", _generated(session, recipe))
    if isinstance(recipe, Icosahedron):
        session.run_command("map.globe")
    elif isinstance(recipe, Placed) and not isinstance(recipe, Rings):
        session.run_command("panel.design-array")


def lay_out_again(session: Session, recipe: Recipe) -> None:
    old = state.required(session)
    new = replace(_generated(session, recipe), id=old.id, name=old.name, order=old.order)
    session.edit(f"Lay out {old.name}", new)


def duplicate(session: Session) -> None:
    design = state.required(session)
    copy = replace(design, name=f"{design.name}, copy", gain=None)
    add_design(session, f"Copy {design.name}", copy, compared_with=design.id)


def rename(session: Session, name: str) -> None:
    design = state.required(session)
    if name.strip():
        session.edit(f"Rename {design.name}", replace(design, name=name.strip()))


def delete_design(session: Session) -> None:
    design = state.required(session)
    session.edit(f"Delete {design.name}", delete=(design,))


def _which(design: Design, rows: Sequence[int]) -> str:
    return design.labels[rows[0]] if len(rows) == 1 else f"{len(rows):,} stations"


def _rows(session: Session, rows: Sequence[int] | None) -> Sequence[int]:
    row = state.selected_row(session)
    if chosen := rows or ([] if row is None else [row]):
        return chosen
    raise DesignError("Select a station of the design first.")


def toggle_lock(session: Session, rows: Sequence[int] | None = None) -> None:
    design, rows = state.required(session), _rows(session, rows)
    lock = not all(design.locked[row] for row in rows)
    label = f"{'Lock' if lock else 'Unlock'} {_which(design, rows)}"
    session.edit(label, design.changed(rows, locked=lock))


def toggle_on(session: Session, rows: Sequence[int] | None = None) -> None:
    design, rows = state.required(session), _rows(session, rows)
    on = not all(design.enabled[row] for row in rows)
    label = f"Switch {_which(design, rows)} {'on' if on else 'off'}"
    session.edit(label, design.changed(rows, enabled=on))


def lock_all(session: Session) -> None:
    toggle_lock(session, range(len(state.required(session).labels)))


def delete_stations(session: Session, rows: Sequence[int] | None = None) -> None:
    design, rows = state.required(session), _rows(session, rows)
    if not (free := [row for row in rows if not design.locked[row]]):
        raise DesignError(f"Unlock {_which(design, rows)} first.")
    session.edit(f"Delete {_which(design, free)}", design.without(free))


def set_values(session: Session, rows: Sequence[int], **values: float) -> None:
    design = state.required(session)
    session.edit(f"Change {_which(design, rows)}", design.changed(rows, **values))


def with_station(design: Design, latitude: float, longitude: float) -> Design:
    return design.extended(geocentric_vector([latitude], [longitude]), design.usual_noise_nm)


def clear_zones(session: Session, *roles: str) -> None:
    zones = tuple(zone for zone in session.project.all(Zone) if zone.role in roles)
    session.edit(f"Clear the {' and '.join(roles)} regions", delete=zones)


def clear_candidates(session: Session) -> None:
    session.edit("Clear the candidate sites", delete=tuple(session.project.all(Candidates)))


def is_polyhedral(session: Session, *_: object) -> bool:
    design = state.current(session)
    return design is not None and isinstance(recipe_of(design), Icosahedron)


def rotate_best(session: Session, onto_land: bool) -> None:
    """Search for the rotation with most stations on land, or nearest to the real stations."""
    design, sites = state.required(session), _real_vectors(session)
    arrays, seed = arrays_of(design), state.stored(session, state.Aim).seed
    if not len(vectors := arrays.vectors[arrays.enabled & ~arrays.locked]):
        raise DesignError("No station is free to move: unlock some.")

    def work(job: Job) -> tuple[Floats, str]:
        if onto_land:
            turn = rotation_onto_land(vectors, seed, job.progress)
            was, now = land_count(vectors), land_count(vectors @ turn.T)
            return turn, f"{now:,} stations are on land, where {was:,} were."
        turn = rotation_nearest(vectors, sites, seed, job.progress)
        old, new = (wording.number(mean_offset_km(v, sites)) for v in (vectors, vectors @ turn.T))
        return turn, f"The mean distance from an existing site went from {old} km to {new} km."

    def done(found: tuple[Floats, str]) -> None:
        if session.project.get(Design, design.id) != design:
            raise DesignError(f"{design.name} was changed during the search, and is not rotated.")
        session.edit(f"Rotate {design.name}", rotated(design, found[0]))
        session.notify(found[1])

    session.jobs.submit("design rotation", "Searching for a rotation", work, done)
