"""Scenario."""

from hypodesk.core import Plugin

plugin = Plugin("Scenario", contributions=[])
