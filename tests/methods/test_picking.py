from dataclasses import replace

import numpy as np
import obspy
import pytest
from obspy.signal.rotate import rotate2zne, rotate_ne_rt, rotate_zne_lqt

from hypodesk.core.sensors import Sensor
from hypodesk.core.trace_loader import TraceLoader
from hypodesk.earth import travel_times
from hypodesk.io import read_file
from hypodesk.io.responses import ResponseError, find_response
from hypodesk.io.waveforms import segments_of
from hypodesk.methods.location import locate_geiger
from hypodesk.methods.picking import Recording, suggest_picks
from hypodesk.methods.picking.amplitudes import network_magnitude, read_amplitude
from hypodesk.methods.picking.checks import find_slips, wadati
from hypodesk.methods.picking.detector import onset_near
from hypodesk.methods.signal import Band, apply_filter
from hypodesk.methods.signal.components import (
    ComponentError,
    common_blocks,
    direction,
    rotation_matrix,
)
from hypodesk.methods.signal.instruments import remove_response
from hypodesk.methods.signal.magnitudes import (
    OutOfRangeError,
    local_magnitude,
    surface_wave_magnitude,
)
from hypodesk.methods.signal.measuring import MeasurementError, align_by_correlation, p_polarisation
from hypodesk.methods.signal.spectra import power_spectrum, spectrogram
from hypodesk.methods.signal.synthetic import onset_pulse
from hypodesk.model import (
    NS,
    Amplitude,
    Channel,
    Origin,
    Segment,
    Station,
    StationIndex,
    Trace,
    Waveform,
)
from support.synthetic import T0, ring, taup_picks

RANDOM = np.random.default_rng(0)


def trace(samples, rate=100.0, start_ns=T0, seed_id="XX.A..HHZ"):
    return Trace(seed_id, (Segment(start_ns, rate, np.asarray(samples, dtype=float)),))


@pytest.fixture
def rjob(tmp_path):
    """ObsPy's example record, and its station as we read it."""
    stream = obspy.read()
    obspy.read_inventory().write(str(tmp_path / "inventory.xml"), format="STATIONXML")
    stations = StationIndex(read_file(tmp_path / "inventory.xml").of(Station))
    return stream, stations.find("BW", "RJOB", stream[0].stats.starttime.ns).station


def ours(obspy_trace):
    return Trace(obspy_trace.id, tuple(segments_of(obspy_trace)))


def middle(samples):
    """In the band where the record has signal, and clear of the tapered ends."""
    return apply_filter(trace(samples), Band(1, 20, zero_phase=True)).segments[0].samples[300:-300]


def test_rotations_agree_with_obspy():
    z, n, e = (t.data for t in obspy.read())
    crooked = [(10, -80), (270, 0), (5, 3)]
    sensors, plain = np.array([direction(*angles) for angles in crooked]), np.eye(3)
    upright = rotate2zne(z, *crooked[0], n, *crooked[1], e, *crooked[2])
    assert rotation_matrix(sensors, "ZNE") @ [z, n, e] == pytest.approx(np.array(upright))
    assert (rotation_matrix(plain, "ZRT", 63) @ [z, n, e])[1:] == pytest.approx(
        np.array(rotate_ne_rt(n, e, 63))
    )
    assert rotation_matrix(plain, "LQT", 243, 27) @ [z, n, e] == pytest.approx(
        np.array(rotate_zne_lqt(z, n, e, 243, 27))
    )


def test_rotation_follows_the_metadata_of_a_north_that_points_west(tmp_path):
    stream = obspy.read()
    stream.write(str(tmp_path / "w"), format="MSEED")
    files = tuple((waveform,) for waveform in read_file(tmp_path / "w").of(Waveform))
    angles = {"EHZ": (0, -90), "EHN": (270, 0), "EHE": (0, 0)}
    channels = tuple(
        Channel(code=code, azimuth_deg=a, dip_deg=d) for code, (a, d) in angles.items()
    )
    sensor = Sensor("", Station(code="RJOB", latitude=0, longitude=0, channels=channels), T0, files)
    _, north, east = (
        TraceLoader().load(request).segments[0].samples for request in sensor.rotated("ZNE")
    )
    assert north == pytest.approx(stream[2].data, abs=1e-3)
    assert east == pytest.approx(-stream[1].data, abs=1e-3)
    numbered = tuple((replace(files[n][0], channel=f"EH{n}"),) for n in range(3))
    with pytest.raises(ComponentError, match="direction of EH0 is unknown"):
        Sensor("", None, T0, numbered).rotated("ZNE")


def test_components_off_each_others_grid_are_interpolated_and_gaps_kept():
    def wave(start_s, count):
        return Segment(
            T0 + round(start_s * NS), 100.0, np.sin(20 * (start_s + np.arange(count) / 100))
        )

    blocks = common_blocks(
        [Trace("", (wave(0, 1000),)), Trace("", (wave(0.004, 300), wave(5.004, 300)))]
    )
    assert len(blocks) == 2
    assert blocks[1].samples[1, 10:-10] == pytest.approx(blocks[1].samples[0, 10:-10], abs=1e-4)


