"""Rayleigh waves on mixed paths: synthetics, their comparison with records, and the fit."""

from hypodesk.methods.surface.comparison import Comparison, compare, source_spectrum
from hypodesk.methods.surface.fitting import Fit, FitSettings, fit_curves
from hypodesk.methods.surface.group_velocity import (
    GroupDelays,
    GroupImage,
    group_image,
    measure_delays,
)
from hypodesk.methods.surface.instruments import Instrument, chosen_instrument, galvanometric
from hypodesk.methods.surface.layered import LayeredSettings, layered_curve, model_nodes
from hypodesk.methods.surface.paths import MixedPath, PathError, Place, trace_path
from hypodesk.methods.surface.records import Observation, RecordError, observe, window_s
from hypodesk.methods.surface.settings import RayleighSettings
from hypodesk.methods.surface.synthetics import Propagation, Series, impulse_response, packet_sum

__all__ = [
    "Comparison",
    "Fit",
    "FitSettings",
    "GroupDelays",
    "GroupImage",
    "Instrument",
    "LayeredSettings",
    "MixedPath",
    "Observation",
    "PathError",
    "Place",
    "Propagation",
    "RayleighSettings",
    "RecordError",
    "Series",
    "chosen_instrument",
    "compare",
    "fit_curves",
    "galvanometric",
    "group_image",
    "impulse_response",
    "layered_curve",
    "measure_delays",
    "model_nodes",
    "observe",
    "packet_sum",
    "source_spectrum",
    "trace_path",
    "window_s",
]
