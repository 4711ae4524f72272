"""Formats that are not read, so that a refusal can call them by name."""

import re
from pathlib import PurePath

from .containers import Member
from .errors import ReadError

_HEAD = 4096  # bytes in which every signature lies
_AS_TEXT = "Write the data out as CSV with headings"
_EXPORT = "Open it in the program or instrument that saved it, and export Touchstone or CSV"
_OTHER = "Is there a file with the numbers themselves? Name that"
_SHEET = "Save it as xlsx or CSV"

# What it is, how it starts, and what helps.
_BINARY = (
    ("a MATLAB file", rb"MATLAB \d\.\d MAT-file", _AS_TEXT),
    ("an HDF5 file", rb"\x89HDF\r\n", _AS_TEXT),
    ("a netCDF file", rb"CDF[\x01\x02\x05]", _AS_TEXT),
    ("a NumPy array", rb"\x93NUMPY", _AS_TEXT),
    ("a Python pickle", rb"\x80[\x02\x03][c(\]}]|\x80[\x04\x05]\x95", _AS_TEXT),
    ("a Parquet file", rb"PAR1\x15", _AS_TEXT),
    ("an SQLite database", rb"SQLite format 3\0", _AS_TEXT),
    ("a TDMS file", rb"TDS[mh].\0", _AS_TEXT),
    ("a PDF document", rb"%PDF-\d", _OTHER),
    (
        "an image",
        rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|BM....\0\0\0\0.{4}[(l|]\0",
        _OTHER,
    ),
    ("an old or encrypted Office file, such as xls", rb"\xd0\xcf\x11\xe0", _SHEET),
    ("an ods workbook", rb"PK\x03\x04.{26}mimetype.{0,60}opendocument\.spreadsheet", _SHEET),
    ("a 7z, RAR or Zstandard archive", rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd", "Unpack it"),
)
_TEXT = (
    (
        "an MDIF file",
        rb"(?:.*\n)?[ \t]*(?i:BEGIN[ \t]+\w[^\n]*\n(?:\s*+[#!][^\n]*\n)*+\s*%)",
        _EXPORT,
    ),
    ("Feko's far field", rb"## ?File Type: *(?i:far field)", "Name a near field: .efe or .hfe"),
    ("Feko's currents or charges", rb"## ?File Type: *(?:Curr|Charg)", "Name an .efe or .hfe"),
    (
        "Feko's printout",
        rb".*\n[ *]*(?:Altair +)?(?:F E K O|(?i:Feko\W+(?:Solver|Kernel)))",
        "Have Feko export an .efe or .hfe",
    ),
    (
        "Zurich Instruments' export with a row for each field",
        rb"chunk[;,]timestamp[;,]size[;,]fieldname",
        "Write the frequency and the impedance's parts as columns",
    ),
    ("a file of METAS VNA Tools with covariances", rb"SDATCV\s", _EXPORT),
    ("a VTK file", rb"# vtk DataFile|(?:<\?xml[^>]*>\s*)?<VTKFile", _AS_TEXT),
    ("an Ansys project", rb"\$begin '", "Export Touchstone, or an .fld from the field calculator"),
    ("a Git LFS pointer", rb"version https://git-lfs", "Fetch the file with git lfs pull"),
    ("a web page", rb"(?i:<!doctype html|<html)", _OTHER),
    ("an image", rb"(?:<\?xml.*)?<svg", _OTHER),
    ("XML, but no emission scan of IEC TR 61967-1-1", rb"<\?xml|<\w+[^<>]*>\s*<\w", _EXPORT),
    ("JSON", rb'\{\s*"[^"\n]*"\s*:(?![^\n]*\}\s*\n[^{])|\[\s*[\[{]', _AS_TEXT),
)
# These have no published signature, so the name decides, and only if the content is not text.
_SUFFIXES = {
    "an instrument's state or calibration": ".sta .state .csa .cst .cal .znx .zvx .dfl .set .chx",
    "an instrument's own trace file": ".trc .trs .wfm .isf .spa .tiq .bode3",
    "a solver's own project or result": ".cfx .fek .bof .m3d .m3t .aedtz",
    "a MATLAB file": ".mat",
}


def unread_binary(member: Member) -> ReadError | None:
    """The refusal of a binary format that is known by its first bytes."""
    return _by_content(member.label, member.data[:_HEAD], _BINARY)


def unread_text(label: str, text: str) -> ReadError | None:
    """The refusal of a text format that is known by its first lines."""
    return _by_content(label, text[:_HEAD].lstrip().encode(errors="replace"), _TEXT)


def unread_suffix(member: Member) -> ReadError | None:
    """The refusal of binary data whose name tells what it is."""
    suffix = PurePath(member.name).suffix.lower()
    for name, suffixes in _SUFFIXES.items():
        if suffix in suffixes.split():
            problem = f"this is binary data, by its name {name}, which is not read"
            return ReadError.at(member.label, None, problem, _EXPORT)
    return None


def _by_content(
    label: str, head: bytes, formats: tuple[tuple[str, bytes, str], ...]
) -> ReadError | None:
    for name, start, remedy in formats:
        if re.match(start, head, re.DOTALL):
            return ReadError.at(label, None, f"this is {name}, which is not read", remedy)
    return None
