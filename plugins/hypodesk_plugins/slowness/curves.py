"""The travel-time curve of the array in hand, beside the model's, and as a table."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hypodesk.earth import TravelTimes
from hypodesk.earth.branches import Rays, p_rays, p_velocity_km_s
from hypodesk.earth.geodesy import Floats, floats
from hypodesk.io.tables.writing import write_table
from hypodesk.methods.array import TravelTimeCurve, build_curve, invert_curve
from hypodesk.methods.array.inversion import Profile
from hypodesk_plugins.slowness.records import AzimuthRange
from hypodesk_plugins.slowness.survey import Surveyed


@dataclass(frozen=True, eq=False)
class Comparison:
    """`model_s` is the model's first P at the curve's distances; `rays` has all its branches."""

    curve: TravelTimeCurve
    profile: Profile
    model_name: str
    model_s: Floats
    model_s_per_deg: Floats
    rays: Rays
    model_depth_km: Floats
    model_km_s: Floats


def compare(
    surveyed: Sequence[Surveyed], sector: AzimuthRange, factor: float, tables: TravelTimes
) -> Comparison:
    events = [s.arrivals for s in surveyed if s.arrivals and s.arrivals.backazimuth_deg in sector]
    curve = build_curve(events, factor)
    profile = invert_curve(curve.distance_deg, curve.slowness_s_per_deg, tables)
    first, depths = tables.predict("P", curve.distance_deg, 0), floats(np.arange(0, 2880, 2))
    model = tables.model
    return Comparison(
        curve,
        profile,
        model.name,
        first.time_s,
        first.slowness_s_per_deg,
        p_rays(model),
        depths,
        p_velocity_km_s(model, depths),
    )


def write_curve(found: Comparison, path: Path) -> None:
    """A row for each degree that has events. The curves are read at the bin's mean distance."""
    curve, rows = found.curve, []
    distances = floats([event.arrivals[0].distance_deg for event in curve.events])
    series = {
        "model_slowness_s_per_deg": found.model_s_per_deg,
        "fitted_time_s": curve.fitted_s,
        "integrated_time_s": curve.integrated_s,
        "model_time_s": found.model_s,
        "turning_depth_km": found.profile.depth_km,
        "velocity_km_s": found.profile.velocity_km_s,
    }
    for one in curve.bins:
        mean = float(distances[np.floor(distances) == np.floor(one.distance_deg)].mean())
        drops = [
            d.distance_deg for d in curve.drops if abs(d.distance_deg - one.distance_deg) <= 0.5
        ]
        row = {
            "bin_deg": one.distance_deg,
            "distance_deg": mean,
            "count": one.count,
            "slowness_s_per_deg": one.slowness_s_per_deg,
            "standard_error_s_per_deg": one.standard_error,
            **{name: float(np.interp(mean, curve.distance_deg, v)) for name, v in series.items()},
            "triplication_deg": drops[0] if drops else None,
        }
        rows.append({name: value and round(value, 3) for name, value in row.items()})
    write_table(path, list(rows[0]), rows)
