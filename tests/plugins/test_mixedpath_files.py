"""Regions and curves in files, and `hypodesk rayleigh`."""

import json
from pathlib import Path

import numpy as np
import obspy
import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QMessageBox

from hypodesk.earth import KM_PER_DEG
from hypodesk.errors import AmbiguityError, InputError
from hypodesk.io import ReadOptions
from hypodesk.io.dispersion_tables import read_dispersion, write_dispersion
from hypodesk.io.region_files import default_regions, read_regions, write_regions
from hypodesk.model import Waveform
from hypodesk.model.regions import DispersionCurve, RegionMap
from hypodesk_plugins.mixedpath import readers
from support.rayleigh import curves_of

TIME = "2020-02-29T23:59:58.123456Z"
PATH = ("rayleigh", "--event", -20, -174, "--station", 34.148, -118.171, "--time", TIME)


def geojson(path, **rings):
    features = [
        {
            "type": "Feature",
            "properties": {"NAME": name},
            "geometry": {"type": "Polygon", "coordinates": [[*ring, ring[0]]]},
        }
        for name, ring in rings.items()
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}, indent=1))
    return path


def box(west, south, east, north):
    return [[west, south], [east, south], [east, north], [west, north]]


@pytest.mark.parametrize("cells", [False, True])
def test_regions_and_curves_come_back_from_geojson(tmp_path, cells):
    write_regions(tmp_path / "a.geojson", default_regions(cells), curves_of())
    bundle = read_regions(tmp_path / "a.geojson")
    again, before = bundle.of(RegionMap)[0], default_regions(cells)
    assert (bundle.warnings, bundle.of(DispersionCurve)) == ([], curves_of())
    assert again.names == before.names
    assert all(map(lambda a, b: a.equals(b), again.partition.shapes, before.partition.shapes))


@pytest.mark.parametrize(
    ("ring", "inside", "outside"),
    [
        (box(170, 0, -170, 10), (5, 180), (5, 0)),
        (box(170, 0, 190, 10), (5, -175), (5, 0)),
        (box(-100, 0, 100, 10), (5, 0), (5, 180)),
        (box(-180, -90, 180, -70), (-90, 0), (0, 0)),
        (box(-180, -90, 170, 90), (0, 0), (0, 175)),
        ([[0, 70], [120, 70], [-120, 70]], (90, 0), (0, 0)),
        ([[0, -70], [-90, -70], [180, -70], [90, -70]], (-85, -135), (0, 0)),
    ],
)
def test_polygons_cross_the_date_line_and_hold_poles(tmp_path, ring, inside, outside):
    bundle = read_regions(geojson(tmp_path / "a.json", Own=ring))
    regions = bundle.of(RegionMap)[0]
    assert regions.names == ["Own", "Elsewhere"]
    assert regions.partition.region_at(*np.transpose([inside, outside])).tolist() == [0, 1]
    assert "becomes Elsewhere" in bundle.warnings[-1]


def test_overlaps_and_crossings_are_mended_with_a_word(tmp_path):
    bow = [[0, 0], [10, 10], [10, 0], [0, 10]]
    bundle = read_regions(geojson(tmp_path / "a.json", All=box(-180, -90, 180, 90), Bow=bow))
    assert bundle.of(RegionMap)[0].partition.shapes[1].area == 50
    assert "Bow crosses itself" in bundle.warnings[0]
    assert "overlap All" in bundle.warnings[1]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"type": "Polygon",\n"coordinates": [[[0, 0]', "line 2: is not valid JSON"),
        ('{"type": "Polygon", "coordinates": [[[0, 0], [1, 1]]]}', "three positions"),
        ('{"type": "Polygon", "coordinates": [[[0, 0], [5, 100], [9, 0]]]}', "longitude and then"),
        ('{"type": "Polygon", "coordinates": [[[0, 0], [5, NaN], [9, 0]]]}', "longitude and then"),
        ('{"type": "Polygon", "coordinates": 3}', "not laid out as GeoJSON"),
        ('{"type": "FeatureCollection", "features": []}', "no polygons"),
    ],
)
def test_bad_geojson_is_named(cli, tmp_path, text, cause):
    (tmp_path / "bad.geojson").write_text(text)
    result = cli(*PATH, "--regions", tmp_path / "bad.geojson")
    assert (result.status, result.err.count("\n")) == (2, 1)
    assert "bad.geojson" in result.err
    assert cause in result.err


