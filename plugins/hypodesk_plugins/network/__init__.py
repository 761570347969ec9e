"""The network plugin."""

from hypodesk.core import Plugin

plugin = Plugin("network", contributions=())
