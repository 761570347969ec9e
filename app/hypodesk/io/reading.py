"""Reading any file, known by its content."""

import re
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from xml.parsers import expat

from hypodesk.earth import VelocityModel
from hypodesk.errors import HypodeskError, InputError, describe
from hypodesk.io import css, hypo71, velocity_files
from hypodesk.io.archives import unpacked
from hypodesk.io.bundle import Bundle, ReadOptions
from hypodesk.io.events import read_events
from hypodesk.io.inventories import read_inventory
from hypodesk.io.isc_registry import is_isc_registry, read_isc_registry
from hypodesk.io.nonlinloc import is_nonlinloc_phases, read_nonlinloc_phases
from hypodesk.io.obspy_bridge import detect_format
from hypodesk.io.pack import is_pack
from hypodesk.io.project_file import read_project
from hypodesk.io.sac_header import read_sac_header
from hypodesk.io.snuffler import is_snuffler, read_snuffler
from hypodesk.io.store import is_project
from hypodesk.io.tables import has_header, read_table, why_not_a_table
from hypodesk.io.tables.text import decode_text, read_table_text, read_text
from hypodesk.io.tables.workbook import is_workbook, sheets
from hypodesk.io.waveforms import read_waveforms
from hypodesk.model import SavedModel

# Given a path, a plugin's reader returns None when the file is not of its format.
ExtraReader = Callable[[Path, ReadOptions], Bundle | None]

MOST_FILE_BYTES = 2**32
MOST_XML_BYTES = 2**30
MOST_XML_DEPTH = 100
_HEAD_BYTES = 2**16
_LINE_FORMATS: dict[str, tuple[Callable[[str], bool], Callable[[str, Bundle], None]]] = {
    "Snuffler markers": (is_snuffler, read_snuffler),
    "ISC station registry": (is_isc_registry, read_isc_registry),
    "NonLinLoc phases": (is_nonlinloc_phases, read_nonlinloc_phases),
    "CSS sites": (css.is_css_sites, css.read_css_sites),
    "CSS origins": (css.is_css_origins, css.read_css_origins),
    "HYPO71 summary": (hypo71.is_hypo71_summary, hypo71.read_hypo71_summary),
    "HYPO71 phases": (hypo71.is_hypo71_phases, hypo71.read_hypo71_phases),
}
_INDEX_FORMATS = ("CSS", "NNSA_KB_CORE")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
_UNKNOWN = "is not in any format that Hypodesk reads"
# ObsPy can only guess at these, and takes some foreign files for them.
_WITHOUT_SIGNATURE = ("WIN", "SU", "GCF", "ALSEP_PSE", "ALSEP_WTN", "ALSEP_WTH", "NORDIC", "ZMAP")
_OBSPY_READERS = {"waveform": read_waveforms, "inventory": read_inventory, "event": read_events}
# Formats of ObsPy's that have a line which looks like the header of one of our tables.
_HAS_OWN_HEADER = re.compile(r"^\s*(DATA_TYPE\s|#\s*(Network|EventID)\s*\|)", re.I | re.M)


def read_files(
    paths: Iterable[Path | str],
    options: ReadOptions | None = None,
    extra: Sequence[ExtraReader] = (),
    progress: Callable[[float, str], None] = lambda fraction, name: None,
    so_far: Callable[[Sequence[Bundle]], None] = lambda bundles: None,
) -> list[Bundle]:
    """A bundle for each file, folders included. One that cannot be read holds just its error."""
    files = [(file, file != Path(path)) for path in paths for file in _files_in(Path(path))]
    bundles: list[Bundle] = []
    for place, (path, in_folder) in enumerate(files):
        progress(place / len(files), path.name)
        so_far(bundles)
        try:
            bundles.append(read_file(path, options, extra))
        except UnknownFormatError as error:
            # Folders hold notes and pictures too; only a file asked for by name must be readable.
            bundles.append(Bundle(path))
            (bundles[-1].warn if in_folder else bundles[-1].fail)(error.cause, error.line)
        except InputError as error:
            bundles.append(Bundle(path, errors=[error]))
    # A wfdisc only describes samples, which lie in other files of no format of their own.
    indexes = [bundle.path for bundle in bundles if bundle.format in _INDEX_FORMATS]
    named = {word for path in indexes for word in path.read_text(errors="replace").split()}
    return [b for b in bundles if b.records or b.path.name.removesuffix(".gz") not in named]


class UnknownFormatError(InputError):
    """A file in no format that is known."""


def _files_in(path: Path) -> Iterator[Path]:
    if not path.is_dir():
        yield path
        return
    visible = (
        p for p in path.rglob("*") if not any(n[0] == "." for n in p.relative_to(path).parts)
    )
    yield from sorted(file for file in visible if file.is_file()) or [path]


