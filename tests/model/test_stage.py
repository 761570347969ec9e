from dataclasses import replace

from hypodesk.model import NS, Edit, Event, Project, Station, Waveform, stage
from hypodesk.model.time import DAY_NS


def test_a_staged_event_owns_its_days_stations_and_waveforms_and_no_others():
    real, project, days = Station(code="A", latitude=0, longitude=0), Project(), []
    for day_ns in (stage.FIRST_DAY_NS, stage.FIRST_DAY_NS + DAY_NS):
        noon = day_ns + DAY_NS // 2
        file = Waveform(
            path="a.mseed", format="MSEED", network="SY", station="A", location="", channel="HHZ",
            start_ns=noon, end_ns=noon + 60 * NS, rate_hz=100,
        )  # fmt: skip
        days.append([Event(name="Trial", time_ns=noon), *stage.staged([real], day_ns), file])
    old = Event(name="Real", time_ns=0)
    project.apply(Edit("", [real, old, *days[0], *days[1]]))
    for event, *own in days:
        assert stage.staged_for(event, project) == own
    assert stage.staged_for(old, project) == []
    project.apply(Edit("", [replace(days[0][0], id="an aftershock")]))
    assert stage.staged_for(days[0][0], project) == []
