"""Paths, synthetics, their comparison with records, and the fit."""

import csv
from dataclasses import replace

import numpy as np
import pytest
import shapely

from hypodesk.earth import KM_PER_DEG, RADIUS_KM, VelocityModel, destination, separation
from hypodesk.earth.dispersion import Dispersion, DispersionError
from hypodesk.earth.geodesy import fibonacci_sphere, spherical
from hypodesk.earth.partition import GLOBE, Partition
from hypodesk.earth.reshaping import stacked
from hypodesk.errors import HypodeskError
from hypodesk.io.region_files import default_regions
from hypodesk.methods.surface import (
    FitSettings,
    GroupDelays,
    LayeredSettings,
    PathError,
    Place,
    Propagation,
    RecordError,
    chosen_instrument,
    compare,
    fit_curves,
    galvanometric,
    group_image,
    layered_curve,
    measure_delays,
    model_nodes,
    observe,
    packet_sum,
    source_spectrum,
    trace_path,
    window_s,
)
from hypodesk.model import NS, Segment, Trace
from hypodesk.model.regions import named_curve
from hypodesk_resources import resource
from support.rayleigh import PAPER, PASADENA, curves_of, default_path, synthetic

TONGA = Place(-20, -174)


def random_pairs(count, seed=1):
    random = np.random.default_rng(seed)
    places = np.column_stack(spherical(random.normal(size=(2 * count, 3))))
    return [(Place(*a), Place(*b)) for a, b in places.reshape(count, 2, 2).tolist()]


def published(column):
    with resource("rayleigh_velocities.csv").open() as file:
        return np.array([float(row[column]) for row in csv.DictReader(file)])


def recording(propagation, phase=0.0, late_s=0.0, rate_hz=1.0, start_s=0.0, response=None):
    """A wave train summed from cosines, in a band wider than the one that is compared."""
    frequency = np.arange(0.004, 0.04, 1 / 12_000)
    time = start_s + np.arange(int((propagation.distance_km / 3 + 900) * rate_hz)) / rate_hz
    spectrum = np.exp(1j * (phase - propagation.phase(frequency)))
    spectrum *= response(frequency) if response else 1
    size = round(12_000 * rate_hz)
    bins = np.zeros(size, dtype=complex)
    shift = np.exp(2j * np.pi * frequency * (start_s - late_s))
    bins[np.rint(frequency * 12_000).astype(int)] = spectrum * shift
    samples = np.fft.ifft(bins).real[: time.size] * size
    return Trace("XX.SYN..LHZ", (Segment(round(start_s * NS), rate_hz, samples),))


def compared(trace, path, settings=PAPER, response=None):
    record = observe(trace, 0, path.distance_km, settings, response)
    seen = record.in_band(chosen_instrument(settings, response), settings)
    return compare(seen, synthetic(path, settings=settings), window_s(path.distance_km, settings))


@pytest.fixture(scope="module")
def path():
    return default_path((42, 143), (46.5, 6.3))


@pytest.fixture(scope="module")
def waves(path):
    return Propagation.along(path, curves_of(), PAPER)


# Paths


@pytest.mark.parametrize("segments", [False, True])
@pytest.mark.parametrize("major_arc", [False, True])
@pytest.mark.parametrize("cells", [False, True])
def test_lengths_sum_to_the_distance_and_swapping_the_ends_changes_nothing(
    cells, major_arc, segments
):
    along_borders = [((0, -30), (0, 170)), ((-60, 180), (70, -180)), ((90, 0), (-10, 145))]
    partition = default_regions(cells).partition
    for one, other in [*random_pairs(25), *along_borders]:
        there = trace_path(partition, one, other, major_arc, segments)
        back = trace_path(partition, other, one, major_arc, segments)
        minor_km = float(separation(*one, *other).distance_km)
        whole_km = 2 * np.pi * RADIUS_KM - minor_km if major_arc else minor_km
        assert there.lengths_km.sum() == pytest.approx(whole_km, abs=1e-6)
        assert back.lengths_km == pytest.approx(there.lengths_km, abs=1e-3)
    assert synthetic(back).values == pytest.approx(synthetic(there).values, abs=1e-5)


