"""`read` as a script calls it, and sweeps to and from scikit-rf. The samples are made up."""

import numpy as np
import pytest
import skrf
from nearfield import instruments
from nearfield.instruments import ReadError, Sweep

# Two ports and two frequencies, so that a mix-up of the two axes would go unrefused.
TWO_PORT = """\
! SIMULATED
[Version] 2.0
# MHz S RI R 50
[Number of Ports] 2
[Two-Port Data Order] 21_12
[Number of Frequencies] 2
[Reference] 50 75
[Network Data]
1 0.1 0 0 0.2 0.3 0 0.4 0
2 0.5 0 0 0.6 0.7 0 0.8 0
[End]
"""
S = [[[0.1, 0.3], [0.2j, 0.4]], [[0.5, 0.7], [0.6j, 0.8]]]


@pytest.fixture
def read(tmp_path):
    def read(name, text, **layout):
        (tmp_path / name).write_text(text)
        return instruments.read(tmp_path / name, **layout)

    return read


def network(s=S, z0=50):
    return skrf.Network(frequency=skrf.Frequency.from_f([1, 2], unit="MHz"), s=np.array(s), z0=z0)


def test_a_layout_is_stated_by_keyword(read):
    sweep = read("a.csv", "2,-41\n1,-40\n", frequency_unit="MHz", unit="dBuV", sheet=None)
    trace = sweep.trace()
    assert (trace.frequency.tolist(), trace.values.tolist()) == ([1e6, 2e6], [-40, -41])
    assert trace.unit == "dBuV"
    assert f"warning: {sweep.warnings[0]}" in repr(sweep)


@pytest.mark.parametrize("frequency", ["100 MHz", 1e8, 10**8, np.float64(1e8)])
def test_a_plain_number_is_in_si_units(read, frequency):
    columns = ["x [mm]", "y [mm]", "Hx [A/m]"]
    scan = read("a.csv", "0,0,1\n5,0,2\n", columns=columns, frequency=frequency)
    assert (scan.frequencies.tolist(), scan.positions[1, 0]) == ([1e8], 0.005)
    assert "frequencies: 1, 100 MHz" in repr(scan)


def test_a_mistyped_keyword_is_named(read):
    with pytest.raises(ReadError, match="Did you mean frequency_unit"):
        read("a.csv", "1,2\n", frequency_units="MHz")


def test_a_sweep_becomes_a_network(read):
    sweep = read("a.ts", TWO_PORT)
    made = sweep.to_network()
    assert (made.f.tolist(), made.s.tolist()) == ([1e6, 2e6], S)
    assert made.z0.tolist() == [[50, 75], [50, 75]]
    back = Sweep.from_network(made)
    made.s[:] = 0
    for kept in (sweep, back):
        assert (kept.s.tolist(), kept.reference_impedance, kept.simulated) == (S, (50, 75), True)


def test_a_table_needs_its_impedance(read):
    text = "Frequency [MHz],S11 re,S11 im\n1,0.2,0\n2,0,0\n"
    with pytest.raises(ReadError, match='reference_impedance="NUMBER ohm"'):
        read("a.csv", text).to_network()
    assert read("a.csv", text, reference_impedance=75).to_network().z.ravel() == pytest.approx(
        [112.5, 75]
    )


@pytest.mark.parametrize(
    "text",
    [
        "Frequency [MHz],S11 [dB]\n1,-3\n2,-4\n",
        "Frequency [MHz],S11 re,S11 im,S21 re,S21 im\n1,0.1,0,0.2,0\n2,0.1,0,0.3,0\n",
    ],
)
def test_no_parameter_is_made_up_or_dropped(read, text):
    with pytest.raises(ReadError, match="no full matrix"):
        read("a.csv", text, reference_impedance=50).to_network()


def test_a_network_gets_a_files_warnings():
    sweep = Sweep.from_network(network([[[1.5, 0], [0.2j, 0.1]], [[0.5, 0], [0.6j, 0.2]]]))
    assert sweep.trace("S21").values.tolist() == [0.2j, 0.6j]
    assert sweep.trace("S12").placeholder
    assert any("|S11| exceeds 1" in warning for warning in sweep.warnings)


def test_what_no_sweep_can_hold_is_refused():
    mixed = network()
    mixed.port_modes = np.array(["D", "C"])
    for bad, words in [
        (skrf.Network(), "no points"),
        (network(np.full((2, 1, 1), np.nan)), "not finite"),
        (mixed, "mixed-mode"),
    ]:
        with pytest.raises(ReadError, match=words):
            Sweep.from_network(bad)


@pytest.mark.parametrize("unit", ["dBm", "dBuV", "%", "ohm"])
def test_only_ratios_make_a_network(read, unit):
    sweep = read("a.csv", f"f [MHz],S11 [{unit}],S11 [deg]\n1,0.5,90\n", reference_impedance=50)
    with pytest.raises(ReadError, match="an S-parameter is a plain ratio"):
        sweep.to_network()


def test_a_files_name_is_no_network():
    with pytest.raises(ReadError, match="To open a file, call read"):
        Sweep.from_network("a.s2p")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.s1p", "# MHz S RI R 50\n1 0.1 0.2\n"),
        ("a.csv", "Reference impedance: 50 ohm\nf [MHz],S11 re,S11 im\n1,0.1,0.2\n"),
    ],
)
def test_a_stated_impedance_that_the_file_contradicts_is_a_warning(read, name, text):
    assert read(name, text, reference_impedance=50).warnings == ()
    sweep = read(name, text, reference_impedance=75)
    assert sweep.reference_impedance == (50,)
    assert "75 ohm, was not used, because the file gives 50 ohm" in sweep.warnings[0]
