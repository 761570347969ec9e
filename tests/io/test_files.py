import gzip
import pickle
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import obspy
import pytest
from obspy.io.quakeml.core import _validate

from hypodesk.errors import InputError
from hypodesk.io import plan_import, read_file, read_files
from hypodesk.io.atomic import replacing
from hypodesk.io.quakeml_export import write_quakeml
from hypodesk.io.tables.picks import write_picks
from hypodesk.io.waveforms import load_segments
from hypodesk.model import (
    NS,
    Arrival,
    Edit,
    Ellipse,
    Event,
    Origin,
    Pick,
    Project,
    Station,
    Waveform,
    parse_time,
)
from support.synthetic import T0, write_waveforms

EVENT = Event(id="e", name="=Quake <1>", time_ns=T0)
PICKS = [
    Pick(id=f"p{n}", event_id="e", station="A", phase=phase, time_ns=parse_time(time))
    for n, (phase, time) in enumerate(
        [
            ("P", "2020-06-01T23:59:00.000"),
            ("P*", "2020-06-01T23:59:59.9996"),
            ("", "2020-06-01T24:00:00"),
        ]
    )
] + [
    Pick(
        id="full",
        event_id="e",
        network="XX",
        station="B",
        location="00",
        channel="HHZ",
        phase="Pn",
        time_ns=parse_time("2020-06-02T00:00:01.123456789"),
        uncertainty_s=0.05,
        weight_code=2,
        polarity="negative",
        onset="emergent",
        mode="manual",
        author="@author",
        filter="1–10 Hz",
        backazimuth_deg=0.0,
        backazimuth_uncertainty_deg=5.0,
        slowness_s_per_deg=13.7,
        use_time=False,
        use_slowness=False,
    )
]
ORIGIN = Origin(
    id="o",
    event_id="e",
    time_ns=T0,
    latitude=1.5,
    longitude=-179.5,
    depth_km=33.0,
    ellipse=Ellipse(4.0, 2.0, 30.0),
    method="geiger",
    model="iasp91",
    arrivals=(Arrival(pick_id="p0", phase="Pn", residual_s=-0.5, weight=1.0),),
)
ISF = """DATA_TYPE BULLETIN IMS1.0:short
Synthetic bulletin
Event        7 Nowhere

   Date       Time        Err   RMS Latitude Longitude  Smaj  Smin  Az Depth   Err Ndef Nsta Gap  mdist  Mdist Qual   Author      OrigID
2020/06/01 23:59:30.00               41.0000   44.2000                  33.0                                       uk TEST             1

Sta     Dist  EvAz Phase        Time      TRes  Azim AzRes   Slow   SRes Def   SNR       Amp   Per Qual Magnitude    ArrID
AAA     0.73  30.0 P        23:59:44.0     1.1                           T__                        __                   1
BBB     0.73  30.0 P        2x:yy:44.0     1.1                           T__                        __                   2
CCC     2.00  30.0 P        24:00:00.0     1.1                           T__                        __                   3
DDD     3.00  30.0 P        00:00:15.5
"""  # noqa: E501


def imported(*paths, project=None):
    project = project or Project()
    project.apply(plan_import(project, read_files(paths)).edit)
    return project


def example_project():
    project = Project()
    project.apply(Edit("Add", [EVENT, *PICKS, ORIGIN]))
    return project


@pytest.mark.parametrize("write", [write_quakeml, write_picks])
def test_picks_come_back_whole_to_the_nanosecond(tmp_path, write):
    write(example_project(), [EVENT], tmp_path / "out")
    back = imported(tmp_path / "out")
    (event,) = back.events()
    assert event.name == EVENT.name
    assert [replace(p, id="", event_id="") for p in back.picks(event.id)] == [
        replace(p, id="", event_id="") for p in PICKS
    ]


def test_quakeml_is_valid_and_has_depth_in_metres(tmp_path):
    write_quakeml(example_project(), [EVENT], tmp_path / "out.xml")
    assert _validate(str(tmp_path / "out.xml"), verbose=True)
    (event,) = obspy.read_events(tmp_path / "out.xml")
    origin = event.preferred_origin()
    assert (origin.depth, origin.origin_uncertainty.max_horizontal_uncertainty) == (33_000, 4000)
    assert origin.arrivals[0].pick_id.get_referred_object().phase_hint == "P"
    assert read_file(tmp_path / "out.xml").of(Origin) == [ORIGIN]


def test_text_is_no_formula_in_a_table(tmp_path):
    write_picks(example_project(), [EVENT], tmp_path / "out.csv")
    cells = (tmp_path / "out.csv").read_text().replace("\n", ",").split(",")
    assert [cell for cell in cells if cell.startswith(("=", "@"))] == []


def test_an_isf_bulletin_loads_around_a_malformed_line(tmp_path):
    (tmp_path / "a.txt").write_text(ISF)
    bundle = read_file(tmp_path / "a.txt")
    midnight = parse_time("2020-06-02T00:00:00")
    assert [(pick.time_ns - midnight) / NS for pick in bundle.of(Pick)] == [-16, 0, 15.5]
    assert bundle.of(Origin)[0].depth_km == 33
    assert ["line 10" in warning for warning in bundle.warnings] == [True]


def test_an_abbreviated_evaluation_mode_is_read_and_its_line_named(tmp_path):
    path = tmp_path / "a.xml"
    write_quakeml(example_project(), [EVENT], path)
    path.write_text(path.read_text().replace(">manual<", ">a<"))
    line = next(n for n, text in enumerate(path.read_text().splitlines(), 1) if ">a<" in text)
    bundle = read_file(path)
    assert bundle.of(Pick)[-1].mode == "automatic"
    assert f"line {line}:" in bundle.warnings[0]


