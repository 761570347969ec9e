"""`hypodesk network`."""

import csv
import json

import numpy as np
import pytest

from hypodesk.earth import separation
from hypodesk_resources import resource

KARA = resource("kara_sea_1997_stations.csv")
EVENT = ("--magnitude", 4.5, "--depth", 0, "--depth-known", "--timing-s", 1)


def rows(path):
    return list(csv.DictReader(path.read_text().splitlines()))


@pytest.mark.parametrize(
    ("level", "count", "edges"), [(0, 12, (7053.6,) * 2), (4, 2562, (440.9, 526.4))]
)
def test_the_contract(cli, tmp_path, level, count, edges):
    made = cli("network", "--icosahedron", level, "--json", "--out", tmp_path / "a.csv")
    read = cli("network", "--stations", tmp_path / "a.csv", "--json")
    for outcome in (made, read):
        assert (outcome.status, outcome.err) == (0, "")
        assert outcome.json["n_stations"] == count == outcome.json["n_land"] + outcome.json["n_sea"]
        assert outcome.json["edge_km"] == pytest.approx(
            {"min": edges[0], "max": edges[1]}, abs=0.05
        )
        assert outcome.json["pinv_norm"] == pytest.approx((3 / count) ** 0.5)
    assert max(len(row["station"]) for row in rows(tmp_path / "a.csv")) <= 5


@pytest.mark.parametrize("places", [["0,10"], ["0,10", "0,20", "0,35", "0,-170"]])
def test_a_degenerate_network_is_named(cli, tmp_path, places):
    path = tmp_path / "line.csv"
    path.write_text("station,lat,lon\n" + "".join(f"S{n},{at}\n" for n, at in enumerate(places)))
    outcome = cli("network", "--stations", path, "--scores", "--json")
    assert (outcome.status, outcome.json["pinv_norm"]) == (0, None)
    assert outcome.json["scores"]["epicentre_km"] == {"worst": None, "mean": None, "covered": 0}
    assert "degenerate" in outcome.err
    assert "degenerate" in cli("network", "--stations", path).out


def test_the_optimiser_with_candidates_and_a_forbidden_polygon(cli, tmp_path):
    sites, ban = tmp_path / "sites.csv", tmp_path / "ban.geojson"
    sites.write_text("name,lat,lon\nA,80.6,58\nB,69.8,61.7\nC,73.5,80.5\nD,76,66\nE,60,30\n")
    ring = [[60, 75], [70, 75], [70, 77], [60, 77], [60, 75]]
    ban.write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))
    common = ("network", "--target", "52/78/70/77", *EVENT, "--json", "--stations")
    outcome = cli(
        *(*common, KARA, "--add", 3, "--candidates", sites, "--forbidden", ban),
        *("--out", tmp_path / "new.geojson", "--grid", tmp_path / "grid.csv"),
    )
    found = outcome.json["optimiser"]
    assert sorted(site["latitude"] for site in found["stations"]) == [69.8, 73.5, 80.6]
    worst = [step["worst"] for step in found["gain"]]
    assert worst == sorted(worst, reverse=True)
    for path, expected in ((KARA, worst[0]), (tmp_path / "new.geojson", worst[-1])):
        assert cli(*common, path).json["scores"]["epicentre_km"]["worst"] == pytest.approx(expected)
    grid = rows(tmp_path / "grid.csv")
    inside = [r for r in grid if 52 < float(r["longitude"]) < 78 and 70 < float(r["latitude"]) < 77]
    assert max(float(row["epicentre_km"]) for row in inside) == pytest.approx(worst[-1], rel=0.1)


def test_moving_named_stations_over_the_date_line(cli, tmp_path):
    path = tmp_path / "fiji.csv"
    path.write_text(
        "station,lat,lon,noise_nm\nA,-17,179.5,5\nB,-16.5,179.9,5\nC,-17.5,179.8,5\nD,-17,179,50\n"
    )
    arguments = ("--target=179.7/-179.7/-17.3/-16.7", "--goal", "gap", "--out", tmp_path / "b.csv")
    assert cli("network", "--stations", path, "--move", "D", *arguments).status == 0
    *kept, moved = rows(tmp_path / "b.csv")
    assert [float(row["longitude"]) for row in kept] == [179.5, 179.9, 179.8]
    assert (moved["noise_nm"], kept[0]["locked"]) == ("50.0", "false")
    assert (
        45
        < separation(-17, 180, float(moved["latitude"]), float(moved["longitude"])).azimuth_deg
        < 135
    )


def test_a_small_target_in_a_global_network_gets_a_fine_grid(cli, tmp_path):
    cli("network", "--icosahedron", 0, "--target", "21/22/38/39", "--grid", tmp_path / "g.csv")
    latitudes = sorted({float(row["latitude"]) for row in rows(tmp_path / "g.csv")})
    assert 30 < latitudes[0] < 38 < 39 < latitudes[-1] < 47


def test_a_solid_is_turned_to_existing_sites(cli, tmp_path):
    (tmp_path / "one.csv").write_text("station,lat,lon\nA,47,11\n")
    cli(
        "network",
        "--octahedron",
        0,
        "--rotate-to",
        tmp_path / "one.csv",
        "--out",
        tmp_path / "o.csv",
    )
    places = np.array(
        [(row["latitude"], row["longitude"]) for row in rows(tmp_path / "o.csv")], float
    )
    assert separation(47, 11, *places.T).distance_km.min() < 5


@pytest.mark.parametrize(
    ("arguments", "content", "cause"),
    [
        ("", "", "give one of"),
        ("--icosahedron 1 --stations bad.csv", "", "give one of"),
        ("--icosahedron 7", "", "at most 6"),
        ("--icosahedron -1", "", "at least 0"),
        ("--icosahedron 1 --out a.pdf", "", "a.pdf: its suffix"),
        ("--icosahedron 1 --out no/a.csv", "", "cannot be written"),
        ("--icosahedron 1 --target 0/10/50/40", "", "south must lie below north"),
        ("--icosahedron 1 --target nowhere", "", "neither a file nor"),
        ("--icosahedron 1 --move X", "", "no station X"),
        ("--icosahedron 2 --move unlocked", "", "up to 100"),
        ("--stations missing.csv", "", "missing.csv"),
        ("--stations bad.csv --out bad.csv", "station,lat,lon\nA,1,2\n", "not overwritten"),
        ("--stations bad.csv", "station,lat,lon\nA,x,2\n", "bad.csv, line 2"),
        ("--stations bad.csv", "station,lat,lon,noise\nA,1,2,0\n", "line 2: noise_nm"),
        ("--stations bad.csv", "station,phase,time\nA,P,2020-01-01T00:00:00\n", "no stations"),
        ("--stations bad.json", '{"type":\n', "bad.json, line 2"),
        ("--stations bad.csv", "station,lat,lon,locked\nA,1,2,wahr\n", "line 2: locked"),
        ("--stations bad.json", "[1]", "not GeoJSON"),
        ("--stations bad.json", '{"type":"Point","coordinates":[5e5,4e6]}', "not longitude"),
        (
            "--icosahedron 0 --target bad.json",
            '{"type":"Point","coordinates":[5,4]}',
            "no polygons",
        ),
    ],
)
def test_bad_input_is_one_line(cli, tmp_path, monkeypatch, arguments, content, cause):
    monkeypatch.chdir(tmp_path)
    for name in ("bad.csv", "bad.json"):
        (tmp_path / name).write_text(content)
    outcome = cli("network", *arguments.split())
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert cause in outcome.err
    assert (tmp_path / "bad.csv").read_text() == content
