"""Other programs' formats. Where ObsPy ships a file that such a program wrote, that is read."""

from dataclasses import replace
from datetime import datetime
from pathlib import Path

import numpy as np
import obspy
import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from lxml import etree
from obspy.io.quakeml.core import _validate
from obspy.io.sac import SACTrace

from hypodesk.errors import AmbiguityError, InputError
from hypodesk.io import ReadOptions, plan_import, read_file, read_files
from hypodesk.io.nonlinloc import write_nonlinloc_phases
from hypodesk.io.nordic import write_nordic
from hypodesk.io.quakeml_export import write_quakeml
from hypodesk.io.snuffler import write_snuffler
from hypodesk.io.tables.picks import write_picks
from hypodesk.model import (
    NS,
    Edit,
    Event,
    Origin,
    Pick,
    Project,
    SavedModel,
    Station,
    Waveform,
    parse_time,
)
from support.synthetic import T0, write_waveforms

OBSPY = Path(obspy.__file__).parent / "io"
SEEDED = settings(
    derandomize=True, deadline=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
SAMPLES = {
    "hypo71": (
        "AGE EPU0 100120081045.09       48.23ESU4\nKALIIPD1 100120081044.51\n"
        "                 10\nAGE IP 2 991231235959.99       61.50 S 1\n"
    ),
    "nonlinloc": (
        "UH1 ? Z i P U 20100527 1656 26.1300 GAU 2.00e-02 -1 -1 -1\n"
        "UH1 ? ? ? S ? 20100527 1656 27.46 GAU 0 -1 -1 -1 0\n"
    ),
    "snuffler": (
        "# Snuffler Markers File Version 0.2\n"
        "event: 2015-04-16 06:38:08.835 0 abc 50.1 12.2 8000.0 1.5 None 'My \\'quake\\'' None\n"
        "phase: 2015-04-16 06:38:16.276 0 SX.TANN..EHZ abc 2015-04-16 06:38:08.835 P -1 False\n"
        "phase: 2015-04-16 06:38:20.0 2015-04-16 06:38:20.4 0.4 0 "
        "SX.TANN..EHN abc None None S None True\n"
    ),
    "css": "FUR     2006350  2010001   48.1629   11.2752    0.5650 Fuerstenfeldbruck\n",
    "registry": "AAA, AAA, 43.27170, 76.94670, 800.0\nAAB, AAB, -3.2, -77.2, 0\n",
    "picks": "station,phase,time,uncertainty_s\nA,P,2010-01-20T08:10:45.09Z,0.05\n",
    "stations": "station,latitude,longitude\nA,38°15'N,22.5\n",
    "model": "depth,vp,vs\n0,6,3.5\n30,8,4.5\n",
}


@pytest.fixture
def read(tmp_path):
    def read(text, encoding_of_file="utf-8", **options):
        (tmp_path / "file").write_bytes(text.encode(encoding_of_file))
        return read_file(tmp_path / "file", ReadOptions(**options))

    return read


def imported(*paths):
    project = Project()
    project.apply(plan_import(project, read_files(paths)).edit)
    return project


def test_hypo71_phases(read):
    bundle = read(SAMPLES["hypo71"])
    first, second, _, _, last = bundle.of(Pick)
    assert len(bundle.of(Event)) == 2
    assert (first.time_ns, first.onset, first.polarity) == (
        parse_time("2010-01-20 08:10:45.09"),
        "emergent",
        "positive",
    )
    assert (second.phase, second.use_time) == ("S", False)
    assert last.time_ns == parse_time("2000-01-01 00:00:01.5")


def test_nonlinloc_phases(read):
    p, s = read(SAMPLES["nonlinloc"]).of(Pick)
    assert (p.time_ns, p.uncertainty_s, p.polarity) == (
        parse_time("2010-05-27 16:56:26.13"),
        0.02,
        "positive",
    )
    assert (s.uncertainty_s, s.use_time) == (None, False)


def test_snuffler_markers(read):
    bundle = read(SAMPLES["snuffler"])
    p, s = bundle.of(Pick)
    assert (bundle.of(Event)[0].name, bundle.of(Origin)[0].depth_km) == ("My 'quake'", 8)
    assert (p.channel, p.polarity, p.mode) == ("EHZ", "negative", "manual")
    assert (s.time_ns, s.uncertainty_s, s.mode) == (
        parse_time("2015-04-16 06:38:20.2"),
        0.2,
        "automatic",
    )


def test_css_sites(read):
    (site,) = read(SAMPLES["css"]).of(Station)
    assert (site.elevation_m, site.start_ns, site.end_ns) == (
        565,
        parse_time("2006-12-16 00:00:00"),
        parse_time("2010-01-02 00:00:00"),
    )


@pytest.mark.parametrize(
    ("name", "cls", "count"),
    [
        ("seisan/tests/data/2001-01-13-1742-24S.KONO__004", Waveform, 4),
        ("css/tests/data/test_css.wfdisc", Waveform, 6),
        ("css/tests/data/station/default.site", Station, 5),
        ("xseed/tests/data/dataless.seed.BW_FURT", Station, 1),
        ("nordic/tests/data/01-0411-15L.S201309", Pick, 17),
        ("nlloc/tests/data/nlloc.hyp", Origin, 1),
        ("nlloc/tests/data/nlloc.obs", Pick, 8),
    ],
)
def test_files_that_other_programs_wrote(name, cls, count):
    assert len(read_file(OBSPY / name).of(cls)) == count


def test_sac_headers_give_one_event_with_the_picks_of_all_files(tmp_path):
    for code, begin, p in (("A", -3.217, 4.5), ("B", 1.004, 7.25)):
        moment = {"nzyear": 2020, "nzjday": 153, "nzhour": 12, "nzmin": 0, "nzsec": 0, "nzmsec": 0}
        event = {"o": 0.5, "evla": 38.1, "evlo": 22.2, "evdp": 9000.0, "mag": 2.4}
        marks = {"a": p, "ka": "IPD1", "t1": p + 3, "kt1": "S", "t2": 99.0}
        SACTrace(
            kstnm=code, b=begin, delta=0.01, data=np.zeros(2000, "f"), **moment, **event, **marks
        ).write(str(tmp_path / code))
    project = imported(tmp_path)
    (event,) = project.events()
    assert [(o.time_ns - T0, o.depth_km) for o in project.origins(event.id)] == [(NS // 2, 9)]
    picks = [
        (p.station, p.phase, (p.time_ns - T0) / NS, p.polarity) for p in project.picks(event.id)
    ]
    assert picks == [
        ("A", "P", 4.5, "negative"),
        ("B", "P", 7.25, "negative"),
        ("A", "S", 7.5, ""),
        ("B", "S", 10.25, ""),
    ]


def test_an_sds_archive_opens_as_a_folder(cli, tmp_path):
    for day in (153, 154):
        folder = tmp_path / "2020/XX/A/HHZ.D"
        folder.mkdir(parents=True, exist_ok=True)
        write_waveforms(
            folder / f"XX.A..HHZ.D.2020.{day}",
            {"XX.A..HHZ": np.arange(99)},
            T0 + (day - 153) * 86_400 * NS,
        )
    report = cli("info", tmp_path, "--json").json
    assert (report["waveforms"], len(report["files"]), report["waveforms_without_station"]) == (
        1,
        2,
        {"XX.A": 2},
    )


def test_a_workbook_equals_the_clean_tables(tmp_path, read):
    book = openpyxl.Workbook()
    for row in (
        ["My picks"],
        [],
        ["Station", "Phase", "Time", "Uncertainty (s)"],
        ["A", "P", datetime(2010, 1, 20, 8, 10, 45, 90_000), 0.05],
    ):
        book.active.append(row)
    sites = book.create_sheet("sites")
    for row in (["sta", "lat", "lon"], ["A", 38.25, 22.5]):
        sites.append(row)
    book.create_sheet("notes").append(["remember the milk"])
    book.save(tmp_path / "book.xlsx")
    bundle = read_file(tmp_path / "book.xlsx")
    assert bundle.of(Pick) == read(SAMPLES["picks"]).of(Pick)
    assert [(s.latitude, s.longitude) for s in bundle.of(Station)] == [(38.25, 22.5)]
    assert "'notes' is left out" in bundle.warnings[0]


@pytest.mark.parametrize(
    "text",
    [
        "station,phase,Time (UTC+2),uncertainty_s\nA,P,2010-01-20 10:10:45.09,0.05\n",
        "station,phase,time,uncertainty\n,,UTC,s\nA,P,2010-01-20 08:10:45.09,0.05 s\n",
        "```\nstation,phase,time,uncertainty_s\nA,Ｐ,2010-01-20T08:10:45.09Z,０．０５\n```\n",
    ],
)
def test_zones_and_units_in_a_table(read, text):
    assert read(text).of(Pick) == read(SAMPLES["picks"]).of(Pick)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("station,latitude,longitude,elevation\n,deg,deg,km\nA,1,2,0.3\n", "line 2: the unit 'km'"),
        ("depth,vp,vs\n0,6,3\n#DIV/0!,7,4\n30,8,4\n", "line 3: depth"),
        ("station,phase,time\nA\x00,P,2010-01-20T08:10:45Z\n", "line 2: has the control character"),
    ],
)
def test_what_would_be_misread_is_refused(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


@pytest.mark.parametrize(
    ("code", "encoding"), [("Баге", "cp1251"), ("傲兰九分", "gbk"), ("윌벡", "cp949")]
)
def test_an_unnamed_code_page_is_asked_for(read, code, encoding):
    text = f"station,latitude,longitude\n{code},1,2\n"
    with pytest.raises(AmbiguityError, match="--encoding") as caught:
        read(text, encoding)
    assert caught.value.readings[encoding][0].startswith(code)
    assert read(text, encoding, encoding=encoding).of(Station)[0].code == code


def test_swapped_coordinates_are_asked_about(read):
    text = "station,latitude,longitude\nA,22,38\nB,-114.5,41\n"
    with pytest.raises(AmbiguityError, match="line 3"):
        read(text)
    assert [s.longitude for s in read(text, coordinates="swapped").of(Station)] == [22, -114.5]
    assert [s.code for s in read(text, coordinates="as-labelled").of(Station)] == ["A"]


def elements(path):
    """Each leaf of a QuakeML event with its value, under the path to it."""
    leaves = (e for e in etree.parse(str(path)).iterfind(".//{*}event//{*}*") if len(e) == 0)

    def route(element):
        above = [element, *element.iterancestors()][:-2]
        return tuple(etree.QName(a).localname + a.get("publicID", "") for a in above)

    return {(route(e), (e.text or "").strip(), tuple(sorted(e.attrib.items()))) for e in leaves}


@pytest.mark.parametrize(
    "name",
    [
        "neries_events.xml",
        "quakeml_1.2_focalmechanism.xml",
        "qml-example-1.2-RC3.xml",
        "quakeml_1.2_origin.xml",
    ],
)
def test_quakeml_comes_out_with_all_that_went_in(tmp_path, name):
    source = obspy.read_events(OBSPY / "quakeml/tests/data" / name)
    for event in source:
        event.origins = event.origins or obspy.read_events()[0].origins
        event.extra = {"felt": {"value": "yes", "namespace": "urn:test"}}
    source.write(str(tmp_path / "in.xml"), format="QUAKEML")
    project = imported(tmp_path / "in.xml")
    write_quakeml(project, project.events(), tmp_path / "out.xml")
    assert elements(tmp_path / "out.xml") == elements(tmp_path / "in.xml")


def test_edits_reach_the_quakeml_and_the_rest_stays(tmp_path):
    project = imported(OBSPY / "nordic/tests/data/01-0411-15L.S201309")
    (event,) = project.events()
    first, second, *_ = project.picks(event.id)
    moved, added = (
        replace(first, time_ns=first.time_ns + NS // 4),
        replace(first, id="new", phase="Pn"),
    )
    project.apply(Edit("Edit", [moved, added], [second]))
    write_quakeml(project, [event], tmp_path / "out.xml")
    assert _validate(str(tmp_path / "out.xml"), verbose=True)
    before = obspy.read_events(OBSPY / "nordic/tests/data/01-0411-15L.S201309")[0]
    after = obspy.read_events(tmp_path / "out.xml")[0]
    assert [a.generic_amplitude for a in after.amplitudes] == [
        a.generic_amplitude for a in before.amplitudes
    ]
    assert [a.takeoff_angle for a in after.origins[0].arrivals if a.takeoff_angle]
    assert len(after.origins[0].arrivals) == len(before.origins[0].arrivals) - 1
    assert set(read_file(tmp_path / "out.xml").of(Pick)) == set(project.picks(event.id))


# Seconds 00.000 and 59.9996, either side of midnight.
AWKWARD = [
    parse_time(f"2020-06-01T{clock}")
    for clock in ("23:59:00", "23:59:59.9996", "24:00:00", "24:00:07.25")
]


@pytest.mark.parametrize(
    ("write", "step_ns"),
    [(write_snuffler, 1), (write_nonlinloc_phases, 10**5), (write_nordic, 10**6)],
)
def test_exports_read_back_as_the_same_instants(tmp_path, write, step_ns):
    project, event = Project(), Event(id="e", name="It's a quake", time_ns=AWKWARD[0])
    picks = [
        Pick(event_id="e", station=f"S{n}", phase="Pg", time_ns=t, polarity="negative")
        for n, t in enumerate(AWKWARD)
    ]
    origin = Origin(
        event_id="e", time_ns=AWKWARD[0] - 5 * NS, latitude=-1.5, longitude=-179.5, depth_km=33.0
    )
    project.apply(Edit("Add", [event, origin, *picks]))
    write(project, [event], tmp_path / "out")
    back = read_file(tmp_path / "out")
    found = sorted((p.station, p.phase, p.polarity, p.time_ns) for p in back.of(Pick))
    assert found == [
        (
            p.station,
            "Pg",
            "negative",
            round(p.time_ns / step_ns) * step_ns if step_ns > 10**5 else p.time_ns,
        )
        for p in picks
    ]
    assert [(o.latitude, o.longitude, o.depth_km) for o in back.of(Origin)] in (
        [],
        [(-1.5, -179.5, 33)],
    )


@SEEDED
@given(
    st.lists(
        st.builds(
            Pick,
            event_id=st.just("e"),
            station=st.from_regex(r"[A-Z0-9=@'\",;]{1,5}", fullmatch=True),
            phase=st.sampled_from(["P", "P'P'", "P*", "", "-S"]),
            time_ns=st.integers(T0, T0 + 100 * NS),
            uncertainty_s=st.none() | st.floats(0.001, 9),
            use_time=st.booleans(),
        ),
        min_size=1,
        max_size=5,
    )
)
def test_any_picks_survive_a_table(tmp_path, picks):
    def essence(pick):
        return pick.station, pick.phase, pick.time_ns, pick.uncertainty_s or 0, pick.use_time

    project, event = Project(), Event(id="e", name="E", time_ns=T0)
    project.apply(Edit("Add", [event, *(replace(pick, id=str(n)) for n, pick in enumerate(picks))]))
    write_picks(project, [event], tmp_path / "out.csv")
    assert sorted(map(essence, read_file(tmp_path / "out.csv").of(Pick))) == sorted(
        map(essence, picks)
    )


@pytest.mark.parametrize("name", SAMPLES)
@SEEDED
@given(
    st.lists(
        st.tuples(
            st.floats(0, 1),
            st.integers(0, 4),
            st.sampled_from(["", " ", "\n", ",", '"', "-", "9e999", "nan", "99", "é"]),
        ),
        max_size=4,
    )
)
def test_a_mangled_file_is_refused_in_plain_words_or_gives_sound_records(tmp_path, name, slips):
    text = SAMPLES[name]
    for share, length, typed in slips:
        at = int(share * len(text))
        text = text[:at] + typed + text[at + length :]
    (tmp_path / "file").write_text(text)
    (bundle,) = read_files([tmp_path / "file"])
    assert not [error for error in bundle.errors if "is damaged" in error.cause]
    project = Project()
    project.apply(plan_import(project, [bundle]).edit)  # it refuses NaN and infinity
    assert all(abs(place.latitude) <= 90 for place in (*bundle.of(Station), *bundle.of(Origin)))
    assert all(min(saved.model.vs_km_s) > 0 for saved in bundle.of(SavedModel))
