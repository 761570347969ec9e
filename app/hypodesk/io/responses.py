"""Instrument responses, fetched from the metadata files that stations came from."""

from collections.abc import Callable, Hashable
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hypodesk import lazy
from hypodesk.errors import HypodeskError, describe
from hypodesk.io.archives import unpacked
from hypodesk.io.obspy_bridge import detect_format, literal, obspy_session, utc
from hypodesk.model import Station

Response = Callable[[NDArray[np.float64]], NDArray[np.complex128]]

_MOST_EXACT_FREQUENCIES = 6000
_METRES = {"M": 1.0, "CM": 1e-2, "MM": 1e-3, "NM": 1e-9}


class ResponseError(HypodeskError):
    """There is no usable response for a channel."""


@lru_cache(maxsize=16)
def _inventories(path: Path, modified_ns: int) -> list[Any]:
    found = []
    with unpacked(path) as members:
        for member in members:
            if format := detect_format("inventory", member):
                with obspy_session():
                    found.append(lazy.load("obspy").read_inventory(literal(member), format=format))
    return found


def find_response(station: Station, location: str, channel: str, time_ns: int) -> Response:
    """A function from frequencies in Hz to counts per metre of ground displacement."""
    response = _described(station, location, channel, time_ns)
    name = f"{station.label}.{location}.{channel}"
    return lambda frequency_hz: _evaluate(response, name, frequency_hz)


def response_shape(station: Station, location: str, channel: str, time_ns: int) -> Hashable:
    """Equal for channels whose poles and zeros are, and far quicker to get than their responses."""
    stages = _described(station, location, channel, time_ns).response_stages
    roots = tuple(
        (tuple(map(complex, stage.poles)), tuple(map(complex, stage.zeros)))
        for stage in stages
        if getattr(stage, "poles", None)
    )
    return stages[0].input_units.upper(), roots


def _described(station: Station, location: str, channel: str, time_ns: int) -> Any:
    name = f"{station.label}.{location}.{channel}"
    lacking = f"{name} has no response: open its StationXML or dataless SEED"
    if not (station.source and station.channels):
        raise ResponseError(lacking)
    path = Path(station.source)
    try:
        inventories = _inventories(path, path.stat().st_mtime_ns)
    except Exception as error:
        raise ResponseError(f"{path}, with the response of {name}: {describe(error)}") from error
    responses = [
        entry.response
        for inventory in inventories
        for network in inventory
        for site in network
        for entry in site
        if (network.code, site.code) == (station.network, station.code)
        and (entry.location_code, entry.code.upper()) == (location, channel.upper())
        and entry.is_active(utc(time_ns))
        and entry.response
        and entry.response.response_stages
    ]
    if not responses:
        raise ResponseError(lacking)
    unit = (responses[0].response_stages[0].input_units or "").upper()
    if unit.partition("/")[0] not in _METRES:
        raise ResponseError(f"{name} measures {unit or 'an unknown quantity'}, not ground motion")
    return responses[0]


def _evaluate(
    response: Any, name: str, frequency_hz: NDArray[np.float64]
) -> NDArray[np.complex128]:
    """A response is smooth, so for a long record it is interpolated: evalresp is slow."""
    at = frequency_hz = np.asarray(frequency_hz, dtype=float)
    if frequency_hz.size > _MOST_EXACT_FREQUENCIES:
        low, high = frequency_hz[frequency_hz > 0].min(), frequency_hz.max()
        spacings = (np.geomspace, np.linspace)
        at = np.unique([space(low, high, _MOST_EXACT_FREQUENCIES // 2) for space in spacings])
    lazy.load("obspy.signal")
    try:
        with obspy_session():
            values = response.get_evalresp_response_for_frequencies(at, output="DISP")
    except Exception as error:
        raise ResponseError(f"the response of {name} is faulty: {describe(error)}") from error
    if at is frequency_hz:
        return np.asarray(values, dtype=np.complex128)
    size = np.interp(frequency_hz, at, np.abs(values), left=0)
    return np.asarray(size * np.exp(1j * np.interp(frequency_hz, at, np.unwrap(np.angle(values)))))
