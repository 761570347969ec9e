"""Lessons."""

from hypodesk.core import Plugin

plugin = Plugin("Lessons", contributions=[])