def test_files_beyond_the_limits_are_refused(tmp_path):
    turn = np.linspace(0, 2 * np.pi, 50_001)
    fine = (20 * np.column_stack([np.cos(turn), np.sin(turn)])).tolist()
    with pytest.raises(InputError, match="more than 50,000 vertices"):
        read_regions(geojson(tmp_path / "a.json", Fine=fine))
    tangle = np.random.default_rng(0).uniform(-80, 80, (5000, 2)).tolist()
    with pytest.raises(InputError, match="cross more than 10,000 times"):
        read_regions(geojson(tmp_path / "a.json", Tangle=tangle))
    many = {f"R{n}": box(n / 4, 0, n / 4 + 0.1, 1) for n in range(501)}
    with pytest.raises(InputError, match="501 regions"):
        read_regions(geojson(tmp_path / "a.json", **many))
    (tmp_path / "big").write_text("period,phase\n" + " " * 2**24)
    for read in (read_regions, read_dispersion):
        with pytest.raises(InputError, match="MiB"):
            read(tmp_path / "big")


def test_a_dispersion_table_comes_back(tmp_path):
    write_dispersion(tmp_path / "a.csv", curves_of())
    again = read_dispersion(tmp_path / "a.csv").of(DispersionCurve)
    assert [(c.name, c.curve) for c in again] == [(c.name, c.curve) for c in curves_of()]


@pytest.mark.parametrize(
    "text",
    [
        "period_s,phase_km_s\n20,3.5\n50,3.9\n",
        "Velocity, by period\nPeriod (s);Phase velocity (km/s);Group\n50;3,9;3,6\n20;3,500;3\n",
        "# f c\n0.05 3.5\n0.02 3.9\n",
    ],
)
def test_a_table_is_read_as_people_write_it(tmp_path, text):
    (tmp_path / "Shield.txt").write_text(text, encoding="utf-16")
    (found,) = readers.dispersion(tmp_path / "Shield.txt", ReadOptions()).records
    assert (found.name, vars(found.curve)) == (
        "Shield",
        {"period_s": (20, 50), "phase_km_s": (3.5, 3.9)},
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("period,phase\n20,3.5\n50,3900\n", "line 3: phase velocity: 3900 is not between"),
        ("period,phase\n20,3.5\n20,3.6\n", "20 s cannot follow 20 s"),
        ("period,group\n20,3.5\n50,3.9\n", "no phase velocities"),
        ("period,phase\n20,4.5\n21,3.5\n", "too steep"),
    ],
)
def test_a_bad_table_is_refused(tmp_path, text, cause):
    (tmp_path / "a.csv").write_text(text)
    with pytest.raises(InputError, match=cause):
        readers.dispersion(tmp_path / "a.csv", ReadOptions())


def test_a_table_of_picks_with_periods_is_left_alone(cli, tmp_path):
    (tmp_path / "a.csv").write_text("station,phase,time,period\nPAS,P,2020-01-01T00:00:00,1.2\n")
    assert cli("info", tmp_path / "a.csv", "--json").json["picks"] == 1


def test_the_subcommand_keeps_its_contract(cli):
    result = cli(*PATH, "--json").json
    assert sum(result["path_km"].values()) == pytest.approx(result["distance_deg"] * KM_PER_DEG)
    assert result["path_km"]["Pacific"] > 8000
    assert "correlation" not in result
    major = cli(*PATH, "--json", "--arc", "major", "--cells", "--crossings", "segments").json
    assert major["distance_deg"] == pytest.approx(360 - result["distance_deg"])
    assert "Pacific" in cli(*PATH).out


