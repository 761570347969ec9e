"""The mixedpath plugin."""

from hypodesk.core import Plugin

plugin = Plugin("mixedpath", contributions=())
