"""Geometry, beams and slowness, against plane waves that are known exactly and against ObsPy."""

from dataclasses import replace

import numpy as np
import pytest

from hypodesk.earth import KM_PER_DEG, destination
from hypodesk.methods.array import (
    ArrayData,
    Slowness,
    Tap,
    align,
    array_geometry,
    azimuth_vespagram,
    beam_gain,
    choose_sensors,
    find_arms,
    find_arrays,
    flag_elements,
    gather,
    linear_stack,
    measure_slowness,
    nth_root_stack,
    phase_weighted_stack,
    relative_gains,
    sliding_fk,
    stack_live,
    steering_ladder,
    suggest_window,
    time_averaged_product,
    two_arm_lags,
)
from hypodesk.methods.array.fk import window_spectra
from hypodesk.methods.array.measure import NoSignalError
from hypodesk.methods.array.steering import delays_s
from hypodesk.methods.array.synthetic import PlaneWave, l_shaped_array
from hypodesk.model import NS, Channel, Segment, Station, StationIndex, Trace, Waveform
from support.arrays import BAND, GEOMETRY, STATIONS, WINDOW, data_of, samples_of, traces_of

WAVE = Slowness.towards(217.3, 7.43)
PULSE = [PlaneWave(30, WAVE)]


def off(found, wave=WAVE):
    return np.hypot(found.east - wave.east, found.north - wave.north)


def beam_of(data, wave=WAVE):
    return stack_live(align(data, wave, 0, data.samples.shape[1]))


@pytest.mark.parametrize("estimator", ["fk", "capon", "tap"])
@pytest.mark.parametrize("backazimuth", [0, 90, 180, 270])
def test_waves_from_the_cardinal_points(estimator, backazimuth):
    """The delays here come from distances to a far source, and not from the code under test."""
    from obspy.geodetics import locations2degrees

    stations = l_shaped_array(0, 20)
    geometry = array_geometry(stations)
    source = {0: (89, 20), 90: (0, 110), 180: (-89, 20), 270: (0, -70)}[backazimuth]
    distance = np.array([locations2degrees(*source, s.latitude, s.longitude) for s in stations])
    after = np.arange(1200) / 20 - 30 - 8 * (distance - distance.mean())[:, None]
    found = measure_slowness(data_of(np.exp(-(after**2) * 8) * after, geometry), *WINDOW, estimator)
    assert abs((found.backazimuth_deg - backazimuth + 180) % 360 - 180) < 0.4
    assert found.slowness.s_per_deg == pytest.approx(8, abs=0.08)


def test_the_peak_is_finer_than_the_grid_and_its_uncertainty_is_honest():
    scores = []
    for seed in range(20):
        found = measure_slowness(data_of(samples_of(PULSE, 0.15, seed=seed)), *WINDOW)
        assert off(found.slowness) < 0.2 < found.axis[1] - found.axis[0]
        assert off(found.fit.slowness) < 0.3
        scores.append(
            (found.slowness.s_per_deg - 7.43) / found.uncertainty.slowness_s_per_deg(WAVE)
        )
    assert 0.5 < np.sqrt(np.mean(np.square(scores))) < 1.5


def test_identical_and_flat_traces_have_no_direction():
    same = np.tile(samples_of(PULSE)[0], (20, 1))
    found = measure_slowness(data_of(same), *WINDOW)
    assert (found.backazimuth_deg, found.slowness.velocity_km_s) == (None, None)
    assert "undefined" in found.warnings[0]
    with pytest.raises(NoSignalError, match="undefined"):
        measure_slowness(data_of(same * 0 + 7), *WINDOW)


def test_a_line_of_elements_has_no_direction():
    found = measure_slowness(data_of(samples_of(PULSE))[np.arange(20) < 10], *WINDOW)
    assert found.backazimuth_deg is None
    assert "line" in found.warnings[0]


def test_an_array_across_the_date_line_is_like_any_other():
    across = array_geometry(l_shaped_array(13.6, 179.95))
    assert abs(across.longitude) > 179.9
    assert across.offsets_km == pytest.approx(GEOMETRY.offsets_km, abs=1e-3)


