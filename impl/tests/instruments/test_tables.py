"""Text exports and workbooks. The samples are made up, in the forms that makers write."""

import numpy as np
import openpyxl
import pytest
from nearfield.instruments import ReadError
from nearfield.instruments.layout import Layout
from nearfield.instruments.reading import read_sweep


@pytest.fixture
def read(tmp_path):
    def read(text, **stated):
        (tmp_path / "a.csv").write_bytes(text.encode())
        return read_sweep(tmp_path / "a.csv", Layout.from_mapping(stated))

    return read


# Each holds -3.5 and -4.5 at 1 and 2 MHz, in the trace and unit beside it.
LEVELS = {
    "keysight x-series": (
        "AllTrace\nA.20.01,N9010A\n503 P03 ,01\nNumber of Points,2\nTrace Math Offset,0,0\n"
        "Trace Name,Trace1,Trace2\nX Axis Units,Hz\nY Axis Units,dBuV\nDATA\n"
        "1000000,9,-3.5\n2000000,9,-4.5\n",
        "Trace2",
        "dBuV",
    ),
    "keysight esa": (
        " 01/02/20   10:00:00,C:\\T1.CSV\nSpan:   ,1000000,Hz\nNum Points:  ,00002\n\n\n"
        ",Trace1,Trace2\nHz,dBm,dBm\n1000000,-3.5,0\n2000000,-4.5,0\n",
        "Trace1",
        "dBm",
    ),
    "keysight fieldfox": (
        "! FILETYPE CSV\n! DATA Freq,SA Max Hold,SA Blank\n! FREQ UNIT MHz\n! DATA UNIT dBm\n"
        "BEGIN\n1,0,0\n2,0,0\nEND\n! DATA Freq,S22\n! DATA UNIT dB\nBEGIN\n1,-3.5\n2,-4.5\nEND\n",
        "S22",
        "dB",
    ),
    "r&s with a short header": (
        "Type;FSL;\nx-Axis;LIN;\nTrace 1:;;\nx-Unit;Hz;\ny-Unit;dBm;\nValues;2;\n"
        "1000000;-3.5;\n2000000;-4.5;\n",
        "Trace 1",
        "dBm",
    ),
    "r&s receiver": (
        "Type;ESR-7;\nScan 1:\nStart;9000,0;Hz\nStep;4000,0;Hz\nx-Unit;Hz;\ny-Unit;dB\xb5A/m;\n"
        "TRACE 1:\nValues;1;\n5,0;6,0;\nTRACE 2:\nDetector;RMS;\nValues;2;\n"
        "1000000,0;-3,5;\n2000000,0;-4,5;\nTRACE 3:\nTrace Mode;BLANK;\n",
        "Trace 2",
        "dBuA/m",
    ),
    "r&s auto peak": (
        "Trace 1:;;\nx-Unit;Hz;\ny-Unit;dBm;\nValues;2;\n1e6;-3.5;-9\n2e6;-4.5;-9\n",
        "Trace 1",
        "dBm",
    ),
    "r&s handheld": (
        "Name;Sweep;\nCenter Frequency;1500000;Hz\nFrequency Offset;0;Hz\n\n"
        "Freq. [Hz];Magnitude [dB\u03bcV];\n1000000;-3,5; \n2000000;-4,5; \n",
        "magnitude",
        "dBuV",
    ),
    "rigol": ("Trace1,\nFreq,,Amp,,\n 1000,kHz, -3.5, dBm,\n 2,MHz, -4.5, dBm,\n", "Amp", "dBm"),
    "siglent": (
        "Machine Module,SSA3032X,1.0\nY Axis Unit,dBmV\nMarker,1,2,3\nTrace Name,Trace A\n"
        "Trace Data\n1000000,0\n2000000,0\nTrace Name,Trace B\nTrace Data\n"
        "1000000,-3.5\n2000000,-4.5\nTrace Name,Trace C\nTrace Type,Blank\n",
        "Trace B",
        "dBmV",
    ),
    "anritsu vna": (
        "MS46122B\n!PARAMETER:,S11,S21\nPNT,FREQ1.GHZ,LOGMAG1,FREQ2.GHZ,LOGMAG2\n"
        "1,0.005,0,0.001,-3.5\n2,0.006,0,0.002,-4.5\n",
        "S21",
        "dB",
    ),
    "anritsu spectrum": (
        "UNITS=0\n7,8\n# Begin TRACE A Data\nP_0=-3.5 , 1.000000 MHz\nP_1=-4.5 , 2.000000 MHz\n"
        "\n# Data Done\nMKR=1,2\n",
        "Trace A",
        "dBm",
    ),
    "tektronix emi": (
        "EMC-EMI 1\n[Results]\n1,C,15,Hz,60,dBuV\n[Traces]\n[Trace]\nScan1 ,,dBuV,-0.5,0.1\n"
        "NumberPoints,2\nXUnits,Hz\n1000000,-3.5\n2000000,-4.5\n",
        "Scan1",
        "dBuV",
    ),
    "tektronix spectrum": (
        "Spectrum 1\n[Traces]\n[Trace]\nTrace 1,,dBm,0,0\nNumberPoints,2\nXStart,1000000,Hz\n"
        "XStop,2000000,Hz\n-3.5\n-4.5\n",
        "Trace 1",
        "dBm",
    ),
    "copper mountain": (
        "! S2VNA\n! 1/2/2020\n! Stimulus(Hz), S21(dB)\n1e6, -3.5\n2e6, -4.5",
        "S21",
        "dB",
    ),
    "blanks": ("Frequency (MHz) Cable loss (dB)\n1 -3.5\n2   -4.5\n", "Cable loss", "dB"),
    "blanks, decimal comma": ("f/MHz  AF/dB(S/m)\n1,0 -3,5\n2,0 -4,5\n", "AF", "dBS/m"),
    "numpy": ("# f[Hz], a[dB]\n1e6 -3.5\n2e6 -4.5\n", "a", "dB"),
    "snake case": ("frequency_khz,nominal_dbohm\n1000,-3.5\n2000,-4.5\n", "nominal", "dBohm"),
    "nested brackets": ("Freq in MHz|Factor [dB(\u03a9)]\n1|-3.5\n2|-4.5\n", "Factor", "dBohm"),
    "detector": ("frequency [MHz],detector 1 [mV]\n1,-3500\n2,-4500\n", "detector 1", "V"),
    "row of units": ("Freq\tPeak\n[MHz]\t[dBuV/m]\n1\t-3.5\n2\t-4.5\n", "Peak", "dBuV/m"),
    "units twice": ("f (MHz),L (dBm)\nMHz,-\n1,-3.5\n2,-4.5\n", "L", "dBm"),
    "quoted comment": ('"! DATA Freq","S11 [dB]"\n"! FREQ UNIT MHz"\n1,-3.5\n2,-4.5', "S11", "dB"),
    "remark": ("f (MHz);L (dBm);\n1;-3,5;\n;;checked\n2;-4,5;\n", "L", "dBm"),
    "markers": ("f (MHz),L (dB)\n1,-3.5\n2,-4.5\nNo,f (MHz),L (dB)\n1,2,-4.5\n", "L", "dB"),
    "thousands": ('f (Hz),L (dBm)\n"1,000,000",-3.5\n"2,000,000",\u22124.5\n', "L", "dBm"),
    "dotted thousands": ("f (Hz);L (dBm)\n1.000.000;-3,5\n2.000.000;-4,5\n", "L", "dBm"),
    "labels": ("note,pol,L (dBm),f (MHz)\nok,V,-3.5,1\n,H,-4.5,2\n", "L", "dBm"),
    "date above": ("2024,05,01\nf (MHz),L (dBm)\n1,-3.5\n# pause\n2,-4.5\n", "L", "dBm"),
    "page break": ("f (MHz),L (dBm)\n1,-3.5\nf (MHz),L (dBm)\n2,-4.5\n", "L", "dBm"),
    "start with a unit": ("Start,1,MHz\nUnit,dBm\nDATA\n1000,-3.5\n2000,-4.5\n", "column 2", "dBm"),
    "loss with phase": ("f (MHz),Loss (dB),Phase (deg)\n1,-3.5,9\n2,-4.5,9\n", "Loss", "dB"),
}


