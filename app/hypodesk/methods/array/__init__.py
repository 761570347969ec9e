"""Seismic arrays: beams, slowness, distance, and the travel-time curve from many events."""

from hypodesk.methods.array.beams import Gain, align, beam_gain, stack_live, time_averaged_product
from hypodesk.methods.array.calibration import Calibration, Mislocation
from hypodesk.methods.array.channels import Sensor, choose_sensors, relative_gains
from hypodesk.methods.array.curve import TravelTimeCurve, build_curve, read_event
from hypodesk.methods.array.distance import DistanceFit, all_distances, p_distance, why_no_p
from hypodesk.methods.array.fk import SlidingPeaks, sliding_fk
from hypodesk.methods.array.gathering import ArrayData, gather
from hypodesk.methods.array.geometry import (
    Arms,
    ArrayError,
    Geometry,
    array_geometry,
    find_arms,
    find_arrays,
)
from hypodesk.methods.array.herrin import distance_polynomial, herrin_distance_deg
from hypodesk.methods.array.inversion import herglotz_wiechert, invert_curve
from hypodesk.methods.array.lags import fit_plane_wave, two_arm_lags
from hypodesk.methods.array.locate import ArrayLocation, locate_from_array
from hypodesk.methods.array.measure import Measurement, measure_slowness
from hypodesk.methods.array.quality import flag_elements, suggest_window
from hypodesk.methods.array.scans import (
    Tap,
    azimuth_vespagram,
    detect_arrivals,
    slowness_vespagram,
    steering_ladder,
)
from hypodesk.methods.array.stacks import linear_stack, nth_root_stack, phase_weighted_stack
from hypodesk.methods.array.steering import Slowness, Uncertainty

__all__ = [
    "Arms",
    "ArrayData",
    "ArrayError",
    "ArrayLocation",
    "Calibration",
    "DistanceFit",
    "Gain",
    "Geometry",
    "Measurement",
    "Mislocation",
    "Sensor",
    "SlidingPeaks",
    "Slowness",
    "Tap",
    "TravelTimeCurve",
    "Uncertainty",
    "align",
    "all_distances",
    "array_geometry",
    "azimuth_vespagram",
    "beam_gain",
    "build_curve",
    "choose_sensors",
    "detect_arrivals",
    "distance_polynomial",
    "find_arms",
    "find_arrays",
    "fit_plane_wave",
    "flag_elements",
    "gather",
    "herglotz_wiechert",
    "herrin_distance_deg",
    "invert_curve",
    "linear_stack",
    "locate_from_array",
    "measure_slowness",
    "nth_root_stack",
    "p_distance",
    "phase_weighted_stack",
    "read_event",
    "relative_gains",
    "sliding_fk",
    "slowness_vespagram",
    "stack_live",
    "steering_ladder",
    "suggest_window",
    "time_averaged_product",
    "two_arm_lags",
    "why_no_p",
]
