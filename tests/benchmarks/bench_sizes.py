"""Starting up, a large archive and a large project. Each runs in a process of its own."""

import json
import os
import sqlite3
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from timing import Figure, application, median_s, own_peak_mb, scaled

CHANNELS, EVENTS, PICKS_EACH = scaled(300), scaled(10_000), 50
T0 = 1_700_006_400 * 10**9  # a midnight


def measure():
    with tempfile.TemporaryDirectory() as folder:
        yield from starting()
        yield from archive(Path(folder))
        yield from catalogue(Path(folder))


def apart(function, *arguments):
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # a warm start has its bytecode
    os.environ["PYTHONPATH"] = os.pathsep.join(sys.path)
    command = [sys.executable, __file__, function.__name__, *map(str, arguments)]
    return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def window(**launch):
    from hypodesk.ui.application import Launch, open_window

    application()
    return open_window(Launch(size=(1600, 900), **launch))


def starting():
    """In turns, since the machine's pace drifts. The first pair warms up."""
    starts = (start_hypodesk, start_pyqtgraph)
    pairs = [[seconds(lambda f=f: apart(f)) for f in starts] for _ in range(13)]
    ours, bare = map(statistics.median, zip(*pairs[1:], strict=True))
    yield Figure("Start to a drawn window", ours, "a bare pyqtgraph window", bare)


def start_hypodesk():
    window().grab()


def start_pyqtgraph():
    import pyqtgraph

    pyqtgraph.plot([0, 1]).grab()


def archive(folder):
    """One day of synthetic noise in Steim-2, copied under many station codes."""
    import numpy as np
    import obspy

    noise = np.random.default_rng(0).normal(0, 25, 8_640_000).astype(np.int32)
    header = {"network": "XX", "station": "S0000", "channel": "HHZ", "sampling_rate": 100}
    day = obspy.Trace(noise, header | {"starttime": obspy.UTCDateTime(ns=T0)})
    day.write(folder / "day", "MSEED", reclen=4096)
    (files := folder / "archive").mkdir()
    content = (folder / "day").read_bytes()
    for n in range(CHANNELS):
        (files / f"{n}.mseed").write_bytes(content.replace(b"S0000", b"S%04d" % n))
    reading = CHANNELS * median_s(lambda n: obspy.read(files / f"{n}.mseed"), 5)
    project = folder / "archive.hypodesk"
    first, again = apart(browse, files, project), apart(browse, project)
    work, peer = f"{CHANNELS} channels of a day", "ObsPy reading them"
    yield Figure(f"{work}: first traces", first["first"], peer, reading)
    yield Figure(f"{work}: all, within {first['gigabytes']:.2f} GB", first["all"], peer, reading)
    yield Figure(f"{work}: reopened, first traces", again["first"], peer, reading)
    yield Figure(f"{work}: reopened, all", again["all"], peer, reading)
    for name, pan in again["pans"].items():
        yield Figure(f"{work}: pan {name}", pan)


def browse(path, save_as=None):
    shown = window(workspace="pick")
    shown.documents.new()
    shown.settle()
    canvas, start = shown.docks.panel("traces").canvas, time.perf_counter()
    shown.documents.open_files([Path(path)])
    while not any(row.pyramid for row in canvas.frame.rows):
        application().processEvents()
        time.sleep(0.005)
    found = {"first": time.perf_counter() - start, "pans": {}}
    shown.settle()
    found["all"] = time.perf_counter() - start
    if save_as:
        shown.documents.save_as(Path(save_as))
    for rows, span in ((40, 80_000), (40, 60), (300, 80_000), (300, 60)):
        canvas.show_rows(rows)
        canvas.change(start_s=1000, span_s=span)
        shown.settle()

        def sweep(span=span):
            for step in range(100):
                canvas.change(start_s=1000 + step * span / 150)
                canvas.repaint()

        found["pans"][f"{rows} rows, {span:,} s in view"] = seconds(sweep) / 100
    return found | {"gigabytes": own_peak_mb() / 1e3}


def catalogue(folder):
    from hypodesk.io.store import create_project_file
    from hypodesk.model import Event, Origin, Pick
    from hypodesk.model.codec import encode
    from hypodesk.model.storage import Key
    from support.synthetic import ring

    def records():
        yield from (stations := ring(38, 22, range(10, 10 + 5 * PICKS_EACH, 5)).stations)
        for n in range(EVENTS):
            id, time_ns = f"e{n}", T0 + n * 10**12
            yield Event(id=id, name=id, time_ns=time_ns, synthetic=True, preferred_origin_id="o")
            yield Origin(id="o", event_id=id, time_ns=time_ns, latitude=38, longitude=22 + n / 1e5)
            for k, s in enumerate(stations):
                arrival = time_ns + round((10 + 5 * k) / 6 * 1e9)
                codes = {"network": s.network, "station": s.code}
                yield Pick(id=str(k), event_id=id, phase="P", time_ns=arrival, **codes)

    path = folder / "large.hypodesk"
    create_project_file(path, ((Key(r.kind, r.event_id, r.id), encode(r)) for r in records()))
    database = sqlite3.connect(path)
    bodies = "SELECT body FROM records"
    parsing = seconds(lambda: all(json.loads(body) for (body,) in database.execute(bodies)))
    database.close()
    found, work = apart(edit, path), f"{EVENTS:,} events, {EVENTS * PICKS_EACH:,} picks"
    yield Figure(f"{work}: open in the window", found["open"], "parsing every record", parsing)
    yield Figure(f"{work}: save an edit", found["edit"], "writing 4 kB to the disk", found["sync"])
    yield Figure(f"{work}: go to the next event", found["next"])


def edit(path):
    from dataclasses import replace

    shown = window(example="kara-sea", workspace="pick")
    shown.settle()
    session = shown.session

    def and_settle(work):
        return seconds(lambda: (work(), shown.settle()))

    found = {"open": and_settle(lambda: shown.documents.open_files([Path(path)]))}
    events = session.project.events()[1:6]
    turns = [and_settle(lambda event=event: session.select(event_id=event.id)) for event in events]
    pick = session.project.picks(session.selection.event_id)[0]
    with Path(path).with_name("baseline").open("wb", buffering=0) as file:
        found["sync"] = median_s(lambda _: (file.write(bytes(4096)), os.fsync(file.fileno())))
    found["edit"] = median_s(
        lambda n: session.edit("Move", replace(pick, time_ns=pick.time_ns + n))
    )
    return found | {"next": statistics.median(turns)}


if __name__ == "__main__":
    print(json.dumps(globals()[sys.argv[1]](*sys.argv[2:])), flush=True)
    os._exit(0)
