"""Loop inductance, on known circuits."""

import numpy as np
import pytest
from nearfield_conformance.errors import UsageError
from nearfield_conformance.lab.procedures.simulation import csv, noise, touchstone

FREQUENCY = np.linspace(1e6, 10e6, 91)
OMEGA = 2 * np.pi * FREQUENCY
# Kanda's eq. 26, for the radii in LOOP_KEYS.
INDUCTANCE = 4e-7 * np.pi * 0.16 * (np.log(8 * 0.16 / 0.002) - 2)
BAND = ["1 MHz", "10 MHz"]
LOOP_KEYS = {"loop_radius": "160 mm", "wire_radius": "2 mm", "band": BAND, "tolerance": "3 %"}


def reflection(impedance, reference=50):
    return (impedance - reference) / (impedance + reference)


def one_port(impedance):
    return {"loop.s1p": touchstone("", FREQUENCY, reflection(impedance))}


def shunted(impedance, capacitance):
    """The impedance with a capacitance across it."""
    return 1 / (1 / impedance + 1j * OMEGA * capacitance)


@pytest.mark.parametrize("capacitance", [0, 1.2e-12, 2e-12])
@pytest.mark.parametrize(
    ("error", "verdict"),
    [(1.9, "pass"), (-2.1, "conditional-pass"), (3.1, "conditional-fail"), (-4.1, "fail")],
)
def test_inductance_is_free_of_the_self_capacitance(measure, capacitance, error, verdict):
    actual = INDUCTANCE * (1 + error / 100)
    files = one_port(shunted(0.1 + 1j * OMEGA * actual, capacitance))
    found = measure("loop-inductance", files, **LOOP_KEYS)
    assert found.verdict == verdict
    (result,) = found.results
    assert result.measured == pytest.approx([actual] * FREQUENCY.size, rel=1e-5)
    assert result.measured_expanded == pytest.approx([actual / 100] * FREQUENCY.size, rel=1e-4)


def test_inductance_through_every_connection_and_fixture(measure, two_port):
    z = 1j * OMEGA * INDUCTANCE
    with_leads_and_stray = shunted(z + 1j * OMEGA * 40e-9, 10e-12)
    behind_fixture = reflection(with_leads_and_stray) * np.exp(-2j * OMEGA * 1e-9)
    stated = {
        "fixture_delay": "1 ns",
        "fixture_inductance": "40 nH",
        "fixture_capacitance": "10 pF",
    }
    # A lossy line whose two ports reflect 0.05 and 0.1j.
    line = np.exp(-1j * OMEGA * 5e-9) * 0.9
    behind_line = 0.05 + line**2 * reflection(z) / (1 - 0.1j * reflection(z))
    table = {"frequency [MHz]": FREQUENCY / 1e6, "Z real [ohm]": z.real, "Z imag [ohm]": z.imag}
    for files, keys in (
        ({"a.s1p": touchstone("", FREQUENCY, reflection(z, 75)).replace(b"R 50", b"R 75")}, {}),
        ({"a.s2p": two_port(FREQUENCY, 2 * z / (2 * z + 50))}, {"connection": "shunt-through"}),
        ({"a.s2p": two_port(FREQUENCY, 100 / (z + 100))}, {"connection": "series-through"}),
        ({"a.s1p": touchstone("", FREQUENCY, behind_fixture)}, stated),
        ({"a.csv": csv("", table)}, {}),
        (
            {
                "a.s1p": touchstone("", FREQUENCY, behind_line),
                "line.s2p": two_port(FREQUENCY, line, 0.05, 0.1j),
            },
            {"corrections": [{"kind": "fixture", "file": "LINE.S2P"}]},
        ),
    ):
        found = measure("loop-inductance", files, **LOOP_KEYS, **keys)
        expected = pytest.approx([INDUCTANCE] * FREQUENCY.size, rel=1e-5)
        assert found.results[0].measured == expected, (files.keys(), keys)


