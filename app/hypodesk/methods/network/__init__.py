"""Designing networks and arrays: layouts, their scores, and the search for better ones."""

from hypodesk.methods.network.detection import station_threshold
from hypodesk.methods.network.geometry import conditioning, greatest_volume, inscribed_volume
from hypodesk.methods.network.optimiser import Task, add_stations, move_stations
from hypodesk.methods.network.polyhedra import polyhedron
from hypodesk.methods.network.regions import Grid, Region, target_points
from hypodesk.methods.network.response import array_limits, band_response, wavenumber_response
from hypodesk.methods.network.scores import SCORES, failure_losses, score_points
from hypodesk.methods.network.siting import Constraints
from hypodesk.methods.network.stations import DesignError, Network, Scenario

__all__ = [
    "SCORES",
    "Constraints",
    "DesignError",
    "Grid",
    "Network",
    "Region",
    "Scenario",
    "Task",
    "add_stations",
    "array_limits",
    "band_response",
    "conditioning",
    "failure_losses",
    "greatest_volume",
    "inscribed_volume",
    "move_stations",
    "polyhedron",
    "score_points",
    "station_threshold",
    "target_points",
    "wavenumber_response",
]
