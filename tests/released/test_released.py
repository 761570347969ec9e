"""What was released keeps working: its names, flags and ids, and the projects that it saved."""

import contextlib
import json
import lzma
import sqlite3
from pathlib import Path

import pytest

from hypodesk.io import open_project
from hypodesk.model.codec import encode
from support.interface import RECORDED, arguments, interface, record_classes, still_fits


def test_no_released_name_flag_or_id_goes_or_changes(start):
    released, now = json.loads(RECORDED.read_text()), interface(start().window)
    assert [name for name in released if name not in now] == []
    assert {n: (old, now[n]) for n, old in released.items() if not still_fits(old, now[n])} == {}


@pytest.mark.parametrize(
    ("changed", "fits"),
    [
        (lambda a, b=1, *, c=2: 0, True),
        (lambda a=0, b=1, d=0, c=2, **more: 0, True),
        (lambda a, b=1, *, d=0, c=2: 0, True),
        (lambda x, b=1, *, c=2: 0, False),
        (lambda a, d=0, b=1, *, c=2: 0, False),
        (lambda a, *, b=1, c=2: 0, False),
        (lambda a, b=1, *, c=3: 0, False),
        (lambda a, b, *, c=2: 0, False),
        (lambda a, b=1, *, c=2, d: 0, False),
        (lambda a, b=1: 0, False),
    ],
)
def test_the_guard_tells_a_break_from_an_addition(changed, fits):
    assert still_fits(arguments(lambda a, b=1, *, c=2: 0), arguments(changed)) is fits


def as_saved(now, saved):
    """Without the fields that have been added since."""
    if isinstance(saved, dict):
        return {key: as_saved(now[key], value) for key, value in saved.items()}
    if isinstance(saved, list):
        return [as_saved(*pair) for pair in zip(now, saved, strict=True)]
    return now


def test_a_released_project_with_the_records_of_every_example_opens_whole(tmp_path):
    path = tmp_path / "examples.hypodesk"
    path.write_bytes(lzma.decompress(Path(__file__).with_name(f"{path.name}.xz").read_bytes()))
    with contextlib.closing(sqlite3.connect(path)) as database:
        rows = database.execute("SELECT kind, event_id, id, body FROM records").fetchall()
    classes = record_classes()
    assert len(rows) == 688
    with contextlib.closing(open_project(path)) as project:
        for kind, event_id, id, body in rows:
            record, saved = project.get(classes[kind], id, event_id), json.loads(body)
            assert as_saved(json.loads(encode(record)), saved) == saved
