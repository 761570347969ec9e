"""The slowness plugin."""

from hypodesk.core import Plugin

plugin = Plugin("slowness", contributions=())