@pytest.mark.parametrize(
    ("impedance", "cause"),
    [
        (1j * OMEGA * (INDUCTANCE + 80e-9), "80 nH of extra series inductance"),
        (1j * OMEGA * (INDUCTANCE - 80e-9), "80 nH of inductance is missing"),
        (shunted(1j * OMEGA * INDUCTANCE, 30e-12), "28 pF of stray capacitance"),
        (1 / (1j * OMEGA * 5e-12), "a break"),
        (0.01 + 1j * OMEGA * 5e-9, "a short"),
        (0j * OMEGA, "a short across"),
        (1 / (1e-7 + 1j * OMEGA * 1e-14), "an open port"),
        (50.2 + 1j * OMEGA * 1e-9, "a plain 50 ohm"),
        (-1j * OMEGA * INDUCTANCE, "the wrong sign"),
        (1j * OMEGA * INDUCTANCE * 3.6, "more turns"),
        (1j * OMEGA * INDUCTANCE / 2, "is a diameter given for both radii"),
        (1j * OMEGA * INDUCTANCE * np.where(FREQUENCY == 5e6, 1.1, 1), "varies over the band"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_loop_fault_is_named(measure, impedance, cause):
    found = measure("loop-inductance", one_port(impedance), **LOOP_KEYS)
    assert found.verdict == "fail"
    assert cause in found.findings[0].text


def test_an_exact_open_is_bad_input(measure):
    files = {"a.s1p": touchstone("", FREQUENCY, np.ones(FREQUENCY.size))}
    with pytest.raises(UsageError, match="no finite value of inductance at 1 MHz"):
        measure("loop-inductance", files, **LOOP_KEYS)


def test_a_single_point_takes_the_computed_self_capacitance(measure):
    keys = LOOP_KEYS | {"band": ["10 MHz", "10 MHz"]}
    found = measure("loop-inductance", one_port(shunted(1j * OMEGA * INDUCTANCE, 1.2e-12)), **keys)
    assert found.results[0].measured == pytest.approx([INDUCTANCE], rel=5e-4)
    assert found.results[0].budget.contributions[-1].distribution == "rectangular"


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"band": ["1 MHz", "11 MHz"]}, "reaches beyond"),
        ({"band": ["1.01 MHz", "1.02 MHz"]}, "holds no point"),
        ({"loop_radius": "2 m"}, "self-resonance"),
        ({"wire_radius": "100 mm"}, "wire_radius .* outside the model's domain"),
        ({"recording": "lop.s1p"}, 'did you mean "loop.s1p"'),
    ],
)
def test_a_loop_plan_that_does_not_fit_its_sweep(measure, keys, message):
    with pytest.raises(UsageError, match=message):
        measure("loop-inductance", one_port(1j * OMEGA * INDUCTANCE), **LOOP_KEYS | keys)


@pytest.mark.parametrize(
    ("resistance", "verdict", "words"),
    [
        (-3, "no-statement", "calibrate the analyser again"),
        (3, "pass", "3 ohm in series"),
        (50, "no-statement", "50 ohm in series"),
    ],
)
def test_an_impossible_or_high_resistance_is_named(measure, resistance, verdict, words):
    found = measure("loop-inductance", one_port(resistance + 1j * OMEGA * INDUCTANCE), **LOOP_KEYS)
    assert found.verdict == verdict
    assert words in found.findings[0].text


def test_a_resistor_that_the_plan_states_is_no_bad_joint(measure):
    files = one_port(50 + 1j * OMEGA * INDUCTANCE)
    found = measure("loop-inductance", files, **LOOP_KEYS, series_resistance="50 ohm")
    assert (found.verdict, [finding.kind for finding in found.findings]) == ("pass", ["note"])


def test_a_sound_loop_with_trace_noise_draws_no_warning(measure):
    s11 = reflection(0.05 + 1j * OMEGA * INDUCTANCE) + noise(0, 2e-4, FREQUENCY.size)
    found = measure("loop-inductance", {"a.s1p": touchstone("", FREQUENCY, s11)}, **LOOP_KEYS)
    assert [finding.kind for finding in found.findings] == ["note"]
    assert found.settings["band"] == "1 MHz to 10 MHz"
    assert "Reference: M. Kanda" in found.method


