"""Each real waveform, station and bulletin file opens as it is."""

import obspy
import pytest

from hypodesk.io import read_file
from hypodesk.model import Origin, Pick, Station, Waveform


@pytest.mark.filterwarnings("ignore:Sample spacing")
@pytest.mark.parametrize("pattern", ["*.mseed", "*.SHZ", "*.SAC", "*.wfdisc"])
def test_waveforms_have_the_channels_and_the_start_that_obspy_finds(data, pattern):
    paths = sorted(data.rglob(pattern))
    assert paths
    for path in paths:
        found, stream = read_file(path).of(Waveform), obspy.read(path, headonly=True)
        assert len({w.seed_id for w in found}) == len({trace.id for trace in stream}), path
        assert min(w.start_ns for w in found) == min(t.stats.starttime.ns for t in stream), path


@pytest.mark.parametrize(
    ("pattern", "kind"),
    [
        ("*.xml", Station),
        ("stations.csv", Station),
        ("*.qml", Origin),
        ("*.origin", Origin),
        ("*.phs.h", Origin),
        ("*.isf", Pick),
        ("*.phs", Pick),
        ("picks.csv", Pick),
    ],
)
def test_stations_and_bulletins(data, pattern, kind):
    paths = sorted(data.rglob(pattern))
    assert paths
    assert [path for path in paths if not read_file(path).of(kind)] == []
