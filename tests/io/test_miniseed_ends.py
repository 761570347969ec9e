import numpy as np
import obspy

from hypodesk.io import miniseed_ends, read_file
from hypodesk.model import Waveform


def test_a_large_file_of_interleaved_channels_is_listed_as_obspy_lists_it(tmp_path, monkeypatch):
    monkeypatch.setattr(miniseed_ends, "_BLOCK_BYTES", 2**16)
    path, random = tmp_path / "all.mseed", np.random.default_rng(0)
    with path.open("wb") as file:
        for hour in (1, 0, 3, 2):
            for late, (code, rate) in enumerate((("A", 20), ("B", 40), ("C", 20))):
                start = obspy.UTCDateTime(2020, 12, 31, 22) + 3600 * hour + late / 4
                samples = random.integers(-9999, 9999, 3600 * rate, dtype=np.int32)
                header = {"station": code, "sampling_rate": rate, "starttime": start}
                obspy.Trace(samples, header).write(file, "MSEED", reclen=512)
    assert path.stat().st_size > miniseed_ends.LARGE_BYTES
    assert len(miniseed_ends.outer_records(path)) == 6 * 512
    listed = {w.station: (w.start_ns, w.end_ns, w.rate_hz) for w in read_file(path).of(Waveform)}
    stats = [trace.stats for trace in obspy.read(path).merge()]
    assert listed == {s.station: (s.starttime.ns, s.endtime.ns, s.sampling_rate) for s in stats}
