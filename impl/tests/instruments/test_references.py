"""Reference impedances in Touchstone and CITIfile. The samples are made up, and worked by hand."""

import numpy as np
import pytest
import skrf
from nearfield import instruments
from nearfield.instruments import ReadError, Sweep


@pytest.fixture
def read(tmp_path):
    def read(name, text, **layout):
        (tmp_path / name).write_text(text)
        return instruments.read(tmp_path / name, **layout)

    return read


def one_port(head, first, second=None):
    return f"{head}\n1 .2 0\n! {first}\n2 .2 0\n! {second or first}\n"


def citi(ohms, form="RI"):
    return (
        f"CITIFILE A.01.01\nVAR freq MAG 2\nDATA S[1,1] RI\nDATA PortZ[1] {form}\n"
        f"VAR_LIST_BEGIN\n1\n2\nVAR_LIST_END\nBEGIN\n.2,0\n.2,0\nEND\nBEGIN\n{ohms}\n{ohms}\nEND\n"
    )


@pytest.mark.parametrize(
    "text",
    [
        one_port("# MHz S RI", "Port Impedance80 0"),
        one_port("# MHz S RI R", "Port Impedance\t80.0\t0.0"),
        one_port("# MHz S RI R 0", "Gamma ! 0 1\n! Port Impedance 8e1 -1e-13"),
        one_port("!Data is not renormalized\n# MHz S RI R 50", "Port Impedance 80 0"),
        one_port("!Created with skrf\n# MHz S RI R 50", "Port Impedance 80 0"),
        one_port("# MHz S RI R 80", "Port Impedance 79.99999999 0"),
        one_port("!Data is renormalized\n# MHz S RI R 80", "Port Impedance 61 2"),
        one_port("!PortZ  Port1:80+j0\n# MHz S RI R 50", "-"),
        one_port("# MHz S RI R 80", "Port impedance 80"),
        citi("80,0"),
        citi("80,0", "MAGANGLE"),
    ],
)
def test_a_real_reference_is_kept_and_used(read, text):
    sweep = read("a.cti" if "CITI" in text else "a.s1p", text)
    assert (sweep.reference_impedance, sweep.warnings) == ((80,), ())
    assert "reference impedance: 80 ohm" in repr(sweep)
    assert sweep.to_network().z.ravel() == pytest.approx([120, 120])


THREE_PORT = "# MHz S RI\n1 .1 0 .2 0 .3 0\n.2 0 .1 0 .4 0\n.3 0 .4 0 .1 0\n"


@pytest.mark.parametrize(
    "comments",
    [
        "! Gamma ! 0 1 0 2\n! 0 3\n! Port Impedance30 0 40 0\n!   60 0\n",
        "! Port Impedance30 0 0 0 0 0\n! 0 0 40 0 0 0\n! 0 0 0 0 60 0\n",
    ],
    ids=["wrapped", "terminal matrix"],
)
def test_each_port_has_its_own(read, comments):
    assert read("a.s3p", THREE_PORT + comments).reference_impedance == (30, 40, 60)


def test_a_varying_reference_is_sorted_with_its_frequencies(read):
    sweep = read(
        "a.s1p", "# MHz S RI\n2 0 0\n! Port Impedance 60 0\n1 0 0\n! Port Impedance 40 0\n"
    )
    assert (sweep.reference_impedance, sweep.port_impedances.tolist()) == (None, [[40], [60]])
    assert "40 to 60 ohm, varying with frequency" in " ".join(sweep.warnings)


