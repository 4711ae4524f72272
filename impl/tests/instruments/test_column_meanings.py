"""What columns mean beyond their own heading. The numbers are made up."""

import pytest
from nearfield import instruments


@pytest.fixture
def read(tmp_path):
    def read(text, **stated):
        (tmp_path / "a.csv").write_text(text, "utf-8")
        return instruments.read(tmp_path / "a.csv", **stated)

    return read


def first_values(sweep):
    return {trace.name: (trace.unit, pytest.approx(trace.values[0])) for trace in sweep.traces}


def siglent(*traces):
    return "Machine Module SVA1015X\n" + "".join(
        f"Trace Name,Trace A\nMeas Type,S21\nFormat,{form}\n\nTrace Data\n"
        f"Frequency,Formatted Data\n1e6,{value}\n2e6,{value}\n"
        for form, value in traces
    )


def hewlett_packard(measured, form):
    return (
        f'"4395A REV1.00"\n"MEASURE TYPE: {measured}"\n"FORMAT TYPE: {form}"\n\n'
        '"Frequency"\t"Data Trace Real"\t"Data Trace Imag"\n1e6\t-20\t0\n'
    )


LEVEL = {"L": ("dBuV", 40)}
S21 = {"S21": ("", 0.1j)}
TWO = {"S11": ("", 0.5 + 0.25j), "S21": ("", 0.1j)}
SAMPLES = {
    "parts below": ("% FREQ  S21\n% MHz  Re.  Im.\n1 0 0.1\n", S21),
    "two groups": ("FREQ S11 S21\nMHz Re Im Re Im\n1 0.5 0.25 0 0.1\n", TWO),
    "groups above": ("S11 S21\nf[MHz] Re Im Re Im\n1 0.5 0.25 0 0.1\n", TWO),
    "merged cells": ("f,S11,,S21,\nMHz,Re,Im,dB,deg\n1,0.5,0.25,-20,90\n", TWO),
    "names below": (
        "Freq,L,L\nMHz,peak [V],mean [V]\n1,2,1\n",
        {"L peak": ("V", 2), "L mean": ("V", 1)},
    ),
    "list of units": ("Units: MHz, dBuV\nf,L\n1,40\n", LEVEL),
    "units in words": ("# All frequencies in MHz\n# Levels in dBuV\nf,L\n1,40\n", LEVEL),
    "start": ("Start Frequency (kHz): 1000\nPower Unit,dBuV\nf,L\n1,40\n", LEVEL),
    "phase unit": ("Unit: dB\nPhase unit: deg\nf [MHz],S21,S21 phase\n1,-20,90\n", S21),
    "phase in": ("in Sa,f in MHz,S21 in dB,Phase in \xb0\n1,1,-20,90\n", S21),
    "format": ("Y Unit,dBm\nFormat,Log Mag\nf [MHz],S21\n1,-20\n", {"S21": ("dB", -20)}),
    "format as unit": (
        "! DATA Freq,S21\n! FREQ UNIT Hz\n! DATA UNIT Log Mag\n1e6,-20\n",
        {"S21": ("dB", -20)},
    ),
    "zva": ("freq;dbTrc1_S21;angTrc1_S21;\n1000000.0;-20;90;\n", S21),
    "metas": ("f (Hz)\tS2,1 Mag\tS2,1 Phase (deg)\tS2,1 r(Mag,Phase)\n1e6\t0.1\t90\t0\n", S21),
    "formula in dB": ("f [MHz],dB(re(S11)) [],L [dB]\n1,2,3\n", {"L": ("dB", 3)}),
    "E4991B": (
        '"# Channel 1"\n"# Trace 1"\nFrequency, Formatted Data [Ohm], Formatted Data\n1e6, 2, 0\n',
        {"Formatted Data": ("ohm", 2)},
    ),
    "siglent level": (siglent(("Log Mag", -20)), {"S21": ("dB", -20)}),
    "siglent pair": (siglent(("Log Mag", -20), ("Phase", 90)), S21),
    "4395A": (hewlett_packard("A/R", "LOG MAG"), {"A/R": ("dB", -20)}),
    "negative magnitude": ("f [MHz],S21 mag,S21 phase [deg]\n1,-20,90\n", S21),
    "joined": ("freqMHz,H_mA_m,Y0 [mS]\n1,2,3\n", {"H": ("A/m", 0.002), "Y0": ("S", 0.003)}),
    "delay": ("Freq (in MHz),Delay (nS)\n1,2\n", {"Delay": ("s", 2e-9)}),
    "formula": (
        "f [MHz],im(Y1)/re(Y1) [],2*re(V1) [mV]\n1,2,3\n",
        {"im(Y1)/re(Y1)": ("", 2), "2*re(V1)": ("V", 0.003)},
    ),
    "parts of a product": ("f [MHz],re(a*b) [V],im(a*b) [V]\n1,2,3\n", {"a*b": ("V", 2 + 3j)}),
}


