import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hypodesk.model import Station, StationIndex, format_time, parse_time
from hypodesk.model.time import AmbiguousDateError


def site(network="XX", latitude=10.0, **more):
    return Station(network=network, code="ABC", latitude=latitude, longitude=20.0, **more)


def test_the_epoch_at_the_time_is_used():
    index = StationIndex([site(start_ns=0, end_ns=100), site(latitude=11.0, start_ns=100)])
    assert [index.find("XX", "abc", t).station.latitude for t in (50, 100)] == [10, 11]
    assert index.find("XX", "ABC", 100).warning == ""
    assert "no epoch" in index.find("XX", "ABC", -5).warning


def test_overlapping_epochs_warn_only_if_they_disagree():
    assert StationIndex([site(start_ns=0), site(start_ns=5)]).find("", "ABC", 9).warning == ""
    match = StationIndex([site(start_ns=0), site(latitude=11.0, start_ns=5)]).find("", "ABC", 9)
    assert match.station.latitude == 11
    assert "disagree" in match.warning


def test_one_code_in_two_networks_is_two_stations():
    index = StationIndex([site("AA"), site("BB", 50.0)])
    assert index.find("BB", "ABC", 0).station.latitude == 50
    assert index.find("", "ABC", 0).station is None
    assert "AA.ABC or BB.ABC" in index.find("", "ABC", 0).warning


@pytest.mark.parametrize(
    "text",
    [
        "2010-01-20T00:00:00Z",
        "2010-01-19T24:00:00.000",
        "2010-01-19 23:59:60",
        "2010/01/20 03:30:00+03:30",
        "20100120T000000",
        "19 Jan 2010 7:00:00 PM -05",
        "Jan 20, 2010 12:00:00 AM UTC",
        "1/20/2010 0:00:00",
    ],
)
def test_spellings_of_one_midnight(text):
    assert parse_time(text) == 1_263_945_600 * 10**9


@pytest.mark.parametrize(
    "text", ["", "08:10:45", "2010-02-30T00:00:00", "2010-01-20 08:10", "40198.34"]
)
def test_what_is_no_time_is_refused(text):
    with pytest.raises(ValueError, match="is not"):
        parse_time(text)


def test_day_and_month_are_never_guessed():
    with pytest.raises(AmbiguousDateError):
        parse_time("01/02/2024 00:00:00")
    assert format_time(parse_time("01/02/2024 00:00:00", day_first=True)).startswith("2024-02-01")


@settings(derandomize=True)
@given(st.integers(-(2**62), 2**62))
def test_time_survives_its_text(time_ns):
    assert parse_time(format_time(time_ns)) == time_ns
