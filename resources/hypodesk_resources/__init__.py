"""Data that ships with Hypodesk. CREDITS.md gives each source and its terms."""

from pathlib import Path


def resource(name: str) -> Path:
    return Path(__file__).parent / name