@pytest.mark.parametrize(("text", "name", "unit"), LEVELS.values(), ids=LEVELS)
def test_levels(read, text, name, unit):
    trace = read(text).trace(name)
    assert (trace.frequency.tolist(), trace.unit, trace.has_phase) == ([1e6, 2e6], unit, False)
    assert trace.values == pytest.approx([-3.5, -4.5])


@pytest.mark.parametrize(
    ("headings", "cells", "name", "unit"),
    [
        ("Freq(Hz),S21(MAG),S21(DEG)", "0.1,90", "S21", ""),
        ("Freq(Hz),S21(DB),S21(DEG)", "-20,90", "S21", ""),
        ('Freq(Hz),"A,1"(REAL),"A,1"(IMAG)', "0,0.1", "A,1", ""),
        ("freq[Hz],re:Trc1_S21,im:Trc1_S21,", "0,0.1,", "S21", ""),
        ("freq[Hz],db:Trc4_S21,ang:Trc4_S21", "-20,90", "S21", ""),
        ("freq[Hz],Trc1_S21[dB],Trc2_S21[\xb0]", "-20,90", "S21", ""),
        ("frequency_hz,s21_db,s21_imag,s21_real", "-20,0.1,0", "S21", ""),
        ("F [Hz],reS21,imS21", "0,0.1", "S21", ""),
        ('"Freq [Hz]","mag(S(2,1)) []","ang_deg(S(2,1)) [deg]"', "0.1,90", "S21", ""),
        ("Freq (Hz),S21 Log Mag,Phase (rad)", f"-20,{np.pi / 2}", "S21", ""),
        (",S21,\nFreq (Hz),Real,Imag", "0,0.1", "S21", ""),
        ("Freq (Hz),S21,\n,dB,deg", "-20,90", "S21", ""),
        ("f [Hz],I1 real [mA],I1 imag [mA]", "0,100", "I1", "A"),
        ("f [Hz],probe [dBuV],probe phase [deg]", "100,90", "probe", "V"),
        ("f [Hz],R (ohm),X (ohm)", "0,0.1", "Z", "ohm"),
    ],
)
def test_complex_values(read, headings, cells, name, unit):
    trace = read(f"{headings}\n5,{cells}\n").trace(name)
    assert (trace.frequency.tolist(), trace.unit) == ([5], unit)
    assert trace.values == pytest.approx([0.1j])


