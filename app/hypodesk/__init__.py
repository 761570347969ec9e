"""Hypodesk: a workstation for seismic analysts. docs/python.md lists the public API."""

__version__ = "0.1.0"