def test_exact_crossings_agree_with_a_fine_sampling():
    partition = default_regions().partition
    for one, other in random_pairs(12, seed=2):
        apart = separation(*one, *other)
        along = (np.arange(20_000) + 0.5) / 20_000 * apart.distance_km
        regions = partition.region_at(*destination(*one, along, apart.azimuth_deg))
        sampled = np.bincount(regions, minlength=3) / along.size * apart.distance_km
        assert trace_path(partition, one, other).lengths_km == pytest.approx(sampled, abs=4)


def test_segments_are_classed_by_their_centres():
    strip = stacked([shapely.box(11, -10, 18, 10)])
    exact, cut = (trace_path(strip, (0, 0), (0, 40), segments=how) for how in (False, True))
    assert exact.lengths_km / KM_PER_DEG == pytest.approx([7, 33])
    assert cut.lengths_km / KM_PER_DEG == pytest.approx([10, 30])


@pytest.mark.parametrize(
    ("station", "reason"), [((35, 540), "at the epicentre,"), ((-35, 0), "antipode")]
)
def test_a_coincident_or_antipodal_pair_gets_a_reason(station, reason):
    with pytest.raises(PathError, match=reason):
        default_path((35, 180), station)


@pytest.mark.parametrize("cells", [False, True])
def test_the_default_regions_are_where_the_continents_and_oceans_are(cells):
    regions = default_regions(cells)
    known = {
        "Continent": [(50, 90), (-90, 0), (57, 3), (62, -170), (-25, 135)],
        "Pacific": [(0, 180), (-50, -100), (20, 130), (-40, 158)],
        "Other ocean": [(30, -50), (-20, 80), (90, 0), (-50, 130), (-50, -30)],
    }
    for name, places in known.items():
        found = regions.partition.region_at(*np.transpose(places))
        assert {regions.names[index] for index in found} == {name}
    # About 59% of the globe lies deeper than 2 km.
    assert regions.partition.area_shares[0] == pytest.approx(0.41, abs=0.02)
    counted = np.bincount(regions.partition.region_at(*spherical(fibonacci_sphere(20_000))))
    assert regions.partition.area_shares == pytest.approx(counted / 20_000, abs=0.003)


# Curves and synthetics


@pytest.mark.parametrize("name", ["continent", "pacific", "other_ocean", "prem"])
def test_group_velocity_follows_from_phase_velocity_as_published(name):
    curve = curves_of(name.replace("_", ""))[0].curve
    group = 1 / curve.group_slowness(1 / published("period_s"))
    assert group[1:] == pytest.approx(published(f"{name}_group")[1:], rel=0.004)


def test_a_band_beyond_a_curve_is_refused(path):
    with pytest.raises(DispersionError, match=r"20 to 222.2 s.*Continent, 25 to 250 s"):
        synthetic(path, settings=replace(PAPER, high_hz=0.05))
    with pytest.raises(HypodeskError, match="upper end"):
        synthetic(path, settings=replace(PAPER, low_hz=0.03))


def test_a_curve_cannot_be_bent_until_groups_run_backwards():
    with pytest.raises(DispersionError, match="too steep"):
        curves_of("pacific")[0].curve.bent(3, 5.0)


def test_without_dispersion_the_pulse_arrives_at_distance_over_velocity():
    steady = [named_curve("All", Dispersion((10.0, 300.0), (4.0, 4.0)), "")]
    path = trace_path(Partition([GLOBE]), TONGA, PASADENA)
    made = synthetic(path, steady)
    after = made.time_s - path.distance_km / 4
    assert abs(after[made.values.real.argmax()]) <= 0.5
    closed = (np.sin(2 * np.pi * 0.03 * after) - np.sin(2 * np.pi * 0.0045 * after)) / after
    assert made.values.real == pytest.approx(closed, abs=0.002 * closed.max())