@pytest.mark.parametrize(
    ("motion", "output"), [("displacement", "DISP"), ("velocity", "VEL"), ("acceleration", "ACC")]
)
def test_response_removal_agrees_with_obspy(rjob, motion, output):
    (record, *_), station = rjob
    response = find_response(station, "", "EHZ", record.stats.starttime.ns)
    result = middle(remove_response(ours(record), response, motion).segments[0].samples)
    record.remove_response(
        obspy.read_inventory(), output, water_level=None, pre_filt=(0.05, 0.1, 40, 47)
    )
    expected = middle(record.data * 1e9)
    assert np.abs(result - expected).max() < 0.01 * np.abs(expected).max()


def test_the_wood_anderson_amplitude_agrees_with_obspy(rjob):
    (_, record, _), station = rjob
    start_ns = record.stats.starttime.ns
    response = find_response(station, "", "EHN", start_ns)
    reading = read_amplitude("ML", ours(record), response, start_ns + 3 * NS, start_ns + 20 * NS)
    record.remove_response(
        obspy.read_inventory(), "DISP", water_level=None, pre_filt=(0.05, 0.1, 40, 47)
    )
    poles = [-5.49779 - 5.60886j, -5.49779 + 5.60886j]
    record.simulate(paz_simulate={"poles": poles, "zeros": [0j, 0j], "gain": 1, "sensitivity": 1})
    fine = record.resample(2000, window=None).data[6000:40_000] * 1e9
    halves = np.split(np.abs(fine), np.flatnonzero(np.diff(fine > 0)) + 1)
    peaks = np.array([half.max() for half in halves])
    assert reading.amplitude_nm == pytest.approx((peaks[1:] + peaks[:-1]).max() / 2, rel=0.02)


def test_a_missing_response_gets_a_plain_word(rjob):
    with pytest.raises(ResponseError, match="has no response: open its StationXML"):
        find_response(rjob[1], "", "BHZ", T0)


def test_ms_reads_the_grounds_amplitude_and_period():
    seconds = np.arange(4000.0)
    ground_nm = 5000 * np.sin(2 * np.pi * seconds / 20) * np.exp(-(((seconds - 2000) / 400) ** 2))
    reading = read_amplitude(
        "Ms",
        trace(ground_nm, 1.0),
        lambda f: np.full(f.size, 1e9 + 0j),
        T0 + 1500 * NS,
        T0 + 2500 * NS,
    )
    assert (reading.amplitude_nm, reading.period_s) == pytest.approx((5000, 20), rel=0.01)


def test_magnitudes_match_values_worked_from_the_formulas():
    # 3 + 1.11 × 1.69897 + 0.00189 × 50 − 2.09, and log10(250) + 1.66 × 1.60206 + 0.3
    assert local_magnitude(1000, 50, 8) == pytest.approx(2.8904, abs=1e-4)
    assert surface_wave_magnitude(5000, 20, 40, 15) == pytest.approx(5.3574, abs=1e-4)


@pytest.mark.parametrize(
    ("formula", "arguments"),
    [
        (local_magnitude, (1, 1001, 8)),
        (local_magnitude, (1, 200, 150)),
        (surface_wave_magnitude, (1, 20, 19, 10)),
        (surface_wave_magnitude, (1, 20, 161, 10)),
        (surface_wave_magnitude, (1, 17, 50, 10)),
        (surface_wave_magnitude, (1, 20, 50, 60)),
    ],
)
def test_no_magnitude_outside_its_range(formula, arguments):
    with pytest.raises(OutOfRangeError):
        formula(*arguments)


def test_the_network_magnitude_is_the_median_of_the_readings_in_range_and_in_use():
    stations, origin = (
        ring(0, 0, [50, 50, 50, 50, 2000]),
        Origin(time_ns=T0, latitude=0, longitude=0, depth_km=0),
    )
    readings = [
        Amplitude(station=f"S{n:02d}", name="IAML", time_ns=T0, amplitude_nm=size, use=n != 3)
        for n, size in enumerate([100, 1000, 1e5, 1e7, 1e7])
    ]
    size = network_magnitude("ML", readings, origin, stations)
    assert (size.value, size.n_stations) == (pytest.approx(2.8904, abs=1e-4), 3)
    assert "1000 km" in size.readings[4].note


@pytest.mark.parametrize("backazimuth", [0, 60, 240])
@pytest.mark.parametrize("first_motion", [1, -1])
def test_polarisation_tells_a_direction_from_its_opposite(backazimuth, first_motion):
    away, incidence = np.radians(backazimuth + 180), np.radians(30)
    ray = [np.cos(incidence), np.sin(incidence) * np.cos(away), np.sin(incidence) * np.sin(away)]
    motion = np.outer(ray, first_motion * onset_pulse(np.arange(40) / 100, 6)) + RANDOM.normal(
        0, 0.01, (3, 40)
    )
    found = p_polarisation(motion)
    assert (found.backazimuth_deg - backazimuth + 180) % 360 == pytest.approx(180, abs=2)
    assert found.incidence_deg == pytest.approx(30, abs=2)


