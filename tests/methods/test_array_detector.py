"""The detector of plane waves, on synthetic records."""

import numpy as np
import pytest
from scipy import stats

from hypodesk.methods.array import ArrayError, Slowness, array_geometry, gather
from hypodesk.methods.array.detector import (
    _coherence_threshold,
    _rise_threshold,
    design_detector,
    detect,
)
from hypodesk.methods.array.steering import delays_s
from hypodesk.methods.array.synthetic import PlaneWave
from hypodesk.methods.signal import Band
from hypodesk.model import NS
from support.arrays import traces_of
from support.catalogues import ELEMENTS, RATE_HZ, array_samples

GEOMETRY, BAND = array_geometry(ELEMENTS), Band(0.5, 2.0)
WAVE = PlaneWave(150.0, Slowness.towards(300, 7.0), 8.0, 1.2)


def detections(samples, **options):
    data = gather(traces_of(samples, stations=ELEMENTS), GEOMETRY, BAND)
    return detect(data, design_detector(GEOMETRY, RATE_HZ, BAND, **options), range(10**6))


def onsets_s(samples):
    return [round(found.time_ns / NS) for found in detections(samples)]


def test_the_thresholds_are_quantiles_of_fishers_distribution():
    relative = _coherence_threshold(1e-6, 12, 10)
    assert stats.f.sf(9 * relative / (1 - relative), 12, 9 * 12) == pytest.approx(1e-6)
    assert stats.f.sf(_rise_threshold(1e-9, 12, 6), 12, 6 * 12) == pytest.approx(1e-9)


@pytest.mark.parametrize("amplitude", [5, 1000])
def test_waves_from_all_sides_are_found_once_each(amplitude):
    truth = [(100.0 * (n + 1), 90.0 * n, 5.0 + 8 * n) for n in range(4)]
    waves = [PlaneWave(t, Slowness.towards(b, s), amplitude, 1.2) for t, b, s in truth]
    found = detections(array_samples(450, waves))
    for one, (time_s, backazimuth, slowness) in zip(found, truth, strict=True):
        assert one.time_ns / NS == pytest.approx(time_s, abs=0.4)
        wave = Slowness.towards(backazimuth, slowness)
        miss = np.hypot(one.slowness.east - wave.east, one.slowness.north - wave.north)
        assert miss < 0.2 + 4 / amplitude  # s/deg, where the main lobe is 5 wide
        assert 0.5 * amplitude < one.snr < 1.5 * amplitude


def coherent_noise(seconds):
    """One steady source, as of surf, three times as loud as what the elements do not share."""
    source = np.fft.rfft(array_samples(seconds, seed=5)[0])
    frequency = np.fft.rfftfreq(round(seconds * RATE_HZ), 1 / RATE_HZ)
    turns = np.exp(-2j * np.pi * np.outer(delays_s(GEOMETRY, 20.0, -15.0), frequency))
    return array_samples(seconds) + 3 * np.fft.irfft(source * turns)


def narrow_noise(seconds):
    """It falls steeply through the band, as on the flank of the microseisms."""
    spectrum = np.fft.rfft(array_samples(seconds))
    frequency = np.fft.rfftfreq(round(seconds * RATE_HZ), 1 / RATE_HZ)
    return np.fft.irfft(spectrum * np.maximum(frequency / 0.5, 1) ** -4)


@pytest.mark.parametrize("noise", [array_samples, narrow_noise, coherent_noise])
def test_noise_raises_no_more_false_alarms_than_are_put_up_with(noise):
    record = noise(1800)
    assert detections(record) == []
    assert len(detections(record, false_alarms_a_day=48 * 5)) <= 5


def test_a_spike_a_gust_and_a_gap_are_no_arrivals():
    samples = array_samples(700)
    samples[3, 2000] = 1e8
    samples[:, 5000:5400] *= 30
    data = gather(traces_of(samples, stations=ELEMENTS), GEOMETRY, BAND)
    data.samples[:, 9000:10000] = data.samples[:6, 12000:13000] = np.nan
    assert detect(data, design_detector(GEOMETRY, RATE_HZ, BAND), range(10**6)) == []


def test_loud_and_dead_elements_do_not_hide_a_wave():
    samples = array_samples(200, [WAVE])
    samples[0] += 300 * array_samples(200, seed=1)[0]
    samples[1:3] = 17
    assert onsets_s(samples) == [150]


def test_flat_and_short_records_hold_nothing():
    assert onsets_s(np.zeros((10, 4000))) == onsets_s(array_samples(3)) == []


@pytest.mark.parametrize(
    ("band", "window_s", "cause"), [(Band(9.5, 12), None, "too high"), (BAND, 0.5, "too short")]
)
def test_settings_that_cannot_work_are_refused(band, window_s, cause):
    with pytest.raises(ArrayError, match=cause):
        design_detector(GEOMETRY, RATE_HZ, band, window_s=window_s)
