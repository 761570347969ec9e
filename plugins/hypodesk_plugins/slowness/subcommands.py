"""`hypodesk slowness`, `hypodesk beam` and `hypodesk distance`."""

import contextlib
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, Literal

from hypodesk.core import Invocation, Report, ReportTable, Stack, parameter
from hypodesk.core.contributions import resolve
from hypodesk.earth import KM_PER_DEG, travel_times
from hypodesk.earth.tabulate import MAX_DEPTH_KM
from hypodesk.errors import HypodeskError, InputError
from hypodesk.io.waveforms import write_miniseed
from hypodesk.methods.array import (
    ArrayError,
    Measurement,
    Slowness,
    all_distances,
    distance_polynomial,
    herrin_distance_deg,
    measure_slowness,
    p_distance,
    why_no_p,
)
from hypodesk.methods.array.measure import Estimator, NoSignalError
from hypodesk.methods.array.stacks import RootParameters
from hypodesk.model import NS, format_time
from hypodesk_plugins.slowness import loading, wording
from hypodesk_plugins.slowness.beams import Outputs, form_beams
from hypodesk_plugins.slowness.options import ROWS
from hypodesk_plugins.slowness.recordings import Recordings, open_array

Model = Literal["iasp91", "ak135", "herrin"]

_BODY_WAVES_S_PER_DEG, _ALL_WAVES_S_PER_DEG = 16.7, 45.0
_MUCH_STRONGER = 1.25


@dataclass(frozen=True)
class SlownessParameters(Recordings):
    zero_phase: bool = parameter(True, help="filter both ways, so that nothing leaves the window")
    method: Estimator = parameter("fk", help="the estimator of power (default: fk)")
    max_slowness: float | None = parameter(
        None, unit="s_deg", minimum=0.1, help="search this far (default: 16.7, then 45)"
    )
    depth: float = parameter(0.0, unit="km", minimum=0, maximum=MAX_DEPTH_KM, help="of the source")
    model: Model = parameter("iasp91", help="the model that gives the distance")


@dataclass(frozen=True)
class BeamParameters(Recordings):
    zero_phase: bool = parameter(False, help="filter both ways; onsets then ring early")
    backazimuth: float | None = parameter(None, unit="deg", help="(default: as measured)")
    slowness: float | None = parameter(
        None, unit="s_deg", minimum=0, maximum=1000, help="(default: as measured)"
    )
    stack: tuple[str, ...] = parameter(
        (),
        help=f"linear (default), nth-root, phase-weighted, {', '.join(ROWS)}; may be given again",
    )
    out: Path | None = parameter(None, help="the miniSEED file to write")


@dataclass(frozen=True)
class DistanceParameters:
    velocity: float | None = parameter(
        None, unit="km_s", minimum=0.01, help="apparent velocity of P"
    )
    slowness: float | None = parameter(
        None, unit="s_deg", minimum=0.01, help="in place of the velocity"
    )
    method: Literal["model", "herrin", "polynomial"] = parameter("model", help="(default: model)")
    depth: float = parameter(0.0, unit="km", minimum=0, maximum=MAX_DEPTH_KM, help="of the source")
    model: Model = parameter("iasp91", help="for --method model (default: iasp91)")
    order: int = parameter(7, minimum=1, maximum=12, help="of the polynomial (default: 7)")
    inverse: bool = parameter(False, help="a polynomial in 1/V")


def slowness(invocation: Invocation, given: SlownessParameters) -> Report:
    array, loaded, used = open_array(invocation, given, given.zero_phase, whole=False)
    keys = ("backazimuth_deg", "slowness_s_per_deg", "velocity_km_s", "distance_deg")
    data: dict[str, Any] = dict.fromkeys(keys) | {"relative_power": 0.0}
    rows = [
        [
            "Window",
            f"{format_time(loaded.window[0])} + {(loaded.window[1] - loaded.window[0]) / NS:g} s",
        ]
    ]
    try:
        found = _measure(used, loaded.window, given.method, given.max_slowness)
    except NoSignalError as error:
        invocation.warnings.append(str(error))
    else:
        wave, error_of, tables = found.slowness, found.uncertainty, travel_times(given.model)
        directed, fit = (
            found.backazimuth_deg is not None,
            p_distance(tables, wave.s_per_deg, given.depth),
        )
        invocation.warnings += found.warnings
        if not fit or fit.note:
            why = (
                f"The distance is {fit.note}."
                if fit
                else why_no_p(tables, wave.s_per_deg, given.depth)
            )
            invocation.warnings.append(why)
        data = {
            "backazimuth_deg": found.backazimuth_deg,
            "slowness_s_per_deg": wave.s_per_deg,
            "velocity_km_s": wave.velocity_km_s,
            "relative_power": found.relative_power,
            "distance_deg": fit and fit.distance_deg,
            "backazimuth_uncertainty_deg": error_of.backazimuth_deg(wave) if directed else None,
            "slowness_uncertainty_s_per_deg": error_of.slowness_s_per_deg(wave),
            "residuals_s": dict(
                zip(found.fit.geometry.names, found.fit.residual_s.tolist(), strict=True)
            ),
        }
        rows += [
            ["Wave", wording.with_errors(wave, error_of, directed)],
            ["Apparent velocity", wording.velocity(wave) or "infinite"],
            ["Relative power", f"{found.relative_power:.2f}"],
            ["Distance as P", f"{fit.distance_deg:.1f}°" if fit else "none fits"],
        ]
    data |= {
        "start": format_time(loaded.window[0]),
        "elements": list(used.data.geometry.names),
        "flagged": {name: flag for name, flag in loaded.flags.items() if flag},
        "warnings": list(invocation.warnings),
    }
    return Report(data, [ReportTable((array.code, f"{len(used.data.geometry)} elements"), rows)])


