"""`hypodesk scan` on real records."""

import json

import pytest

from hypodesk.model import NS, parse_time


def first_p(folder, found):
    expected = json.loads((folder / "truth.json").read_text())["theoretical"]
    near = [d for d in found if abs(parse_time(d["time"]) - parse_time(expected["time"])) < 4 * NS]
    assert len(near) == 1
    return near[0], expected


def test_the_okhotsk_p_wave_is_found_whatever_the_chunks(cli, data):
    folder = data / "arrays" / "yka_2012_okhotsk"
    command = ["scan", folder / "03.mseed", "--stations", folder / "stations.csv", "--json"]
    found = cli(*command).json["detections"]
    p, expected = first_p(folder, found)
    assert p == max(found, key=lambda one: one["power"])
    assert p["backazimuth_deg"] == pytest.approx(expected["backazimuth_deg"], abs=3)
    assert p["slowness_s_per_deg"] == pytest.approx(expected["slowness_s_per_deg"], abs=0.6)
    assert len(found) < 20
    assert cli(*command, "--chunk", 317).json["detections"] == found


def test_mixed_rates_and_an_element_of_pure_noise_do_not_hide_the_p_wave(cli, data):
    folder = data / "arrays" / "ykw_2005_hindukush"
    command = ["scan", *folder.glob("*.mseed"), "--stations", folder / "stations.csv", "--json"]
    found = cli(*command).json["detections"]
    p, expected = first_p(folder, found)
    assert p["backazimuth_deg"] == pytest.approx(expected["backazimuth_deg"], abs=10)
    assert cli(*command, "--chunk", 220).json["detections"] == found
