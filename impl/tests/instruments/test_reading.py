"""Whatever was written is read back; whatever is damaged gives a sound result or a ReadError."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from nearfield.instruments import ReadError, Sweep
from nearfield.instruments.layout import Layout
from nearfield.instruments.reading import read_sweep, read_sweep_or_scan

FUZZ = settings(deadline=None, database=None, derandomize=True, max_examples=250)
NUMBERS = st.floats(-900, 900, allow_subnormal=False)

SEEDS = [
    "! c\n# MHz S DB R 50\n1 -3 10 -4 20 -5 30 -6 40\n2 -3 10 -4 20 -5 30 -6 40\n1 2 .3 4 .5\n",
    "[Version] 2.0\n# Hz Z MA R 50\n[Number of Ports] 2\n[Reference] 50\n50\n"
    "[Matrix Format] Lower\n[Mixed-Mode Order] D1,2 C1,2\n[Network Data]\n1 2 3\n4 5 6 7\n[End]\n",
    "CITIFILE A.01.00\nVAR FREQ MAG 2\nDATA S[1,1] DBANGLE\nSEG 1 2 2\nBEGIN\n1,2\n3,4\nEND\n",
    "Title;;\nf (MHz);S11 (dB);S11 (deg)\n1,5;-3;10\n;;\n2,5;-4;20\n",
    "x-Unit;Hz;\ny-Unit;dBm;\nStart;1;Hz\nTRACE 1:\nValues;2;\n1;2;\n2;3;\n"
    "TRACE 2:\nValues;1;\n1;2;\n",
    "Freq,,Amp,,\n1,kHz,-3,dBm,\n2,MHz,-4,dBm,\n",
    ",S21,\nf,re,im\nHz,,\n1,2,3\n",
    "x [mm]\ty [mm]\tf [Hz]\tHx [A/m]\n0\t0\t1\t2\n0\t1\t1\t2\n",
    "N\tX(mm)\tY(mm)\tM(REAL)\tM(IMAG)\nFrequency, X, Y, 1, 1\nPoint 1, 0, 0, 1, 2\n",
    "[Traces]\n[Trace]\nT,,dBm\nXStart,1,Hz\nXStop,2,Hz\n-3\n-4\n",
    "UNITS=0\n# Begin TRACE A Data\nP_0=-3 , 1 MHz\nP_1=-4 , 2 MHz\n",
]
SCRAPS = [
    *'\n\n,,;\t "#![]().-01\0\xb5',
    "",
    "",
    "nan",
    "1e999",
    "9e36",
    "dB",
    "Hz",
    "x",
    "END",
    "\n5,6\n",
]
LAYOUTS = [
    Layout(),
    Layout(frequency_unit="Hz", unit="V", position_unit="mm"),
    Layout(columns=("frequency [Hz]", "a [dB]", "a [deg]")),
    Layout(columns=("skip", "x [m]", "y [m]", "real", "imag"), frequency_unit="Hz", decimal=","),
]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz") / "file"


@st.composite
def damaged(draw):
    text = draw(st.sampled_from(SEEDS))
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(text)))
        scrap = draw(st.sampled_from(SCRAPS) | st.text(max_size=2))
        text = text[:start] + scrap + text[start + draw(st.integers(0, 6)) :]
    return text.encode()


def assert_sound_or_refused(path, layout):
    try:
        reading = read_sweep_or_scan(path, layout)
    except ReadError as error:
        message = str(error)
    else:
        items = reading.traces if isinstance(reading, Sweep) else reading.components
        assert len({item.name.casefold() for item in items}) == len(items) > 0
        for item in items:
            frequency = item.frequency if isinstance(reading, Sweep) else reading.frequencies
            assert item.values.size
            assert np.isfinite(item.values).all()
            assert np.isfinite(frequency).all()
            assert (np.diff(frequency, prepend=0) >= 0).all()
        message = " ".join([str(path), *reading.warnings, *(item.name for item in items)])
    assert message.startswith(str(path))
    assert message.isprintable()


@settings(FUZZ, max_examples=1200)
@given(damaged(), st.sampled_from(LAYOUTS))
def test_damaged_files(path, data, layout):
    path.write_bytes(data)
    assert_sound_or_refused(path, layout)


@FUZZ
@given(st.sampled_from([b"", b"\xff\xfe", b"\x1f\x8b", b"BZh", b"PK\x03\x04"]), st.binary())
def test_any_bytes(path, magic, data):
    path.write_bytes(magic + data)
    assert_sound_or_refused(path, Layout())


@FUZZ
@given(
    rows=st.lists(st.tuples(NUMBERS, NUMBERS), min_size=1, max_size=6),
    repeats=st.sampled_from([1, 60]),  # on both sides of the bulk path
    dialect=st.sampled_from([",.", ";.", ";,", "\t.", "\t,", " .", " ,", "|."]),
    codec=st.sampled_from(["utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
    end=st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    case=st.sampled_from([str, str.lower, str.upper]),
    title=st.sampled_from(["", "Loop 7, run 2; 23 \xb0C\n"]),
    form=st.sampled_from(["{!r}", "{:+.16E}", '"{!r}"']),
)
def test_a_table_reads_back_however_it_is_saved(
    path, rows, repeats, dialect, codec, end, case, title, form
):
    rows = [(index + 0.5, *row) for index, row in enumerate(rows * repeats)]
    lines = [map(case, ["Frequency (kHz)", "S21 real", "S21 imag"])]
    lines += [[form.format(value).replace(".", dialect[1]) for value in row] for row in rows]
    text = title + "\n".join(map(dialect[0].join, lines))
    path.write_bytes(text.replace("\n", end).encode(codec))
    trace = read_sweep(path).trace("S21")
    assert trace.frequency.tolist() == [row[0] * 1e3 for row in rows]
    assert trace.values.tolist() == [complex(*row[1:]) for row in rows]


@settings(FUZZ, max_examples=60)
@given(st.integers(1, 5), st.permutations(range(4)), st.integers(1, 4), st.sampled_from(".,"))
def test_touchstone_reads_back_in_any_order_and_wrapping(path, ports, order, pairs, decimal):
    s = np.random.default_rng(ports).normal(size=(4, ports, ports, 2))
    lines = ["# Hz S RI R 50"]
    for k in order:
        cells = [
            f"{a} {b}" for a, b in (s[k].swapaxes(0, 1) if ports == 2 else s[k]).reshape(-1, 2)
        ]
        step = 4 if ports == 2 else pairs
        lines.append(
            f"{k} " + "\n".join(" ".join(cells[i : i + step]) for i in range(0, len(cells), step))
        )
    path.write_bytes("\n".join(lines).replace(".", decimal).encode())
    assert np.array_equal(read_sweep(path).s, s[..., 0] + 1j * s[..., 1])


@FUZZ
@given(st.integers(0, 4), st.integers(0, 7), st.sampled_from([*"Oq-., ", ""]))
def test_no_damaged_row_vanishes_silently(path, row, place, scrap):
    rows = [f"1{index},-4.25" for index in range(5)]
    rows[row] = rows[row][:place] + scrap + rows[row][place + 1 :]
    path.write_bytes("\n".join(["f (MHz),L (dBm)", *rows]).encode())
    try:
        sweep = read_sweep(path)
    except ReadError:
        return
    assert len(sweep.trace().values) == 5 or f"Line {row + 2}" in " ".join(sweep.warnings)
