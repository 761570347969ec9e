"""Real array recordings, from their original files, against ObsPy's answers and the catalogue."""

import numpy as np
import pytest

from hypodesk.core import TimeWindow
from hypodesk.methods.array import Tap, detect_arrivals, slowness_vespagram
from hypodesk.model import NS, parse_time
from hypodesk_plugins.slowness.records import Processing
from support.arrays import load_whole, project_of
from support.real_data import truth

ORIGINALS = {
    "asar_2006_dprk": "*.wfdisc",
    "knet_2003_talaud": "04.*",
    "ktk_1990_lopnor": "*KTK*",
    "pdar_2006_dprk": "*.wfdisc",
    "uk_1993_fiji_pkp": "*.SHZ",
    "yka_1997_no_origin": "*.gz",
    "yka_2012_okhotsk": "03.*",
    "ykw_2005_hindukush": "06.*",
}


def measure(cli, data, name):
    folder = data / "arrays" / name
    known = truth(folder)
    start, end = (known["measured"][key] for key in ("window_start", "window_end"))
    outcome = cli(
        *("slowness", *sorted(folder.glob(ORIGINALS[name])), "--stations", folder / "stations.csv"),
        *("--start", start, "--length", (parse_time(end) - parse_time(start)) / NS),
        *("--band", *known["measured"]["band_hz"], "--json"),
    )
    assert outcome.status == 0, outcome.err
    return outcome.json, known


@pytest.mark.parametrize(
    "name",
    [
        "yka_2012_okhotsk",
        "yka_1997_no_origin",
        "knet_2003_talaud",
        "ykw_2005_hindukush",
        "ktk_1990_lopnor",
    ],
)
def test_the_elements_are_found_and_the_slowness_is_obspys(cli, data, name):
    found, known = measure(cli, data, name)
    assert sorted(label.split(".")[-1] for label in found["elements"]) == sorted(
        known["elements_used"]
    )
    for key, tolerance in (
        ("backazimuth_deg", 2),
        ("slowness_s_per_deg", 0.25),
        ("relative_power", 0.02),
    ):
        assert found[key] == pytest.approx(known["measured"][key], abs=tolerance)
    assert found["flagged"] == ({"CN.YKW2": "noisy"} if name.startswith("ykw") else {})
    assert any("poorly" in warning for warning in found["warnings"]) == name.startswith("ktk")


@pytest.mark.parametrize(
    ("name", "reason"),
    [("asar_2006_dprk", ""), ("pdar_2006_dprk", "No P wave"), ("uk_1993_fiji_pkp", "too wide")],
)
def test_the_other_sets_give_an_answer_or_a_reason(cli, data, name, reason):
    found, known = measure(cli, data, name)
    assert found["backazimuth_deg"] == pytest.approx(known["measured"]["backazimuth_deg"], abs=3)
    assert found["slowness_s_per_deg"] == pytest.approx(
        known["measured"]["slowness_s_per_deg"], abs=0.3
    )
    assert (found["distance_deg"] is None) == bool(reason)
    assert reason in " ".join(found["warnings"])


def test_the_slowness_trace_of_okhotsk_shows_pcp_and_scp(data):
    _, loaded, used = load_whole(
        project_of((data / "arrays/yka_2012_okhotsk").glob("03.*")), Processing()
    )
    start_ns = parse_time("2012-08-14T03:06:30")
    assert abs(loaded.window[0] - parse_time("2012-08-14T03:07:49")) < 2 * NS
    scan = slowness_vespagram(
        used.data, Tap(used.arms), start_ns, start_ns + 360 * NS, 306.4, np.arange(0, 16, 0.1)
    )
    found = detect_arrivals(used.data, scan, 306.4)
    for clock, slowness in (("03:09:04", 3.8), ("03:11:58", 4.3)):
        away_s = np.abs([one.peak_ns - parse_time(f"2012-08-14T{clock}") for one in found]) / NS
        assert away_s.min() < 3
        assert found[away_s.argmin()].slowness_s_per_deg == pytest.approx(slowness, abs=0.2)


def test_later_phases_accepted_in_the_window_repair_the_distance_of_okhotsk(start, data):
    desk = start(files=sorted((data / "arrays/yka_2012_okhotsk").glob("03.*")), workspace="array")
    service, picker, distances = desk.session.service("array"), desk.panel("slowness"), []
    for clock in ("03:07:47.9", "03:08:55", "03:11:54"):
        start_ns = parse_time(f"2012-08-14T{clock}")
        desk.session.select_window(TimeWindow(start_ns, start_ns + 8 * NS))
        desk.settle()
        desk.click(picker.accept)
        distances.append(service.locating.location.value.distance_deg)
    assert [pick.phase for pick in desk.session.picks()] == ["P", "PcP", "ScP"]
    assert service.locating.location.value.depth_km == pytest.approx(583.2)
    assert distances[0] == pytest.approx(56.7, abs=1)
    assert distances[-1] == pytest.approx(51.4, abs=2)