def test_arrays_and_their_arms_are_found_from_where_the_stations_are():
    far = l_shaped_array(-20, 134, "WR", count=4)
    lone = Station(code="LONE", latitude=15.0, longitude=79.0)
    assert find_arrays([far[0], lone, *STATIONS, *far[1:]]) == [STATIONS, far]
    arms = find_arms(GEOMETRY)
    assert (arms.straight, arms.red.tolist()) == (True, ["GBR" in n for n in GEOMETRY.names])
    assert (arms.red ^ arms.blue).all()
    ring = [
        Station(code=f"R{a}", latitude=float(y), longitude=float(x))
        for a in range(0, 360, 30)
        for y, x in [destination(0, 0, 5, a)]
    ]
    halves = find_arms(array_geometry(ring))
    assert (halves.straight, halves.red.sum(), halves.blue.sum()) == (False, 6, 6)


def test_a_beam_has_fractional_delays_and_elevations():
    hilly = replace(GEOMETRY, up_km=np.linspace(-1, 1, 20))
    delays = delays_s(hilly, WAVE.east, WAVE.north) + hilly.up_km * np.sqrt(
        4.0**-2 - (7.43 / KM_PER_DEG) ** 2
    )
    time = np.arange(1200) / 20
    rows = np.sin(2 * np.pi * 3.1 * (time - delays[:, None])).astype(np.float32)
    data = ArrayData(hilly, 0, 20.0, rows, BAND, surface_km_s=4.0)
    assert beam_of(data)[100:-100] == pytest.approx(
        np.sin(2 * np.pi * 3.1 * time)[100:-100], abs=0.005
    )
    samples = samples_of(PULSE, geometry=hilly, surface_km_s=4.0)
    assert off(measure_slowness(data_of(samples, hilly, surface_km_s=4.0), *WINDOW).slowness) < 0.05
    assert off(measure_slowness(data_of(samples, hilly), *WINDOW).slowness) > 0.5


def test_mixed_rates_and_starts_off_the_grid_are_honoured():
    delays, traces = delays_s(GEOMETRY, WAVE.east, WAVE.north), []
    for place, delay in enumerate(delays):
        rate, start_s = (
            (20.0, 40.0, 20.0, 100.0, 19.99999)[place % 5],
            0.04 * place / 20 * (place < 10),
        )
        after = start_s + np.arange(round(60 * rate)) / rate - 30 - delay
        alias = 0.5 * np.sin(2 * np.pi * 19 * after) * (rate > 20)  # would fold to 1 Hz
        traces.append(
            Trace("", (Segment(round(start_s * NS), rate, after * np.exp(-8 * after**2) + alias),))
        )
    data = gather(traces, GEOMETRY, BAND)
    found = measure_slowness(data, *WINDOW)
    assert data.rate_hz == 20
    assert off(found.slowness) < 0.005
    assert found.relative_power > 0.995
    assert np.abs(found.fit.residual_s).max() < 0.001


