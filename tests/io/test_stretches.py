"""Reading a stretch of a long file."""

import gzip
import io
import tracemalloc

import numpy as np
import obspy
import pytest

from hypodesk.errors import InputError
from hypodesk.io.stretches import StretchReader
from hypodesk.methods.signal import join_segments
from hypodesk.model import NS, parse_time

START = parse_time("2020-12-31T23:00:00.025")  # so that the year ends within the record


def packed(samples, station="A", rate_hz=20.0, start_ns=START, **options):
    header = {"station": station, "sampling_rate": rate_hz}
    trace = obspy.Trace(samples, header | {"starttime": obspy.UTCDateTime(ns=start_ns)})
    trace.write(content := io.BytesIO(), format="MSEED", **options)
    return content.getvalue()


def counts(size):
    return np.random.default_rng(0).integers(-9999, 9999, size, dtype=np.int32)


@pytest.mark.parametrize("kind", ["plain", "little-endian", "slow", "two lengths", "gzip", "cut"])
def test_a_stretch_holds_the_samples_of_its_time(tmp_path, kind):
    samples, rate_hz = counts(150_000), 0.1 if kind == "slow" else 20.0
    options = {"byteorder": "<" if kind == "little-endian" else ">", "rate_hz": rate_hz}
    content = packed(-samples, "B", reclen=4096 if kind == "two lengths" else 512, **options)
    content += packed(samples, reclen=512, **options)
    path = tmp_path / "record"
    path.write_bytes({"gzip": gzip.compress(content, 1), "cut": content[:-100]}.get(kind, content))
    reader = StretchReader()
    for first, last in ((0, 10), (60_000, 90_000), (120_345, 120_400)):
        times = (START + round(index * NS / rate_hz) for index in (first, last))
        channels = reader.read(path, "MSEED", *times)
        for seed_id, sign in ((".A..", 1), (".B..", -1)):
            (segment,) = join_segments(seed_id, channels[seed_id]).segments
            assert np.array_equal(segment.samples, sign * samples[first : last + 1])
    assert not any(reader.read(path, "MSEED", 0, NS).values())


def test_memory_does_not_follow_the_length_of_the_file(tmp_path):
    peaks = []
    for size in (2_500_000, 12_500_000):
        path = tmp_path / f"{size}.mseed"
        path.write_bytes(packed(counts(size), encoding="INT32"))
        tracemalloc.start()
        StretchReader().read(path, "MSEED", START + 600 * NS, START + 1200 * NS)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.2 * peaks[0]


def test_a_file_that_is_gone_is_named(tmp_path):
    with pytest.raises(InputError, match=r"gone\.mseed: its samples cannot be read"):
        StretchReader().read(tmp_path / "gone.mseed", "MSEED", 0, NS)
