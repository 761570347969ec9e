import numpy as np
import pytest
from ellipticipy import ellipticity_correction
from obspy.taup import TauPyModel
from obspy.taup.taup_create import build_taup_model

from hypodesk.earth import (
    KM_PER_DEG,
    RADIUS_KM,
    VelocityModel,
    layered_model,
    travel_times,
    traveltimes,
)
from hypodesk.earth.corrections import ellipticity_s
from hypodesk.earth.phases import PHASE_INDEX, PHASES
from hypodesk.earth.taup import taup_model
from hypodesk.earth.velocity import ModelError
from hypodesk.io import read_file
from hypodesk.model import SavedModel
from support.synthetic import taup

WHOLE = [phase for phase in PHASES if phase.rays and not phase.branches]
SLOW_LAYER = layered_model(
    "slow layer", [0, 3, 10, 18, 32], [5.5, 6.2, 5.7, 6.6, 7.9], [3.2, 3.6, 3.3, 3.8, 4.5]
)


def errors_against(reference, tables, phases, count):
    """Table minus TauP, at random sources: half of them crustal, a quarter of them local.

    Where only one of the two has a branch, that is counted as a disagreement.
    """
    random, errors, disagreements = np.random.default_rng(3), [], 0
    for trial in range(count):
        depth = random.uniform(0, 45 if trial % 2 else 700)
        distance = 10 ** random.uniform(-2, 1.4) if trial % 4 == 1 else random.uniform(0, 180)
        rays = sorted({ray for phase in phases for ray in phase.rays})
        arrivals = reference.get_travel_times(depth, distance, rays)
        for phase in phases:
            own = [a for a in arrivals if a.name in phase.rays]
            first = next((a for a in own if (a.purist_distance > 180) == phase.long_way), None)
            ours = tables.predict(phase.name, distance, depth)
            if first and abs(abs(ours.slowness_s_per_deg) - first.ray_param_sec_degree) < 2:
                errors.append(ours.time_s - first.time)
            elif first or np.isfinite(ours.time_s):
                disagreements += 1
    return np.abs(errors), disagreements


@pytest.mark.parametrize("name", ["iasp91", "ak135", "herrin"])
def test_every_phase_is_within_50_ms_of_taup(name):
    errors, disagreements = errors_against(taup(name), travel_times(name), WHOLE, 16)
    assert errors.size > 200
    assert errors.max() < 0.05
    assert disagreements <= 0.01 * errors.size  # a branch's end moves between tabulated depths


def test_first_arrivals_in_a_model_with_a_slow_layer():
    reference = TauPyModel()
    reference.model = taup_model(SLOW_LAYER)
    first = [phase for phase in WHOLE if phase.name in ("P", "S")]
    errors, disagreements = errors_against(reference, travel_times(SLOW_LAYER), first, 60)
    assert errors.max() < 0.05
    assert disagreements == 0


def test_the_direct_wave_is_a_straight_chord():
    random = np.random.default_rng(1)
    depth, km = random.uniform(0, 15, 500), random.uniform(0, 60, 500)
    source, arc = RADIUS_KM - depth, km / RADIUS_KM
    chord = np.hypot(source * np.sin(arc), RADIUS_KM - source * np.cos(arc))
    assert travel_times().predict("Pg", km / KM_PER_DEG, depth).time_s == pytest.approx(
        chord / 5.8, abs=1e-3
    )


def test_the_core_branches_are_told_apart():
    bc, ab = sorted(taup().get_travel_times(100, 150, ["PKP"]), key=lambda a: a.ray_param)
    df = taup().get_travel_times(100, 150, ["PKIKP"])[0]
    for name, arrival in (("PKPdf", df), ("PKPbc", bc), ("PKPab", ab)):
        assert travel_times().predict(name, 150, 100).time_s == pytest.approx(
            arrival.time, abs=0.02
        )


def test_the_crustal_branches_have_their_layers_velocities():
    slowness = [
        travel_times().predict(name, 3, 5).slowness_s_per_deg for name in ("Pg", "Pb", "Pn")
    ]
    assert KM_PER_DEG / np.array(slowness) == pytest.approx([5.8, 6.5, 8.04], rel=0.01)


@pytest.mark.parametrize(
    ("phase", "distance", "depth"),
    [
        ("P", 0.1, 7),
        ("P", 5, 13),
        ("S", 60, 333),
        ("pP", 50, 140),
        ("PKPdf", 160, 21),
        ("PKKP", 100, 7),
    ],
)
def test_derivatives_match_differences(phase, distance, depth):
    def time(dx=0.0, dz=0.0):
        return travel_times().predict(phase, distance + dx, depth + dz).time_s

    here = travel_times().predict(phase, distance, depth)
    assert here.slowness_s_per_deg == pytest.approx(
        (time(dx=1e-3) - time(dx=-1e-3)) / 2e-3, abs=0.02
    )
    assert here.depth_slope_s_per_km == pytest.approx(
        (time(dz=0.1) - time(dz=-0.1)) / 0.2, abs=0.002
    )


