"""A number with its unit means the same in a plan, an option and a file."""

import decimal

import pytest
from nearfield.instruments import ReadError
from nearfield.instruments.amounts import amount_in_file, convert
from nearfield.instruments.layout import Layout


@pytest.mark.parametrize(
    ("typed", "unit", "expected"),
    [
        ("1.1 mhz", "Hz", 1100000),
        ("16CM", "m", 0.16),
        ("2 in", "m", 0.0508),
        ("0,9 \u00b5H", "H", 9e-7),
        ("2 k\u2126", "ohm", 2000),
        ("2 mohm", "ohm", 0.002),
        ("2 Mohm", "ohm", 2e6),
        ("1 V/A", "ohm", 1),
        ("\u22123 DB", "dB", -3),
        ("3\u00b0", "deg", 3),
        ("10 ppm", "%", 0.001),
        ("10 mil", "m", 2.54e-4),
        ("8 Mrad/s", "Hz", 1273239.5447351628),
        ("60 rpm", "Hz", 1),
        ("58 MS/m", "S/m", 5.8e7),
    ],
)
def test_units(typed, unit, expected):
    assert convert(typed, unit) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("typed", "unit"),
    [("2 MOHM", "ohm"), ("3 deg", "%"), ("3 dBm", "dB"), ("1 000 m", "m"), ("1 m**9**9**9", "m")],
)
def test_doubtful_units_are_refused(typed, unit):
    with pytest.raises(ValueError, match=r"is not|may be"):
        convert(typed, unit)


@pytest.mark.parametrize(
    ("typed", "hertz"),
    [("1.1 MHZ", 1100000), ("8,2 GHz", 8200000000), ("0.5 megahertz", 500000), ("+3 k Hz", 3000)],
)
def test_a_frequency_reads_alike_everywhere(typed, hertz):
    assert convert(typed, "Hz") == hertz
    assert Layout(frequency=typed).hertz == hertz
    assert amount_in_file(typed, "Hz") == hertz


@pytest.mark.parametrize(
    ("key", "typed", "unit", "reason"),
    [
        ("frequency", "2,500 MHz", "Hz", "decimals or thousands: write 2.5 or 2500"),
        ("frequency", "2 GRAD/S", "Hz", "gigaradians or in gradians"),
        ("reference_impedance", "1 MV per A", "ohm", "milli or mega"),
        ("frequency", "8 MRAD/S", "Hz", "milli or mega"),
        ("frequency", "100", "Hz", "needs a unit"),
        ("reference_impedance", "1 MOHM", "ohm", "milliohms or megohms"),
        ("reference_impedance", "1 MV/A", "ohm", "milli or mega"),
    ],
)
def test_a_plan_and_an_option_refuse_for_the_same_reason(key, typed, unit, reason):
    with pytest.raises(ValueError, match=reason):
        convert(typed, unit)
    with pytest.raises(ReadError, match=reason):
        Layout(**{key: typed})


def test_a_stated_decimal_mark_settles_the_comma():
    assert Layout(frequency="2,500 MHz", decimal=",").hertz == 2.5e6


def test_the_callers_decimal_precision_changes_nothing():
    with decimal.localcontext(prec=2):
        assert convert("13.56 MHz", "Hz") == 13560000