@pytest.mark.parametrize("format", ["MSEED", "SAC", "GSE2", "SLIST"])
@pytest.mark.parametrize("packing", ["plain", "gzip", "zip"])
def test_waveforms_are_known_by_content_whatever_the_name(tmp_path, format, packing):
    path = write_waveforms(tmp_path / "odd [1].csv", {"XX.A..HHZ": np.arange(500)}, format=format)
    content = path.read_bytes()
    if packing == "gzip":
        path.write_bytes(gzip.compress(content))
    elif packing == "zip":
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr("../inner", content)
    (waveform,) = read_file(path).of(Waveform)
    assert (waveform.station, waveform.start_ns, waveform.end_ns) == ("A", T0, T0 + 4_990_000_000)
    assert load_segments(path, waveform.format)[waveform.seed_id][0].samples.tolist() == list(
        range(500)
    )


@pytest.mark.parametrize("format", ["STATIONXML", "STATIONTXT"])
def test_station_metadata_keeps_epochs_and_orientations(tmp_path, format):
    obspy.read_inventory().write(str(tmp_path / "inventory"), format=format)
    stations = read_file(tmp_path / "inventory").of(Station)
    rjob = [station for station in stations if station.label == "BW.RJOB"]
    assert len({station.start_ns for station in rjob}) == len(rjob) >= 1
    assert {c.azimuth_deg for station in rjob for c in station.channels if c.code == "EHE"} == {90}


def test_bad_files_are_named_with_their_cause_and_the_rest_loads(tmp_path):
    good = write_waveforms(tmp_path / "good", {"XX.A..HHZ": np.arange(500)})
    files = {
        "empty": (b"", "is empty"),
        "noise": (np.random.default_rng(0).bytes(5000), "not in any format"),
        "cut.xml": (b"<?xml version='1.0'?>\n<quakeml>\n<event", "line 3: is not well-formed"),
        "cut.gz": (gzip.compress(good.read_bytes())[:60], "damaged"),
        "entities.xml": (b"<!DOCTYPE a [<!ENTITY b 'c'>]><a>&b;</a>", "entities"),
    }
    for name, (content, _) in files.items():
        (tmp_path / name).write_bytes(content)
    bundles = read_files([*(tmp_path / name for name in [*files, "absent"]), good])
    causes = [*(cause for _, cause in files.values()), "no such file"]
    for bundle, cause in zip(bundles[:-1], causes, strict=True):
        assert bundle.path.name in str(bundle.errors[0])
        assert cause in str(bundle.errors[0])
    assert len(bundles[-1].of(Waveform)) == 1


class _Touch:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return Path.touch, (self.path,)


def test_a_pickle_is_never_opened(tmp_path):
    path = tmp_path / "stream.pickle"
    path.write_bytes(pickle.dumps(["obspy.core.stream", _Touch(tmp_path / "ran")], protocol=0))
    with pytest.raises(InputError):
        read_file(path)
    with pytest.raises(InputError, match="pickle"):
        load_segments(path, "PICKLE")
    assert not (tmp_path / "ran").exists()


def test_importing_again_adds_nothing_and_undoes_no_work(tmp_path):
    (tmp_path / "a.isf").write_text(ISF)
    project = imported(tmp_path / "a.isf")
    (event,) = project.events()
    project.apply(Edit("Move", [replace(project.picks(event.id)[0], time_ns=event.time_ns + NS)]))
    write_quakeml(project, [event], tmp_path / "b.xml")
    write_picks(project, [event], tmp_path / "c.csv")
    assert plan_import(project, read_files(sorted(tmp_path.iterdir()))).edit.put == []


def test_two_files_that_both_call_their_event_1_stay_apart(tmp_path):
    for day in (1, 2):
        (tmp_path / f"{day}.csv").write_text(
            f"event,station,phase,time\n1,A,P,2020-01-0{day}T00:00:00\n"
        )
    assert len(imported(tmp_path).events()) == 2


def test_bare_picks_join_the_origin_that_precedes_them(tmp_path):
    project = Project()
    project.apply(Edit("Add", [EVENT, replace(ORIGIN, arrivals=())]))
    (tmp_path / "picks.csv").write_text("station,phase,time\nA,P,2020-06-01T12:03:00\n")
    assert len(imported(tmp_path / "picks.csv", project=project).picks("e")) == 1


def test_a_corrected_station_list_replaces_the_old_and_says_so(tmp_path):
    path = tmp_path / "stations.csv"
    path.write_text("station,latitude,longitude\nA,10,20\n")
    project = imported(path)
    path.write_text("station,latitude,longitude\nA,11,20\n")
    planned = plan_import(project, [read_file(path)])
    project.apply(planned.edit)
    assert [station.latitude for station in project.all(Station)] == [11]
    assert "110.5 km" in planned.warnings[0]


def test_an_event_of_another_time_than_the_waveforms_is_warned_of(tmp_path):
    path = write_waveforms(tmp_path / "w", {"XX.A..HHZ": np.arange(500)}, start_ns=T0 + 10**15)
    assert "do not overlap" in plan_import(example_project(), [read_file(path)]).warnings[0]


def test_a_failed_export_leaves_the_old_file(tmp_path):
    path = tmp_path / "out"
    path.write_text("old")

    def fail():
        with replacing(path) as draft:
            draft.write_text("half")
            raise OSError(28, "No space left on device")

    with pytest.raises(InputError, match="no space left"):
        fail()
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("out", "old")]
