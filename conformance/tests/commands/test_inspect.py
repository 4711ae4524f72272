"""`nearfield inspect`, as a user runs it."""

import csv
import subprocess
import sys

import pytest
from nearfield_conformance.commands import main

TWO_PORT = "! SIMULATED\n# MHz S RI R 75\n2 .5 0 0 .25 .1 0 .2 0\n1 .5 0 0 .75 .1 0 .2 0\n"
SCAN = "x [mm],y [mm],1 MHz [dBm],2 MHz [dBm]\n0,0,1,5\n5,0,2,6\n0,5,3,7\n5,5,4,8\n"


@pytest.fixture
def inspect(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def inspect(text, *flags):
        (tmp_path / "file.txt").write_bytes(text.encode())
        return main(["inspect", "file.txt", *flags]), *capsys.readouterr()

    return inspect


def test_summary(inspect):
    code, out, _ = inspect(TWO_PORT)
    assert code == 0
    for expected in (
        "SIMULATED",
        "75 ohm",
        "S21",
        "1 MHz to 2 MHz",
        "0.25 to 0.75",
        "out of order",
    ):
        assert expected in out


def test_csv_of_network_data_keeps_warnings_apart(inspect):
    code, out, err = inspect(TWO_PORT, "--csv")
    lines = out.splitlines()
    assert (code, len(lines), lines[0]) == (0, 9, "frequency_hz,trace,unit,real,imag")
    assert lines[5:7] == ["1000000,S21,,0,0.75", "2000000,S21,,0,0.25"]
    assert "SIMULATED" in err
    assert "out of order" in err


def test_the_advice_for_missing_units_works(inspect):
    code, out, err = inspect("1.1,-40\n", "--csv")
    assert (code, out) == (2, "")
    assert '--frequency-unit "UNIT" --unit "UNIT"' in err
    assert '--columns "NAME [UNIT], NAME [UNIT]"' in err
    for flags in (
        ["--frequency-unit", "MHz", "--unit", "dBm"],
        ["--columns", "frequency [MHz], level [dBm]"],
    ):
        row = inspect("1.1,-40\n", "--csv", *flags)[1].splitlines()[1].split(",")
        assert (row[0], row[2:]) == ("1100000", ["dBm", "-40", ""])


@pytest.mark.parametrize("name", ["=1+1", "+A1", "-A1", "x;=A1", "@SUM(A1)", "a,b", "\x1b[2J"])
def test_a_name_stays_text(inspect, name):
    _, out, _ = inspect(f'f [Hz]\t"{name} [dBm]"\n1\t2\n', "--csv")
    (row,) = csv.DictReader(out.splitlines())
    assert row["real"] == "2"
    assert row["trace"].isprintable()
    assert not any(part.startswith(("=", "+", "-", "@")) for part in row["trace"].split(";"))


def test_scan(inspect):
    assert "a grid of 2 by 2" in inspect(SCAN)[1]
    lines = inspect(SCAN, "--csv")[1].splitlines()
    assert lines[0] == "frequency_hz,trace,unit,real,imag,x_m,y_m,z_m"
    assert lines[4] == "2000000,magnitude,dBm,6,,0.005,0,0"


def test_plots_are_labelled_and_not_overwritten(inspect, tmp_path):
    assert inspect(TWO_PORT, "--plot", "a.png")[0] == 0
    first = (tmp_path / "a.png").read_bytes()
    assert first.startswith(b"\x89PNG")
    code, _, err = inspect(SCAN, "--plot", "a.png")
    assert (code, "--force" in err, (tmp_path / "a.png").read_bytes()) == (2, True, first)
    assert inspect(SCAN, "--plot", "a.png", "--force", "--at", "1 MHz")[0] == 0
    assert (tmp_path / "a.png").read_bytes() != first


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        (SCAN, ["--plot", "a.pdf"], ".png or .svg"),
        (SCAN, ["--plot", "a.svg", "--at", "noon"], "--at noon"),
        (SCAN, ["--unit", "furlong"], "furlong"),
        (TWO_PORT, ["--plot", "a.svg", "--trace", "S33"], "no trace 'S33'"),
        ("f [Hz],a [dBm],b [V]\n1,2,3\n", ["--plot", "a.svg"], "--trace"),
    ],
)
def test_bad_usage(inspect, text, flags, message):
    code, _, err = inspect(text, *flags)
    assert code == 2
    assert message in err


def test_a_table_loads_no_heavy_library(tmp_path):
    (tmp_path / "a.csv").write_bytes(b"f [Hz],L [dBm]\n1,2\n")
    program = (
        "import sys; from nearfield_conformance.commands import main; main(['inspect', 'a.csv']); "
        "print({'skrf', 'openpyxl', 'matplotlib', 'scipy', 'pooch'} & set(sys.modules))"
    )
    out = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, encoding="utf-8")
    assert out.splitlines()[-1] == "set()"
