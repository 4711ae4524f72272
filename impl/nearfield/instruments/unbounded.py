"""Columns that may be infinite in a sound measurement, as the SWR of a short is."""

import re

import numpy as np

from .blocks import TEXT, Block
from .errors import quoted
from .headings import Heading
from .limits import OVERFLOW
from .source import Source

_UNBOUNDED = re.compile(
    r"(?<![a-z])(?:v?swr|loss|rl|q|d|tan|[rxlc]p|cs|parallel|series c)(?![a-z])", re.IGNORECASE
)
_INFINITE = re.compile(r"[-+]?(?:inf(?:inity)?|\u221e|1[.,]#inf0*)", re.IGNORECASE)
# Programs also write these where they divide by zero. Elsewhere they mean a failed measurement.
_UNDEFINED = re.compile(r"[-+]?(?:[?\ufffd]+|nan|-+|#div/0!|> ?[0-9.]+)", re.IGNORECASE)


def _is_infinite(heading: Heading, text: str) -> bool:
    """Whether this text, under this heading, stands for an infinite value."""
    return bool(
        _INFINITE.fullmatch(text) or (_is_unbounded(heading) and _UNDEFINED.fullmatch(text))
    )


def may_lack_numbers(heading: Heading, text: str) -> bool:
    """Whether a column of such text can be left out, rather than cost the file."""
    return _is_unbounded(heading) or _is_infinite(heading, text)


def _is_unbounded(heading: Heading) -> bool:
    return heading.part is None and bool(_UNBOUNDED.search(heading.text))


def without_infinities(source: Source, block: Block, headings: dict[int, Heading]) -> set[int]:
    """Empty the cells that are infinite, and return their columns. Other text stays an error."""
    values = [index for index, heading in headings.items() if heading.role == "value"]
    emptied = set()
    gone = np.ones(len(block.lines), dtype=bool)
    for index in values:
        heading, infinite = headings[index], np.zeros_like(gone)
        if _is_unbounded(heading):
            infinite |= abs(block.values[:, index]) >= OVERFLOW
        is_spared = len(values) > 1 or _is_unbounded(heading)
        if is_spared and _is_infinite(heading, block.first_text.get(index, (0, ""))[1]):
            infinite |= block.marks[:, index] == TEXT
            del block.first_text[index]
        gone &= infinite
        if infinite.any():
            source.warnings.append(
                f"{quoted(heading.text)} is not finite in {infinite.sum()} of "
                f"{len(infinite)} rows, first on line {block.lines[np.argmax(infinite)]}. "
                "Those points were left out."
            )
            emptied.add(index)
            block.values[infinite, index] = np.nan
    if gone.all() and values:
        problem = f"{quoted(headings[values[0]].text)} is not finite in any row"
        raise source.error(int(block.lines[0]), problem, "Export another format")
    if gone.any() and values:
        block.values, block.marks = block.values[~gone], block.marks[~gone]
        block.lines = block.lines[~gone]
    return emptied
