"""CST's ASCII export of a field: headings, in fixed width a line of dashes, and the rows."""

import re
from dataclasses import replace

from ..remedies import ask
from ..scans import Assembled, assemble, table_patches
from ..source import Source
from ..tables import read_tables
from ..units import parse_unit

_HEAD = re.compile(r"\s*+[#%]? *+(.{1,600})\n([ \t]*[#%]? ?-{20,}[ \t]*\n)?")
_CELL = re.compile(r'([^\s\[\],;"]+) *(?:\[([^\[\]]*)\])?')
# "ExRe" and "Re(Ex)". Old versions and static fields name no field: "xRe", or "x" again.
_COMPONENT = re.compile(r"(?:(Re|Im)\()?([A-Z]?)([xyzXYZ])\)?_?([Rr]e|[Ii]m)?")
_FIELDS = {"V/m": "E", "A/m": "H", "T": "B"}
_UNITS = {"V.s/m^2": "T", "Vs/m^2": "T"}


def wrote(text: str) -> bool:
    """Whether the headings are spelled as only CST does, so that no measurement passes for it."""
    head = _HEAD.match(text[:2000])
    names = [name for name, _ in _CELL.findall(head[1])] if head else []
    parts = [_COMPONENT.fullmatch(name) for name in names[3:]]
    if not head or [name.lower() for name in names[:3]] != ["x", "y", "z"] or not all(parts):
        return False
    if head[2]:
        return len(parts) in (3, 6) and all(p[1] or p[4] or not p[2] for p in parts if p)
    return len(parts) == 6 and bool(re.search(r"[EH]xRe \[", head[1]))


def as_table(_: Source, text: str) -> str:
    """The rows alone, each on its line."""
    head = _HEAD.match(text)
    return "\n" * head[0].count("\n") + text[head.end() :] if head else text


def read(source: Source, text: str) -> Assembled:
    """The columns by their headings, in either order."""
    cells = _CELL.findall(_HEAD.findall(text[:2000])[0][0])
    stated = source.layout
    if not all(unit or stated.position_unit for _, unit in cells[:3]):
        problem = "this CST export does not state the unit of its positions"
        raise source.error(None, problem, ask("Which was the model's unit", "position_unit"))
    columns = [f"{name} [{unit or stated.position_unit}]" for name, unit in cells[:3]]
    for name, own in cells[3:]:
        before, field, axis, after = _COMPONENT.findall(name)[0]
        unit = _UNITS.get(own, own) or stated.unit
        if unit is None:
            problem = f"this CST export does not state the unit of {name}"
            raise source.error(None, problem, ask("Is it in V/m, A/m or another unit", "unit"))
        known = parse_unit(unit)
        field = field or _FIELDS.get(known.name if known else "", "F")
        part = {"re": " real", "im": " imag", "": ""}[(before or after).lower()]
        columns.append(f"{field}{axis.lower()}{part} [{unit}]")
    # CST writes decimal points whatever the locale, so 1.125 is not in doubt.
    decimal = stated.decimal or (None if "," in text[-200:] else ".")
    source = replace(source, layout=replace(stated, columns=tuple(columns), decimal=decimal))
    tables = read_tables(source, as_table(source, text), None)
    return assemble(source, [patch for table in tables for patch in table_patches(source, table)])
