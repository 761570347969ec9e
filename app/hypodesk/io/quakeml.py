"""Records as ObsPy's QuakeML classes. What those lack goes in Hypodesk's own namespace."""

import re
from collections.abc import Iterable
from typing import Any

from hypodesk import lazy
from hypodesk.io.amplitudes import add_station_magnitudes, amplitude_to_obspy
from hypodesk.io.obspy_bridge import utc
from hypodesk.model import LIVE_ORIGIN, Amplitude, Arrival, Event, Magnitude, Origin, Pick, Project
from hypodesk.model.records import content_id

NAMESPACE = "urn:hypodesk:quakeml:1"
_PREFIX = "smi:local/hypodesk/"
_VALID_ID = re.compile(r"(smi|quakeml):\w[\w\-.*()~']{2,}/[\w\-.*()~'][\w\-.*()+?~'=,;#/&]*")


def own_id(public_id: str) -> str:
    """The id in a project of what has this id in QuakeML."""
    return public_id.rpartition("/")[2] if public_id.startswith(_PREFIX) else public_id


def _safe(text: str) -> str:
    return re.sub(r"[^\w\-.]", "_", text, flags=re.ASCII)


def public_id_of(kind: str, event_id: str, id: str) -> str:
    """An id that came from QuakeML goes back unchanged."""
    return id if _VALID_ID.fullmatch(id) else f"{_PREFIX}{kind}/{content_id(event_id)}/{_safe(id)}"


def to_catalog(project: Project, events: Iterable[Event] | None = None) -> Any:
    """Events as an ObsPy Catalog. Where no origin was made preferred, the live one is."""
    chosen = project.events() if events is None else events
    return _classes().Catalog([_event(project, event) for event in chosen])


def _classes() -> Any:
    return lazy.load("obspy.core.event")


def _with_extras(item: Any, **values: object) -> Any:
    extras = {name: value for name, value in values.items() if value is not None}
    item.extra = {name: {"value": str(v), "namespace": NAMESPACE} for name, v in extras.items()}
    return item


def _origin_id(origin: Origin) -> str:
    # In a file the live origin is a finished one, and must not come back as live.
    id = content_id(origin.basis, origin.time_ns) if origin.id == LIVE_ORIGIN else origin.id
    return public_id_of("origin", origin.event_id, id)


def _event(project: Project, event: Event) -> Any:
    classes, picks = _classes(), project.picks(event.id)
    origins = {origin.id: origin for origin in project.origins(event.id)}
    preferred = project.preferred_origin(event)
    descriptions = {"earthquake name": event.name, "region name": event.description}
    magnitudes = {m.id: _magnitude(m, origins) for m in project.all(Magnitude, event.id)}
    result = classes.Event(
        resource_id=public_id_of("event", event.id, event.id),
        event_type=event.event_type or None,
        event_descriptions=[classes.EventDescription(v, k) for k, v in descriptions.items() if v],
        picks=[_pick(pick) for pick in picks],
        origins=[_origin(origin, {pick.id for pick in picks}) for origin in origins.values()],
        magnitudes=list(magnitudes.values()),
    )
    result.preferred_origin_id = _origin_id(preferred) if preferred else None
    if event.preferred_magnitude_id in magnitudes:
        result.preferred_magnitude_id = magnitudes[event.preferred_magnitude_id].resource_id
    amplitudes = {item.id: item for item in project.all(Amplitude, event.id)}

    def public_id(kind: str, id: str) -> str:
        return public_id_of(kind, event.id, id)

    result.amplitudes = [
        amplitude_to_obspy(a, public_id("amplitude", a.id)) for a in amplitudes.values()
    ]
    for magnitude in project.all(Magnitude, event.id):
        add_station_magnitudes(result, magnitudes[magnitude.id], magnitude, amplitudes, public_id)
        if magnitude.readings and not result.preferred_magnitude_id:
            result.preferred_magnitude_id = magnitudes[magnitude.id].resource_id
    if event.synthetic:
        result.comments.append(classes.Comment(text="Synthetic data", force_resource_id=False))
    return _with_extras(
        result,
        synthetic="true" if event.synthetic else None,
        reviewed="true" if event.reviewed else None,
    )


def _creation(author: str) -> Any:
    return _classes().CreationInfo(author=author) if author else None


