"""One path from end to end, for the panels and for the command line. It runs in a job."""

import threading
from collections import OrderedDict
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from hypodesk.core.waveform_bank import TraceLoader, TraceRequest
from hypodesk.earth.geodesy import Floats
from hypodesk.errors import HypodeskError, InputError
from hypodesk.io.responses import Response, ResponseError, find_response
from hypodesk.io.sac import write_sac
from hypodesk.io.waveforms import write_miniseed
from hypodesk.methods import surface
from hypodesk.methods.surface import Place, RayleighSettings
from hypodesk.model import NS, Segment, Trace, Waveform
from hypodesk.model.regions import DispersionCurve, RegionMap
from hypodesk_plugins.mixedpath.sites import Site, dip_deg

_NO_TIME = "Give the origin time, to compare with the record."
_MOST_KEPT = 600


@dataclass(frozen=True)
class Model:
    regions: RegionMap
    curves: tuple[DispersionCurve, ...]
    settings: RayleighSettings


@dataclass(frozen=True)
class Source:
    name: str
    place: Place
    time_ns: int
    synthetic: bool = False


@dataclass(eq=False)
class Analysis:
    """As much as could be worked out. `problem` says why there is no more."""

    model: Model
    source: Source
    site: Site
    path: surface.MixedPath | None = None
    propagation: surface.Propagation | None = None
    arrival_s: tuple[float, float] | None = None
    instrument: surface.Instrument | None = None
    synthetic: surface.Series | None = None
    record: surface.Observation | None = None
    seen: surface.Series | None = None
    comparison: surface.Comparison | None = None
    packets: Floats | None = None
    image: surface.GroupImage | None = None
    problem: str = ""
    notes: list[str] = field(default_factory=list)

    @property
    def window_s(self) -> tuple[float, float]:
        return surface.window_s(self.path.distance_km if self.path else 0, self.model.settings)

    def add_packets(self) -> None:
        if self.propagation and self.instrument and self.synthetic:
            parts = self.propagation, self.instrument, self.model.settings
            self.packets = surface.packet_sum(*parts, self.synthetic.time_s)

    @property
    def packet_correlation(self) -> float | None:
        if self.packets is None or not self.synthetic:
            return None
        return float(np.corrcoef(self.packets, self.synthetic.values.real)[0, 1])


class Records:
    """Records that have been made ready, which no change to regions or curves affects."""

    def __init__(self, loader: TraceLoader) -> None:
        self._loader, self._lock = loader, threading.Lock()
        self._kept: OrderedDict[object, tuple[surface.Observation, Response | None]] = OrderedDict()

    def observed(
        self, source: Source, site: Site, distance_km: float, settings: RayleighSettings
    ) -> tuple[surface.Observation, Response | None]:
        start, end = (
            source.time_ns + round(t * NS) for t in surface.window_s(distance_km, settings)
        )

        def merit(files: tuple[Waveform, ...]) -> tuple[bool, float, bool, float]:
            covered = sum(max(min(w.end_ns, end) - max(w.start_ns, start), 0) for w in files)
            share, rate = min(covered / (end - start), 1), files[0].rate_hz
            known = _response(site, files[0].location, files[0].channel, source.time_ns)[0]
            return rate >= 2.5 * settings.high_hz, round(share, 2), known is not None, -rate

        band = (settings.low_hz, settings.high_hz, settings.record_is)
        key = (site, source.time_ns, start // NS, end // NS, band)
        if kept := self._kept.get(key):
            return kept
        files = max(site.channels, key=merit) if len(site.channels) > 1 else site.channels[0]
        response, lack = _response(site, files[0].location, files[0].channel, source.time_ns)
        trace = self._loader.load(TraceRequest(files))
        upside_down = (dip_deg(site.station, files[0]) or 0) > 0
        record = surface.observe(
            trace, source.time_ns, distance_km, settings, response, upside_down
        )
        if settings.record_is == "counts" and not (response or source.synthetic):
            record = replace(record, notes=(*record.notes, f"{lack}. It is taken as displacement."))
        with self._lock:
            self._kept[key] = record, response
            while len(self._kept) > _MOST_KEPT:
                self._kept.popitem(last=False)
        return record, response


def _response(site: Site, location: str, channel: str, time_ns: int) -> tuple[Response | None, str]:
    """The response, or why there is none."""
    if not site.station:
        name = site.channels[0][0].seed_id if site.channels else site.label
        return None, f"{name} has no response: give its StationXML"
    try:
        return find_response(site.station, location, channel, time_ns), ""
    except ResponseError as error:
        return None, str(error)


def _any_vertical_response(site: Site, time_ns: int) -> Response | None:
    """For a station without a record: that of its long-period vertical, or else of another."""
    verticals = [c for c in (site.station.channels if site.station else ()) if c.code[-1:] == "Z"]
    verticals.sort(key=lambda channel: (channel.code[:2] != "LH", channel.code[:2] != "BH"))
    responses = (_response(site, c.location, c.code, time_ns)[0] for c in verticals)
    return next(filter(None, responses), None)


def analyse(model: Model, source: Source, site: Site, records: Records | None) -> Analysis:
    """Without `records`, it stops at the path's delays."""
    result, settings = Analysis(model, source, site), model.settings
    how = settings.arc == "major", settings.crossings == "segments"
    try:
        path = result.path = surface.trace_path(
            model.regions.partition, source.place, site.place, *how
        )
        result.propagation = surface.Propagation.along(path, model.curves, settings)
        result.arrival_s = result.propagation.arrival_s(settings)
        if records is None:
            return result
        response = None
        if site.channels:
            try:
                result.record, response = records.observed(source, site, path.distance_km, settings)
                result.notes += result.record.notes
            except HypodeskError as error:  # the synthetic is still worth having
                result.problem = str(error) if source.time_ns else _NO_TIME
        if settings.instrument == "station" and not result.record:
            response = _any_vertical_response(site, source.time_ns)
        result.instrument = surface.chosen_instrument(settings, response)
        result.synthetic = surface.impulse_response(result.propagation, result.instrument, settings)
        if result.record:
            result.seen = result.record.in_band(result.instrument, settings)
            result.comparison = surface.compare(result.seen, result.synthetic, result.window_s)
    except HypodeskError as error:
        result.problem = str(error)
    return result


def write_synthetic(result: Analysis, path: Path) -> None:
    """As SAC or miniSEED, by the suffix, in the network SY that is set aside for synthetics."""
    if not (made := result.synthetic):
        raise HypodeskError(result.problem)
    source, site = result.source, result.site
    named = (
        site.station.code if site.station else site.channels[0][0].station if site.channels else ""
    )
    code = named if named.isascii() and named.isalnum() else "SYN"
    band = "L" if made.step_s >= 1 else "M"
    samples = made.values.real.astype(np.float32)
    segment = Segment(source.time_ns + round(made.start_s * NS), 1 / made.step_s, samples)
    if path.suffix.lower() == ".sac":
        seed_id = f"SY.{code[:8]}..{band}XZ"
        write_sac(path, seed_id, segment, source.time_ns, source.place, site.place, synthetic=True)
    elif path.suffix.lower() in ("", ".mseed", ".miniseed", ".ms", ".msd", ".seed"):
        write_miniseed([Trace(f"SY.{code[:5]}..{band}XZ", (segment,))], path)
    else:
        raise InputError(path, "its suffix names no format; use .mseed or .sac")
