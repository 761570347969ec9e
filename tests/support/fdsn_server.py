"""A data centre on loopback that follows the FDSN web service specification, with ObsPy's examples.

It refuses parameters that the specification does not have, and answers 204 where it has nothing.
`faults` maps a service, or a station's code, to a way of failing.
"""

import io
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import obspy

_TIMES, _PLACE = {"starttime", "endtime"}, {"latitude", "longitude", "maxradius"}
_CODES = {"network", "station", "location", "channel"}
_ALLOWED = {
    "event": _TIMES | _PLACE | {"minmagnitude", "includearrivals"},
    "station": _TIMES | _PLACE | _CODES | {"level", "format"},
    "dataselect": _TIMES | _CODES,
}


class DataCentre(ThreadingHTTPServer):
    daemon_threads = True

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.address = f"http://127.0.0.1:{self.server_port}"
        self.requests, self.faults, self.released = [], {}, threading.Event()
        inventory, stream = obspy.read_inventory(), obspy.read()
        event = obspy.read_events()[:1]
        event[0].origins[0].time = self.start = stream[0].stats.starttime
        for code in ("FUR", "WET"):
            for trace in obspy.read():
                trace.id = f"GR.{code}..HH{trace.id[-1]}"
                stream += trace
        # Written here, because ObsPy is not safe to use from two threads.
        self.replies = {
            "event": _bytes(event, "QUAKEML"),
            "station": _bytes(inventory, "STATIONXML"),
            "list": b"#Network|Station|Latitude|Longitude|Elevation|SiteName|StartTime|EndTime\n"
            + "".join(
                f"{n.code}|{s.code}|0|0|0|x|2000-01-01T00:00:00|\n" for n in inventory for s in n
            ).encode(),
            **{
                code: _bytes(stream.select(station=code), "MSEED")
                for code in ("RJOB", "FUR", "WET")
            },
        }
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()

    def stop(self):
        self.released.set()
        self.shutdown()
        self.server_close()

    def handle_error(self, request, client_address):
        """A client that has given up is part of the tests."""


def _bytes(item, format):
    buffer = io.BytesIO()
    item.write(buffer, format=format)
    return buffer.getvalue()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        url, server = urlsplit(self.path), self.server
        asked, service = dict(parse_qsl(url.query)), url.path.split("/")[2]
        server.requests.append((service, asked))
        if url.path != f"/fdsnws/{service}/1/query" or service not in _ALLOWED:
            return self._reply(404, b"Error 404: Not Found")
        key = (
            asked["station"]
            if service == "dataselect"
            else "list"
            if asked.get("format") == "text"
            else service
        )
        fault = server.faults.get(key)
        if asked.keys() - _ALLOWED[service] or (
            fault == "no arrivals" and "includearrivals" in asked
        ):
            return self._reply(400, b"Error 400: Bad Request\n\nUnsupported parameter")
        if fault == "silent":
            return server.released.wait(30)
        if (
            fault == "empty"
            or not asked["starttime"] <= server.start.isoformat() <= asked["endtime"]
        ):
            return self._reply(204, b"")
        if isinstance(fault, int):
            return self._reply(fault, f"Error {fault}: Sorry".encode())
        return self._reply(200, server.replies[key], cut=fault == "cut")

    def _reply(self, status, body, cut=False):
        self.send_response(status)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body[: len(body) // 2] if cut else body)

    def log_message(self, *arguments):
        pass
