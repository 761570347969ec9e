import numpy as np
import pytest
from PySide6.QtCore import QPointF

from hypodesk.core.outlines import load_outline
from hypodesk.core.trace_loader import TraceLoader, TraceRequest
from hypodesk.folders import cache_folder
from hypodesk.io import read_file
from hypodesk.model import NS, Waveform
from support.synthetic import T0, write_waveforms

SAMPLE_NS = NS // 100


@pytest.fixture
def long_record(tmp_path):
    """Eight hours of noise with a spike and a gap of ten minutes."""
    samples = np.random.default_rng(1).integers(-99, 99, 2_880_000)
    samples[2_000_001] = 5000
    path = write_waveforms(tmp_path / "w", {"XX.A..HHZ": samples[:1_000_000]})
    rest = write_waveforms(tmp_path / "r", {"XX.A..HHZ": samples[1_060_000:]}, T0 + 10_600 * NS)
    path.write_bytes(rest.read_bytes() + path.read_bytes())  # records out of order
    return path, samples


def test_a_long_record_is_an_outline_from_afar_and_its_samples_close_in(start, long_record):
    path, samples = long_record
    desk = start(files=[path])
    canvas = desk.panel("traces").canvas
    (row,) = canvas.frame.rows
    assert (row.trace, canvas.frame.span_s) == (None, pytest.approx(28_800))
    assert row.pyramid.size_bytes < samples.size / 5
    low, high = row.pyramid.extremes(T0, 28_800, 288)
    assert (np.nanmin(low), np.nanmax(high), np.nanargmax(high)) in [
        (-99, 5000, c) for c in (199, 200)
    ]
    assert set(range(101, 105)) <= set(np.flatnonzero(np.isnan(low))) <= set(range(100, 106))

    spike_ns = T0 + 2_000_001 * SAMPLE_NS
    while canvas.frame.span_s > 2:
        desk.wheel(canvas, QPointF(canvas.frame.x_of(row, spike_ns), 100), 3)
    (near,) = canvas.frame.rows[0].trace.cut(spike_ns - NS, spike_ns + NS).segments
    assert near.samples.tolist() == samples[1_999_901:2_000_102].tolist()
    desk.double_click(canvas, desk.trace_point("XX.A", spike_ns))
    assert [pick.time_ns for pick in desk.session.picks()] == [spike_ns]


def test_an_outline_is_kept_until_its_file_changes_and_a_damaged_one_is_made_again(long_record):
    path, samples = long_record

    def peak():
        request = TraceRequest(tuple(read_file(path).of(Waveform)), outline=True)
        return load_outline(TraceLoader(), request).extremes(T0, 28_800, 1)[1][0]

    before = set(cache_folder().glob("outlines/*"))
    assert peak() == 5000
    (kept,) = set(cache_folder().glob("outlines/*")) - before
    made = kept.stat().st_ino
    assert (peak(), kept.stat().st_ino) == (5000, made)
    kept.write_bytes(kept.read_bytes()[:999])
    assert peak() == 5000
    write_waveforms(path, {"XX.A..HHZ": 2 * samples})
    assert peak() == 10_000


def test_a_long_file_with_another_channel_in_its_middle_gives_both(long_record, tmp_path):
    path, _ = long_record
    other = write_waveforms(tmp_path / "o", {"XX.B..HHZ": [1, 2, 3]}).read_bytes()
    content = path.read_bytes()
    path.write_bytes(content[:40_960] + other + content[40_960:])
    found = {w.station: (w.start_ns, w.end_ns) for w in read_file(path).of(Waveform)}
    assert found == {"A": (T0, T0 + 2_879_999 * SAMPLE_NS), "B": (T0, T0 + 2 * SAMPLE_NS)}


def test_a_long_import_shows_its_first_files_at_once_and_is_undone_as_one(
    start, tmp_path, monkeypatch
):
    monkeypatch.setattr("hypodesk.core.importing.PATIENCE_S", 0)
    for n in range(6):
        write_waveforms(tmp_path / f"{n}.mseed", {f"XX.S{n}..HHZ": range(99)})
    desk, counts = start(workspace="pick"), []
    desk.session.updated.connect(lambda _: counts.append(len(desk.session.project.all(Waveform))))
    desk.drop(*tmp_path.glob("*.mseed"))
    assert (next(filter(None, counts)), counts[-1]) == (1, 6)
    assert all(row.trace for row in desk.panel("traces").canvas.frame.rows)
    desk.key("Ctrl+Z")
    assert (desk.session.project.all(Waveform), desk.session.project.undo_label) == ([], "")
