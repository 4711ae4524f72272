"""Many rows at once, by a parser in C. Whatever it declines is read line by line.

Both parsers round correctly, as `float` does, so a number is the same double on every path.
"""

import csv
import io
import re
from contextlib import suppress
from functools import partial
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .cells import BLANKS, COMMENT_MARKS, REMARK, Dialect, split, unquoted
from .dates import is_month
from .model import Reals
from .text import count_breaks

# Importing pandas takes as long as it saves on a text of some 10 MB.
WORTH_PANDAS = 8 * 10**6
_CELLS_IN_A_COLUMN = 1000  # with fewer, pandas' work for each column outweighs its speed
_UNQUOTED_SEPARATOR = "\x01"
_SWAP_MARKS = str.maketrans(".,", ",.")
_FIRST_LINE = re.compile(r"^.*\S.*", re.MULTILINE)


class Texts(NamedTuple):
    """A column that may hold anything: row `i` has `distinct[places[i]]`."""

    distinct: list[str]  # in the order of their first rows
    places: NDArray[np.intp]


class Rows(NamedTuple):
    """Rows that all have the same number of cells."""

    values: Reals  # finite, but unset in the columns of `texts`
    texts: dict[int, Texts]  # by column
    offsets: NDArray[np.int32]  # of each row's line in the piece
    line_count: int


def read_rows(piece: str, dialect: Dialect, is_large: bool) -> Rows | None:
    """The rows, if each has plain numbers wherever the first has. `is_large` is of the file."""
    separator, first = dialect.separator, _FIRST_LINE.search(piece)
    if first is None or not first[0].strip('" \t') or (dialect.doubted and "." in piece):
        return None
    if ("#" in piece or "!" in piece) and REMARK.search(piece):
        return None
    plain = [dialect.is_plain(cell) for cell in split(first[0], separator)]
    if '"' in piece:
        if separator == BLANKS or _UNQUOTED_SEPARATOR in piece:
            return None
        piece, separator = unquoted(piece, separator, _UNQUOTED_SEPARATOR), _UNQUOTED_SEPARATOR
    if separator == dialect.decimal:  # a stated mark that no cell here can hold
        return None

    line_count = count_breaks(piece) + 1
    suits_pandas = is_large and line_count >= _CELLS_IN_A_COLUMN and _is_ordinary(piece)
    parse = _with_pandas if suits_pandas else _with_numpy
    try:
        values, cells = parse(piece, separator, dialect.decimal, plain)
    except ValueError:
        return None
    offsets = np.arange(line_count, dtype=np.int32)
    if len(values) == line_count - 1 and piece.endswith("\n"):
        offsets = offsets[:-1]
    elif len(values) != line_count:
        offsets = offsets[[bool(line.strip()) for line in piece.split("\n")]]
    if len(values) != len(offsets) or not np.isfinite(values).all():
        return None
    texts = {
        column: Texts([c.strip() for c in t.distinct], t.places) for column, t in cells.items()
    }
    leading = range([*plain, True].index(True))
    if any(cell.startswith(COMMENT_MARKS) for i in leading for cell in texts[i].distinct):
        return None
    if separator == BLANKS and any(is_month(cell) for t in texts.values() for cell in t.distinct):
        return None  # "4 Mar 2026" has the shape of a row
    return Rows(values, texts, offsets, line_count)


def _is_ordinary(piece: str) -> bool:
    """pandas knows fewer kinds of white space than Python does."""
    return piece.isascii() and not any(space in piece for space in "\v\f\x1c\x1d\x1e\x1f")


def _with_pandas(
    piece: str, separator: str, decimal: str, plain: list[bool]
) -> tuple[Reals, dict[int, Texts]]:
    import pandas as pd

    parse = partial(
        pd.read_csv,
        decimal=decimal,
        header=None,
        dtype=np.float64 if all(plain) else {i: "f8" if p else "O" for i, p in enumerate(plain)},
        quoting=csv.QUOTE_NONE,
        na_filter=False,
        low_memory=False,  # or a run of True and False would be read as 1 and 0
    )
    data, frame = piece.encode(), None
    if separator == BLANKS and all(plain) and "  " not in piece[:2000]:
        with suppress(ValueError):  # single blanks are parsed faster, and a run of them fails
            frame = parse(io.BytesIO(data), sep=" ")
    if frame is None:
        frame = parse(io.BytesIO(data), sep=r"\s+" if separator == BLANKS else separator)
    if frame.shape[1] != len(plain):
        raise ValueError("the first row has another width")
    if all(plain):
        return frame.to_numpy(), {}
    values = np.zeros(frame.shape, order="F")
    texts = {}
    for column, is_plain in enumerate(plain):
        cells = frame[column].to_numpy()
        if is_plain:
            values[:, column] = cells
        else:
            index, distinct = pd.factorize(cells)
            texts[column] = Texts(distinct.tolist(), index)
    # pandas refuses a long row, but fills up a short one with empty cells.
    if not plain[-1] and "" in texts[len(plain) - 1].distinct:
        separators = len(values) * (len(plain) - 1)
        if separator == BLANKS or piece.count(separator) != separators:
            raise ValueError("a row is short")
    return values, texts


def _with_numpy(
    piece: str, separator: str, decimal: str, plain: list[bool]
) -> tuple[Reals, dict[int, Texts]]:
    swap = _SWAP_MARKS if decimal == "," else {}
    runs = [(is_plain, len(list(run))) for is_plain, run in groupby(plain)]
    table = np.loadtxt(
        [line for line in (piece.translate(swap) if swap else piece).split("\n") if line.strip()],
        dtype=[("", "f8" if is_plain else "O", (count,)) for is_plain, count in runs],
        delimiter=None if separator == BLANKS else separator,
        comments=None,
        ndmin=1,
    )
    values = np.zeros((len(table), len(plain)), order="F")
    texts = {}
    start = 0
    for field, (is_plain, count) in enumerate(runs):
        run: NDArray[Any] = table[f"f{field}"]
        if is_plain:
            values[:, start : start + count] = run
        for column, cells in enumerate([] if is_plain else run.T.tolist(), start):
            places: dict[str, int] = {}
            index = np.array([places.setdefault(cell, len(places)) for cell in cells])
            texts[column] = Texts([cell.translate(swap) for cell in places], index)
        start += count
    return values, texts
