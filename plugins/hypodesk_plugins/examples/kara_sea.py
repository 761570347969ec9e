"""The Kara Sea event of 16 August 1997, with the picks of Schweitzer (1997)."""

from dataclasses import replace
from pathlib import Path

from hypodesk.io import read_file
from hypodesk.model import Event, Origin, Pick, Record, Setting, parse_time
from hypodesk.model.sub_networks import SubNetwork
from hypodesk_resources import resource

# Jih's group B also has ARU, of which there is no pick here.
_JIH_GROUPS = {"A": "FINES KAF KBS KEV SDF SPITS", "B": "JOF KJN NRI PKK SUF VAF"}


def build(folder: Path) -> list[Record]:
    time_ns = parse_time("1997-08-16T02:10:59.9Z")
    event = Event(id="kara-sea", name="Kara Sea", time_ns=time_ns, description="Kara Sea")
    picks = read_file(resource("kara_sea_1997_picks.csv")).of(Pick)
    bulletin = Origin(
        id="reb",
        event_id=event.id,
        time_ns=time_ns,
        latitude=72.6484,
        longitude=57.3517,
        depth_km=0.0,
        depth_fixed=True,
        author="pIDC REB",
    )
    return [
        event,
        bulletin,
        *(replace(pick, event_id=event.id) for pick in picks),
        *read_file(resource("kara_sea_1997_stations.csv")).records,
        # No station is within 1,000 km, so the depth is held where the bulletin holds it.
        Setting(id="locator:correlated", event_id=event.id, values={"depth_km": 0.0}),
        Setting(id="reference_origin", event_id=event.id, values={"id": bulletin.id}),
        *(
            SubNetwork(
                id=name,
                event_id=event.id,
                name=name,
                own_clock=False,
                stations=tuple(codes.split()),
                order=order,
            )
            for order, (name, codes) in enumerate(_JIH_GROUPS.items())
        ),
    ]
