"""A catalogue is planned in its job, and saved by another."""

from dataclasses import replace

import pytest

from hypodesk.core import Session
from hypodesk.core.documents import Documents
from hypodesk.io import read_file
from hypodesk.model import Event, Pick, Station
from support.catalogues import write_catalogue


@pytest.fixture
def documents():
    documents = Documents(Session())
    yield documents
    documents.close()


def test_a_pick_is_on_disk_at_once_while_the_import_is_still_being_saved(documents, tmp_path):
    session = documents.session
    documents.open_files(write_catalogue(tmp_path, 100)[:2])
    while not session.project.undo_label:
        session.jobs.deliver()
    assert session.project.backlog
    last = session.project.events()[-1]
    moved = replace(session.project.picks(last.id)[0], author="moved")
    session.edit("Move", moved)
    saved = read_file(documents.path)
    assert moved in saved.of(Pick)
    assert len(saved.of(Pick)) == 30 * len(saved.of(Event)) < 3000
    session.jobs.wait()
    assert len(read_file(documents.path).of(Pick)) == 3000


def test_a_plan_is_made_again_if_the_project_has_changed(documents, tmp_path, monkeypatch):
    session, files = documents.session, write_catalogue(tmp_path, 30)[:2]
    mine = replace(read_file(files[0]).of(Event)[0], name="mine")
    take_in = documents.importer._take_in

    def edit_first(*arguments):
        session.edit("Add", mine)
        take_in(*arguments)

    monkeypatch.setattr(documents.importer, "_take_in", edit_first)
    documents.open_files(files)
    session.jobs.wait()
    assert session.project.get(Event, mine.id) == mine
    assert (len(session.project.events()), len(session.project.all(Station))) == (30, 15)
