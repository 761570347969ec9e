"""Exports, reports, data centres, and the subcommands `info` and `convert`."""

from hypodesk.core import Command, Panel, Plugin, Subcommand, Writer
from hypodesk.model import Amplitude, Event, Magnitude, Origin, Pick, Station, Waveform

_TABLE = (".csv", ".tsv", ".txt")

plugin = Plugin(
    "Files",
    description="Exports, reports, data centres, and the subcommands info and convert",
    contributions=(
        Writer(
            "quakeml",
            "QuakeML",
            "hypodesk.io.quakeml_export:write_quakeml",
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
            "nordic",
            "Nordic",
            "hypodesk.io.nordic:write_nordic",
            suffixes=(".nordic", ".out"),
            writes=(Event, Pick, Origin, Amplitude, Magnitude),
        ),
        Writer(
            "nonlinloc",
            "NonLinLoc phases",
            "hypodesk.io.nonlinloc:write_nonlinloc_phases",
            suffixes=(".obs",),
            writes=(Pick, Event),
        ),
        Writer(
            "snuffler",
            "Snuffler markers",
            "hypodesk.io.snuffler:write_snuffler",
            suffixes=(".markers",),
            writes=(Event, Pick, Origin),
        ),
        Writer(
            "geojson",
            "GeoJSON of origins and stations",
            "hypodesk.io.placemarks:export_geojson",
            suffixes=(".geojson",),
            writes=(Origin, Event, Station),
        ),
        Writer(
            "kml",
            "KML of origins and stations",
            "hypodesk.io.placemarks:export_kml",
            suffixes=(".kml",),
            writes=(Origin, Event, Station),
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
        Panel(
            "import-report",
            "Import report",
            f"{__name__}.panels.import_report:ImportReportPanel",
            wide=True,
        ),
        Command(
            "file.fetch",
            "Fetch from a data centre…",
            f"{__name__}.panels.fdsn:open_dialog",
            menu="File",
            group=10,
            icon="mdi6.cloud-download-outline",
        ),
        Command(
            "file.report",
            "Import report",
            lambda session: session.run_command("panel.import-report"),
            menu="File",
            group=10,
        ),
        Command(
            "export.report",
            "Event report…",
            f"{__name__}.panels.event_report:export_report",
            menu="File/Export",
            group=21,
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