@pytest.mark.parametrize("period_s", [35, 50, 100, 200])
@pytest.mark.parametrize("instrument", ["none", "80-90"])
def test_narrow_band_envelopes_peak_at_the_group_delay(path, waves, period_s, instrument):
    centre = np.array([1 / period_s])
    band = replace(PAPER, low_hz=0.97 / period_s, high_hz=1.03 / period_s, instrument=instrument)
    made = synthetic(path, settings=band)
    # Each pole of a critically damped seismograph delays groups by p / (p² + ω²).
    poles = 2 * np.pi / np.array([80, 80, 90, 90]) if instrument != "none" else np.array([])
    delay = waves.group_delay_s(centre)[0] + sum(poles / (poles**2 + (2 * np.pi * centre) ** 2))
    assert made.time_s[np.abs(made.values).argmax()] == pytest.approx(delay, abs=2)


@pytest.mark.parametrize("instrument", ["none", "80-90", "15-80"])
def test_eq_5_correlates_with_eq_4(instrument):
    settings = replace(PAPER, instrument=instrument)
    for ends in random_pairs(15):
        path = default_path(*ends)
        made, waves = (
            synthetic(path, settings=settings),
            Propagation.along(path, curves_of(), PAPER),
        )
        packets = packet_sum(waves, chosen_instrument(settings), settings, made.time_s)
        assert np.corrcoef(packets, made.values.real)[0, 1] >= 0.99
        assert packets.std() == pytest.approx(made.values.real.std(), rel=0.01)


def test_the_seismograph_is_obspys_for_the_same_poles_and_zeros():
    from obspy.core.inventory import Response

    poles = [-2 * np.pi / period + 0j for period in (15, 15, 80, 80)]
    theirs = Response.from_paz([0j] * 3, poles, 1.0, input_units="M")
    frequency = np.geomspace(0.004, 0.04, 9)
    ratio = theirs.get_evalresp_response_for_frequencies(frequency, "DISP")
    ratio /= galvanometric(15, 80)(frequency)
    assert ratio == pytest.approx(np.full(9, abs(ratio[0])))


# Records


def test_the_lag_and_the_phase_of_a_source_are_found(path, waves):
    late = compared(recording(waves, np.radians(70), late_s=23), path)
    assert (late.correlation, late.lag_s) == (pytest.approx(1, abs=0.005), 23)
    assert late.phase_deg == pytest.approx(70, abs=2)
    frequency, spectrum = source_spectrum(late, PAPER)
    left = spectrum * np.exp(2j * np.pi * frequency * 23)
    assert np.angle(left[8:-8], deg=True) == pytest.approx(70, abs=4)


def test_any_rate_and_a_start_off_the_grid_are_honoured(path, waves):
    odd = compared(recording(waves, rate_hz=0.25, start_s=101.7), path)
    fast = compared(recording(waves, rate_hz=20, start_s=-33.31), path)
    for result in (odd, fast):
        assert (result.lag_s, round(result.phase_deg / 2)) == (0, 0)
    assert abs(odd.factor) == pytest.approx(abs(fast.factor), rel=0.01)


def test_the_response_is_removed(path, waves):
    def response(frequency):
        return 1e9 * galvanometric(30, 100)(frequency)

    ground, counts = compared(recording(waves), path), recording(waves, response=response)
    corrected = compared(counts, path, response=response)
    assert corrected.factor == pytest.approx(ground.factor, rel=0.01)
    assert compared(counts, path).correlation < 0.95
    velocity = recording(waves, response=lambda frequency: 2j * np.pi * frequency)
    integrated = compared(velocity, path, replace(PAPER, record_is="velocity"))
    assert integrated.factor == pytest.approx(ground.factor, rel=0.01)


def test_an_offset_and_a_gap_do_little_harm_and_bad_records_get_a_reason(path, waves):
    whole = recording(waves).segments[0]

    def pieces(*cuts, samples=whole.samples + 1e6):
        return Trace("XX.A..LHZ", tuple(Segment(a * NS, 1.0, samples[a:b]) for a, b in cuts))

    assert compared(pieces((0, 2100), (2110, None)), path).correlation > 0.99
    with pytest.raises(RecordError, match="covers 0% of"):
        compared(pieces((0, 500)), path)
    with pytest.raises(RecordError, match="flat"):
        compared(pieces((0, None), samples=np.full(4000, 7.0)), path)


def test_the_group_image_follows_the_group_velocity(path, waves):
    image = group_image(
        observe(recording(waves), 0, path.distance_km, PAPER), path.distance_km, PAPER
    )
    true = path.distance_km / waves.group_delay_s(1 / image.period_s)
    assert image.ridge_km_s == pytest.approx(true, abs=0.03)