@pytest.mark.parametrize("suffix", [".mseed", ".sac"])
def test_an_exported_pulse_is_at_the_right_time_and_matches_itself(cli, tmp_path, suffix):
    (tmp_path / "steady.csv").write_text("period,phase\n10,4\n300,4\n")
    model, out = ("--curves", tmp_path / "steady.csv", "--json"), tmp_path / f"made{suffix}"
    distance_km = cli(*PATH, *model, "--out", out).json["distance_km"]
    (trace,) = obspy.read(str(out))
    assert trace.stats.starttime == obspy.UTCDateTime(TIME)
    assert trace.times()[trace.data.argmax()] == pytest.approx(distance_km / 4, abs=0.5)
    if suffix == ".sac":
        assert (trace.stats.sac.evla, trace.stats.sac.stlo) == pytest.approx((-20, -118.171))
    earlier = (*PATH[:-1], "2020-02-29T23:59:38.123456Z")
    again = cli(*earlier, *model, "--record", out).json
    assert (round(again["correlation"], 2), again["lag_s"]) == (1, 20)


def test_own_regions_on_the_command_line(cli, tmp_path):
    regions = geojson(tmp_path / "a.geojson", Strip=box(175, -10, -175, 10))
    ends = ("--event", 0, 160, "--station", 0, -160, "--time", TIME)
    result = cli("rayleigh", *ends, "--regions", regions, "--json")
    assert result.json["path_km"] == pytest.approx(
        {"Strip": 1111.95, "Elsewhere": 3335.85}, abs=0.01
    )
    assert "global mean" in result.err


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        (("--station", -20, 186), "at the epicentre"),
        (("--station", 20, 6), "antipode"),
        (("--station", 100, 6), "latitude"),
        (("--time", "noon"), "--time"),
        (("--high-hz", 0.1), "not extrapolated"),
        (("--instrument", "station"), "StationXML"),
        (("--record", "missing.mseed"), "missing.mseed"),
        (("--out", "a.png"), "a.png"),
    ],
)
def test_bad_input_gets_one_line(cli, more, cause):
    result = cli(*PATH, *more)
    assert (result.status, result.out, result.err.count("\n")) == (2, "", 1)
    assert cause in result.err


def in_code_page(path, name, page):
    outline = {"type": "Polygon", "coordinates": [[[0, 0], [40, 0], [40, 40], [0, 0]]]}
    feature = {"type": "Feature", "geometry": outline, "properties": {"name": name}}
    path.write_bytes(json.dumps(feature, ensure_ascii=False).encode(page))
    return path


@pytest.mark.parametrize(("name", "page"), [("Сибирь", "cp1251"), ("太平洋", "gbk")])
def test_a_code_page_is_asked_for_with_the_names_to_choose_by(tmp_path, name, page):
    path = in_code_page(tmp_path / "regions.geojson", name, page)
    with pytest.raises(AmbiguityError) as asked:
        readers.regions(path, ReadOptions())
    assert name in asked.value.readings[page][0][:60]
    bundle = readers.regions(path, ReadOptions(encoding=page))
    assert bundle.of(RegionMap)[0].names[0] == name

    table = tmp_path / "curves.csv"
    table.write_bytes(f"period_s,{name}_phase\n20,3.6\n50,3.9\n100,4.1\n200,4.6\n".encode(page))
    with pytest.raises(AmbiguityError):
        read_dispersion(table)
    assert read_dispersion(table, page).of(DispersionCurve)[0].name == name


def test_a_lone_accent_that_is_not_unicode_gets_a_warning(tmp_path):
    def warnings(page):
        path = in_code_page(tmp_path / "regions.geojson", "Český masiv", page)
        return [text for text in read_regions(path).warnings if "UTF-8" in text]

    assert "check the name" in warnings("cp1250")[0]
    assert warnings("utf-8") == []


def test_an_export_never_replaces_the_projects_waveforms(start):
    desk = start(example="rayleigh")
    path = Path(desk.session.project.all(Waveform)[0].path)
    before = path.read_bytes()
    desk.answer_file_dialog(path)
    # The dialog asks whether to replace the file.
    agree = QTimer(interval=20, timeout=say_yes)
    agree.start()
    desk.session.run_command("surface.export_mseed")
    desk.settle()
    agree.stop()
    assert "is not overwritten" in desk.messages[0]
    assert path.read_bytes() == before


def say_yes():
    if isinstance(box := QApplication.activeModalWidget(), QMessageBox):
        box.button(QMessageBox.StandardButton.Yes).click()
