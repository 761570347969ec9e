"""The four views of the travel-time curve. Each draws itself, and gives the ranges that show it."""

from collections.abc import Callable, Iterator

import numpy as np
import pyqtgraph as pg

from hypodesk.earth.geodesy import Floats, floats
from hypodesk.methods.array.curve import REDUCTION_S_PER_DEG, EventArrivals, Slant
from hypodesk.ui import colour
from hypodesk.ui.plots import Plot, pen
from hypodesk.ui.widgets import symbol_size
from hypodesk_plugins.slowness.curves import Comparison
from hypodesk_plugins.slowness.panels.base import put_text

Ranges = tuple[tuple[float, float], tuple[float, float]]

_REDUCED = f"T − {REDUCTION_S_PER_DEG} Δ (s)"
_LONGEST_SLANT_DEG = 0.9


def points(found: Comparison, kind: str) -> Iterator[tuple[EventArrivals, Slant, float]]:
    """Each arrival with its height in a view. In the section, base lines are shifted."""
    for event, shift in zip(found.curve.events, found.curve.shift_s.tolist(), strict=True):
        for one in event.arrivals:
            reduced = one.time_s + shift - REDUCTION_S_PER_DEG * one.distance_deg
            yield event, one, reduced if kind == "section" else one.slowness_s_per_deg


def _span(values: Floats) -> tuple[float, float]:
    return float(values.min()), float(values.max())


def _begin(
    plot: Plot,
    bottom: str,
    left: str,
    *key: tuple[str, str],
    dots: tuple[str, ...] = (),
    downwards: bool = False,
) -> None:
    plot.name_axis("bottom", bottom)
    plot.name_axis("left", left)
    plot.invertY(downwards)
    size = f"{0.88 * plot.font().pointSizeF():.0f}pt"
    legend = plot.addLegend(offset=(-6, 2), verSpacing=-9, labelTextSize=size)
    legend.clear()
    for role, text in key:
        legend.setLabelTextColor(colour("muted"))
        dot = {"symbol": "o", "symbolSize": symbol_size(6), "symbolBrush": colour(role)}
        style = {"pen": None, "symbolPen": None, **dot} if role in dots else {"pen": pen(role, 2)}
        legend.addItem(pg.PlotDataItem(**style), text)


def _mark_drops(plot: Plot, found: Comparison) -> None:
    for drop in found.curve.drops:
        style = {"position": 0.12, "color": colour("other"), "anchors": [(0, 0.5), (0, 0.5)]}
        line = pg.InfiniteLine(
            drop.distance_deg,
            pen=pen("other", dashed=True),
            label=f"{drop.distance_deg:.1f}°",
            labelOpts=style,
        )
        plot.addItem(line, ignoreBounds=True)


def section(plot: Plot, found: Comparison, selected: str) -> Ranges:
    """A line's slope is the measured slowness, and its length the energy."""
    curve, rays = found.curve, found.rays
    _begin(
        plot,
        "Distance (°)",
        _REDUCED,
        ("trace", "measured slownesses"),
        ("accent", "least-squares curve"),
        ("predicted", found.model_name),
    )
    plot.plot(
        rays.distance_deg,
        rays.time_s - REDUCTION_S_PER_DEG * rays.distance_deg,
        pen=pen("predicted", opacity=0.6),
    )
    plot.plot(
        curve.distance_deg,
        curve.fitted_s - REDUCTION_S_PER_DEG * curve.distance_deg,
        pen=pen("accent", 1.5),
    )
    every = list(points(found, "section"))
    for own, style in (
        (every, pen("trace", 1.2)),
        ([p for p in every if p[0].event_id == selected], pen("p", 3)),
    ):
        rows = floats(
            [(a.distance_deg, y, a.slowness_s_per_deg, a.energy) for _, a, y in own]
        ).reshape(-1, 4)
        half = _LONGEST_SLANT_DEG / 2 * np.maximum(rows[:, 3:], 0.15) * [-1, 1]
        x, y = rows[:, :1] + half, rows[:, 1:2] + half * (rows[:, 2:3] - REDUCTION_S_PER_DEG)
        plot.addItem(
            pg.PlotCurveItem(x.ravel(), y.ravel(), connect="pairs", pen=style, antialias=True)
        )
    _mark_drops(plot, found)
    return _span(curve.distance_deg), _span(floats([y for _, _, y in every]))


