"""Following a message's remedy gives the right values, and no message guesses a unit."""

import re

import pytest
from nearfield.instruments import ReadError, read

OPTIONS = re.compile(r'(?:--[a-z-]+ "[^"]*" ?)+')
BLANK = re.compile(r"\b(?:NAME|UNIT|FREQUENCY|OHMS)\b")


def message_of(path, **layout):
    """The refusal, or else the warnings that tell the user to state something."""
    try:
        return " ".join(text for text in read(path, **layout).warnings if "--" in text)
    except ReadError as error:
        return str(error)


def followed(options, answers):
    """The layout that the options give, with the user's answers in their blanks, in order."""
    answers = list(answers)
    options = BLANK.sub(lambda _: answers.pop(0), options)
    assert not answers
    return {key.replace("-", "_"): text for key, text in re.findall(r'--(\S+) "([^"]*)"', options)}


# The file, the answers to each remedy that its message offers, and its last value at 2 MHz.
SWEEPS = {
    "bare numbers": (
        "1,-40\n2,-41\n",
        [["MHz", "dBuV"], ["frequency", "MHz", "level", "dBuV"]],
        (-41, "dBuV"),
    ),
    "bare numbers beside a label": (
        "1,-40,ok\n2,-41,ok\n",
        [["MHz", "dBuV"], ["frequency", "MHz", "level", "dBuV"]],
        (-41, "dBuV"),
    ),
    "no frequency unit": ("Frequency,S21 (dB)\n1,-3\n2,-4\n", [["MHz"]], (-4, "dB")),
    "a ratio without a unit": ("f (MHz),S21\n1,3\n2,4\n", [["dB"]], (4, "dB")),
    "a phase without a unit": (
        "No,f (MHz),S21 (dB),S21 phase,Note\n1,1,0,0,ok\n2,2,-20,90,ok\n",
        [["deg"]],
        (0.1j, ""),
    ),
    "a comma in a name": (
        "f (MHz)\tS2,1 (dB)\tS2,1 phase\n1\t0\t0\n2\t-20\t90\n",
        [["deg"]],
        (0.1j, ""),
    ),
    "unlike columns": (
        "f (MHz),Gain,Inductance\n1,3,5\n2,4,6\n",
        [["dB", "uH"]],
        (6e-6, "H"),
    ),
    "a column left out": ("f (MHz),Peak (dBuV),Limit\n1,3,50\n2,4,56\n", [["dBuV"]], (56, "dBuV")),
    "a rare unit": ("f (MHz),R [uohm]\n1,3\n2,4\n", [[]], (4e-6, "ohm")),
    "a rare unit beside none": (
        "f (MHz),Gain,R [uohm]\n1,0,3\n2,0,4\n",
        [["dB"]],
        (4e-6, "ohm"),
    ),
    "an unknown unit": ("f (MHz),Level [counts],Gain\n1,3,5\n2,4,6\n", [["mV", "dB"]], (6, "dB")),
    "parts without a unit": ("f (MHz),Real,Imag\n1,3,4\n2,6,8\n", [["ohm"]], (6 + 8j, "ohm")),
    "too few headings": (
        "f (MHz),Z (ohm)\n1,3,4,0\n2,6,8,0\n",
        [["f", "MHz", "R", "ohm", "X", "ohm", "skip", ""]],
        (6 + 8j, "ohm"),
    ),
}


@pytest.mark.parametrize("name", SWEEPS)
def test_each_remedy_gives_the_right_sweep(tmp_path, name):
    text, answers, (value, unit) = SWEEPS[name]
    path = tmp_path / "a.csv"
    path.write_text(text, encoding="utf-8")
    for options, own in zip(OPTIONS.findall(message_of(path)), answers, strict=True):
        layout = followed(options, own)
        assert message_of(path, **layout) == ""
        trace = read(path, **layout).traces[-1]
        assert (trace.frequency[-1], trace.unit) == (2e6, unit)
        assert trace.values[-1] == pytest.approx(value)


def test_a_ratio_is_never_offered_a_unit_of_power(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("f (MHz),S21\n1,-3\n2,-4\n", encoding="utf-8")
    assert "dBm" not in message_of(path)


def test_a_files_text_stays_text_in_a_proposed_command(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("f (MHz),$(id) `id` (dB),$(id) `id` phase\n1,0,0\n2,0,90\n", encoding="utf-8")
    (options,) = OPTIONS.findall(message_of(path))
    assert not set("$`") & set(options)


@pytest.mark.parametrize(
    ("text", "answers"),
    [
        ("0 0 1\n5 0 2\n", [["x", "mm", "y", "mm", "Hz", "A/m"], ["1 MHz"]]),
        ("x,y,Hz\n0,0,1\n5,0,2\n", [["mm", "A/m"], ["1 MHz"]]),
        ("x [mm],y [mm],1,2\n0,0,1,1\n5,0,2,2\n", [["MHz"], ["A/m"]]),
    ],
    ids=["bare numbers", "no units", "frequencies as headings"],
)
def test_the_last_remedy_of_each_message_leads_to_the_right_scan(tmp_path, text, answers):
    path = tmp_path / "a.csv"
    path.write_text(text, encoding="utf-8")
    layout = {}
    for own in answers:
        layout |= followed(OPTIONS.findall(message_of(path, **layout))[-1], own)
    assert message_of(path, **layout) == ""
    scan = read(path, **layout)
    assert (scan.positions[1, 0], scan.frequencies[0]) == (0.005, 1e6)
    assert (scan.component().values[1, 0], scan.component().unit) == (2, "A/m")


def test_a_reference_impedance_that_a_scan_cannot_use_is_not_passed_over(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("x [mm],y [mm],Hx [A/m]\n0,0,1\n", encoding="utf-8")
    assert "75 ohm, was not used" in " ".join(read(path, reference_impedance=75).warnings)


def test_a_parameter_is_found_by_the_files_own_spelling(tmp_path):
    path = tmp_path / "a.txt"
    path.write_text("f (MHz)\tS2,1 (dB)\n1\t-3\n", encoding="utf-8")
    assert read(path).trace("S2,1").name == "S21"


def test_a_first_column_that_is_no_sweep_is_not_offered_a_frequency_unit(tmp_path):
    path = tmp_path / "a.txt"
    path.write_text("0 0 1\n5 0 2\n0 5 3\n5 5 4\n", encoding="utf-8")
    assert "--frequency-unit" not in message_of(path)
