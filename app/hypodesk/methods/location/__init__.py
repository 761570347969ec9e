"""Locating an event from its picks."""

from hypodesk.methods.location.burmin import BurminParameters, linear_epicentre, locate_burmin
from hypodesk.methods.location.calibration import (
    Correction,
    corrected_picks,
    delays_s,
    station_corrections,
)
from hypodesk.methods.location.context import Context, Group, Ray
from hypodesk.methods.location.correlated import CorrelatedParameters, locate_correlated
from hypodesk.methods.location.ellipse import ellipse_holds, ellipse_outline
from hypodesk.methods.location.geiger import GeigerParameters, locate_geiger
from hypodesk.methods.location.grouping import groups_by_network, propose_groups
from hypodesk.methods.location.j0 import J0Parameters, construct_j0, locate_j0
from hypodesk.methods.location.predict import predicted_times_s
from hypodesk.methods.location.readings import LocationError
from hypodesk.methods.location.trial import Trials
from hypodesk.methods.location.triangulation import cross_rays
from hypodesk.methods.location.yzx import YzxParameters, construct_yzx, locate_yzx

__all__ = [
    "BurminParameters",
    "Context",
    "Correction",
    "CorrelatedParameters",
    "GeigerParameters",
    "Group",
    "J0Parameters",
    "LocationError",
    "Ray",
    "Trials",
    "YzxParameters",
    "construct_j0",
    "construct_yzx",
    "corrected_picks",
    "cross_rays",
    "delays_s",
    "ellipse_holds",
    "ellipse_outline",
    "groups_by_network",
    "linear_epicentre",
    "locate_burmin",
    "locate_correlated",
    "locate_geiger",
    "locate_j0",
    "locate_yzx",
    "predicted_times_s",
    "propose_groups",
    "station_corrections",
]