@pytest.mark.parametrize(("text", "expected"), SAMPLES.values(), ids=SAMPLES)
def test_samples(read, text, expected):
    sweep = read(text)
    assert (first_values(sweep), sweep.traces[0].frequency[0]) == (expected, 1e6)


@pytest.mark.parametrize(
    "text",
    [hewlett_packard("R", "SPECTRUM"), hewlett_packard("B", "LOG MAG"), siglent(("Smith", 1))],
)
def test_a_format_that_settles_no_unit_is_refused(read, text):
    with pytest.raises(instruments.ReadError):
        read(text)


@pytest.mark.parametrize(
    "heading",
    ["u(Mag)", "S21 std dev [dB]", "+/- [dB]", "\xb1 (dB)", "Uncertainty (dB)", "s21_std"],
)
def test_an_uncertainty_is_no_trace_and_no_partner(read, heading):
    sweep = read(f"f [MHz],S21 [dB],{heading},Phase [deg]\n1,-20,0.5,90\n")
    assert first_values(sweep) == S21
    assert sweep.warnings == (f"Columns of uncertainty were left out: '{heading}'.",)


def test_an_uncertainty_is_read_alone_or_where_it_is_stated(read):
    assert read("f [MHz],Uncertainty [dB]\n1,0.5\n").trace().values[0] == 0.5
    sweep = read("1,2,0.5\n", columns="f [MHz], L [dB], uncertainty [dB]")
    assert sweep.trace("uncertainty").values[0] == 0.5


@pytest.mark.parametrize("cell", ["?", "inf", "Infinity", "\u221e", "NaN", "9.9e37"])
@pytest.mark.parametrize(("more", "cells"), [("", ""), (",L [dB]", ",-3")])
def test_an_infinite_swr_costs_only_its_point(read, cell, more, cells):
    sweep = read(f"f [Hz],SWR{more}\n1,2{cells}\n2,{cell}{cells}\n3,4{cells}\n")
    assert sweep.trace("SWR").frequency.tolist() == [1, 3]
    assert [len(trace.values) for trace in sweep.traces[1:]] == [3] * bool(more)
    assert "not finite in 1 of 3 rows, first on line 3" in sweep.warnings[0]


def test_a_column_that_overflows_throughout_is_left_out(read):
    assert read("f [Hz],SWR,L [dB]\n1,9.9e37,-3\n").trace().name == "L"


def test_an_infinite_level_takes_its_phase_along(read):
    sweep = read("f [Hz],S21 [dB],S21 [deg],L [V]\n1,-20,90,1\n2,-inf,0,1\n")
    assert sweep.trace("S21").values == pytest.approx([0.1j])


def test_other_text_under_an_swr_is_refused(read):
    with pytest.raises(instruments.ReadError, match="line 3: 'overload'"):
        read("f [Hz],SWR,L [dB]\n1,2,3\n2,overload,3\n")


def test_a_turntables_angle_is_no_phase_until_it_is_called_one(read):
    text = "f [MHz],Level (dBuV),Angle (deg)\n1,120,90\n"
    assert first_values(read(text))["Level"] == ("dBuV", 120)
    assert "turntable" in read(text).warnings[0]
    stated = read(text, columns="f [MHz], Level [dBuV], phase [deg]")
    assert first_values(stated) == {"Level": ("V", 1j)}


@pytest.mark.parametrize("heading", ["Hx 2 450 MHz", "Hx_2_45GHz"])
def test_a_frequency_that_may_have_more_digits_is_a_warning(read, heading):
    text = f"x [mm],y [mm],{heading} [A/m]\n0,0,1\n"
    assert "If the number before is part of the frequency" in read(text).warnings[0]
    stated = read(text, columns="x [mm], y [mm], Hx 2.45 GHz [A/m]")
    assert (stated.frequencies.tolist(), stated.warnings) == ([2.45e9], ())
