"""Crashes, full disks, damage, old formats and files past the limits."""

import contextlib
import gzip
import os
import random
import shutil
import sqlite3
import subprocess
import sys
import time
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from hypodesk.core import Session
from hypodesk.core.documents import Documents
from hypodesk.io import open_project, read_file, store
from hypodesk.model import Edit, Event, Origin, Pick, SavedModel, Station, new_id, parse_time

KILLS = int(os.environ.get("HYPODESK_KILLS", "8"))
EVENT, PICK = Event(id="e", name="E", time_ns=0), Pick(id="p", event_id="e", station="A", time_ns=0)
EDITOR = """
import itertools, sys
from hypodesk.io import open_project
from hypodesk.model import Edit, Pick
project = open_project(sys.argv[1])
for count in itertools.count(max((pick.time_ns for pick in project.picks("e")), default=0) + 1):
    picks = [Pick(id=str(n), event_id="e", station="A", time_ns=count) for n in range(40)]
    project.apply(Edit("Move", picks))
    assert not project.save_error
    print(count, flush=True)
"""
CAPPED = """
import resource, sys
from hypodesk.cli import main
resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))
sys.exit(main(["info", *sys.argv[1:]]))
"""


def test_every_edit_shown_as_saved_survives_a_kill(tmp_path):
    path, chance = tmp_path / "a.hypodesk", random.Random(1)
    open_project(path, create=True).close()
    for _ in range(KILLS):
        with subprocess.Popen(
            [sys.executable, "-c", EDITOR, path], stdout=subprocess.PIPE, text=True
        ) as editor:
            first = editor.stdout.readline()
            time.sleep(chance.uniform(0, 0.05))
            editor.kill()
            saved = int((first + editor.stdout.read()).split()[-1])
        with contextlib.closing(open_project(path)) as project:
            times = [pick.time_ns for pick in project.picks("e")]
        assert times in ([saved] * 40, [saved + 1] * 40)  # and never half an edit


@settings(derandomize=True, deadline=None, max_examples=20, suppress_health_check=list(HealthCheck))
@given(
    st.lists(st.sampled_from(["move", "add", "drop event", "undo", "redo", "reopen"]), max_size=14)
)
def test_any_sequence_of_edit_undo_redo_and_reopen(tmp_path, steps):
    path = tmp_path / f"{new_id()}.hypodesk"
    project, history, now = open_project(path, create=True), [{}], 0
    for number, step in enumerate(steps, start=1):
        state = None
        if step == "reopen":
            project.close()
            project, history, now = open_project(path), [history[now]], 0
        elif step in ("undo", "redo"):
            getattr(project, step)()
            now = max(now - 1, 0) if step == "undo" else min(now + 1, len(history) - 1)
        elif step == "drop event":
            project.apply(Edit("Delete", delete=[EVENT]))
            state = {}
        else:
            id = "p" if step == "move" else str(number)
            project.apply(Edit("Set", [EVENT, replace(PICK, id=id, time_ns=number)]))
            state = history[now] | {id: number}
        if state is not None and state != history[now]:
            history[now + 1 :], now = [state], now + 1
        assert {pick.id: pick.time_ns for pick in project.picks("e")} == history[now]
    project.close()


@pytest.fixture
def documents(tmp_path):
    documents = Documents(Session())
    documents.session.edit(
        "Add", EVENT, PICK, *(Event(name="x" * 500, time_ns=n, id=f"z{n}") for n in range(200))
    )
    documents.save_as(tmp_path / "a.hypodesk")
    yield documents
    documents.close()


@pytest.mark.parametrize(
    ("mishap", "cause"),
    [
        ("PRAGMA max_page_count = 1", "disk is full"),
        ("PRAGMA query_only = 1", "readonly"),
        ("", "readonly"),
    ],
    ids=["full disk", "read-only", "folder gone"],
)
def test_when_sqlite_cannot_write_the_file_is_unharmed_and_the_work_goes_elsewhere(
    documents, tmp_path, mishap, cause
):
    path, session = documents.path, documents.session
    before = path.read_bytes()
    if mishap:
        session.project._store._database.execute(mishap)
    else:
        path = path.rename(tmp_path / "moved")
    session.edit("More", replace(PICK, id="q", author="x" * 50_000))
    assert cause in documents.save_error
    assert path.read_bytes() == before
    documents.save_as(tmp_path / "b.hypodesk")
    assert (documents.save_error, len(read_file(tmp_path / "b.hypodesk").of(Pick))) == ("", 2)


