"""Impedance analysers' exports. The numbers are made up, in the forms that makers write."""

import math

import numpy as np
import pytest
from nearfield import instruments

# Every sample is 3 + 4j ohm at 1000 rad/s, which is 0.12 - 0.16j S.
HERTZ = 1000 / math.tau
THETA = math.degrees(math.atan2(4, 3))
RP = 25 / 3


@pytest.fixture
def read(tmp_path):
    def read(text, **stated):
        (tmp_path / "a.csv").write_text(text, "utf-8")
        return instruments.read(tmp_path / "a.csv", **stated)

    return read


def table(headings, *cells):
    return f"Frequency (Hz),{headings}\n{HERTZ},{','.join(map(str, cells))}\n"


def complex_traces(sweep):
    return [(trace.unit, trace.values[0]) for trace in sweep.traces if trace.has_phase]


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("R(Ohm)-data, X(Ohm)-data", (3, 4)),
        ("|Z|(Ohm)-data, theta-z(deg)-data", (5, THETA)),
        ("theta-z(rad)-data, |Z|(Ohm)-data", (math.atan2(4, 3), 5)),
        ("|Z|(Ohm)-data, theta-z(deg)-data, R(Ohm)-data, X(Ohm)-data", (5, THETA, 3, 4)),
        ("|Y|(S)-data, theta-y(deg)-data", (0.2, -THETA)),
        ("G(S)-data, B(S)-data", (0.12, -0.16)),
        ("G [mS],B [mS]", (120, -160)),
        ("Ls(H)-data, Rs(Ohm)-data", (0.004, 3)),
        ("Ls (mH),Q", (4, 4 / 3)),
        ("Cs (uF),Rs (ohm)", (-250, 3)),
        ("Cs (uF),D", (-250, -0.75)),
        ("Cp (uF),D", (-160, 0.75)),
        ("Cp (uF),G (S)", (-160, 0.12)),
        ("Lp (mH),Rp (ohm)", (6.25, RP)),
        ("Rp (ohm),Xp (ohm)", (RP, 6.25)),
        ("Parallel R (ohm),Parallel X (ohm)", (RP, 6.25)),
        ("Rp (ohm),Xs (ohm),Xp (ohm),Rs (ohm)", (RP, 4, 6.25, 3)),
        ("TR1: Impedance (Real),TR1: Impedance (Imag),TR1: Impedance (Ls)", (3, 4, 0.004)),
        ("TR1: Impedance (dB),TR2: Impedance (Degree)", (20 * math.log10(5), THETA)),
        ("Trace 1: Impedance: Magnitude (\u03a9),Trace 2: Impedance: Phase (\xb0)", (5, THETA)),
        ("Trace 1: Impedance: Ls (H),Trace 2: Impedance: Rs (\u03a9)", (0.004, 3)),
        ("Impedance (O),Angle (\xb0)", (5, THETA)),
        ("Z[ohm],Cs[F],D,PHASE[deg]", (5, -250e-6, 0.75, THETA)),
        ("Trace \u03b8 (deg),Trace |Z| (Ohm)", (THETA, 5)),
        ("Trace th (deg),Trace |Z| (Ohm),Trace Rs (Ohm),Trace Xs (Ohm)", (THETA, 5, 3, 4)),
        ("Re(Z)/Ohm,-Im(Z)/Ohm", (3, -4)),
        ("Z' (ohm),-Z'' (ohm)", (3, -4)),
        ("Z'/ohm, Z\"/ohm", (3, 4)),
        ("Z'(a),Z''(b)", (3, 4)),
        ("Zreal,Zimag", (3, 4)),
        ("realz,imagz", (3, 4)),
        ("Zmod (ohm),Zphz (deg)", (5, THETA)),
        ("R,X", (3, 4)),
        ("Coil Z (ohm),Coil phase (deg)", (5, THETA)),
        ("R (ohm),jX (ohm)", (3, 4)),
        ("Zr (ohm),Zi (ohm)", (3, 4)),
        ("Magnitude (ohm),Theta (deg)", (5, THETA)),
        ("Trace Ls (H),Trace Q (X)", (0.004, 4 / 3)),
        ("Rs,SWR,Xs", (3, "16.8:1", 4)),
        ("|Z|,Theta", (5, THETA)),
        ("R_ohm,X_ohm", (3, 4)),
        ('"re(Z(1,1)) []","im(Z(1,1)) []"', (3, 4)),
        ('"mag(Z(1,1)) []","ang_deg(Z(1,1)) [deg]"', (5, THETA)),
        ("Return Loss(dB),Phase(deg),Rs,SWR,Xs,|Z|,Theta", (1, 170, 3, "?", 4, 5, THETA)),
    ],
)
def test_one_complex_impedance(read, headings, cells):
    assert complex_traces(read(table(headings, *cells))) == [("ohm", pytest.approx(3 + 4j))]


@pytest.mark.parametrize(
    "headings",
    [
        "Rp (ohm),X (ohm)",
        "R (ohm),Xp (ohm)",
        "Lp (H),Rs (ohm)",
        "Cs (F),Rp (ohm)",
        "L (H),R (ohm)",
        "C (F),Q [ratio]",
        "Rp (ohm),Phase (deg)",
        "Cp (F),Phase (deg)",
        "SWR,Phase (deg)",
        "|Z| (ohm),Ls (H)",
        "R(Ohm)-data,X(Ohm)-mem",
    ],
)
def test_what_does_not_settle_an_impedance_stays_apart(read, headings):
    assert [t.values.tolist() for t in read(table(headings, 3, 4)).traces] == [[3], [4]]