def test_three_points_fix_the_self_capacitance(measure):
    s11 = reflection(0.05 + 1j * OMEGA * INDUCTANCE * 0.985)
    files = {"a.s1p": touchstone("", FREQUENCY[::45], s11[::45])}
    found = measure("loop-inductance", files, **LOOP_KEYS)
    assert found.verdict == "pass"
    assert found.results[0].measured == pytest.approx([INDUCTANCE * 0.985] * 3, rel=1e-5)


def test_a_band_that_is_hardly_sampled_says_so(measure):
    frequency = np.array([0.1e6, 5e6, 50e6])
    sweep = touchstone("", frequency, reflection(2j * np.pi * frequency * INDUCTANCE))
    found = measure("loop-inductance", {"a.s1p": sweep}, **LOOP_KEYS)
    assert "only 1 point in the band (5 MHz)" in found.findings[0].text


def test_a_budget_wider_than_the_tolerance_is_blamed_and_not_the_item(measure):
    files = one_port(1j * OMEGA * INDUCTANCE)
    found = measure("loop-inductance", files, budget=["2 %"], **LOOP_KEYS)
    assert found.verdict == "conditional-pass"
    assert "no item could pass" in found.findings[0].text


def test_a_missing_trace_names_the_key_that_chooses_one(measure):
    table = csv(
        "",
        {
            "frequency [Hz]": FREQUENCY,
            "first [dB]": -FREQUENCY / 1e6,
            "second [dB]": -FREQUENCY / 1e7,
        },
    )
    with pytest.raises(UsageError, match=r'no "S11", but "first", "second"\. .* the key trace'):
        measure("loop-inductance", {"a.csv": table}, **LOOP_KEYS)


def test_a_budget_on_the_magnitude_alone_cannot_pass_a_reactance(measure):
    files = one_port(0.05 + 1j * OMEGA * INDUCTANCE * 1.029)
    keys = {"line": {"applies_to": "s11"}, **LOOP_KEYS}
    with pytest.raises(UsageError, match="moves only the magnitude of s11"):
        measure("loop-inductance", files, **keys)
    found = measure("loop-inductance", files, budget=["0.5 %", "0.1 deg"], **keys)
    assert found.verdict == "conditional-pass"


@pytest.mark.parametrize("size", [1, 1.5], ids=["would fail", "would pass"])
def test_no_statement_where_the_plan_and_the_file_disagree_on_the_impedance(measure, size):
    """The sweep was at 75 ohm, but its file says 50. That hides half as much inductance again."""
    sweep = touchstone("", FREQUENCY, reflection(1j * OMEGA * size * INDUCTANCE, 75))
    layout = {"reference_impedance": "75 ohm"}
    found = measure("loop-inductance", {"loop.s1p": sweep}, **LOOP_KEYS, layout=layout)
    assert found.verdict == "no-statement"
    assert any("contradicts a file" in finding.text for finding in found.findings)


@pytest.mark.parametrize(("extra", "verdict"), [(15e-9, "pass"), (45e-9, "fail")])
def test_a_tolerance_in_henries(measure, extra, verdict):
    files = one_port(0.1 + 1j * OMEGA * (INDUCTANCE + extra))
    (result,) = measure("loop-inductance", files, **LOOP_KEYS | {"tolerance": "30 nH"}).results
    assert (result.verdict, result.unit) == (verdict, "H")
    assert result.value == pytest.approx([extra] * FREQUENCY.size, rel=1e-3)


def test_a_tolerance_of_another_kind_is_refused(measure):
    with pytest.raises(UsageError, match="must be in % or in H"):
        measure(
            "loop-inductance", one_port(1j * OMEGA * 1e-6), **LOOP_KEYS | {"tolerance": "5 kHz"}
        )
