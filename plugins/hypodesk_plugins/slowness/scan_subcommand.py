"""`hypodesk scan`."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hypodesk.core import Invocation, Report, ReportTable, Writer, parameter
from hypodesk.core.batch import Placement, run_batch, terminal_progress
from hypodesk.core.files import choose_writer, export
from hypodesk.earth import KM_PER_DEG
from hypodesk.errors import HypodeskError, InputError
from hypodesk.io.line_formats import event_records
from hypodesk.methods.array.detector import Detected
from hypodesk.model import Edit, Event, Pick, Project, format_time, parse_time
from hypodesk_plugins.slowness import loading, wording
from hypodesk_plugins.slowness.recordings import Files, find_array
from hypodesk_plugins.slowness.scan_settings import ScanSettings
from hypodesk_plugins.slowness.scanning import as_pick, collect, scan_batch

_COLUMNS = (
    "Time",
    "Back-azimuth",
    "Slowness (s/deg)",
    "Relative power",
    "Power",
    "SNR",
    "Elements",
)


@dataclass(frozen=True)
class ScanParameters(Placement, Files):
    start: str = parameter("", unit="time", help="(default: the start of the record)")
    end: str = parameter("", unit="time", help="(default: the end of the record)")
    length: float | None = parameter(
        None, unit="s", minimum=0.01, help="the window's length (default: from band and aperture)"
    )
    max_slowness: float = parameter(
        ScanSettings.max_slowness,
        unit="s_deg",
        minimum=0.1,
        maximum=1000,
        help=f"search this far (default: {ScanSettings.max_slowness:g})",
    )
    false_alarms: float = parameter(
        ScanSettings.false_alarms,
        minimum=1e-6,
        maximum=1e4,
        help=f"a day in Gaussian noise; sets the thresholds (default: {ScanSettings.false_alarms})",
    )
    chunk: float | None = parameter(
        None, unit="s", minimum=1, help="the stretch that a worker holds at a time"
    )
    out: Path | None = parameter(None, help="write the picks as QuakeML (.xml) or a table (.csv)")


def scan(invocation: Invocation, given: ScanParameters) -> Report:
    low, high = given.band
    settings = ScanSettings(low, high, given.max_slowness, given.false_alarms, given.length or 0)
    span = _time("--start", given.start, -math.inf), _time("--end", given.end, math.inf)
    if span[0] >= span[1]:
        raise HypodeskError("--end must be later than --start")
    writer = _writer(invocation, given, given.out) if given.out else None
    array, sensors = find_array(invocation, given, None)
    batch = scan_batch(array, sensors, settings, given.surface_velocity, given.chunk, span)
    first, last = loading.extent(sensors)
    if span[0] > last or span[1] < first:
        cause = f"has no samples then: they run from {format_time(first)} to {format_time(last)}"
        raise InputError(given.waveforms[0], cause)

    with (
        terminal_progress(f"Scanning {array.code}") as progress,
        run_batch(batch, given, progress) as finished,
    ):
        found, problems = collect(batch, finished.outcomes)
        found = [one for one in found if span[0] <= one.time_ns < span[1]]
        picks = [as_pick(one, array, sensors, settings) for one in found]
        invocation.warnings += finished.notes
        invocation.errors += problems
        if writer and given.out and picks:
            project = Project()
            project.apply(Edit("Scan", [r for pick in picks for r in event_records([pick])]))
            export(writer, project, project.events(), given.out)
        elif given.out:
            invocation.warnings.append(f"{given.out}: not written, since nothing was detected")
    entries = [_entry(one, pick) for one, pick in zip(found, picks, strict=True)]
    data = {
        "array": array.label,
        "latitude": array.latitude,
        "longitude": array.longitude,
        "detections": entries,
        "warnings": list(invocation.warnings),
        "errors": list(invocation.errors),
    }
    return Report(data, [ReportTable(_COLUMNS, [_row(entry) for entry in entries])])


def _time(flag: str, text: str, otherwise: float) -> float:
    try:
        return parse_time(text) if text else otherwise
    except ValueError as error:
        raise HypodeskError(f"{flag}: {error}") from None


def _writer(invocation: Invocation, given: ScanParameters, out: Path) -> Writer:
    """Found before the scan, so that hours of it are not spent on a mistyped name."""
    if any(out.resolve() == path.resolve() for path in (*given.waveforms, *given.stations)):
        raise InputError(out, "is one of the inputs, and is not overwritten")
    if not out.parent.is_dir():
        raise InputError(out, "cannot be written: its folder does not exist")
    writers = [w for w in invocation.registry.all(Writer) if {Pick, Event} <= set(w.writes)]
    return choose_writer(writers, Project(), out)


def _entry(found: Detected, pick: Pick) -> dict[str, Any]:
    slowness = pick.slowness_s_per_deg
    return {
        "time": format_time(pick.time_ns, 3),
        "backazimuth_deg": pick.backazimuth_deg,
        "slowness_s_per_deg": slowness,
        "velocity_km_s": round(KM_PER_DEG / slowness, 2) if slowness else None,
        "relative_power": round(found.relative_power, 3),
        "power": float(f"{found.power:.4g}"),
        "snr": float(f"{found.snr:.3g}"),
        "backazimuth_uncertainty_deg": pick.backazimuth_uncertainty_deg,
        "slowness_uncertainty_s_per_deg": pick.slowness_uncertainty_s_per_deg,
        "n_elements": found.elements,
    }


def _row(entry: dict[str, Any]) -> list[str]:
    return [
        entry["time"],
        wording.direction(entry["backazimuth_deg"]),
        f"{entry['slowness_s_per_deg']:.2f}",
        f"{entry['relative_power']:.2f}",
        f"{entry['power']:.3g}",
        f"{entry['snr']:g}",
        str(entry["n_elements"]),
    ]
