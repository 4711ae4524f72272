"""`instruments.read` beside pandas and scikit-rf, on clean simulated files."""

import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from file_rows import write_text
from nearfield import instruments
from results import BenchmarkError, Comparison, Result, Row, figure, megabytes
from timing import race

_NUMBERS = {
    "short": ("f(Hz),Level(dBm)", "@{0:03},{1:.4f}"),
    "long": ("f(Hz),S21(REAL),S21(IMAG)", "@.{0:03}00000000E+03,{1:.11E},{2:.11E}"),
}
# The separator, the decimal mark and the line end.
_DIALECTS = {
    "commas": (",", ".", "\n"),
    "tabs": ("\t", ".", "\r\n"),
    "blanks": (" ", ".", "\n"),
    "semicolons": (";", ",", "\r\n"),
}


def table(numbers: str, dialect: str, scale: float) -> Result:
    """pandas is told the separator and the decimal mark, and otherwise keeps its defaults."""
    import pandas as pd

    separator, decimal, end = _DIALECTS[dialect]

    def write(path: Path, blocks: int) -> None:
        write_text(*_NUMBERS[numbers], path, blocks, end)
        marks = bytes.maketrans(b",.", f"{separator}{decimal}".encode())
        path.write_bytes(path.read_bytes().translate(marks))

    def peer(path: Path) -> Any:
        return pd.read_csv(path, sep=separator, decimal=decimal).iloc[:, 1].to_numpy()

    form = f"rows of {numbers} numbers, {dialect}, {'LF' if len(end) == 1 else 'CRLF'}"
    return _beside(form, "a.csv", write, 1000 * scale, "`pandas.read_csv`", peer, 3)


def touchstone(ports: int, scale: float) -> Result:
    import skrf

    row = "@{0:03}" + " {1:.9E} {2:.9E}" * ports**2
    write = partial(write_text, "! SIMULATED\n# Hz S RI R 50", row)

    def peer(path: Path) -> Any:
        return skrf.Network(str(path)).s[:, 0, 0].real

    form = f"records of {ports}-port Touchstone"
    return _beside(form, f"a.s{ports}p", write, 100 * scale, "`skrf.Network`", peer, 1.2)


def _beside(
    form: str,
    name: str,
    write: Callable[[Path, int], None],
    thousands: float,
    peer_name: str,
    peer: Callable[[Path], Any],
    most: float,
) -> Result:
    """Both readers yield the first column of values, and must agree on every bit of it."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, name)
        write(path, max(1, round(thousands)))
        size = megabytes(path.stat().st_size)
        contenders = {"ours": lambda _: _first_column(path), "theirs": lambda _: peer(path)}
        ours, theirs = race(contenders, least_rounds=5).values()
    if not np.array_equal(ours.answer, theirs.answer):
        raise BenchmarkError(f"{peer_name} read other values from {form}")
    ratio = ours.seconds / theirs.seconds
    beside = Comparison(peer_name, theirs.seconds, f"{figure(ratio)} times as long", ratio <= most)
    work = f"Reading {len(ours.answer):,} {form}, {size}"
    return Result(work, ours.seconds, None, target=f"within {most:g} times", beside=[beside])


def _first_column(path: Path) -> Any:
    reading = instruments.read(path)
    return reading.traces[0].values.real if isinstance(reading, instruments.Sweep) else None


ROWS = (
    *(
        Row(f"{numbers}-{dialect}", partial(table, numbers, dialect), grows=False)
        for numbers in _NUMBERS
        for dialect in _DIALECTS
    ),
    Row("one-port", partial(touchstone, 1), grows=False),
    Row("two-port", partial(touchstone, 2), grows=False),
)
