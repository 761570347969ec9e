import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from obspy.signal.filter import bandpass

from hypodesk.methods.signal import Band, apply_filter, join_segments
from hypodesk.methods.signal.filters import FilterError
from hypodesk.methods.signal.pyramid import Pyramid
from hypodesk.model import NS, Segment, Trace

NOISE = np.append(0, np.random.default_rng(0).standard_normal(9_999))


def trace(samples, rate=100.0):
    return Trace("A", (Segment(0, rate, samples),))


@pytest.mark.parametrize("zero_phase", [False, True])
def test_the_filter_agrees_with_obspy(zero_phase):
    ours = apply_filter(trace(NOISE), Band(1, 10, zero_phase)).segments[0].samples
    assert ours == pytest.approx(bandpass(NOISE, 1, 10, 100, zerophase=zero_phase), abs=1e-9)


def test_an_offset_and_a_gap_do_not_ring():
    pieces = [Segment(0, 100.0, NOISE[:3000] + 1e6), Segment(40 * NS, 100.0, NOISE[4000:] + 1e6)]
    filtered = apply_filter(join_segments("A", pieces), Band(1, 10))
    assert [segment.start_ns for segment in filtered.segments] == [0, 40 * NS]
    assert max(np.abs(segment.samples).max() for segment in filtered.segments) < 3


def test_a_band_above_nyquist_is_said_to_be():
    slow = trace(NOISE, 1.0)
    assert "not filtered" in apply_filter(slow, Band(1, 10)).log[0]
    assert apply_filter(slow, Band(0.1, 10)).log == ("filtered 0.1–10 Hz",)


@pytest.mark.parametrize("text", ["10-1", "0-5", "5", "fast", "2-2"])
def test_a_bad_band_is_refused(text):
    with pytest.raises(FilterError):
        Band.parse(text)


def test_overlaps_and_duplicates_are_joined_once():
    ramp = np.arange(300.0)
    pieces = [
        Segment(t * NS, 100.0, ramp[100 * t : stop])
        for t, stop in ((1, 300), (0, 150), (0, 150), (2, 250))
    ]
    (joined,) = join_segments("A", pieces).segments
    assert joined.samples.tolist() == ramp.tolist()


def test_joining_never_moves_a_sample_off_its_time():
    pieces = [Segment(0, 100.0, NOISE[:100]), Segment(NS + 4_000_000, 100.0, NOISE[:100])]
    assert [s.start_ns for s in join_segments("A", pieces).segments] == [0, NS + 4_000_000]
    assert len(join_segments("A", [pieces[0], Segment(NS, 50.0, NOISE[:100])]).segments) == 2


@settings(derandomize=True, deadline=None, max_examples=400)
@given(st.floats(-50, 99), st.floats(-1.5, 3.5), st.integers(0, 9_999), st.integers(20, 900))
def test_a_spike_shows_at_every_zoom_within_a_column_of_its_place(
    start_s, log_span, index, columns
):
    samples, span_s = np.zeros(10_000), 10**log_span
    samples[index] = 1
    low, high = Pyramid(trace(samples)).extremes(round(start_s * NS), span_s, columns)
    place = (index / 100 - start_s) / span_s * columns
    if 0.01 < place < columns - 0.01:
        assert np.nanmax(high) == pytest.approx(1)
        assert np.abs(np.flatnonzero(high > 1 - 1e-9) + 0.5 - place).min() <= 1.5
    assert not (low > high).any()


def test_a_gap_is_empty_in_the_pyramid():
    pieces = (Segment(0, 100.0, NOISE[:3000]), Segment(40 * NS, 100.0, NOISE[:6000]))
    low, _ = Pyramid(Trace("A", pieces)).extremes(0, 100, 100)
    assert np.flatnonzero(np.isnan(low)).tolist() == list(range(30, 40))