def _pick(pick: Pick) -> Any:
    classes = _classes()
    result = classes.Pick(
        resource_id=public_id_of("pick", pick.event_id, pick.id),
        time=utc(pick.time_ns // 1000 * 1000),
        time_errors={"uncertainty": pick.uncertainty_s},
        waveform_id=classes.WaveformStreamID(
            pick.network, pick.station, pick.location or None, pick.channel or None
        ),
        phase_hint=pick.phase or None,
        polarity=pick.polarity or None,
        onset=pick.onset or None,
        evaluation_mode=pick.mode or None,
        creation_info=_creation(pick.author),
        backazimuth=pick.backazimuth_deg,
        backazimuth_errors={"uncertainty": pick.backazimuth_uncertainty_deg},
        horizontal_slowness=pick.slowness_s_per_deg,
        horizontal_slowness_errors={"uncertainty": pick.slowness_uncertainty_s_per_deg},
    )
    return _with_extras(
        result,
        nanoseconds=pick.time_ns % 1000 or None,  # ObsPy reads times to the microsecond
        unnamed=None if pick.phase else "true",
        weightCode=pick.weight_code,
        filter=pick.filter or None,
        useTime=None if pick.use_time else "false",
        useBackazimuth=None if pick.use_backazimuth else "false",
        useSlowness=None if pick.use_slowness else "false",
    )


def _metres(km: float | None) -> float | None:
    return None if km is None else round(km * 1000, 6)


def _origin(origin: Origin, pick_ids: set[str]) -> Any:
    classes, public_id = _classes(), _origin_id(origin)
    result = classes.Origin(
        resource_id=public_id,
        time=utc(origin.time_ns),
        time_errors={"uncertainty": origin.time_uncertainty_s},
        latitude=origin.latitude,
        longitude=origin.longitude,
        depth=_metres(origin.depth_km),
        depth_errors={"uncertainty": _metres(origin.depth_uncertainty_km)},
        depth_type="operator assigned" if origin.depth_fixed else None,
        method_id=f"{_PREFIX}method/{_safe(origin.method)}" if origin.method else None,
        earth_model_id=f"{_PREFIX}model/{_safe(origin.model)}" if origin.model else None,
        quality=classes.OriginQuality(
            standard_error=origin.rms_s,
            used_phase_count=origin.n_used,
            azimuthal_gap=origin.gap_deg,
        ),
        creation_info=_creation(origin.author),
        comments=[classes.Comment(text=text, force_resource_id=False) for text in origin.warnings],
        arrivals=[
            _arrival(arrival, origin.event_id, f"{_PREFIX}arrival/{content_id(public_id, place)}")
            for place, arrival in enumerate(origin.arrivals)
            if arrival.pick_id in pick_ids
        ],
    )
    if ellipse := origin.ellipse:
        result.origin_uncertainty = classes.OriginUncertainty(
            max_horizontal_uncertainty=_metres(ellipse.major_km),
            min_horizontal_uncertainty=_metres(ellipse.minor_km),
            azimuth_max_horizontal_uncertainty=ellipse.azimuth_deg,
            confidence_level=ellipse.confidence and round(ellipse.confidence * 100, 6),
            preferred_description="uncertainty ellipse",
        )
    return result


def _arrival(arrival: Arrival, event_id: str, public_id: str) -> Any:
    has_azimuth = arrival.backazimuth_residual_deg is not None
    has_slowness = arrival.slowness_residual_s_per_deg is not None
    return _classes().Arrival(
        resource_id=public_id,
        pick_id=public_id_of("pick", event_id, arrival.pick_id),
        phase=arrival.phase or "?",
        distance=arrival.distance_deg,
        azimuth=arrival.azimuth_deg,
        time_residual=arrival.residual_s,
        time_weight=arrival.weight,
        backazimuth_residual=arrival.backazimuth_residual_deg,
        backazimuth_weight=arrival.backazimuth_weight if has_azimuth else None,
        horizontal_slowness_residual=arrival.slowness_residual_s_per_deg,
        horizontal_slowness_weight=arrival.slowness_weight if has_slowness else None,
    )


def _magnitude(magnitude: Magnitude, origins: dict[str, Origin]) -> Any:
    origin = origins.get(magnitude.origin_id)
    return _classes().Magnitude(
        resource_id=public_id_of("magnitude", magnitude.event_id, magnitude.id),
        mag=magnitude.value,
        mag_errors={"uncertainty": magnitude.uncertainty},
        station_count=magnitude.n_stations,
        magnitude_type=magnitude.magnitude_type or None,
        origin_id=_origin_id(origin) if origin else None,
        creation_info=_creation(magnitude.author),
    )