# With S = 0.2 at 40 + 20j ohm: Z0 (1 + S)/(1 - S), or (Z0* + S Z0)/(1 - S) for power waves.
@pytest.mark.parametrize(
    ("head", "impedance"),
    [
        ("! Touchstone file exported from HFSS", 60 + 30j),
        ("! S-parameter uses the pseudo definition", 60 + 30j),
        ("! From HFSS, with the power-wave convention", 60 - 20j),
        ("! From HFSS\n! S-parameter uses the power definition", 60 - 20j),
    ],
)
def test_a_complex_reference_has_its_waves(read, head, impedance):
    sweep = read("a.s1p", one_port(f"{head}\n# MHz S RI", "Port Impedance 40 20"))
    assert sweep.reference_impedance is None
    assert "reference impedance: 40+20j ohm" in repr(sweep)
    assert sweep.to_network().z.ravel() == pytest.approx([impedance] * 2)
    assert "Port Impedance" not in sweep.to_network().comments


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.s1p", one_port("# MHz S RI R", "Port Impedance 40 20")),
        ("a.s1p", one_port("# MHz S RI R (40+20j)", "-")),
        ("a.cti", citi("40,20")),
    ],
)
def test_unknown_waves_are_not_guessed(read, name, text):
    sweep = read(name, text)
    assert sweep.port_impedances.tolist() == [[40 + 20j]] * 2
    with pytest.raises(ReadError, match="wave_definition"):
        sweep.to_network()
    assert sweep.to_network("pseudo").z.ravel() == pytest.approx([60 + 30j] * 2)
    told = read(name, sweep.warnings[-1].split("'")[1] + "\n" + text)
    assert told.to_network().z.ravel() == pytest.approx([60 - 20j] * 2)
    with pytest.raises(ReadError, match="holds power waves"):
        told.to_network("pseudo")


@pytest.mark.parametrize("waves", ["power", "pseudo", "traveling"])
def test_any_reference_survives_a_network_and_its_file(tmp_path, waves):
    z0 = [[50 + 5j, 75], [48 - 2j, 70]]
    s = np.array([[[0.1, 0.3], [0.2j, 0.4]], [[0.5, 0.7], [0.6j, 0.8]]])
    frequency = skrf.Frequency.from_f([1, 2], unit="MHz")
    network = skrf.Network(frequency=frequency, s=s, z0=z0, s_def=waves)
    network.write_touchstone(str(tmp_path / "a"), write_z0=True)
    for sweep in (Sweep.from_network(network), instruments.read(tmp_path / "a.s2p")):
        back = sweep.to_network()
        assert (back.z0.tolist(), back.s.tolist(), back.s_def) == (z0, s.tolist(), waves)


@pytest.mark.parametrize(
    ("name", "text", "reason"),
    [
        ("a.s1p", one_port("# MHz S RI R", "-"), "R has no value"),
        ("a.s1p", one_port("# MHz S RI R 0", "-"), "R has no value"),
        ("a.s1p", one_port("!Data is not renormalized\n# MHz S RI", "-"), "not renormalised"),
        ("a.s1p", one_port("# MHz S RI R 50", "Port Impedance 80 0"), "80 ohm, the header 50"),
        ("a.s1p", one_port("# MHz S RI", "Port Impedance 80 0 7"), "one value for each port"),
        (
            "a.s1p",
            one_port("# MHz S RI", "Port Impedance 80 0", "Port Impedance 81 0") + "3 .2 0\n",
            "2 Port Impedance comments for 3",
        ),
        ("a.s3p", THREE_PORT + "! Port Impedance" + " 50 0" * 9, "coupled"),
    ],
)
def test_an_unsettled_reference_is_unknown_until_stated(read, name, text, reason):
    sweep = read(name, text)
    assert (sweep.reference_impedance, sweep.port_impedances) == (None, None)
    assert reason in sweep.warnings[0]
    stated = read(name, text, reference_impedance=80)
    assert set(stated.reference_impedance) == {80}
    assert "unknown" not in stated.warnings[0]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.cti", citi("75,0")),
        ("a.cti", citi("50,9")),
        ("a.s1p", one_port("# MHz S RI", "Port Impedance 50 0", "Port Impedance 51 0")),
        ("a.s2p", "# MHz S RI R 50 75\n1 .1 0 .2 0 .2 0 .1 0\n"),
        ("a.csv", "f [MHz],Z real [ohm],Z imag [ohm]\n1,2,3\n"),
        ("a.csv", "f [MHz],peak [dBm]\n1,-20\n"),
    ],
)
def test_a_stated_impedance_that_is_not_used_is_told_of_once(read, name, text):
    warnings = read(name, text, reference_impedance=50).warnings
    assert sum("50 ohm, was not used" in warning for warning in warnings) == 1
