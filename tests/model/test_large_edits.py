"""A large edit in instalments, beside the same in a project that saves at once."""

import random
from dataclasses import replace

import pytest

from hypodesk.io import open_project
from hypodesk.model import Edit, Event, Origin, Pick, Project, Station
from hypodesk.model.edits import owner_of
from hypodesk.model.storage import MemoryStore, StoreError

EVENTS, PICKS = 200, 8


def catalogue(version=0, first=0):
    records = [Station(id="s", code="A", latitude=version, longitude=0)]
    for id in map(str, range(first, first + EVENTS)):
        records.append(Event(id=id, name=f"{id} {version}", time_ns=int(id)))
        records += [
            Pick(id=str(n), event_id=id, station="A", time_ns=version) for n in range(PICKS)
        ]
    return Edit("Import", records)


def gradual(store=None):
    project = Project(store)
    project.gradual = True
    return project


def by_owner(rows):
    owned = {}
    for key, text in rows:
        owned.setdefault(owner_of(key), {})[key] = text
    return owned


def test_it_reads_as_done_at_once_and_is_written_bit_by_bit():
    project = gradual(store := MemoryStore())
    project.apply(catalogue())
    assert 0 < len(by_owner(store.rows())) < EVENTS / 2
    assert (len(project.events()), len(project.picks("199"))) == (EVENTS, PICKS)
    while project.backlog:
        project.save_backlog(100)
    assert len(list(store.rows())) == len(catalogue().put)


@pytest.mark.parametrize("seed", range(25))
def test_a_crash_at_any_moment_leaves_whole_events_and_every_small_edit(seed):
    chance, stores = random.Random(seed), (MemoryStore(), MemoryStore())
    projects, states = (gradual(stores[0]), Project(stores[1])), [{}]
    for number in range(1, 16):
        step = chance.choice(["large", "large", "pick", "delete", "undo", "undo", "redo", "save"])
        id, first = str(chance.randrange(100, EVENTS)), chance.choice([0, 50])
        before = projects[1].revision
        for project in projects:
            event = project.get(Event, id)
            if step == "large":
                project.apply(catalogue(number, first))
            elif step == "pick" and event:
                project.apply(
                    Edit("Pick", [Pick(id="0", event_id=id, station="B", time_ns=number)])
                )
            elif step == "delete" and event:
                project.apply(Edit("Delete", delete=[event]))
            elif step == "save":
                project.save_backlog(300)
            elif step in ("undo", "redo"):
                getattr(project, step)()
        stored, now = (by_owner(store.rows()) for store in stores)
        states.append(now)
        if step in ("pick", "delete") and projects[1].revision != before:
            assert stored.get(id) == now.get(id)
        for owner in stored.keys() | now.keys():
            assert any(stored.get(owner) == state.get(owner) for state in states)
        seen = str(chance.randrange(EVENTS))
        assert projects[0].picks(seen) == projects[1].picks(seen)
        assert projects[0].events() == projects[1].events()
    projects[0].flush()
    assert dict(stores[0].rows()) == dict(stores[1].rows())


def test_events_that_were_only_read_do_not_swell_the_next_write():
    project = gradual(store := MemoryStore())
    project.apply(catalogue())
    written = by_owner(store.rows()).keys()
    assert all(project.picks(event.id) for event in project.events())
    project.apply(Edit("Pick", [Pick(event_id="199", station="B", time_ns=0)]))
    assert by_owner(store.rows()).keys() - written == {"199"}


def test_undoing_an_import_takes_the_derived_origins_of_its_events_along():
    project = gradual(store := MemoryStore())
    project.apply(catalogue())
    project.derive([Origin(id="live", event_id="150", time_ns=0, latitude=0, longitude=0)])
    project.undo()
    project.flush()
    assert list(store.rows()) == []


def test_closing_writes_the_rest(tmp_path):
    project = open_project(tmp_path / "a.hypodesk", create=True)
    project.gradual = True
    project.apply(catalogue())
    assert project.backlog
    project.close()
    project = open_project(tmp_path / "a.hypodesk")
    assert len(list(project.rows())) == len(catalogue().put)
    project.close()


def test_what_a_store_refuses_of_it_is_kept_for_another(monkeypatch):
    def refuse(_):
        raise StoreError("the disk is full")

    project = gradual(store := MemoryStore())
    project.apply(catalogue())
    monkeypatch.setattr(store, "write", refuse)
    project.derive([replace(project.picks("199")[0], id="derived")])
    while project.backlog:
        project.save_backlog(500)
    assert project.save_error == "the disk is full"
    assert len(list(project.rows())) == len(catalogue().put) + 1