def test_a_table_of_parameters_gives_the_matrix(read):
    headings = ",".join(f"S{ports} {part}" for ports in (22, 21, 12, 11) for part in ("re", "im"))
    sweep = read(f"f [Hz],{headings}\n1,.4,0,.3,0,.2,0,.1,0\n", reference_impedance="75 ohm")
    assert sweep.s.tolist() == [[[0.1, 0.2], [0.3, 0.4]]]
    assert sweep.reference_impedance == (75, 75)


def test_stated_columns_and_units(read):
    ena = '"# Channel 1"\nFrequency, Formatted Data, Formatted Data\n+1E+003, -2E+001, +0E+000\n'
    trace = read(ena, columns="frequency [kHz], S21 [dB], skip").trace()
    assert (trace.name, trace.frequency[0], trace.values[0]) == ("S21", 1e6, -20)
    trace = read("3;1,234\n", frequency_unit="GHz", unit="mV", decimal=".").trace()
    assert (trace.frequency[0], trace.values[0], trace.unit) == (3e9, 1.234, "V")


HEAD = "f (MHz),L (dBm)\n"
LONG = "".join(f"{n},-3\n" for n in range(1, 3001))  # long enough for the bulk path


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "5,0.25\n6,0.5\n",
            "line 1: .*frequency unit or the quantity.*--frequency-unit.*--columns",
        ),
        ("Frequency,L (dBm)\n5,1\n", "does not state the frequency unit. "),
        ("f (Hz),Trace A\n5,1\n", "unit of the values"),
        ("f (Hz),level [T/m/V]\n5,1\n", "unit of the values"),
        ("Unit 1\nf (Hz),L\n5,1\n", "unit of the values"),
        ("f (Hz),L (dBfoo)\n5,1\n", "unit of the values"),
        ("f (Hz),S21 magnitude,S21 phase (deg)\n5,1,2\n", "unit of the values"),
        ("f (Hz),S21 (dB),S21 phase\n5,1,2\n", r"--columns .*S21 phase \[UNIT\]"),
        ("f (Hz),S21(MAG),S21(DEG)\n5,-20,2\n", "line 2: .*negative"),
        ("Time (s),L (dBm)\n1,2\n", "no column is the frequency"),
        ("x-Unit;s;\ny-Unit;dBm;\n1;2\n", "not a sweep of frequency"),
        ("x-Unit;Hz;\ny-Unit;dBm;\nValues;3;\n1;2\n2;3\n", "declares 3 points but has 2"),
        ("x-Unit;Hz;\ny-Unit;dBm;\n1;150000;20\n", "cannot be a level"),
        ("f (Hz)\tL (dBm)\n1,500\t2\n", "line 2: the comma in '1,500'.*--decimal"),
        ("f (Hz);L (dBm)\n1;2,5\n2;3,5\n3;1.250\n", "line 4: .*'1.250'.*decimal mark"),
        (HEAD + "1,5,-3,5\n", "2 headings for 4 columns"),
        (HEAD + "1O,-3\n20,-4\n", "line 2: '1O,-3'"),
        ("f (Hz),A (dB),B (dB)\nn/a,1,2\n5,1,2\n", "line 2: 'n/a,1,2'"),
        (HEAD + "1,oops\n2,-4\n", "line 2: 'oops'"),
        (HEAD + "1,-3\n2O,-4\n", "line 3: '2O,-4'"),
        (HEAD + "1,-3\noverload\n3,-4\n", "line 3: 'overload'"),
        (HEAD + "1,-3\n#N/A,-4\n3,-4\n", "line 3: '#N/A,-4'"),
        (HEAD + "1,-3\n,-4\n3,-4\n", "line 3"),
        (HEAD + "1,-3\n2,\n3,-4\n", "line 3: the row has no value"),
        (HEAD + "1,-3\n2", "line 3: the row is cut short"),
        (HEAD + "1,9.91e37\n", "line 2: .*not a finite number"),
        (HEAD + LONG + "\n\n1,nan\n" + LONG, "line 3004: 'nan'"),
        (HEAD + LONG + "\n\n-1,0\n" + LONG, "line 3004: -1 is a negative frequency"),
        (HEAD + LONG + "1,2,3\n" + LONG, "line 3002: the row is too long"),
        ("Freq,,Amp,\n" + "1,Hz,2,dBm\n" * 999 + "1,Hz,2,dBuV\n", "line 1001: .*dBm throughout"),
        (HEAD, "no data rows"),
    ],
    ids=lambda value: value[:30],
)
def test_refusals_name_the_cause(read, text, message):
    with pytest.raises(ReadError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "stated", "warning"),
    [
        (HEAD + "1,-3\nmean,-3\n", {}, "Line 3, 'mean,-3', was not read"),
        ("f (MHz),L (dBm),T\n1,-3,23\n", {}, "'T', states no unit and was left out"),
        ("f (MHz),A (dBm),B (dBm)\n1,-3,\n2,-3,4\n", {}, "B has no value in 1 of 2 rows"),
        ("Number of Points,5\n" + HEAD + "1,-3\n", {}, "declares 5 points but has 1"),
        (HEAD + "1,-3\n", {"unit": "dBuV"}, "dBuV was not used"),
    ],
)
def test_whatever_is_left_out_is_warned_of(read, text, stated, warning):
    assert warning in " ".join(read(text, **stated).warnings)


