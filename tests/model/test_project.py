import sqlite3
from dataclasses import dataclass, replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hypodesk.errors import InputError
from hypodesk.io import open_project
from hypodesk.io.store import SqliteStore, create_project_file
from hypodesk.model import Arrival, Edit, Ellipse, Event, Origin, Pick, Project, Record
from hypodesk.model.storage import MemoryStore, StoreError

EVENT = Event(id="e", name="E", time_ns=0)
PICK = Pick(id="p", event_id="e", station="A", phase="P", time_ns=1_700_000_000_123_456_789)
ORIGIN = Origin(
    id="o",
    event_id="e",
    time_ns=5,
    latitude=1.1,
    longitude=2.2,
    ellipse=Ellipse(3, 2, 10),
    arrivals=(Arrival(pick_id="p", residual_s=0.1),),
    warnings=("careful",),
)


@dataclass(frozen=True, kw_only=True)
class Note(Record):
    kind = "test.note"
    text: str


def on_disk(path):
    store = SqliteStore(path, read_only=True)
    try:
        return dict(store.rows())
    finally:
        store.close()


def test_an_edit_is_in_the_file_at_once_and_reads_back_equal(tmp_path):
    project = open_project(tmp_path / "a.hypodesk", create=True)
    project.apply(Edit("Add", [EVENT, PICK, ORIGIN]))
    assert len(on_disk(tmp_path / "a.hypodesk")) == 3
    project.close()
    assert [path.name for path in tmp_path.iterdir()] == ["a.hypodesk"]
    again = open_project(tmp_path / "a.hypodesk")
    assert (again.events(), again.picks("e"), again.origins("e")) == ([EVENT], [PICK], [ORIGIN])


def test_a_preview_shows_but_is_not_written():
    project = Project()
    project.apply(Edit("Add", [EVENT, PICK]))
    saved = dict(project.rows())
    project.preview(replace(PICK, time_ns=7))
    project.derive([ORIGIN])
    assert project.picks("e")[0].time_ns == 7
    assert dict(project.rows()) == saved
    project.preview()
    assert project.picks("e") == [PICK]


def test_deleting_an_event_takes_even_a_plugins_records_and_undo_returns_them(tmp_path):
    project = open_project(tmp_path / "a.hypodesk", create=True)
    note = Note(event_id="e", text="felt")
    project.apply(Edit("Add", [EVENT, PICK, note]))
    project.close()
    project = open_project(tmp_path / "a.hypodesk")
    project.apply(Edit("Delete", delete=[EVENT]))
    assert list(project.rows()) == []
    project.undo()
    assert project.all(Note, "e") == [note]


def test_undoing_an_import_leaves_no_derived_orphan():
    project = Project()
    project.apply(Edit("Add", [EVENT, PICK]))
    project.derive([ORIGIN])
    project.undo()
    assert list(project.rows()) == []


def test_an_edit_that_changes_nothing_is_no_step():
    project = Project()
    project.apply(Edit("Add", [EVENT]))
    project.apply(Edit("Again", [EVENT]))
    assert project.undo_label == "Add"


def test_what_the_disk_refuses_is_kept_and_written_later():
    class Full(MemoryStore):
        full = True

        def write(self, texts):
            if self.full:
                raise StoreError("disk is full")
            super().write(texts)

    store = Full()
    project = Project(store)
    project.apply(Edit("Add", [EVENT, PICK]))
    assert (project.save_error, project.picks("e"), len(list(project.rows()))) == (
        "disk is full",
        [PICK],
        2,
    )
    store.full = False
    project.apply(Edit("More", [ORIGIN]))
    assert (project.save_error, len(list(store.rows()))) == ("", 3)


@settings(derandomize=True, deadline=None, max_examples=60)
@given(
    st.lists(
        st.sampled_from(["undo", "redo"]) | st.tuples(st.sampled_from("abc"), st.integers(0, 3))
    )
)
def test_any_sequence_of_edits_matches_a_plain_history(steps):
    project, history, now = Project(), [{}], 0
    for step in steps:
        if step == "undo":
            project.undo()
            now = max(now - 1, 0)
        elif step == "redo":
            project.redo()
            now = min(now + 1, len(history) - 1)
        else:
            pick = replace(PICK, id=step[0], time_ns=step[1])
            project.apply(Edit("Set", [pick]) if step[1] else Edit("Delete", delete=[pick]))
            state = {id: t for id, t in (history[now] | dict([step])).items() if t}
            if state != history[now]:
                history[now + 1 :], now = [state], now + 1
        store = MemoryStore()
        store.write(dict(project.rows()))
        for view in (project, Project(store)):
            assert {pick.id: pick.time_ns for pick in view.picks("e")} == history[now]


def test_a_second_editor_is_refused_until_the_first_closes(tmp_path):
    first = open_project(tmp_path / "a.hypodesk", create=True)
    for attempt in (open_project, create_project_file):
        with pytest.raises(InputError, match="another window"):
            attempt(tmp_path / "a.hypodesk")
    first.close()
    assert open_project(tmp_path / "a.hypodesk").events() == []


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ("PRAGMA user_version = 99", "later Hypodesk"),
        ("PRAGMA application_id = 1", "not a Hypodesk"),
        ("DROP TABLE records", "damaged"),
    ],
)
def test_a_foreign_later_or_damaged_file_is_refused_unharmed(tmp_path, change, cause):
    path = tmp_path / "a.hypodesk"
    create_project_file(path)
    database = sqlite3.connect(path)
    database.execute(change)
    database.close()
    before = path.read_bytes()
    with pytest.raises(InputError, match=cause):
        open_project(path)
    assert path.read_bytes() == before
