"""Exports, and the subcommands `info` and `convert`."""

from hypodesk.core import Plugin, Subcommand, Writer
from hypodesk.model import Amplitude, Event, Magnitude, Origin, Pick, Station, Waveform

_TABLE = (".csv", ".tsv", ".txt")

plugin = Plugin(
    "Files",
    description="Exports, and the subcommands info and convert",
    contributions=(
        Writer(
            "quakeml",
            "QuakeML",
            "hypodesk.io.quakeml:write_quakeml",
            suffixes=(".xml", ".qml", ".quakeml"),
            writes=(Event, Pick, Origin, Amplitude, Magnitude),
        ),
        Writer(
            "picks",
            "Picks table",
            "hypodesk.io.tables.picks:write_picks",
            suffixes=_TABLE,
            writes=(Pick, Event),
        ),
        Writer(
            "origins",
            "Origins table",
            "hypodesk.io.tables.origins:write_origins",
            suffixes=_TABLE,
            writes=(Origin, Event),
        ),
        Writer(
            "stations",
            "Stations table",
            f"{__name__}.writers:stations_table",
            suffixes=_TABLE,
            writes=(Station,),
        ),
        Writer(
            "stationxml",
            "StationXML",
            f"{__name__}.writers:stationxml",
            suffixes=(".xml",),
            writes=(Station,),
        ),
        Writer(
            "miniseed",
            "miniSEED",
            f"{__name__}.writers:miniseed",
            suffixes=(".mseed", ".miniseed"),
            writes=(Waveform,),
        ),
        Subcommand(
            "info",
            "Say what is in files",
            f"{__name__}.subcommands:info",
            parameters=f"{__name__}.subcommands:InfoParameters",
        ),
        Subcommand(
            "convert",
            "Write what is in files to another format, or to a project",
            f"{__name__}.subcommands:convert",
            parameters=f"{__name__}.subcommands:ConvertParameters",
        ),
    ),
)
