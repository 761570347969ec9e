"""Events, stations and waveforms from a data centre, by the FDSN web service specification 1.2."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from hypodesk import __version__, lazy
from hypodesk.errors import HypodeskError
from hypodesk.io.atomic import replacing
from hypodesk.model import format_time, parse_time
from hypodesk.model.parameters import parameter
from hypodesk.model.records import content_id

MOST_REPLY_BYTES = 2 * 2**30
Progress = Callable[[float, str], None]

_MEANINGS = {
    400: "it did not understand the request",
    401: "the data are restricted",
    403: "the data are restricted",
    404: "it has no such service at this address",
    413: "the request is for too much",
    429: "it asks for fewer requests",
    503: "it is out of service for now",
}


class FdsnError(HypodeskError):
    """A request that failed."""


@dataclass(frozen=True)
class Query:
    start: str = parameter("", "From (UTC)", help="Such as 2024-05-14 09:40:00")
    end: str = parameter("", "To (UTC)")
    latitude: float = parameter(0.0, unit="°", minimum=-90, maximum=90)
    longitude: float = parameter(0.0, unit="°", minimum=-180, maximum=180)
    radius_deg: float | None = parameter(
        None, "Within", unit="°", minimum=0, maximum=180, help="Of that point"
    )
    events: bool = parameter(True, "Events, with their picks")
    least_magnitude: float | None = parameter(None, "Magnitude from", minimum=-3, maximum=10)
    stations: bool = parameter(True, "Stations, with their responses")
    waveforms: bool = parameter(True, "Waveforms of those stations")
    network: str = parameter("*", help="Codes, parted by commas; * and ? are wildcards")
    station: str = "*"
    channel: str = "BH?,HH?"
    timeout_s: float = parameter(30.0, "Give up after", unit="s", minimum=0.1, maximum=600)

    def span(self) -> dict[str, str]:
        try:
            start_ns, end_ns = parse_time(self.start), parse_time(self.end)
        except ValueError as error:
            raise FdsnError(f"{error}.") from None
        if end_ns <= start_ns:
            raise FdsnError("The end must be after the start.")
        return {"starttime": format_time(start_ns, 6)[:-1], "endtime": format_time(end_ns, 6)[:-1]}


@dataclass
class Download:
    """The files that came, and a line for each request that brought none."""

    files: list[Path] = field(default_factory=list)
    empty: list[str] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)


def data_centres() -> dict[str, str]:
    """The addresses that ObsPy knows, by name. Looking them up makes no request."""
    return dict(lazy.load("obspy.clients.fdsn.header").URL_MAPPINGS)


def download(
    address: str, query: Query, folder: Path, progress: Progress, result: Download
) -> None:
    """Fill `result`, so that what has come is there even if `progress` raises to cancel.

    Waveforms are asked for a station at a time: one that fails does not cost the others.
    """
    if not re.match(r"https?://\S+$", address):
        raise FdsnError(f"{address!r} is neither a known data centre nor an http address.")
    span, place = query.span(), dict[str, Any]()
    if query.radius_deg is not None:
        place = {
            "latitude": query.latitude,
            "longitude": query.longitude,
            "maxradius": query.radius_deg,
        }
    codes = {
        name: getattr(query, name).replace(" ", "") or "*"
        for name in ("network", "station", "channel")
    }
    folder.mkdir(parents=True, exist_ok=True)

    with lazy.load("requests").Session() as connection:

        def fetch(what: str, service: str, asked: Mapping[str, Any], share: float) -> Path | None:
            url = f"{address.rstrip('/')}/fdsnws/{service}/1/query"
            suffix = (
                ".mseed" if service == "dataselect" else ".txt" if "format" in asked else ".xml"
            )
            name = re.sub(r"[^\w.]+", "-", what)
            path = folder / f"{name}-{content_id(url, asked)[:8]}{suffix}"
            try:
                if _save(
                    connection, url, asked, query.timeout_s, path, lambda: progress(share, what)
                ):
                    return path
                result.empty.append(what)
            except FdsnError as error:
                result.failures.append(f"{what}: {error}")
            return None

        def keep(path: Path | None) -> None:
            result.files += [path] if path else []

        if query.events:
            asked = (
                span
                | place
                | ({} if query.least_magnitude is None else {"minmagnitude": query.least_magnitude})
            )
            failures = len(result.failures)
            keep(fetch("events", "event", asked | {"includearrivals": "true"}, 0.02))
            if any("HTTP 400" in line or "HTTP 501" in line for line in result.failures[failures:]):
                del result.failures[failures:]  # picks are optional in the specification
                keep(fetch("events", "event", asked, 0.05))
        if query.stations:
            keep(fetch("stations", "station", span | place | codes | {"level": "response"}, 0.1))
        listing = span | place | codes | {"level": "station", "format": "text"}
        if query.waveforms and (path := fetch("the list of stations", "station", listing, 0.2)):
            sites = list(dict.fromkeys(_sites(path.read_text(errors="replace"))))
            path.unlink()
            if not sites:
                result.failures.append("the list of stations: the reply is no such list")
            for done, (network, station) in enumerate(sites):
                asked = span | codes | {"network": network, "station": station}
                keep(
                    fetch(
                        f"waveforms of {network}.{station}",
                        "dataselect",
                        asked,
                        0.2 + 0.8 * done / len(sites),
                    )
                )


def _sites(text: str) -> Iterator[tuple[str, str]]:
    for line in text.splitlines():
        if not line.startswith("#") and len(cells := line.split("|")) > 2:
            yield cells[0].strip(), cells[1].strip()


def _save(
    connection: Any,
    url: str,
    asked: Mapping[str, Any],
    timeout_s: float,
    path: Path,
    alive: Callable[[], None],
) -> bool:
    """False if the centre has nothing."""
    requests, size = lazy.load("requests"), 0
    alive()
    try:
        headers = {"User-Agent": f"Hypodesk/{__version__}"}
        with connection.get(
            url, params=asked, headers=headers, timeout=timeout_s, stream=True
        ) as reply:
            if reply.status_code == 204:
                return False
            if reply.status_code != 200:
                said = " ".join(next(reply.iter_content(200), b"").decode(errors="replace").split())
                meaning = _MEANINGS.get(reply.status_code, "it failed")
                raise FdsnError(f"{meaning} (HTTP {reply.status_code}: {said})")
            with replacing(path) as draft, draft.open("wb") as file:
                try:
                    for block in reply.iter_content(2**14):
                        alive()
                        if (size := size + file.write(block)) > MOST_REPLY_BYTES:
                            raise FdsnError("the reply is over 2 GiB; ask for less")
                except requests.RequestException as error:  # an OSError, but no fault of the disk
                    raise FdsnError("the reply broke off") from error
    except requests.Timeout:
        raise FdsnError(f"no answer within {timeout_s:g} s") from None
    except requests.RequestException as error:
        raise FdsnError("the data centre cannot be reached") from error
    if not size:
        path.unlink()
    return bool(size)
