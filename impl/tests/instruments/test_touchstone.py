"""Touchstone and CITIfile. Every sample is made up, and every expected value worked by hand."""

import pickle

import numpy as np
import pytest
from nearfield.instruments import ReadError
from nearfield.instruments.reading import read_sweep

RI = "# MHz S RI R 50\n"
V2 = "[Version] 2.0\n# MHz {} RI R 50\n[Number of Ports] {}\n{}[Network Data]\n{}\n[End]\n"


@pytest.fixture
def read(tmp_path):
    def read(name, text):
        (tmp_path / name).write_bytes(text.encode())
        return read_sweep(tmp_path / name)

    return read


@pytest.mark.parametrize(
    ("text", "frequency", "value"),
    [
        ("  # hz s db r 50.0 \r\n7 -40 180", 7, -0.01),
        ("# RI R 50 kHz S\n7 0.5 -0.125", 7e3, 0.5 - 0.125j),
        ("# GHz S MA R 50\n8.2 0.5 -90 ! remark", 8.2e9, -0.5j),
        ("# MHz S MA R 50,0\n7,25  5,0E-1  90,0", 7.25e6, 0.5j),
        (RI + "7,0.5,0.25", 7e6, 0.5 + 0.25j),
        (RI + "7;0,5;0,25", 7e6, 0.5 + 0.25j),
        ("Loop 3, bench 1\n# of turns: one\n\n" + RI + "\n7\t.5\t0\n\n", 7e6, 0.5),
        ("# MHz S DB R 50\n7 -inf 0", 7e6, 0),
        ("# MHz Z RI R 75\n7 4 0", 7e6, 0.6),  # normalised: (4 - 1) / (4 + 1)
        ("# MHz Y RI R 75\n7 4 0", 7e6, -0.6),
        (V2.format("Z", 1, "", "7 200 0"), 7e6, 0.6),  # in ohms
        (V2.format("Y", 1, "[Reference] 25\n", "7 0.01 0"), 7e6, 0.6),
    ],
)
def test_one_port(read, text, frequency, value):
    trace = read("a.S1P", text).trace("s11")
    assert trace.frequency.tolist() == [frequency]
    assert trace.values == pytest.approx([value], abs=1e-12)


@pytest.mark.parametrize(
    ("name", "text", "matrix"),
    [
        ("a.s2p", RI + "1 1 0 2 0 3 0 4 0", [[1, 3], [2, 4]]),
        ("a.txt", RI + "1 1 0 2 0 3 0 4 0", [[1, 3], [2, 4]]),
        ("a.s2p", RI + "1 1 0 2 0\n3 0 4 0", [[1, 3], [2, 4]]),
        (
            "a.ts",
            V2.format("S", 2, "[Two-Port Data Order] 12_21\n", "1 1 0 2 0 3 0 4 0"),
            [[1, 2], [3, 4]],
        ),
        (
            "a.ts",
            V2.format(
                "S", 2, "[Two-Port Data Order] 21_12\n[Matrix Format] Upper\n", "1 1 0 2 0 4 0"
            ),
            [[1, 2], [2, 4]],
        ),
        (
            "a.ts",
            V2.format("S", 3, "[Matrix Format] lower\n", "1\n1 0\n2 0 3 0\n4 0 5 0 6 0"),
            [[1, 2, 4], [2, 3, 5], [4, 5, 6]],
        ),
        (
            "a.dat",
            RI + "1 1 0 2 0 3 0\n4 0 5 0 6 0\n7 0 8 0 9 0",
            [[1, 2, 3], [4, 5, 6], [7, 8, 9]],
        ),
        # A series element of twice the reference impedance passes half and reflects half.
        ("a.s2p", "# MHz Y RI R 50\n1 .5 0 -.5 0 -.5 0 .5 0", [[0.5, 0.5], [0.5, 0.5]]),
        ("a.s2p", "# MHz H RI R 50\n1 2 0 -1 0 1 0 0 0", [[0.5, 0.5], [0.5, 0.5]]),
        # A through line shorts the differential mode and leaves the common mode open.
        (
            "a.ts",
            V2.format("S", 2, "[Mixed-Mode Order] D1,2 C1,2\n", "1 -1 0 0 0 0 0 1 0"),
            [[0, 1], [1, 0]],
        ),
        # Two matched ports to ground: 100 ohm between them, and 25 ohm in parallel.
        (
            "a.ts",
            V2.format("Z", 2, "[Mixed-Mode Order] C1,2 D1,2\n", "1 25 0 0 0 0 0 100 0"),
            [[0, 0], [0, 0]],
        ),
    ],
)
def test_matrix(read, name, text, matrix):
    sweep = read(name, text)
    np.testing.assert_allclose(sweep.s, [matrix], atol=1e-9)
    assert sweep.trace("S21").values == pytest.approx([matrix[1][0]], abs=1e-9)


def test_twelve_ports_wrap_and_have_distinct_names(read):
    pairs = [f"{row} {column}" for row in range(1, 13) for column in range(1, 13)]
    lines = [" ".join(pairs[start : start + 4]) for start in range(0, 144, 4)]
    sweep = read("a.s12p", RI + "1 " + "\n".join(lines))
    assert sweep.trace("S1_11").values == [1 + 11j]
    assert sweep.trace("S11_1").values == [11 + 1j]