def beam(invocation: Invocation, given: BeamParameters) -> Report:
    if given.out is None:
        raise HypodeskError("give the file to write: --out FILE")
    if any(given.out.resolve() == path.resolve() for path in (*given.waveforms, *given.stations)):
        raise InputError(given.out, "is one of the inputs, and is not overwritten")
    if (given.backazimuth is None) != (given.slowness is None):
        raise HypodeskError("give both --backazimuth and --slowness, or neither")
    names = tuple(dict.fromkeys(given.stack or ("linear",)))
    stacks = [invocation.registry.require(Stack, name) for name in names if name not in ROWS]
    bound = tuple(
        (s, s.parameters and invocation.parameters(resolve(s.parameters))) for s in stacks
    )
    array, loaded, used = open_array(invocation, given, given.zero_phase, whole=True)
    if given.backazimuth is None or given.slowness is None:
        found = _measure(used, loaded.window, "fk", None)
        wave = found.slowness
        invocation.warnings += found.warnings
    else:
        wave = Slowness.towards(given.backazimuth, given.slowness)
    outputs = Outputs(
        array.network, array.code, bound, names, invocation.parameters(RootParameters).order
    )
    beams = form_beams(used, wave, outputs)
    if not beams:
        raise ArrayError("A product needs an element in use on each of the two arms.")
    write_miniseed([row.trace for row in beams], given.out)
    data = {
        "backazimuth_deg": wave.backazimuth_deg,
        "slowness_s_per_deg": wave.s_per_deg,
        "latitude": array.latitude,
        "longitude": array.longitude,
        "traces": [row.trace.seed_id for row in beams],
        "elements": list(used.data.geometry.names),
        "warnings": list(invocation.warnings),
    }
    rows = [[row.trace.seed_id, row.title, wording.steering(wave)] for row in beams]
    return Report(data, [ReportTable(("Trace", "Output", "Steered to"), rows)])


def distance(invocation: Invocation, given: DistanceParameters) -> Report:
    if (given.velocity is None) == (given.slowness is None):
        raise HypodeskError("give either --velocity KM_S or --slowness S_DEG")
    velocity = given.velocity or KM_PER_DEG / (given.slowness or 1)
    data: dict[str, Any] = {"velocity_km_s": velocity, "slowness_s_per_deg": KM_PER_DEG / velocity}
    if given.method == "model":
        tables = travel_times(given.model)
        if not (fit := p_distance(tables, KM_PER_DEG / velocity, given.depth)):
            raise ArrayError(why_no_p(tables, KM_PER_DEG / velocity, given.depth))
        fits = all_distances(tables, KM_PER_DEG / velocity, given.depth)
        data |= {"distance_deg": fit.distance_deg, "fits": [asdict(one) for one in fits]}
        rows = [[one.phase, f"{one.distance_deg:.2f}", one.note] for one in fits]
    else:
        if given.depth:
            invocation.warnings.append(
                "Herrin's table is for a surface focus: --depth is not used."
            )
        convert = distance_polynomial(given.order, given.inverse).distance_deg
        data["distance_deg"] = (herrin_distance_deg if given.method == "herrin" else convert)(
            velocity
        )
        rows = [["P", f"{data['distance_deg']:.2f}", "surface focus"]]
    return Report(data, [ReportTable(("Phase", "Distance (°)", "Note"), rows)])


def _measure(
    used: loading.InUse, window: tuple[int, int], method: Estimator, limit: float | None
) -> Measurement:
    """Aliases lie among the slow waves, so one of those must be much the stronger to be taken."""
    near = measure_slowness(used.data, *window, method, limit or _BODY_WAVES_S_PER_DEG, used.arms)
    if limit is None:
        with contextlib.suppress(ArrayError):
            wide = measure_slowness(used.data, *window, method, _ALL_WAVES_S_PER_DEG, used.arms)
            on_rim = near.slowness.s_per_deg > 0.97 * _BODY_WAVES_S_PER_DEG
            if on_rim or wide.relative_power > _MUCH_STRONGER * near.relative_power:
                return wide
    return near