@pytest.mark.parametrize(
    ("stated", "message"),
    [
        ({"colums": "a"}, "Did you mean columns"),
        ({"unit": "furlong"}, "unit is 'furlong'"),
        ({"frequency_unit": "mm"}, "frequency_unit is 'mm'"),
        ({"frequency": 100}, "with the unit"),
        ({"frequency": "100"}, "with its unit"),
        ({"encoding": "zip"}, "encoding is 'zip'"),
        ({"columns": [1, 2]}, "a list such as"),
    ],
)
def test_a_bad_layout_is_explained(stated, message):
    with pytest.raises(ReadError, match=message):
        Layout.from_mapping(stated)


def test_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["SIMULATED data"])
    sheet = book.create_sheet("Run 1")
    for row in ([], [None, "f (MHz)", "L (dBm)"], [None, 1.125, -3], [], [None, "2.5", -4]):
        sheet.append(row)
    book.save(path := tmp_path / "a.xlsx")
    sweep = read_sweep(path)
    assert sweep.simulated
    assert sweep.trace().frequency.tolist() == [1.125e6, 2.5e6]

    book.copy_worksheet(sheet).append([None, 3, "=1+1"])  # a formula that was never calculated
    book.save(path)
    with pytest.raises(ReadError, match=r"several sheets.*--sheet"):
        read_sweep(path)
    assert read_sweep(path, Layout(sheet="run 1")).trace().values.tolist() == [-3, -4]
    with pytest.raises(ReadError, match="line 6: the row has no value"):
        read_sweep(path, Layout(sheet="Run 1 Copy"))