def test_references_for_each_port(read):
    text = V2.format("S", 2, "[Reference] 50 ! in\n75\n", "1 0 0 1 0 1 0 0 0")
    assert read("a.ts", text).reference_impedance == (50, 75)
    assert read("a.s2p", "# Hz S RI R 50 75\n1 0 0 1 0 1 0 0 0").reference_impedance == (50, 75)
    assert read("a.s1p", RI + "1 0 0\n! Port Impedance 31.5 0").reference_impedance is None


def two_port(*frequencies):
    return RI + "".join(f"{f} 0.{f} 0 .5 0 .5 0 .1 0\n" for f in frequencies)


@pytest.mark.parametrize(
    ("text", "kept", "warning"),
    [
        (two_port(5, 7, 6, 8), [5, 6, 7, 8], "out of order"),
        (two_port(5, 6, 6, 7), [5, 6, 6, 7], "repeated"),
        (two_port(5, 6) + "5 1.2 .3 40 .2\n6 1.3 .3 45 .2\n", [5, 6], "2 rows are noise"),
        (RI + "5 .5 0 .2 0\n6 .6 0 .2 0\n", [5, 6], "S11 and S21"),
        (RI + "5 .5 0 .2 0 0 0 0 0\n6 .6 0 .2 0 0 0 0 0\n", [5, 6], "not measured: S12, S22"),
        (V2.format("S", 2, "", "5 .5 0 1 0 1 0 0 0\n[Noise Data]\n4 1 .2 9 20"), [5], "noise"),
    ],
)
def test_every_row_is_kept_or_warned_of(read, text, kept, warning):
    sweep = read("a.s2p", text)
    assert sweep.trace("S11").frequency.tolist() == [f * 1e6 for f in kept]
    assert sweep.s[:, 0, 0] == pytest.approx([f / 10 for f in kept])
    assert warning in " ".join(sweep.warnings)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.s2p", two_port(1) + "2 .1 0 .2 0\n", "line 3: the row is cut short"),
        ("a.s2p", two_port(1) + "2 .1 0\n3 .1 0 .2 0 .2 0 .1 0", "line 3: the row is cut short"),
        ("a.s2p", RI + "1 .1 0\n2 .1 0\n3 .1 0\n", "line 2: the row is cut short.*suffix"),
        ("a.s1p", two_port(1), "line 2: the row is too long"),
        ("a.s1p", RI + "1 0 0\n2 NaN 0", "line 3: 'NaN' is not a finite number"),
        ("a.s1p", RI + "1 0 0\n2 1e999 0", "line 3: .*not finite"),
        ("a.s1p", RI + "1 9.91e37 0", "line 2: .*not finite"),
        ("a.s1p", RI + "1 1_0 0", "line 2: '1_0'"),
        ("a.s1p", RI + "-1 0 0", "line 2: .*negative frequency"),
        pytest.param("a.s1p", RI + "1 0 0\n\n" * 999 + "2 0 1-", "line 2000: '1-'", id="bulk"),
        ("a.s1p", RI, "no data rows"),
        ("a.s1p", "", "no data rows"),
        ("a.s1p", "1 0 0", "line 1: no option line"),
        ("a.s1p", "# THz S RI R 50\n1 0 0", "line 1: .*not a valid option line"),
        ("a.s1p", "# MHz S RI R -5\n1 0 0", "not a valid option line"),
        ("a.s1p", RI + "1 0 0\n# GHz S RI R 50\n2 0 0", "line 3: a second"),
        ("a.ts", V2.format("S", 1, "[Number of Frequencies] 2\n", "1 0 0"), "declares 2"),
        ("a.ts", V2.format("S", 1, "", "1 0 0") + "2 0 0", "after .End"),
        ("a.ts", V2.format("S", 2, "[Mixed-Mode Order] D1,2 D1,2\n", "1" + " 0" * 8), "Mixed"),
        ("a.ts", V2.format("S", 99999, "", "1 0 0"), "too large"),
    ],
)
def test_refusals_name_the_place(read, name, text, message):
    with pytest.raises(ReadError, match=rf"{name}.*{message}"):
        read(name, text)


def test_a_pickle_is_never_loaded(tmp_path):
    class Trap:
        def __reduce__(self):
            return (tmp_path / "sprung").touch, ()

    for protocol in (0, 4):
        (tmp_path / "a.s1p").write_bytes(pickle.dumps(Trap(), protocol))
        with pytest.raises(ReadError):
            read_sweep(tmp_path / "a.s1p")
    assert not (tmp_path / "sprung").exists()


def test_simulated_is_declared_by_a_comment(read):
    assert read("a.s1p", "! SIMULATED loop\n" + RI + "1 0 0").simulated
    assert not read("a.s1p", "! measured, not simulated\n" + RI + "1 0 0").simulated


CITI = "CITIFILE A.01.00\nNAME DATA\nVAR FREQ MAG 2\nDATA S[2,1] {}\n{}\nBEGIN\n{}\nEND\n"


def test_citifile(read):
    segment = "SEG_LIST_BEGIN\nSEG 1000 3000 2\nSEG_LIST_END"
    listed = "VAR_LIST_BEGIN\n1000\n3000\nVAR_LIST_END"
    for text in (
        CITI.format("RI", segment, "0,.1\n-1,0"),
        CITI.format("DBANGLE", listed, "-20,90\n0,180"),
    ):
        trace = read("a.cti", text).trace("S21")
        assert trace.frequency.tolist() == [1000, 3000]
        assert trace.values == pytest.approx([0.1j, -1])
    with pytest.raises(ReadError, match="S21 has 1 of 2 points"):
        read("a.cti", CITI.format("RI", segment, "0,.1"))