def slowness(plot: Plot, found: Comparison, selected: str) -> Ranges:
    curve, rays = found.curve, found.rays
    key = (
        ("accent", "1° means, standard errors, counts"),
        ("muted", "first arrivals"),
        ("other", "later arrivals"),
        ("predicted", found.model_name),
    )
    _begin(plot, "Distance (°)", "Slowness (s/deg)", *key, dots=("accent", "muted", "other"))
    plot.plot(rays.distance_deg, rays.slowness_s_per_deg, pen=pen("predicted", opacity=0.6))
    every = list(points(found, "slowness"))
    for role, size, own in (
        ("other", 3.5, [a for e, a, _ in every if a is not e.arrivals[0]]),
        ("muted", 4, [a for e, a, _ in every if a is e.arrivals[0]]),
        ("p", 8, [a for e, a, _ in every if e.event_id == selected]),
    ):
        places = [a.distance_deg for a in own], [a.slowness_s_per_deg for a in own]
        plot.addItem(
            pg.ScatterPlotItem(*places, size=symbol_size(size), pen=None, brush=colour(role, 0.8))
        )
    x, y, error = floats(
        [(b.distance_deg, b.slowness_s_per_deg, b.standard_error or 0) for b in curve.bins]
    ).T
    plot.addItem(pg.ErrorBarItem(x=x, y=y, height=2 * error, beam=0.4, pen=pen("accent", 1.3)))
    plot.addItem(
        pg.ScatterPlotItem(x, y, size=symbol_size(6), symbol="s", pen=None, brush=colour("accent"))
    )
    for one, foot in zip(curve.bins, (y - error).tolist(), strict=True):
        put_text(plot, str(one.count), one.distance_deg, foot, "accent", (0.5, -0.1))
    _mark_drops(plot, found)
    return _span(curve.distance_deg), (float(y.min()) - 0.6, float(y.max()) + 0.3)


def times(plot: Plot, found: Comparison, selected: str) -> Ranges:
    """As differences from the model: whole times would hide them."""
    curve = found.curve
    key = (
        ("p", "integral of the slownesses"),
        ("accent", "least-squares curve"),
        ("muted", "onsets, by the catalogue"),
    )
    _begin(plot, "Distance (°)", f"Time after {found.model_name}'s P (s)", *key, dots=("muted",))
    x, t = floats([(e.arrivals[0].distance_deg, e.arrivals[0].time_s) for e in curve.events]).T
    late, integrated = (
        t - np.interp(x, curve.distance_deg, found.model_s),
        curve.integrated_s - found.model_s,
    )
    plot.addLine(y=0, pen=pen("predicted"))
    plot.addItem(
        pg.ScatterPlotItem(x, late, size=symbol_size(4), pen=None, brush=colour("muted", 0.8))
    )
    plot.plot(curve.distance_deg, curve.fitted_s - found.model_s, pen=pen("accent", 1.5))
    plot.plot(curve.distance_deg, integrated, pen=pen("p", 2))
    _mark_drops(plot, found)
    reach = 1.3 * float(max(np.abs(late).max(), np.abs(integrated).max()))
    return _span(curve.distance_deg), (-reach, reach)


def velocity(plot: Plot, found: Comparison, selected: str) -> Ranges:
    profile = found.profile
    _begin(
        plot,
        "P velocity (km/s)",
        "Depth (km)",
        ("p", "from the slownesses"),
        ("predicted", found.model_name),
        downwards=True,
    )
    plot.plot(found.model_km_s, found.model_depth_km, pen=pen("predicted"))
    plot.plot(profile.velocity_km_s, profile.depth_km, pen=pen("p", 2))
    low, high = _span(profile.velocity_km_s)
    return (low - 0.4, high + 0.4), (0.0, 1.1 * float(profile.depth_km.max()))


DRAW: dict[str, Callable[[Plot, Comparison, str], Ranges]] = {
    "section": section,
    "slowness": slowness,
    "times": times,
    "velocity": velocity,
}