def read_file(
    path: Path | str, options: ReadOptions | None = None, extra: Sequence[ExtraReader] = ()
) -> Bundle:
    """Read one file, or raise an `InputError`."""
    path, options = Path(path), options or ReadOptions()
    try:
        if path.is_dir():
            raise InputError(path, "is a folder with no files in it")
        if path.exists() and not path.is_file():
            raise InputError(path, "is not an ordinary file")
        if not path.stat().st_size:
            raise UnknownFormatError(path, "is empty")
        if path.stat().st_size > MOST_FILE_BYTES:
            raise InputError(path, "is larger than 4 GiB; split it")
        for reader in extra:
            if bundle := reader(path, options):
                return bundle
        bundle = (
            read_project(path)
            if is_project(path) or is_pack(path)
            else _read_members(path, options)
        )
    except InputError as error:
        error.path = path  # and not the member of an archive, which is gone by now
        raise
    except (HypodeskError, OSError) as error:
        raise InputError(path, describe(error)) from error
    except Exception as error:  # other people's parsers fail in any way they like
        raise InputError(path, f"is damaged: {describe(error)}") from error
    if not bundle.records:
        nothing = InputError(path, f"is read as {bundle.format}, but holds nothing to import")
        raise bundle.errors[0] if bundle.errors else nothing
    return bundle


def _read_members(path: Path, options: ReadOptions) -> Bundle:
    bundle = Bundle(path)
    if is_workbook(path):
        return _read_workbook(options, bundle)
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            if "v_mod.layers.npy" in archive.namelist():
                return _add_model(bundle, "TauP model", velocity_files.read_taup_archive(path))
    with unpacked(path) as members:
        for member in members:
            try:
                _read_plain(member, options, bundle)
            except UnknownFormatError as error:
                if len(members) == 1:
                    raise
                bundle.warn(f"{member.name} in it {error.cause}")
    return bundle


def _read_workbook(options: ReadOptions, bundle: Bundle) -> Bundle:
    passed = []
    for name, text in sheets(bundle.path):
        if not read_table(text[:_HEAD_BYTES], text.__str__, options, bundle) and text.strip():
            passed.append(
                (name, why_not_a_table(text[:_HEAD_BYTES]) or ("no header that is known", None))
            )
    if passed and not bundle.format:
        raise UnknownFormatError(bundle.path, *passed[0][1])
    for name, (cause, line) in passed:
        bundle.warn(f"the sheet {name!r} is left out: {cause}", line)
    bundle.format = "Excel workbook"
    return bundle


def _add_model(bundle: Bundle, format: str, model: VelocityModel) -> Bundle:
    bundle.format = format
    bundle.records.append(SavedModel(id=model.name, model=model))
    return bundle


def _read_plain(path: Path, options: ReadOptions, bundle: Bundle) -> None:
    with path.open("rb") as file:
        head = decode_text(file.read(_HEAD_BYTES))
    is_text = not _CONTROL.search(head)
    is_xml = head.lstrip().startswith("<")
    if is_text and not is_xml and not _HAS_OWN_HEADER.search(head):
        if model := velocity_files.read_hypo71_model(path, head):
            _add_model(bundle, "HYPO71 printout", model)
            return
        if read_table(head, lambda: read_table_text(path, options.encoding), options, bundle):
            return
        for name, (recognises, read) in _LINE_FORMATS.items():
            if recognises(head):
                bundle.format = name
                read(read_text(path), bundle)
                return
    if is_xml:
        _require_well_formed(path)
    for kind in ("inventory", "event") if is_xml else _OBSPY_READERS:
        if format := detect_format(kind, path):
            bundle.format = format
            _read_with_obspy(kind, path, bundle)
            if format in ("SAC", "SACXY"):
                read_sac_header(path, bundle)
            return
    if is_text and (model := velocity_files.read_bare_model(path, read_text(path))):
        _add_model(bundle, "velocity model", model)
        return
    if is_text and (almost := why_not_a_table(head)):
        raise UnknownFormatError(path, *almost)
    if not is_text and (control := _CONTROL.search(head)) and has_header(head):
        line = head.count("\n", 0, control.start()) + 1
        raise InputError(path, f"has the control character {control[0]!r}, so it is damaged", line)
    raise UnknownFormatError(path, _UNKNOWN)


def _read_with_obspy(kind: str, path: Path, bundle: Bundle) -> None:
    try:
        _OBSPY_READERS[kind](path, bundle.format, bundle)
    except InputError:
        raise
    except Exception as error:
        if bundle.format in _WITHOUT_SIGNATURE:
            raise UnknownFormatError(path, _UNKNOWN) from error
        cause = f"looks like {bundle.format}, but cannot be read: {describe(error)}"
        raise InputError(path, cause) from error


def _require_well_formed(path: Path) -> None:
    """ObsPy takes broken XML for an unknown format; the user needs the line."""

    parser, depth = expat.ParserCreate(), 0

    def refuse_entity(*_: object) -> None:
        raise InputError(path, "declares XML entities, which no seismic format uses")

    def nest(step: int) -> None:
        nonlocal depth
        if (depth := depth + step) > MOST_XML_DEPTH:
            raise InputError(
                path, f"nests XML over {MOST_XML_DEPTH} deep", parser.CurrentLineNumber
            )

    if path.stat().st_size > MOST_XML_BYTES:
        raise InputError(path, "is XML of more than 1 GiB; split it")
    parser.StartElementHandler = lambda *_: nest(1)
    parser.EndElementHandler = lambda *_: nest(-1)
    parser.EntityDeclHandler = refuse_entity
    try:
        with path.open("rb") as file:
            parser.ParseFile(file)
    except expat.ExpatError as error:
        cause = f"is not well-formed XML: {expat.ErrorString(error.code)}"
        raise InputError(path, cause, error.lineno) from error