def test_a_file_that_is_damaged_while_open_still_gives_up_the_work(documents, tmp_path):
    said = []
    documents.session.notified.connect(lambda text, level: said.append(text))
    with documents.path.open("r+b") as file:
        file.seek(24)
        file.write(b"\0\0\x77\x77")  # a new change counter, or SQLite would answer from its cache
        file.seek(8192)
        file.write(b"\xff" * 60_000)
    documents.save_as(tmp_path / "b.hypodesk")
    rescued = read_file(tmp_path / "b.hypodesk")
    assert (rescued.of(Pick), len(rescued.of(Event))) == ([PICK], 201)
    assert "malformed" in said[0]


def test_the_sample_of_format_1_opens_whole(tmp_path):
    path = shutil.copy(Path(__file__).parent / "format-1.hypodesk", tmp_path)
    bundle = read_file(path)
    assert [len(bundle.of(cls)) for cls in (Event, Pick, Station, Origin, SavedModel)] == [
        1,
        24,
        17,
        1,
        1,
    ]
    first = min(bundle.of(Pick), key=lambda pick: pick.time_ns)
    assert (first.station, first.time_ns, first.uncertainty_s) == (
        "APA0",
        parse_time("1997-08-16T02:13:18"),
        2,
    )
    assert len(bundle.of(Origin)[0].arrivals) == 24


def test_an_older_format_is_migrated_all_or_nothing_and_its_file_kept(tmp_path, monkeypatch):
    path = Path(shutil.copy(Path(__file__).parent / "format-1.hypodesk", tmp_path / "a.hypodesk"))
    before = path.read_bytes()

    def rename(database):
        database.execute("UPDATE records SET body = replace(body, 'APA0', 'APAX')")

    monkeypatch.setattr(store, "FORMAT_VERSION", 3)
    monkeypatch.setattr(
        store, "MIGRATIONS", {1: rename, 2: lambda database: database.execute("NONSENSE")}
    )
    with pytest.raises(Exception, match="syntax error"):
        open_project(path)
    assert path.read_bytes() == before
    store.MIGRATIONS[2] = lambda database: None
    assert "APAX" in {pick.station for pick in read_file(path).of(Pick)}
    assert path.read_bytes() == before  # a reader changes nothing
    open_project(path).close()
    with contextlib.closing(sqlite3.connect(path)) as database:
        assert database.execute("PRAGMA user_version").fetchone() == (3,)
    assert (tmp_path / "a.format1.hypodesk").read_bytes() == before


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory is set the Linux way")
def test_files_past_the_limits_are_refused_under_a_cap_on_memory(tmp_path):
    block = gzip.compress(bytes(2**24))
    (tmp_path / "swelling.gz").write_bytes(block * 64)
    with (
        zipfile.ZipFile(tmp_path / "swelling.zip", "w", zipfile.ZIP_DEFLATED) as archive,
        archive.open("a", "w") as member,
    ):
        for _ in range(17):
            member.write(bytes(2**24))
    (tmp_path / "deep.xml").write_text("<a>" * 100_000)
    (tmp_path / "entities.xml").write_text(
        '<!DOCTYPE a [<!ENTITY b "bb"><!ENTITY c "&b;&b;">]><a>&c;</a>'
    )
    for name, start, size in (
        ("huge", b"", 5 * 2**30),
        ("long.csv", b"station,phase,time\n" + b"A,P,x\n" * 20_000, 2**30),
    ):
        with (tmp_path / name).open("wb") as file:
            file.write(start)
            file.truncate(size)  # sparse: it takes no room
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-c", CAPPED, *sorted(tmp_path.iterdir())]
    done = subprocess.run(command, capture_output=True, text=True, env=environment, timeout=200)
    causes = (
        "over 100 deep",
        "entities",
        "larger than 4 GiB",
        "512 MiB",
        "unpacks to more",
        "unpacks to more",
    )
    assert done.returncode == 2
    assert [
        cause in line for cause, line in zip(causes, done.stderr.splitlines(), strict=True)
    ] == [True] * 6
