"""What to ask a user whose table does not state a unit."""

import re

import numpy as np

from .blocks import EMPTY, Block
from .errors import ReadError, quoted
from .headings import Heading, is_parameter
from .rare_units import kind_of_unit
from .remedies import ask, ask_for_columns, column_list, how_to_state
from .source import Source

# A sweep's frequency rises in nearly every row, unlike a scan's position, which starts again.
_RISING = 0.99
_KEYS = {"frequency": "frequency_unit", "value": "unit"}
_LACKING = {
    "frequency_unit": "the frequency unit",
    "position_unit": "the unit of the positions",
    "unit": "the quantity and unit of the values",
}
# The units that suit a column's name. They are offered as a choice, and none is assumed.
_CHOICES = (
    (r"h[xyz]?", "A/m, dBuA/m or another"),
    (r"e[xyz]?", "V/m, dBuV/m or another"),
    (r"b[xyz]", "T, uT or another"),
    (r".*\b(l[sp]|inductance)\b.*", "H, uH or another"),
    (r".*\b(c[sp]|capacitance)\b.*", "F, pF or another"),
    (r".*\b(q|d)\b.*", "ratio or another"),
    (r"\|?[rxz][sp]?\|?|.*(impedance|resistance|reactance).*", "ohm, kohm or another"),
    (r".*(gain|loss|ratio|reflection|transmission|[sb]/[ar]).*", "dB or ratio"),
)


def unstated(source: Source, block: Block, headings: dict[int, Heading]) -> ReadError:
    """The error for a table that cannot be read without the units that it lacks."""
    lacking = {index: heading for index, heading in headings.items() if heading.unit is None}
    keys = dict.fromkeys(_key(heading) for heading in lacking.values())
    what = " or ".join(_LACKING.get(key, "the unit of the phase") for key in keys)
    row = ", ".join(f"{value:g}" for value in block.values[0, list(headings)[:9]])
    if block.headings or source.layout.columns:
        seen = ", ".join(heading.text for heading in headings.values())
        problem = f"{quoted(seen)} does not state {what}. The first row is {row}"
        remedy = remedy_for(source, block, headings, lacking)
    else:
        problem = f"the row {quoted(row)} has no headings"
        remedy = ask_for_columns(["" if index in headings else "skip" for index in filled(block)])
        first = block.values[:, next(iter(headings))]
        if first[0] >= 0 and np.mean(np.diff(first, prepend=-1) > 0) > _RISING:
            options = " ".join(f'--{key.replace("_", "-")} "UNIT"' for key in keys)
            problem += f", so the file does not state {what}"
            remedy = (
                f"For a frequency and real values in one unit, give {options}. If not: {remedy}"
            )
    line = block.headings.line if block.headings else int(block.lines[0])
    return source.error(line, problem, remedy)


def remedy_for(
    source: Source, block: Block, headings: dict[int, Heading], lacking: dict[int, Heading]
) -> str:
    """How to give units to the columns that are `lacking` one."""
    shown = {_key(h): kind_of_unit(h) for h in lacking.values()}
    choices = {(_key(heading), _choices(heading)): heading for heading in lacking.values()}
    # One option serves all the columns of its role, so they must be alike.
    is_enough = "columns" not in shown and len(choices) == len(shown)
    if is_enough and all(kind_of_unit(h) == shown[_key(h)] != "" for h in lacking.values()):
        return how_to_state(**shown)
    asked = [f"{quoted(h.text or h.name)} in {units}" for (_, units), h in choices.items()]
    question = f"Is {', and '.join(asked[:4])}"
    texts = [heading.text for heading in lacking.values()]
    if len(set(texts)) < len(texts):  # they may be the parts of one value
        own = {index: heading.text for index, heading in headings.items() if heading.unit}
        return ask_for_columns([own.get(i, "" if i in headings else "skip") for i in filled(block)])
    if is_enough and not source.layout.columns:
        return ask(question, *shown)
    texts = [_with_blank(headings[i]) if i in headings else "skip" for i in filled(block)]
    return ask(question, columns=column_list(texts))


def filled(block: Block) -> list[int]:
    """The columns that hold anything. A stated list has a heading for each."""
    return [int(index) for index in np.flatnonzero((block.marks != EMPTY).any(axis=0))]


def _key(heading: Heading) -> str:
    """The option that gives this column its unit."""
    return "columns" if heading.part == "phase" else _KEYS.get(heading.role, "position_unit")


def _choices(heading: Heading) -> str:
    if heading.part == "phase":
        return "deg or rad"
    if heading.role != "value":
        return "Hz, kHz, MHz or GHz" if heading.role == "frequency" else "m, cm, mm or another"
    if is_parameter(heading.name):
        return "dB or ratio"
    fitting = (units for name, units in _CHOICES if re.fullmatch(name, heading.name.lower()))
    return next(fitting, "dB, dBm, dBuV, V, ohm, ratio or another")


def _with_blank(heading: Heading) -> str:
    if heading.unit or kind_of_unit(heading):
        return heading.text or heading.name
    name = re.sub(r" *\[[^][]*\]$", "", heading.text or heading.name)  # a unit that is not known
    return f"{name} [UNIT]"
