"""From the project and the selection to the paths that are to be worked out."""

from dataclasses import dataclass

from hypodesk.core import Session
from hypodesk.methods.surface import FitSettings, Place, RayleighSettings
from hypodesk.model import Waveform
from hypodesk_plugins.mixedpath import state
from hypodesk_plugins.mixedpath.analysis import Model, Records, Source
from hypodesk_plugins.mixedpath.sites import (
    Site,
    by_channel,
    recording_sites,
    site_of,
    unplaced_records,
)

FREE_SITE = "Placed by hand"
_MOST_BARE_STATIONS = 1000


@dataclass(frozen=True)
class Scene:
    """`site` is the one of `sites` whose label is `chosen`, unless it has been moved."""

    model: Model
    damping: FitSettings
    source: Source | None
    sites: tuple[Site, ...]
    chosen: str
    site: Site | None


class SceneFinder:
    def __init__(self, session: Session) -> None:
        self._session = session
        self.records = Records(session.waveforms.loader)
        self._last_station = str(session.setting(state.VIEW).get("station", ""))
        self._time_ns = 0
        self.forget()

    def forget(self) -> None:
        """The events, the stations or the waveforms have changed."""
        self._sites: dict[str, Site] | None = None
        self._bare: dict[str, list[Waveform]] | None = None
        self._recorded: tuple[tuple[Source, Site], ...] | None = None

    def scene(self) -> Scene:
        session, project = self._session, self._session.project
        settings = state.stored(session, RayleighSettings)
        model = Model(state.region_map(project), state.region_curves(project), settings)
        ends, source = state.moved_ends(session) or state.PathEnds(), None
        event, origin = session.event(), session.origin()
        time_ns = origin.time_ns if origin else event.time_ns if event else 0
        if place := ends.epicentre or (origin and (origin.latitude, origin.longitude)):
            source = Source(
                event.name if event else "",
                Place(*place),
                time_ns if ends.time_ns is None else ends.time_ns,
                bool(event and event.synthetic),
            )
        sites = dict(self._event_sites(source.time_ns if source else time_ns))
        if label := session.selection.station:
            self._last_station = label
            network, _, code = label.rpartition(".")
            if station := session.stations().find(network, code, time_ns).station:
                sites.setdefault(station.label, site_of(station))
        chosen = self._last_station if self._last_station in sites else next(iter(sites), "")
        site = sites.get(chosen)
        if ends.station and ends.instead_of == chosen:
            site = Site(FREE_SITE, Place(*ends.station), channels=() if sites else self._unplaced())
        damping = state.stored(session, FitSettings)
        return Scene(model, damping, source, tuple(sites.values()), chosen, site)

    def recorded_paths(self) -> tuple[tuple[Source, Site], ...]:
        """Every record of every event that has an origin."""
        if self._recorded is None:
            session, project = self._session, self._session.project
            waveforms, found = project.all(Waveform), list[tuple[Source, Site]]()
            for event in project.events() if waveforms else ():
                origin = project.preferred_origin(event)
                if origin:
                    place = Place(origin.latitude, origin.longitude)
                    source = Source(event.name, place, origin.time_ns, event.synthetic)
                    sites = recording_sites(session.stations(), waveforms, origin.time_ns)
                    found += [(source, site) for site in sites.values()]
            self._recorded = tuple(found)
        return self._recorded

    def _unplaced(self) -> tuple[tuple[Waveform, ...], ...]:
        """The records that lack coordinates: those of the only such station, or the selected."""
        session = self._session
        if self._bare is None:
            self._bare = unplaced_records(session.stations(), session.project.all(Waveform))
        only = next(iter(self._bare)) if len(self._bare) == 1 else self._last_station
        return by_channel(self._bare.get(only, ()))

    def _event_sites(self, time_ns: int) -> dict[str, Site]:
        """Those with records; else those with picks; else all, if they are not a whole registry."""
        if self._sites is None or time_ns != self._time_ns:
            session, index = self._session, self._session.stations()
            sites = recording_sites(index, session.project.all(Waveform), time_ns)
            if not sites:
                codes = {(pick.network, pick.station) for pick in session.picks()}
                if not codes and len(index.stations) <= _MOST_BARE_STATIONS:
                    codes = {(station.network, station.code) for station in index.stations}
                found = (index.find(*code, time_ns).station for code in sorted(codes))
                sites = {station.label: site_of(station) for station in found if station}
            self._sites, self._time_ns = sites, time_ns
        return self._sites
