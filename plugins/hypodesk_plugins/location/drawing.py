"""Edits of sub-networks and drawn lines."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import count
from string import ascii_uppercase

from hypodesk.core import Session
from hypodesk.methods.location import Group, groups_by_network, propose_groups
from hypodesk.model import LIVE_ORIGIN, Origin, Station
from hypodesk.model.sub_networks import SubNetwork
from hypodesk_plugins.location.records import (
    DrawnLine,
    choose,
    drawn_lines,
    selected_group,
    selected_line,
    sub_networks,
)


def picked_stations(session: Session) -> dict[str, Station]:
    index = session.stations()
    found = (index.find(p.network, p.station, p.time_ns).station for p in session.picks())
    return {station.label: station for station in found if station}


def _names() -> Iterator[str]:
    return (f"{letter}{lap or ''}" for lap in count() for letter in ascii_uppercase)


def group_stations(session: Session, labels: Collection[str], extend: bool = False) -> None:
    """Make a sub-network, or `extend` the selected one. The stations leave any other."""
    groups, target = sub_networks(session), selected_group(session) if extend else None
    taken = Group("", tuple(labels))
    rest = [
        replace(group, stations=tuple(s for s in group.stations if not taken.holds(s)))
        for group in groups
    ]
    if target:
        target = next(group for group in rest if group.id == target.id)
    else:
        target = SubNetwork(
            event_id=groups[0].event_id if groups else session.selection.event_id,
            name=next(name for name in _names() if all(g.name != name for g in rest if g.stations)),
            stations=(),
            order=max((group.order for group in groups), default=-1) + 1,
        )
    others = [group for group in rest if group.id != target.id]
    target = replace(target, stations=tuple(sorted({*target.stations, *labels})))
    emptied = tuple(group for group in others if not group.stations)
    session.edit(f"Group {target.name}", target, *(g for g in others if g.stations), delete=emptied)
    choose(session, group=target.id)


def _replace_groups(session: Session, title: str, groups: Sequence[Group]) -> None:
    event_id = session.selection.event_id
    new = (
        SubNetwork(
            event_id=event_id, name=g.name, stations=g.stations, own_clock=g.own_clock, order=n
        )
        for n, g in enumerate(groups)
    )
    session.edit(title, *new, delete=tuple(session.project.all(SubNetwork, event_id)))


def group_by_network(session: Session) -> None:
    if groups := groups_by_network(session.picks(), session.stations()):
        _replace_groups(session, "Group by network", groups)
    else:
        session.notify("Neither the picks nor their stations have network codes.", "warning")


def propose(session: Session) -> None:
    origin = (
        session.project.get(Origin, LIVE_ORIGIN, session.selection.event_id) or session.origin()
    )
    if origin and (groups := propose_groups(session.picks(), session.stations(), origin)):
        _replace_groups(session, "Propose sub-networks", groups)
    else:
        session.notify("A located event with two sectors of three stations is needed.", "warning")


def share_groups(session: Session) -> None:
    """The event's sub-networks go for every event that has none of its own."""
    project = session.project
    if own := project.all(SubNetwork, session.selection.event_id):
        shared = (replace(group, event_id="") for group in own)
        session.edit("Share the sub-networks", *shared, delete=(*own, *project.all(SubNetwork)))


def delete_group(session: Session) -> None:
    if group := selected_group(session):
        session.edit(f"Delete group {group.name}", delete=(group,))


def add_line(session: Session, line: DrawnLine) -> None:
    lines = drawn_lines(session)
    same = (o for o in lines if (o.shape, set(o.stations)) == (line.shape, set(line.stations)))
    if line.stations and (known := next(same, None)):
        line = replace(known, hidden=False)
    else:
        order = max((other.order for other in lines), default=-1) + 1
        line = replace(line, event_id=session.selection.event_id, order=order)
    session.edit(f"Draw {line.name.lower()}", line)
    choose(session, line=line.id)


def toggle_line(session: Session) -> None:
    if line := selected_line(session):
        verb = "Show" if line.hidden else "Hide"
        session.edit(f"{verb} {line.name.lower()}", replace(line, hidden=not line.hidden))


def delete_line(session: Session) -> None:
    if line := selected_line(session):
        session.edit(f"Delete {line.name.lower()}", delete=(line,))
