"""The batch runner: its processes, its journal and its progress bar."""

import io
import json
import multiprocessing
import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from hypodesk.core.batch import BatchError, Failure, Placement, run_batch, terminal_progress
from hypodesk.core.batch.journal import Journal
from hypodesk.core.batch.work import KILLED
from support.batches import begun, powers, processes

HERE = Placement(workers=0)
SQUARES = [number**2 for number in range(12)]


@pytest.fixture
def log(tmp_path):
    return tmp_path / "log"


def values(batch, where=HERE):
    with run_batch(batch, where) as finished:
        return [one if isinstance(one, Failure) else one.value for one in finished.outcomes]


def interrupt(batch, after, where=HERE):
    def progress(done, total, note):
        if done == after:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), run_batch(batch, where, progress):
        pass


def test_a_small_job_stays_in_the_process_and_keeps_no_journal(log):
    batch = powers(log, count=2)
    with run_batch(batch) as finished:
        assert not Journal(batch).path.exists()
    assert [one.value for one in finished.outcomes] == [0, 1]
    assert processes(log) == {os.getpid()}


def test_a_large_job_goes_to_processes_of_one_thread(log, monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "7")
    with run_batch(powers(log)) as finished:
        assert [(one.value, one.threads) for one in finished.outcomes] == [
            (square, "1") for square in SQUARES
        ]
    assert os.getpid() not in processes(log)
    assert os.environ["OPENBLAS_NUM_THREADS"] == "7"
    assert multiprocessing.active_children() == []


def test_an_error_or_a_death_costs_only_its_own_item(log):
    found = values(powers(log, raises=1, kills=4, kills_once=9), Placement(workers=2))
    expected = [*SQUARES]
    expected[1], expected[4] = Failure("ArithmeticError: unlucky"), KILLED
    assert found == expected
    assert sorted(begun(log)) == sorted([*range(12), 4, 9])


def test_workers_that_cannot_begin_end_the_run(log):
    with pytest.raises(BatchError, match=r"cannot begin: .*no negative powers"):
        values(powers(log, power=-1), Placement(workers=1))


def test_an_interrupted_run_stops_its_workers_and_resumes(log):
    batch = powers(log, pause_s=0.01)
    interrupt(batch, 5, Placement(workers=1))
    assert multiprocessing.active_children() == []
    path = Journal(batch).path
    assert [json.loads(line)[1]["value"] for line in path.read_text().splitlines()] == SQUARES[:5]
    log.unlink()
    with run_batch(batch, HERE) as finished:
        assert [one.value for one in finished.outcomes] == SQUARES
    assert finished.notes == ["Resumed: 5 of 12 were done already."]
    assert begun(log) == list(range(5, 12))
    assert not path.exists()


def test_other_inputs_reuse_nothing(log):
    interrupt(powers(log), 5)
    assert values(powers(log, power=3)) == [number**3 for number in range(12)]
    assert values(replace(powers(log), items=range(1, 13))) == [*SQUARES[1:], 144]


def test_damaged_lines_failures_and_unfinished_results_are_done_again(log):
    batch = replace(powers(log, raises=0), final=lambda one: one.value != 4)
    interrupt(batch, 6)
    path = Journal(batch).path
    path.write_bytes(b'\xff\x00\n[99,{"value":1}]\n[7,[]]\n' + path.read_bytes()[:-2])
    log.unlink()
    interrupt(batch, 7)
    assert begun(log) == [0, 2, 5, 6]
    log.unlink()
    assert values(batch)[1:] == SQUARES[1:]
    assert begun(log) == [0, 2, 7, 8, 9, 10, 11]


def test_results_outlast_a_failure_to_write_them_out(log):
    with pytest.raises(OSError, match="full"), run_batch(powers(log), HERE):
        raise OSError("the disk is full")
    assert values(powers(log)) == SQUARES
    assert begun(log) == list(range(12))


def test_a_journal_that_cannot_be_written_does_not_stop_the_run(log, tmp_path, monkeypatch):
    (tmp_path / "cache").write_text("a file, where a folder should be")
    monkeypatch.setenv("HYPODESK_HOME", str(tmp_path))
    with run_batch(powers(log), HERE) as finished:
        assert [one.value for one in finished.outcomes] == SQUARES
    assert "cannot be resumed" in finished.notes[0]


def test_a_scheduler_without_dask_says_what_to_install(log, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(BatchError, match=r"hypodesk\[cluster\]"):
        values(powers(log), Placement(scheduler="tcp://127.0.0.1:0"))


@pytest.mark.parametrize("is_terminal", [True, False])
def test_the_bar_is_drawn_only_on_a_terminal(log, monkeypatch, capsys, is_terminal):
    errors = io.StringIO()
    errors.isatty = lambda: is_terminal
    monkeypatch.setattr(sys, "stderr", errors)
    monkeypatch.setattr("hypodesk.core.batch.progress._QUIET_S", -1)
    monkeypatch.setenv("TERM", "xterm")
    with terminal_progress("Squaring") as progress, run_batch(powers(log), HERE, progress):
        pass
    assert "12/12" in errors.getvalue() if is_terminal else not errors.getvalue()
    assert capsys.readouterr().out == ""


def test_the_script_in_the_manual_runs(tmp_path):
    page = (Path(__file__).parents[2] / "docs" / "batch.md").read_text(encoding="utf-8")
    (script := tmp_path / "script.py").write_text(page.split("```python")[1].split("```")[0])
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    near, far, cause = done.stdout.splitlines()
    assert (near, far) == ("75.1 s", "534.3 s")
    assert "distances must lie between" in cause
