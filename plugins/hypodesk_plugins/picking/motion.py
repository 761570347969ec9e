"""Particle motion at the selected station, and the back-azimuth that its P wave gives."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from hypodesk.core import Job, Line, Polygon, Session, Shape
from hypodesk.core.sensors import best_sensors
from hypodesk.earth import destination, separation
from hypodesk.earth.phases import wave_type
from hypodesk.errors import HypodeskError, NotYetError
from hypodesk.methods.signal.components import Block, ComponentError, common_blocks
from hypodesk.methods.signal.measuring import MeasurementError, p_polarisation
from hypodesk.model import NS, Pick
from hypodesk_plugins.picking.choosing import station_in_hand

_P_SAMPLES = 25  # about two swings of what a sensor's rate is chosen for
_LONGEST_NS = 1800 * NS
_RAY_WITHOUT_ORIGIN_KM = 300.0


@dataclass(frozen=True)
class Motion:
    """Up, north and east in a window."""

    block: Block
    orientation_is_assumed: bool


def first_p(session: Session) -> Pick | None:
    label = station_in_hand(session)
    own = (
        p
        for p in session.picks()
        if session.station_label(p.network, p.station, p.time_ns) == label
    )
    return next((pick for pick in own if wave_type(pick.phase) == "P"), None)


def motion_job(session: Session) -> Callable[[Job], Motion]:
    """The work of fetching the motion, under the viewer's filter: in the selected window, or
    else just after the station's P pick. Raises what is missing."""
    sensor, pick, window = (
        best_sensors(session).get(station_in_hand(session)),
        first_p(session),
        session.window,
    )
    if not sensor or not (pick or window):
        raise NotYetError("Select a station that has a P pick, or a window with Ctrl and a drag.")
    try:
        requests = [replace(request, band=session.band) for request in sensor.rotated("ZNE")]
    except ComponentError as error:
        raise HypodeskError(f"No particle motion at {sensor.label}: {error}.") from None
    if window:
        start_ns, end_ns = window.start_ns, min(window.end_ns, window.start_ns + _LONGEST_NS)
    elif pick:
        start_ns = pick.time_ns
        end_ns = start_ns + round(_P_SAMPLES * NS / sensor.channels[0][0].rate_hz)
    loader = session.waveforms.loader

    def work(job: Job) -> Motion:
        blocks = common_blocks([loader.excerpt(request, start_ns, end_ns) for request in requests])
        if len(blocks) != 1:
            raise MeasurementError(f"{sensor.label} has a gap or no record in the window.")
        return Motion(blocks[0], sensor.orientation_is_assumed)

    return work


def store_backazimuth(session: Session) -> None:
    if not (pick := first_p(session)):
        raise NotYetError("Select a station that has a P pick.")

    def store(motion: Motion) -> None:
        if (
            not motion.block.start_ns - NS
            <= pick.time_ns
            <= motion.block.time_ns(motion.block.samples.shape[1])
        ):
            raise HypodeskError(f"The selected window does not hold the P of {pick.station}.")
        found = p_polarisation(motion.block.samples)
        angles = round(found.backazimuth_deg, 1) % 360, round(found.uncertainty_deg, 1)
        if current := session.project.get(Pick, pick.id, pick.event_id):
            changed = replace(
                current,
                backazimuth_deg=angles[0],
                backazimuth_uncertainty_deg=angles[1],
                use_backazimuth=True,
            )
            session.edit(f"Set the back-azimuth of {pick.station} {pick.phase}", changed)
            session.notify(f"{pick.station}: back-azimuth {angles[0]:.0f}° ± {angles[1]:.0f}°")

    session.jobs.submit("backazimuth", "Measuring the polarisation", motion_job(session), store)


def rays(session: Session) -> Iterator[Shape]:
    """From each station towards the source, in a wedge of one standard deviation."""
    origin = session.origin()
    for pick in session.picks():
        azimuth = pick.backazimuth_deg if pick.use_backazimuth else None
        if azimuth is None or not (
            at := session.stations().find(pick.network, pick.station, pick.time_ns).station
        ):
            continue
        km = _RAY_WITHOUT_ORIGIN_KM
        if origin:
            km = min(
                1.3
                * float(
                    separation(
                        at.latitude, at.longitude, origin.latitude, origin.longitude
                    ).distance_km
                ),
                15_000,
            )
        yield Line(*destination(at.latitude, at.longitude, [0, km], azimuth), colour="other")
        if spread := pick.backazimuth_uncertainty_deg:
            fan = azimuth + np.linspace(-1, 1, 12) * min(spread, 45)
            wedge = destination(at.latitude, at.longitude, [0, *[km] * fan.size], [azimuth, *fan])
            yield Polygon(*wedge, colour="other", width=0, fill=0.12)
