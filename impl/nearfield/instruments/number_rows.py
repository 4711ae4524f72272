"""Rows of numbers parted by blanks, for formats that fix what each column means."""

import math
from contextlib import suppress

import numpy as np

from . import limits
from .errors import quoted
from .model import Reals
from .source import Source
from .text import pieces


def number_rows(source: Source, text: str, line: int, width: int, *, gaps: bool = False) -> Reals:
    """Shape (rows, width), from text that starts at `line`. `gaps` allows NaN."""
    parts, count = [np.empty((0, width))], 0
    for piece in pieces(text):
        lines = piece.split("\n")
        if piece.strip():
            parts.append(_numbers(source, lines, line, width, gaps))
            count += parts[-1].size
            limits.check_points(source.label, count // 9)  # HFSS's widest point has 9 numbers
        line += len(lines)
    if not count:
        raise source.error(line - 1, "there are no data rows", "Export the field again")
    return np.concatenate(parts)


def number_column(source: Source, text: str, line: int) -> Reals:
    """Shape (numbers, 1): all numbers, however they are spread over lines."""
    parts, count = [np.empty(0)], 0
    for piece in pieces(text):
        rows = list(enumerate(piece.split("\n"), line))
        parts.append(
            np.array([_number(source, n, c, False) for n, row in rows for c in row.split()])
        )
        count, line = count + parts[-1].size, line + len(rows)
        limits.check_points(source.label, count // 2)  # a value has at most two parts
    return np.concatenate(parts)[:, None]


def _numbers(source: Source, lines: list[str], first: int, width: int, gaps: bool) -> Reals:
    with suppress(ValueError):
        rows = np.loadtxt(lines, ndmin=2, comments=None)
        if rows.shape[1] == width and (abs(rows) < limits.OVERFLOW).all():
            return rows
    # Row by row, to find the line at fault.
    found = []
    for number, line in enumerate(lines, first):
        cells = line.split()
        if cells and len(cells) != width:
            problem = f"{quoted(line.strip())} has {len(cells)} cells, where {width} are expected"
            raise source.error(number, problem, "Is the file whole and unedited? Export it again")
        found += [_number(source, number, cell, gaps) for cell in cells]
    return np.reshape(found, (-1, width))


def _number(source: Source, line: int, cell: str, gaps: bool) -> float:
    with suppress(ValueError):
        value = float(cell)
        if "_" not in cell and (abs(value) < limits.OVERFLOW or (gaps and math.isnan(value))):
            return value
    problem = f"{quoted(cell)} is not a finite number with a decimal point"
    raise source.error(line, problem, "Is the file whole and unedited? Export it again")
