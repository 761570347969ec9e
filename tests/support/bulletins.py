"""The locators on bulletins with ground truth: what the tests assert and the manual reports."""

import csv
import math
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from hypodesk.earth import separation, travel_times
from hypodesk.io import read_file
from hypodesk.methods import location
from hypodesk.methods.location import Context, Group, LocationError, ellipse_holds
from hypodesk.methods.location.onsets import first_onsets
from hypodesk.model import NS, Pick, Station, StationIndex, parse_time
from support.real_data import DATA, miss_km, truth

METHODS = ("geiger", "correlated", "j0", "yzx", "burmin")
SETS = ("nts", "wells", "dprk", "hukkakero", "mangyshlak", "spitak")
_REGIONAL_DEG, _CLUSTER_DEG, _LEAST_STATIONS = 10, 60, 4


@dataclass(frozen=True)
class Bulletin:
    picks: list
    stations: StationIndex
    known: dict
    groups: tuple = ()

    def locate(self, method, **options):
        """By default with the depth fixed. Nothing else of the truth reaches the locator."""
        parameters = getattr(location, f"{method.capitalize()}Parameters")
        given = parameters(**{"depth_km": self.known["depth_km"], **options})
        return getattr(location, f"locate_{method}")(
            self.picks, self.stations, travel_times(), given, context=Context(self.groups)
        )


@dataclass(frozen=True)
class Score:
    """An event without an origin counts as missed by an infinite distance, and as not held."""

    misses_km: np.ndarray
    held: float
    area_km2: float
    warned: int = 0

    @property
    def median_km(self):
        return float(np.median(self.misses_km))

    @property
    def failures(self):
        return int(np.isinf(self.misses_km).sum())


@cache
def bulletins(name):
    folders = sorted(path.parent for path in (DATA / "bulletins" / name).glob("*/picks.csv"))
    return [
        Bulletin(
            read_file(folder / "picks.csv").of(Pick),
            StationIndex(read_file(folder / "stations.csv").of(Station)),
            truth(folder),
        )
        for folder in folders
    ]


def score(events, method, **options):
    misses, held, areas, warned = [], 0, [], 0
    for event in events:
        try:
            origin = event.locate(method, **options)
        except LocationError:
            misses.append(math.inf)
            continue
        misses.append(miss_km(origin.latitude, origin.longitude, event.known))
        held += ellipse_holds(origin, event.known["lat"], event.known["lon"])
        areas.append(math.pi * origin.ellipse.major_km * origin.ellipse.minor_km)
        warned += any("shallow angle" in warning for warning in origin.warnings)
    return Score(np.array(misses), held / len(events), float(np.median(areas)), warned)


def depth_errors(name, method):
    """By how much each free depth is too deep, and its standard error; infinite if it was held."""
    found = [(event.locate(method, depth_km=None), event.known) for event in bulletins(name)]
    error = [origin.depth_km - known["depth_km"] for origin, known in found]
    return np.array(error), np.array([o.depth_uncertainty_km or math.inf for o, _ in found])


def iloc_score(name):
    with (DATA / "bulletins" / "iloc.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["set"] == name]
    miss, held, major, minor = (
        np.array([float(row[column]) for row in rows])
        for column in ("mislocation_km", "truth_inside_90_ellipse", "smaj90_km", "smin90_km")
    )
    return Score(miss, float(held.mean()), float(np.median(math.pi * major * minor)))


@cache
def two_clusters(apart_deg):
    """The Nevada and Wells events cut to the two fullest regional sectors that lie so far apart."""
    cut = []
    for event in bulletins("nts") + bulletins("wells"):
        sites = [onset.station for onset in first_onsets(event.picks, event.stations).values()]
        places = [site.latitude for site in sites], [site.longitude for site in sites]
        seen = separation(event.known["lat"], event.known["lon"], *places)
        starts = np.arange(0, 360, 10)[:, None, None] + np.array([0, apart_deg])[:, None]
        inside = ((seen.azimuth_deg - starts) % 360 < _CLUSTER_DEG) & (
            seen.distance_deg < _REGIONAL_DEG
        )
        best = inside[inside.sum(axis=2).min(axis=1).argmax()]
        if best.sum(axis=1).min() >= _LEAST_STATIONS:
            codes = [tuple(sites[i].code for i in np.flatnonzero(side)) for side in best]
            picks = [pick for pick in event.picks if pick.station in codes[0] + codes[1]]
            cut.append(replace(event, picks=picks, groups=tuple(map(Group, "AB", codes))))
    return cut


def first_p_only(event):
    return replace(
        event, picks=[o.pick for o in first_onsets(event.picks, event.stations).values()]
    )


def late_clock(event):
    """Group B's clock is 3 s late."""
    late = event.groups[1].stations
    picks = [replace(p, time_ns=p.time_ns + 3 * NS * (p.station in late)) for p in event.picks]
    return replace(event, picks=picks)


def unlike_sides(event):
    """Travel times are 3% shorter to group A, and 3% longer to group B."""
    start, slow = parse_time(event.known["time"]), event.groups[1].stations
    picks = [
        replace(
            p, time_ns=start + round((p.time_ns - start) * (1.03 if p.station in slow else 0.97))
        )
        for p in event.picks
    ]
    return replace(event, picks=picks)