def test_the_fit_recovers_perturbed_curves_from_synthetic_records():
    start, random = curves_of(), np.random.default_rng(3)
    bends = (start[0].curve.bent(5, 3.87, 0.6), start[1].curve.bent(9, 4.03, 0.7), start[2].curve)
    true = [replace(named, curve=curve) for named, curve in zip(start, bends, strict=True)]
    paths = [p for p in (default_path(*ends) for ends in random_pairs(45)) if p.distance_deg > 30]
    records = []
    for path in paths:
        trace = recording(Propagation.along(path, true, PAPER), random.uniform(0, 6.3))
        samples = trace.segments[0].samples
        samples += random.normal(0, 0.03 * samples.max(), samples.size)
        record = observe(trace, 0, path.distance_km, PAPER)
        delays = measure_delays(record, Propagation.along(path, start, PAPER), PAPER)
        records.append(GroupDelays("", path.lengths_km, *delays))
    fit = fit_curves(records, start, PAPER, FitSettings())
    frequency = 1 / fit.period_s[1:-1]
    for fitted, wanted in zip(fit.curves, bends, strict=True):
        error = 1 / fitted.curve.group_slowness(frequency) - 1 / wanted.group_slowness(frequency)
        assert np.abs(error).max() < 0.012
        assert (np.abs(error) < 5 * fitted.sigma_km_s[1:-1] + 0.004).all()
        phase = 1 / fitted.curve.phase_slowness(frequency)
        assert phase == pytest.approx(1 / wanted.phase_slowness(frequency), abs=0.01)
    moved = 1 / bends[0].group_slowness(frequency) - 1 / start[0].curve.group_slowness(frequency)
    assert np.abs(moved).max() > 0.07
    assert fit.left_out_s < fit.before_s / 5


def test_the_uncertainty_of_the_fit_is_its_scatter():
    random, start, frequency = np.random.default_rng(5), curves_of(), np.geomspace(0.005, 0.027, 9)
    octaves = np.log2(frequency)
    alike = 0.8 * np.exp(-np.abs(octaves[:, None] - octaves)) + 0.2 * np.eye(9)
    scores = []
    for _ in range(12):
        records = []
        for lengths in random.uniform(0, 5000, (30, 3)):
            delay = lengths @ [named.curve.group_slowness(frequency) for named in start]
            noise = random.multivariate_normal(np.zeros(9), 15**2 * alike)
            records.append(GroupDelays("", lengths, frequency, delay + noise))
        fit = fit_curves(records, start, PAPER, FitSettings())
        for fitted in fit.curves:
            new, old = (
                c.group_slowness(1 / fit.period_s) for c in (fitted.curve, fitted.before.curve)
            )
            scores += list((1 / new - 1 / old) / fitted.sigma_km_s)
    assert 0.7 < np.std(scores) < 1.3


def test_a_layered_model_gives_the_curve_of_spherical_prem():
    """PREM's upper mantle is anisotropic, and Rayleigh waves feel Vsv and, mostly, Vph."""
    pytest.importorskip("disba")
    from obspy.taup import TauPyModel

    from hypodesk.earth.taup import nodes_of

    depth, vp, vs = nodes_of(TauPyModel("prem").model.s_mod.v_mod).T
    x, upper = 1 - depth / RADIUS_KM, (vp > 7.6) & (vp < 8.2)
    vs, vp = np.where(upper, 5.8582 - 1.4678 * x, vs), np.where(upper, 3.5908 + 4.6172 * x, vp)
    nodes = model_nodes(VelocityModel("prem", *map(tuple, (depth, vp, vs))))
    settings, period = LayeredSettings(water_km=3), published("period_s")
    curve = layered_curve(nodes, settings, period)
    assert curve.phase_km_s == pytest.approx(published("prem_phase"), rel=0.005)
    assert 1 / curve.group_slowness(1 / period) == pytest.approx(published("prem_group"), rel=0.01)
    flat = layered_curve(nodes, replace(settings, flatten=False), period[-2:])
    assert flat.phase_km_s[-1] < 0.98 * published("prem_phase")[-1]