def test_r_and_x_pair_up_once_their_unit_is_stated(read):
    text = "Frequency(MHz);R;X\n1.0;0.1;5.6\n2.0;0.2;11.2\n"
    assert read(text, unit="ohm").trace().values.tolist() == [0.1 + 5.6j, 0.2 + 11.2j]


@pytest.mark.parametrize(
    ("heading", "name", "unit"),
    [
        ("U [V]", "U", "V"),
        ("U(V)", "U", "V"),
        ("U_V", "U", "V"),
        ("probe U [V]", "probe U", "V"),
        ("P [W]", "P", "W"),
        ("M [A/m]", "M", "A/m"),
        ("K [ohm]", "K", "ohm"),
        ("U\nMHz,V", "U", "V"),
    ],
)
def test_a_name_of_one_letter_is_no_prefix(read, heading, name, unit):
    trace = read(f"f [MHz],{heading}\n1,2\n2,3\n").trace()
    assert (trace.name, trace.unit, trace.values[0]) == (name, unit, 2)


@pytest.mark.parametrize("decimal", [None, ".", ","])
def test_a_stated_decimal_mark_leaves_a_workbooks_numbers_alone(tmp_path, decimal):
    book = openpyxl.Workbook()
    for row in (["f [MHz]", "level [V]"], [1, 1.125], [2, 2.375], [3, 1e-7]):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    sweep = read_sweep(tmp_path / "a.xlsx", Layout(decimal=decimal))
    assert sweep.trace().values.tolist() == [1.125, 2.375, 1e-7]


def test_a_negated_phase(read):
    trace = read("f [MHz],Z (ohm),-Phase (deg)\n1,10,30\n").trace()
    assert trace.values[0] == pytest.approx(10 * np.sqrt(3) / 2 - 5j)


def test_an_angle_is_not_the_phase_of_a_length(read):
    height, angle = read("f [MHz],Height (cm),Angle (deg)\n1,100,90\n").traces
    assert (height.values[0], height.unit, angle.values[0], angle.unit) == (1, "m", 90, "deg")