def test_an_admittance_is_no_ratio(read):
    parts = "TR1: Admittance (Real),TR1: Admittance (Imag)"
    assert complex_traces(read(table(parts, 0.12, -0.16))) == [("S", 0.12 - 0.16j)]
    sweep = read(table(f"{parts},TR1: Admittance (absolut)", 0.12, -0.16, 0.2))
    assert sweep.trace("Z").values[0] == pytest.approx(3 + 4j)


def test_the_axes_of_a_probe_are_no_impedance(read):
    headings = ",".join(f"{axis} {part}" for axis in "XYZ" for part in ("re", "im"))
    assert [trace.unit for trace in read(table(headings, *range(6))).traces] == [""] * 3


def test_the_memory_is_a_second_impedance(read):
    sweep = read(table("R(Ohm)-data, R(Ohm)-mem, X(Ohm)-data, X(Ohm)-mem", 3, 6, 4, 8))
    assert {t.name: t.values[0] for t in sweep.traces} == {"Z": 3 + 4j, "Z mem": 6 + 8j}


def test_an_equivalent_circuit_keeps_its_own_traces(read):
    assert read(table("Ls (mH),Rs (ohm)", 4, 3)).trace("Ls").values[0] == pytest.approx(0.004)


def test_an_implied_ohm_is_a_warning_and_can_be_overruled(read):
    text = table("R,X", 3, 4)
    assert "Read in ohm, which the file does not state" in read(text).warnings[0]
    for stated in ({"unit": "kohm"}, {"columns": "f [Hz], R [kohm], X [kohm]"}):
        sweep = read(text, **stated)
        assert (complex_traces(sweep), sweep.warnings) == ([("ohm", 3000 + 4000j)], ())


@pytest.mark.parametrize(("headings", "cells"), [("X,Y,R", (3, 4, 5)), ("|Z|,Z phase", (5, 0.9))])
def test_no_unit_is_implied_for_a_lock_in_or_a_small_angle(read, headings, cells):
    with pytest.raises(instruments.ReadError):
        read(table(headings, *cells))


def blocks(parameter, first, second, columns='"Data Trace Real"\t"Data Trace Imag"'):
    return f'4294A REV1.00\n\n"MEASURE PARAMETER: {parameter}"\n"NUMBER of POINTS: 1"\n' + "".join(
        f'\n"TRACE: {name}"\n"FORMAT: LINEAR"\n\n"Frequency"\t{columns}\n{HERTZ}\t{cells}\t0\n'
        for name, cells in (("A", first), ("B", second))
    )


@pytest.mark.parametrize(
    ("parameter", "first", "second"),
    [
        ("IMPEDANCE MAG PHASE (DEG)", 5, THETA),
        ("IMPEDANCE MAG PHASE (RAD)", 5, math.atan2(4, 3)),
        ("IMPEDANCE REAL IMAG", 3, 4),
        ("R-X", 3, 4),
        ("ADMITTANCE MAG PHASE (DEG)", 0.2, -THETA),
        ("ADMITTANCE REAL IMAG", 0.12, -0.16),
        ("SERIES INDUCTANCE - SERIES RESISTANCE", 0.004, 3),
        ("Ls-Q", 0.004, 4 / 3),
        ("PARALLEL CAPACITANCE - DISSIPATION FACTOR", -160e-6, 0.75),
    ],
)
def test_a_block_for_each_part(read, parameter, first, second):
    sweep = read(blocks(parameter, first, second))
    assert complex_traces(sweep) == [("ohm", pytest.approx(3 + 4j))]
    assert sweep.warnings == ()


def test_raw_and_compensation_data_are_no_traces(read):
    columns = '"Data Real"\t"Data Imag"\t"Data Trace Real"\t"Data Trace Imag"'
    text = blocks("IMPEDANCE REAL IMAG", "7\t8\t3", "7\t8\t4", columns).replace(
        '\n"TRACE: A', '"Frequency"\t"Comp[open] Real"\t"Comp[open] Imag"\n40\t1\t2\n"TRACE: A'
    )
    sweep = read(text)
    assert sweep.trace().values.tolist() == [3 + 4j]
    assert "compensation" in sweep.warnings[0]


def test_a_damaged_block_is_refused_at_its_own_line(read):
    with pytest.raises(instruments.ReadError, match="line 16: 'oops'"):
        read(blocks("IMPEDANCE REAL IMAG", 3, "oops"))


def test_an_unknown_parameter_is_refused_until_its_columns_are_stated(read):
    text = blocks("SOMETHING NEW", 3, 4)
    with pytest.raises(instruments.ReadError, match="unit"):
        read(text)
    traces = read(text, columns="f [Hz], part [ohm], skip").traces
    assert np.concatenate([trace.values for trace in traces]).tolist() == [3, 4]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (("R (ohm)", 3), ("X (ohm)", 4)),
        (("Impedance Abs (Ohm)", 5), ("Impedance Phase (deg)", THETA)),
        (("theta (deg)", THETA), ("|Z| (ohm)", 5)),
    ],
)
def test_a_table_for_each_part(read, first, second):
    assert read(table(*first) + table(*second)).trace().values[0] == pytest.approx(3 + 4j)
    other_frequency = table(*second).replace(str(HERTZ), "100")
    assert complex_traces(read(table(*first) + other_frequency)) == []