def test_a_gap_and_an_offset_leave_no_spike_and_the_beam_uses_the_live_elements():
    samples = samples_of(PULSE, 0.001)
    traces = traces_of(samples + 5e3)
    for place, (stop, start) in [(p, (100, 140)) for p in range(20)] + [
        (p, (500, 700)) for p in range(8)
    ]:
        *before, last = traces[place].segments
        a, b = (round(last.position(i * NS // 20)) for i in (stop, start))
        pieces = (
            Segment(last.start_ns, 20.0, last.samples[:a]),
            Segment(last.time_ns(b), 20.0, last.samples[b:]),
        )
        traces[place] = Trace("", (*before, *pieces))
    data = gather(traces, GEOMETRY, BAND)
    beam, whole = beam_of(data), beam_of(data_of(samples))
    assert np.isnan(beam[120])
    assert np.nanmax(np.abs(beam - whole)) < 0.02 * np.nanmax(whole)
    found = measure_slowness(data, *WINDOW)
    assert "left out" in found.warnings[0]
    assert off(found.slowness) < 0.05


def test_one_vertical_a_site_is_chosen_and_scaled_by_its_gain():
    def file(code, channel, rate=20.0):
        return Waveform(
            path="", format="", station=code, channel=channel, start_ns=0, end_ns=9, rate_hz=rate
        )

    gains = {"A": (100.0, -90.0), "B": (200.0, -90.0), "C": (400.0, 90.0), "D": (None, None)}
    stations = [
        Station(
            code=code,
            latitude=0,
            longitude=0,
            channels=(Channel(code="BHZ", sensitivity=gain, dip_deg=dip),),
        )
        for code, (gain, dip) in gains.items()
    ]
    files = [file("A", "EHZ", 100.0), file("A", "BHN"), *(file(code, "bhz") for code in "abcdx")]
    sensors = choose_sensors(files, StationIndex(stations))
    assert [sensor.waveforms[0].channel for sensor in sensors] == ["bhz"] * 4
    assert relative_gains(sensors) == (pytest.approx([2, 1, -0.5, 1]), ["D"])


def test_dead_noisy_and_reversed_elements_are_flagged_and_no_others():
    samples = samples_of(PULSE, 0.03)
    samples[2] = 11
    samples[5] *= -1
    samples[12] = samples_of([], 0.2, seed=9)[0]  # as large as the others' signal, and no larger
    data = data_of(samples)
    window = suggest_window(data)
    assert window[0] < 30 * NS < window[1] - 2 * NS
    flags = {place: flag for place, flag in enumerate(flag_elements(data, *window)) if flag}
    assert flags == {2: "dead", 5: "reversed", 12: "noisy"}
    assert not any(flag_elements(data_of(samples_of([], 1.0)), *WINDOW))


@pytest.mark.parametrize(
    ("shared", "expected"), [(0.0, 20**0.5), (0.5, (20 / (1 + 19 * 0.2)) ** 0.5)]
)
def test_the_gain_is_root_n_in_uncorrelated_noise_and_less_in_correlated(shared, expected):
    noise = samples_of([], 1.0, 600)
    noise += shared * samples_of([], 1.0, 600, seed=1)[0]
    noise[:, -200:] += 20 * np.sin(np.arange(200) / 2)
    found = beam_gain(noise[:, -200:], noise[:, :-200])
    assert (found.measured, found.predicted) == pytest.approx((expected, expected), rel=0.04)


def test_nonlinear_stacks_keep_a_shared_pulse_and_lose_noise_and_spikes():
    aligned = samples_of([PlaneWave(30, Slowness(0, 0))], 0.1)
    aligned[3, 200] = 30
    for stack, most_noise, most_spike in (
        (linear_stack, 0.03, 1.6),
        (nth_root_stack, 0.005, 0.05),
        (phase_weighted_stack, 0.005, 0.5),
    ):
        series = stack(aligned)
        assert series[600:620].max() == pytest.approx(aligned.mean(axis=0)[600:620].max(), rel=0.05)
        assert series[300:580].std() < most_noise
        assert abs(series[200]) < most_spike


def test_the_product_trails_and_has_the_mean_square_of_a_shared_wave():
    wave = np.where(np.arange(200) >= 100, 3 * np.sin(np.arange(200) * np.pi / 5), 0).astype(
        np.float32
    )
    product = time_averaged_product(wave, wave, 20)
    assert not product[:100].any()
    assert product[120:] == pytest.approx(4.5, rel=1e-4)


def test_two_arm_lags_lie_on_the_papers_lattice_until_they_are_interpolated():
    found = measure_slowness(data_of(samples_of(PULSE)), *WINDOW)
    lags = two_arm_lags(found.fit, find_arms(GEOMETRY), 20.0)
    whole, fine = lags.whole_samples, lags.interpolated
    assert (lags.red_spacing_km, lags.blue_spacing_km) == pytest.approx((2.5, 2.5), abs=1e-3)
    true = [-2.5 * 7.43 / KM_PER_DEG * np.cos(np.radians(217.3 - arm)) for arm in (122, 32)]
    assert [fine.red_s, fine.blue_s] == pytest.approx(true, abs=0.001)
    assert (whole.red_s, whole.blue_s) == pytest.approx((0.0, 0.15))
    for pair in (whole, fine):
        assert pair.slowness.velocity_km_s == pytest.approx(
            2.5 / np.hypot(pair.red_s, pair.blue_s), rel=1e-3
        )
    rounding = KM_PER_DEG * 0.05 / 12**0.5 / 2.5
    assert whole.uncertainty.slowness_s_per_deg(WAVE) == pytest.approx(rounding, rel=0.01)


def test_a_late_element_shows_in_its_residual():
    samples = samples_of(PULSE)
    samples[14] = np.roll(samples[14], 2)
    residual = measure_slowness(data_of(samples), *WINDOW).fit.residual_s
    assert residual[14] == pytest.approx(0.1, abs=0.015)
    assert np.abs(np.delete(residual, 14)).max() < 0.02


def test_capon_parts_two_waves_that_fk_cannot():
    time = np.arange(1200) / 20
    random, rows = np.random.default_rng(2), 0.0
    for north in (7.3, 9.3):
        after = time - delays_s(GEOMETRY, 0, north)[:, None]
        for hz in np.arange(0.8, 1.4, 0.02):
            rows = rows + np.sin(2 * np.pi * (hz * after + random.uniform()))
    spectra, axis = window_spectra(data_of(rows), 200, 800), np.array([7.3, 8.3, 9.3])
    fk, capon = spectra.fk(np.zeros(1), axis), spectra.capon(np.zeros(1), axis, Slowness(0, 8.3))
    assert fk.argmax() == 1
    assert capon.argmin() == 1


def test_sliding_fk_and_the_response_agree_with_obspy():
    import obspy
    from obspy.signal.array_analysis import array_processing, array_transff_wavenumber

    data = data_of(samples_of([PlaneWave(5, WAVE), PlaneWave(9, Slowness(6, 2))], 0.1, 14))
    stream = obspy.Stream(
        [obspy.Trace(row.astype(float), {"sampling_rate": 20}) for row in data.samples]
    )
    for trace, (x, y) in zip(stream, GEOMETRY.offsets_km, strict=True):
        trace.stats.coordinates = obspy.core.AttribDict(x=x, y=y, elevation=0.0)
    times = stream[0].stats.starttime, stream[0].stats.endtime
    peer = array_processing(
        stream,
        4,
        0.25,
        -0.1,
        0.1,
        -0.1,
        0.1,
        0.01,
        -1,
        -1,
        0.5,
        3,
        *times,
        0,
        coordsys="xy",
        timestamp="julsec",
    )
    ours = sliding_fk(data, 4, 1, 0.1 * KM_PER_DEG, 21, slice(len(peer)))
    assert ours.relative_power == pytest.approx(peer[:, 1], abs=1e-3)
    assert ours.slowness_s_per_deg == pytest.approx(peer[:, 4] * KM_PER_DEG, abs=1e-3)
    assert ours.backazimuth_deg == pytest.approx(peer[:, 3] % 360, abs=1e-3)
    later = sliding_fk(data, 4, 1, 0.1 * KM_PER_DEG, 21, slice(4, 7))
    assert later.relative_power == pytest.approx(ours.relative_power[4:7], abs=1e-5)

    spectra = window_spectra(data, 80, 80)
    one_hz = replace(spectra, frequency_hz=np.ones(1), values=spectra.values[:1])
    axis = np.linspace(-0.5, 0.5, 11) / (2 * np.pi) * KM_PER_DEG
    places = np.column_stack([GEOMETRY.offsets_km, np.zeros(20)])
    theirs = array_transff_wavenumber(places, 0.5, 0.1, "xy")
    assert one_hz.response(axis, axis, Slowness(0, 0)) == pytest.approx(theirs.T, abs=1e-4)


def test_the_ladder_and_the_azimuth_vespagram_peak_at_the_wave():
    data, tap = data_of(samples_of(PULSE, 0.05)), Tap(find_arms(GEOMETRY))
    ladder = steering_ladder(data, tap, *WINDOW, 217.3, 7.43 + 0.4 * np.arange(-3, 4))
    assert [rows.max(axis=1).argmax() for rows in (ladder.beam, ladder.tap, ladder.root_tap)] == [
        3
    ] * 3
    scan = azimuth_vespagram(data, tap, *WINDOW, 7.43, np.arange(0.0, 360, 2))
    assert scan.best[scan.strength.argmax()] == pytest.approx(217.3, abs=1)