def test_shadows_and_the_ends_of_the_range():
    tables = travel_times()
    assert np.isnan(tables.predict("PKPdf", 50, 10).time_s)
    assert np.isnan(tables.predict("Pg", 2, 100).time_s)
    assert tables.predict("P", 0, 0).time_s == pytest.approx(0, abs=1e-6)
    assert tables.predict("PKPdf", 180, 0).time_s == pytest.approx(1212.1, abs=0.1)
    with pytest.raises(ModelError, match="depths"):
        tables.predict("P", 10, 900)


@pytest.mark.parametrize(
    ("phase", "ray", "distance", "depth"),
    [("P", "P", 65, 124), ("S", "S", 41, 10), ("PKPdf", "PKIKP", 151, 560), ("P", "P", 7, 5)],
)
def test_ellipticity_agrees_with_ellipticipy(phase, ray, distance, depth):
    path = taup("ak135").get_ray_paths(depth, distance, [ray])[0]
    for latitude, azimuth in ((45, 39), (-70, 200), (3, 95)):
        where = np.array([[distance], [depth], [azimuth], [np.sin(np.radians(latitude))]], float)
        ours = ellipticity_s(np.array([PHASE_INDEX[phase]]), *where)
        assert ours[0] == pytest.approx(ellipticity_correction(path, azimuth, latitude), abs=0.02)


def test_taup_files_give_taups_own_times(tmp_path):
    import obspy.taup

    original = next(iter(obspy.taup.__path__)) + "/data/sp6.nd"
    build_taup_model(original, tmp_path, verbose=False)
    text, archive = (read_file(p).of(SavedModel)[0].model for p in (original, tmp_path / "sp6.npz"))
    expected = taup("sp6").get_travel_times(33, 47, ["P"])[0].time
    assert travel_times(text).predict("P", 47, 33).time_s == pytest.approx(expected, abs=0.02)
    assert np.interp(1000, archive.depth_km, archive.vp_km_s) == pytest.approx(
        np.interp(1000, text.depth_km, text.vp_km_s)
    )


def test_the_cache_is_used_and_a_damaged_one_is_made_again(tmp_path, monkeypatch):
    tables, made = travel_times()._tables, []
    monkeypatch.setenv("HYPODESK_HOME", str(tmp_path))
    monkeypatch.setattr(traveltimes, "tabulate", lambda *_: made.append(1) or tables)
    counts = []
    for damage in (False, True, False):
        monkeypatch.setattr(traveltimes, "_loaded", {})
        assert travel_times().predict("P", 50, 10).time_s == pytest.approx(534.3, abs=0.1)
        counts.append(len(made))
        if damage:
            file = next(tmp_path.rglob("*.npz"))
            file.write_bytes(file.read_bytes()[:5000])
    assert counts == [1, 1, 2]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (([0], [6000], [3500]), "km/s"),
        (([0], [3.5], [6.0]), "Vs"),
        (([2], [6.0], [3.5]), "start at 0"),
        (([0, 9, 4], [5, 6, 7], [3, 3, 4]), "cannot follow"),
    ],
)
def test_unphysical_models_are_refused(rows, cause):
    with pytest.raises(ModelError, match=cause):
        layered_model("bad", *rows)


def test_an_unknown_model_name_lists_the_known():
    with pytest.raises(ModelError, match="iasp91"):
        VelocityModel("iaspei")


def test_a_large_look_up_gives_what_its_rows_give_one_by_one():
    tables, distance, depth = travel_times(), np.linspace(0, 180, 900), np.linspace(0, 700, 23)
    whole = tables.predict("P", distance, depth[:, None])
    for row, one in enumerate(depth):
        for name, values in vars(tables.predict("P", distance, one)).items():
            np.testing.assert_array_equal(getattr(whole, name)[row], values)


@pytest.mark.parametrize("depth_km", [0, 3.3, 12, 27])
def test_lg_is_s_near_the_source_and_keeps_its_group_velocity_beyond(depth_km):
    distance = np.array([0.02, 0.15, 0.5, 0.9, 1.2, 1.5, 3, 10, 24])
    s = [
        min(a.time for a in taup("iasp91").get_travel_times(depth_km, at, ["s", "S", "Sn"]))
        for at in distance
    ]
    lg = travel_times().predict("Lg", [*distance, 26], depth_km).time_s
    assert lg[:-1] == pytest.approx(np.maximum(s, distance * KM_PER_DEG / 3.5), abs=0.05)
    assert np.isnan(lg[-1])
