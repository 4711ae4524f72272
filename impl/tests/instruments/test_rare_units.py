"""A stated unit must not overrule one that a heading spells in a rare way."""

import math

import pytest
from nearfield import instruments


@pytest.fixture
def read(tmp_path):
    def read(headings, **layout):
        (tmp_path / "a.csv").write_text(f"{headings}\n1,2\n2,3\n", "utf-8")
        return instruments.read(tmp_path / "a.csv", **layout)

    return read


@pytest.mark.parametrize(
    ("heading", "stated", "value"),
    [
        ("R [mohm]", "ohm", 2e-3),
        ("R (m\u03a9)", "ohm", 2e-3),
        ("R/MOhm", "kohm", 2e6),
        ("H [A/cm]", "A/m", 200),
        ("H A/cm", "A/m", 200),
        ("V (mVrms)", "V", 2e-3),
        ("H (mA/m rms)", "A/m", 2e-3),
        ("V (in mV)", "V", 2e-3),
        ("detector_millivolt", "V", 2e-3),
    ],
)
def test_the_headings_own_multiple_is_used(read, heading, stated, value):
    sweep = read(f"f [MHz],{heading}", unit=stated)
    assert sweep.trace().values[0] == pytest.approx(value)
    assert f"The stated unit {stated} was not used" in sweep.warnings[0]


@pytest.mark.parametrize(("unit", "hertz"), [("Mrad/s", 1e6 / math.tau), ("THz", 1e12)])
def test_so_is_that_of_the_frequency(read, unit, hertz):
    sweep = read(f"frequency [{unit}],level [V]", frequency_unit="MHz")
    assert sweep.trace().frequency[0] == pytest.approx(hertz)


@pytest.mark.parametrize(
    ("heading", "stated"),
    [
        ("Power (CW)", "W"),
        ("Delay min", "s"),
        ("Level (peak)", "V"),
        ("Level mu0", "V"),
        ("U [volts]", "V"),
    ],
)
def test_a_label_is_no_unit(read, heading, stated):
    sweep = read(f"f [MHz],{heading}", unit=stated)
    assert (sweep.trace().values[0], sweep.warnings) == (2, ())


@pytest.mark.parametrize("heading", ["B [Oe]", "B (mG)", "B (dBpT @ 3 m)"])
def test_an_unknown_unit_is_a_warning(read, heading):
    (warning,) = read(f"f [MHz],{heading}", unit="T").warnings
    assert "is another unit, state the columns" in warning


def test_an_ambiguous_unit_is_refused(read):
    with pytest.raises(instruments.ReadError, match="milliohms or megohms"):
        read("f [MHz],R [MOHM]", unit="ohm")


def test_two_units_for_one_column_are_a_warning(read):
    (warning,) = read("f [MHz],level [mV]\nMHz,V").warnings
    assert "has two units. The last was used" in warning