@pytest.mark.parametrize("ray", [[1, 0, 0], [0, 1, 1], [0, 0, 0]])
def test_motion_without_a_direction_gets_a_reason(ray):
    with pytest.raises(MeasurementError):
        p_polarisation(np.outer(ray, np.sin(np.arange(40))))


@pytest.mark.parametrize(("rate", "sign"), [(100.0, 1), (125.0, 1), (100.0, -1)])
def test_correlation_aligns_below_a_sample(rate, sign):
    def pulse(at_s, rate_hz):
        after = np.arange(600) / rate_hz - at_s
        return np.sin(40 * after) * np.exp(-((after / 0.15) ** 2))

    other = trace(sign * pulse(2.1234, rate) + RANDOM.normal(0, 0.003, 600), rate)
    found = align_by_correlation(
        trace(pulse(2, 100)), T0 + 2 * NS, other, T0 + 2 * NS, 0.3, 0.3, 0.4
    )
    assert (found.time_ns - T0) / NS == pytest.approx(2.1234, abs=0.0006)
    assert found.correlation * sign > 0.99


@pytest.mark.parametrize("off_s", [-0.4, 0, 0.4])
def test_snapping_finds_the_onset_from_either_side(off_s):
    record = trace(30 * onset_pulse(np.arange(1000) / 100 - 5, 6) + RANDOM.normal(500, 1, 1000))
    assert (onset_near([record], T0 + round((5 + off_s) * NS), 0.6) - T0) / NS == pytest.approx(
        5, abs=0.011
    )


def test_spectra_have_the_right_level_and_place():
    seconds = np.arange(8000) / 100
    noise = power_spectrum(Segment(0, 100.0, RANDOM.normal(0, 10, 8000)))
    assert np.mean(10 ** (noise.power_db / 10)) == pytest.approx(100 / 50, rel=0.05)
    image = spectrogram(
        Segment(0, 100.0, np.sin(2 * np.pi * np.where(seconds < 40, 5, 20) * seconds))
    )
    assert image.frequency_hz[image.power_db.argmax(axis=0)][[0, -1]] == pytest.approx(
        [5, 20], abs=0.3
    )


def test_slips_are_caught_and_good_picks_are_not():
    stations = ring(38, 22, [8, 15, 22, 30, 41, 55, 70, 90])
    picks = taup_picks(stations, 38, 22, 9, "PS")
    diagram = wadati(picks)
    assert diagram.vp_vs == pytest.approx(5.8 / 3.36, abs=0.001)
    assert diagram.reference_ns + diagram.origin_s * NS == pytest.approx(T0, abs=0.01 * NS)
    assert find_slips(picks, locate_geiger(picks, stations, travel_times())) == []

    picks[1] = replace(picks[1], time_ns=picks[0].time_ns - NS // 10)
    picks[9] = replace(picks[9], time_ns=picks[9].time_ns + 2 * NS)
    picks.append(replace(picks[4], id="again", time_ns=picks[4].time_ns + NS // 100))
    texts = {slip.pick.station: slip.text for slip in find_slips(picks, None)}
    assert texts == {
        "S00": "S is not after P",
        "S02": "a second P, 0.01 s after the first",
        "S04": "S−P is +2.00 s off the Wadati line",
    }
    slips = find_slips(picks, locate_geiger(picks, stations, travel_times()))
    assert [slip.text[:15] for slip in slips if slip.pick.station == "S04"] == ["a residual of +"]


def test_noise_and_dead_channels_get_no_suggestion():
    stations = ring(0, 0, [10, 20, 30, 40]).stations
    recordings = [
        Recording(s, [trace(n * RANDOM.normal(0, 1, 6000), seed_id=f".{s.code}..Z")])
        for n, s in enumerate(stations)
    ]
    assert suggest_picks(recordings, [], travel_times()) == []


def test_a_burst_at_one_station_does_not_mislead_the_suggestions():
    stations = ring(0, 0, [10, 18, 25, 33, 40, 52, 60])
    arrivals, seconds, recordings = taup_picks(stations, 0, 0, 10), np.arange(6000) / 100 - 20, []
    for station, pick in zip(stations.stations, arrivals, strict=True):
        samples = 40 * onset_pulse(seconds - (pick.time_ns - T0) / NS, 8) + RANDOM.normal(
            0, 1, 6000
        )
        samples += 400 * onset_pulse(seconds - 4, 15) * (station.code == "S05")
        recordings.append(
            Recording(
                station, [trace(samples, start_ns=T0 - 20 * NS, seed_id=f".{station.code}..Z")]
            )
        )
    found = [
        pick.time_ns for pick in suggest_picks(recordings, [], travel_times()) if pick.phase == "P"
    ]
    assert np.abs(np.array(found) - [pick.time_ns for pick in arrivals]).max() < 0.03 * NS
