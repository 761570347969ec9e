import pytest

from hypodesk.errors import InputError
from hypodesk.io import ReadOptions, read_file
from hypodesk.model import Event, Pick, SavedModel, Station, parse_time

PICKS = """station,phase,time,uncertainty_s
ÅS,P,2010-01-20T08:10:45.09Z,0.05
B,,2010-01-20T08:10:59.9996Z,
"""
STATIONS = "station,latitude,longitude,elevation_m\nA,38.25,-114.5,1250\nB,-0.5,22.125,\n"


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", name="table.csv", **options):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return read_file(tmp_path / name, ReadOptions(**options))

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        PICKS,
        PICKS.replace("\n", "\r\n"),
        PICKS.replace(",", "\t"),
        PICKS.replace(",", ";").replace(".", ","),
        "Picks by station, phase\n\n" + PICKS.replace("\nB", "\n,,,\n# checked\nB"),
        PICKS.replace(
            "station,phase,time,uncertainty_s", '"Sta", PHASE ,Time (UTC),Uncertainty [s]'
        ),
        "sta,phase,date,time,sigma\nÅS,P,20.01.2010,08:10:45.09,0.05\nB,,20/01/2010,08:10:59.9996,\n",
    ],
)
def test_picks_as_people_save_them(read, text, encoding):
    bundle = read(text, encoding)
    assert bundle.errors == []
    assert [(p.station, p.phase, p.time_ns, p.uncertainty_s) for p in bundle.of(Pick)] == [
        ("ÅS", "P", 1_263_975_045_090_000_000, 0.05),
        ("B", "", 1_263_975_059_999_600_000, None),
    ]


@pytest.mark.parametrize(
    "text",
    [
        STATIONS,
        STATIONS.replace("-114.5", "245.5").replace("1250", '"1,250"'),
        "Code;Lat;Lon;Elev (m)\nA;38,25;−114,5;1.250\nB;-0,5;22,125;\n",
        "code,lon,lat,elevation (km)\nA,114°30'W,38°15'N,1.25\nB,22 07 30 E,0 30 S,0\n",
        "# sta lat lon elev\nA   38.25 -114.5 1250\nB   -0.5  22.125    0\n",
    ],
)
def test_stations_as_people_type_them(read, text):
    found = [(s.code, s.latitude, s.longitude, s.elevation_m) for s in read(text).of(Station)]
    assert found == [("A", 38.25, -114.5, 1250), ("B", -0.5, 22.125, 0)]


@pytest.mark.parametrize(
    "text",
    [
        "depth_km,vp_km_s,vs_km_s\n0,6,3\n30,8,4\n",
        "Depth (km);Vp (km/s);Vp/Vs\n0;6,0;2\n30;8,0;2\n",
        "# my crust\n0 6 3\n30 8 4\n",
        "depth,vp,vs\n0,6,3\n30,6,3\n30,8,4\n",
    ],
)
def test_velocity_tables(read, text):
    model = read(text).of(SavedModel)[0].model
    assert (model.depth_km, model.vp_km_s, model.vs_km_s) == ((0, 30, 30), (6, 6, 8), (3, 3, 4))


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("C,P,yesterday,", "yesterday"),
        (",P,2010-01-20T08:10:45Z,", "station is missing"),
        ("C,P,2010-01-20T08:10:45Z,-1", "uncertainty_s"),
        ("C,P,2010-01-20T08:10:45Z,inf", "not a number"),
        ("C,P,2010-01-20T08:10:45Z,0,05", "5 cells"),
    ],
)
def test_a_bad_row_is_named_and_the_rest_loads(read, row, cause):
    bundle = read(PICKS + row + "\n")
    assert len(bundle.of(Pick)) == 2
    assert [(error.line, cause in error.cause) for error in bundle.errors] == [(4, True)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("station,phase\nA,P\n", "line 1: no column 'time'"),
        ("station,phase,time\n", "nothing to import"),
        ("station,latitude,longitude\nA,-114.5,38\nB,22,38\n", "line 2: .* swapped.*--coordinates"),
        ("depth,vp,vs\n0,6,3\n10,six,3\n30,8,4\n", "line 3: vp"),
        ("depth,vp\n0,6\n", "no column 'vs'"),
        ("station,phase,time\nA,P,01/02/2024 10:00:00\n", "line 2: .*--date-order"),
    ],
)
def test_a_table_that_cannot_be_trusted_is_refused(read, text, message):
    with pytest.raises(InputError, match=f"table.csv.*{message}"):
        read(text)


def test_the_order_of_day_and_month_can_be_given(read):
    bundle = read("station,phase,time\nA,P,01/02/2024 10:00:00\n", date_order="month-first")
    assert bundle.of(Pick)[0].time_ns == parse_time("2024-01-02T10:00:00")


def test_events_and_weight_codes(read):
    bundle = read(
        "event,station,phase,time,weight_code\n7,A,P,2024-01-01T00:00:00,1\n8,A,P,2024-01-02T00:00:00,4\n"
    )
    assert [event.name for event in bundle.of(Event)] == ["7", "8"]
    assert [(pick.weight_code, pick.use_time) for pick in bundle.of(Pick)] == [
        (1, True),
        (4, False),
    ]
