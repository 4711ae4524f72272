"""pandas, numpy and the reading line by line accept the same rows, and give the same doubles."""

import subprocess
import sys

import numpy as np
import pytest
from nearfield import instruments
from nearfield.instruments import ReadError, blocks, bulk
from nearfield.instruments.cells import Dialect

DIALECTS = [(",", "."), ("\t", "."), (" ", "."), (";", ","), (" ", ",")]


@pytest.fixture
def outcomes(tmp_path, monkeypatch):
    """What each of the three makes of a text."""

    def outcome(large, read_rows):
        monkeypatch.setattr(blocks, "WORTH_PANDAS", 0 if large else 10**9)
        monkeypatch.setattr(blocks, "read_rows", read_rows)
        try:
            sweep = instruments.read(tmp_path / "a.csv")
        except ReadError as error:
            return str(error)
        return [(t.frequency.tolist(), t.values.tolist()) for t in sweep.traces], sweep.warnings

    def outcomes(text):
        (tmp_path / "a.csv").write_bytes(text.encode())
        monkeypatch.setattr(bulk, "_CELLS_IN_A_COLUMN", 1)
        paths = (True, bulk.read_rows), (False, bulk.read_rows), (False, lambda *_: None)
        return [outcome(*path) for path in paths]

    return outcomes


@pytest.mark.parametrize(("separator", "decimal"), DIALECTS)
@pytest.mark.parametrize("form", ["{:.4f}", "{:.11E}", "{!r}", "{:.40f}"])
def test_every_path_rounds_as_python_does(outcomes, separator, decimal, form):
    cells = [form.format(x) for x in (10 ** np.random.default_rng(0).uniform(-20, 9, 500)).tolist()]
    rows = "".join(f"{n}{separator}{cell}\r\n" for n, cell in enumerate(cells))
    right = ([(list(range(500)), [float(cell) for cell in cells])], ())
    assert outcomes(f"f[Hz]{separator}U[V]\r\n{rows.replace('.', decimal)}") == [right] * 3


@pytest.mark.parametrize(("separator", "decimal"), DIALECTS)
@pytest.mark.parametrize("tail", ["", "|", "|note"])
@pytest.mark.parametrize(
    "row",
    [
        *(f"7|{cell}" for cell in ("NA", "nan", "inf", "True", "0x10", "1_0", "1e", "1d3", "")),
        *(f"7|{cell}" for cell in ("1e999", ".5", "5.", "1.5 mV", '"1.5"', "\u0663", "1.5 # a")),
        *("7", "7|1|2|3", "|1", "# 7|1", "", "|", "\f", "END"),
    ],
)
def test_every_path_treats_an_odd_row_alike(outcomes, separator, decimal, tail, row):
    rows = [f"{n}|0.5{tail}\n" for n in range(300)]
    rows[200] = f"{row}{tail}\n"
    text = "".join([f"f[Hz]|U[V]{tail}\n", *rows]).replace(".", decimal).replace("|", separator)
    by_pandas, by_numpy, by_lines = outcomes(text)
    assert by_pandas == by_numpy == by_lines


@pytest.mark.parametrize("is_large", [True, False])
@pytest.mark.parametrize("row", ["1,2", "1,2,", "1,a,2", '"1","a,b",2', "1 MHz,2 dBm"])
def test_ordinary_rows_are_read_in_bulk(row, is_large):
    rows = bulk.read_rows(f"{row}\n\n" * 1000, Dialect(","), is_large)
    assert rows.offsets.tolist() == list(range(0, 2000, 2))


def test_a_small_file_does_not_import_pandas(tmp_path):
    (tmp_path / "a.csv").write_text("f (Hz),L (dBm)\n" + "1,2\n" * 50_000)
    code = "import sys, nearfield.instruments as i; i.read('a.csv'); exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=False).returncode == 0
