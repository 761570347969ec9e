"""The project's channels, grouped by the sensor that recorded them."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from hypodesk.core.session import Session
from hypodesk.core.waveform_bank import TraceRequest
from hypodesk.io.merging import overlaps
from hypodesk.methods.signal.components import ComponentError, direction, rotation_matrix
from hypodesk.model import Channel, Station, Waveform
from hypodesk.model.records import component_of

_NOMINAL = {"Z": (0.0, -90.0), "N": (0.0, 0.0), "E": (90.0, 0.0)}


@dataclass(frozen=True)
class Sensor:
    """`channels` holds each channel's files in order of time, the vertical's first."""

    label: str
    station: Station | None
    time_ns: int
    channels: tuple[tuple[Waveform, ...], ...]

    def metadata(self, waveform: Waveform) -> Channel | None:
        for channel in self.station.channels if self.station else ():
            same = (channel.location, channel.code.upper()) == (
                waveform.location,
                waveform.channel.upper(),
            )
            if same and (channel.start_ns or -(2**63)) <= self.time_ns < (channel.end_ns or 2**63):
                return channel
        return None

    @property
    def orientation_is_assumed(self) -> bool:
        """Whether a channel's direction is only what its letter says."""
        known = (self.metadata(files[0]) for files in self.channels)
        return any(channel is None or channel.dip_deg is None for channel in known)

    def requests(self, motion: str = "") -> list[TraceRequest]:
        """The channels as they were recorded."""
        station = self.station if motion else None
        return [TraceRequest(files, motion=motion, station=station) for files in self.channels]

    def rotated(
        self,
        system: str,
        backazimuth_deg: float = 0.0,
        incidence_deg: float = 0.0,
        motion: str = "",
    ) -> list[TraceRequest]:
        """The components of "ZNE", "ZRT" or "LQT", or a `ComponentError` that says why not."""
        if len(self.channels) != 3:
            raise ComponentError(f"three components are needed, and there are {len(self.channels)}")
        heads = [files[0] for files in self.channels]
        sensors = np.array([self._direction(head) for head in heads])
        matrix = rotation_matrix(sensors, system, backazimuth_deg, incidence_deg)
        gains = [(known := self.metadata(head)) and known.sensitivity for head in heads]
        if not motion and all(gains):  # counts of unequal worth would turn the motion askew
            matrix = matrix * np.abs(np.array(gains)).mean() / np.array(gains)
        return [
            TraceRequest(
                tuple(waveform for files in self.channels for waveform in files),
                motion=motion,
                station=self.station if motion else None,
                weights=tuple(
                    zip((head.seed_id for head in heads), row.round(9).tolist(), strict=True)
                ),
                name=heads[0].seed_id[:-1] + letter,
            )
            for letter, row in zip(system, matrix, strict=True)
        ]

    def _direction(self, waveform: Waveform) -> np.ndarray:
        known, letter = self.metadata(waveform), waveform.channel[-1:].upper()
        if (
            known
            and known.dip_deg is not None
            and (known.azimuth_deg is not None or abs(known.dip_deg) == 90)
        ):
            return direction(known.azimuth_deg or 0.0, known.dip_deg)
        if letter not in _NOMINAL:
            raise ComponentError(
                f"the direction of {waveform.channel} is unknown: open its StationXML"
            )
        return direction(*_NOMINAL[letter])


def event_sensors(session: Session) -> list[Sensor]:
    """Those that recorded the selected event; all of them if none did and it has no picks."""
    event, channels = session.event(), defaultdict(list)
    for waveform in sorted(session.project.all(Waveform), key=lambda waveform: waveform.start_ns):
        channels[waveform.seed_id].append(waveform)
    groups = list(channels.values())
    if event:
        during = [files for files in groups if any(overlaps(event, w) for w in files)]
        groups = during if during or session.picks() else groups
    grouped = defaultdict(list)
    for files in sorted(groups, key=lambda files: "ZNE".find(component_of(files[0].channel)) % 4):
        head = files[0]
        grouped[head.network, head.station, head.location, head.channel[:-1]].append(tuple(files))
    sensors = []
    for (network, code, *_), own in sorted(grouped.items()):
        time_ns = event.time_ns if event else own[0][0].start_ns
        station = session.stations().find(network, code, time_ns).station
        sensors.append(
            Sensor(session.station_label(network, code, time_ns), station, time_ns, tuple(own))
        )
    return sensors


def best_sensors(session: Session) -> dict[str, Sensor]:
    """One a station: a seismometer before an accelerometer, then the fullest and fastest."""

    def merit(sensor: Sensor) -> tuple[bool, int, float]:
        head = sensor.channels[0][0]
        return (
            head.channel[1:2].upper() != "N" or len(head.channel) < 3,
            len(sensor.channels),
            head.rate_hz,
        )

    return {sensor.label: sensor for sensor in sorted(event_sensors(session), key=merit)}
