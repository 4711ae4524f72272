"""What to tell a user whose file does not state enough."""

import re

from .blocks import Block
from .errors import ReadError, quoted
from .headings import Heading
from .layout import how_to_state
from .source import Source

_IMPEDANCE = re.compile(r" *\|?[RXZ][sp]?\|? *", re.IGNORECASE)


def unstated(source: Source, block: Block, headings: dict[int, Heading], index: int) -> ReadError:
    """The error for missing units, with a statement that fits this file's columns."""
    missing = {h.role for h in headings.values() if h.unit is None and h.part != "phase"}
    line = block.headings.line if block.headings else int(block.lines[0])
    examples = {"frequency": "MHz", "value": "dBm", "phase": "deg"}
    if any(h.unit is None and h.part == "phase" for h in headings.values()):
        columns = ", ".join(
            h.text
            if h.unit
            else f"{h.text} [{examples.get(h.part or '', examples.get(h.role, 'mm'))}]"
            for h in list(headings.values())[:9]
        ).replace("[dBm]", "[dB]")
        problem = f"the unit of column {index + 1}, {quoted(headings[index].text)}, is not stated"
        return source.error(line, problem, how_to_state(columns=columns))

    lacking, statement = [], {}
    if "frequency" in missing:
        lacking.append("the frequency unit")
        statement["frequency_unit"] = "MHz"
    if missing & {"x", "y", "z"}:
        lacking.append("the unit of the positions")
        statement["position_unit"] = "mm"
    if "value" in missing:
        lacking.append("the quantity and unit of the values")
        statement["unit"] = likely_unit(headings[index], "dBm")
    seen = ", ".join(h.text for h in headings.values()) if block.headings else ""
    seen = seen or ", ".join(f"{value:g}" for value in block.values[0, list(headings)[:9]])
    problem = f"{quoted(seen)} does not state {' or '.join(lacking)}"
    columns = example_columns(len(headings))
    remedy = f'{how_to_state(**statement)}, or name every column: --columns "{columns}"'
    return source.error(line, problem, remedy)


def likely_unit(heading: Heading, otherwise: str) -> str:
    """For the example in a message only. The unit is never assumed."""
    return "ohm" if _IMPEDANCE.fullmatch(heading.text) else otherwise


def example_columns(count: int) -> str:
    return ", ".join(["frequency [MHz]", "level [dBm]"] + ["skip"] * min(count - 2, 7))
