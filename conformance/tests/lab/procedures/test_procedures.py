"""Loop inductance, resonance, balance, validation factor and corrections, on known circuits."""

import numpy as np
import pytest
from nearfield_conformance.errors import UsageError
from nearfield_conformance.lab.certificates.certification import carry_out
from nearfield_conformance.lab.certificates.steps import read_step
from nearfield_conformance.lab.plans.keys import as_toml
from nearfield_conformance.lab.plans.plan import read_plan
from nearfield_conformance.lab.plans.sources import Sources
from nearfield_conformance.lab.procedures.simulation import csv, noise, touchstone

F = np.linspace(1e6, 10e6, 91)
W = 2 * np.pi * F
L = 4e-7 * np.pi * 0.16 * (np.log(8 * 0.16 / 0.002) - 2)
BAND = ["1 MHz", "10 MHz"]
LOOP = {"loop_radius": "160 mm", "wire_radius": "2 mm", "band": BAND, "tolerance": "3 %"}
BALANCE = {"band": BAND, "amplitude_tolerance": "0.5 dB", "phase_tolerance": "3 deg"}
FACTOR = {"nominal": "nominal.csv", "edition": "made up", "tolerance": "2 dB", "band": BAND}
BUDGETS = {
    "loop-inductance": ["0.5 %"],
    "loop-resonance": ["10 ppm"],
    "balance": ["0.03 dB", "0.2 deg"],
    "validation-factor": ["0.2 dB"],
}


@pytest.fixture
def measure(tmp_path):
    """Carry out a procedure. The recording is the first of `files`, unless it is named."""

    def run(procedure, files, corrections=(), budget=None, line=None, **keys):
        for name, data in files.items():
            (tmp_path / name).write_bytes(data)
        keys = {"procedure": procedure, "recording": next(iter(files), None), **keys}
        sizes = BUDGETS[procedure] if budget is None else budget
        keys["uncertainty"] = [{"source": size, "standard": size, **(line or {})} for size in sizes]
        keys["correction"] = list(corrections)
        plan = tmp_path / "plan.toml"
        text = f'certificate = {{ id = "1" }}\nmeasurement = {as_toml(keys)}'
        plan.write_text(text, encoding="utf-8")
        return carry_out(read_step(read_plan(plan).measurements[0]), Sources(plan))[0]

    return run


def reflection(impedance, reference=50):
    return (impedance - reference) / (impedance + reference)


def one_port(impedance):
    return {"loop.s1p": touchstone("", F, reflection(impedance))}


def two_port(through, s11=0.01, s22=0.01, frequency=F):
    s = np.empty((frequency.size, 2, 2), complex)
    s[:, 0, 0], s[:, 1, 1], s[:, 0, 1], s[:, 1, 0] = s11, s22, through, through
    return touchstone("", frequency, s)


def shunted(impedance, capacitance):
    return 1 / (1 / impedance + 1j * W * capacitance)


@pytest.mark.parametrize("capacitance", [0, 1.2e-12, 2e-12])
@pytest.mark.parametrize(
    ("error", "verdict"),
    [(1.9, "pass"), (-2.1, "conditional-pass"), (3.1, "conditional-fail"), (-4.1, "fail")],
)
def test_inductance_is_free_of_the_self_capacitance(measure, capacitance, error, verdict):
    true = L * (1 + error / 100)
    found = measure("loop-inductance", one_port(shunted(0.1 + 1j * W * true, capacitance)), **LOOP)
    assert found.verdict == verdict
    assert found.results[0].measured == pytest.approx([true] * 91, rel=1e-5)
    assert found.results[0].measured_expanded == pytest.approx([true / 100] * 91, rel=1e-4)


def test_inductance_through_every_connection_and_fixture(measure):
    z = 1j * W * L
    fixture = reflection(shunted(z + 1j * W * 40e-9, 10e-12)) * np.exp(-2j * W * 1e-9)
    stated = {
        "fixture_delay": "1 ns",
        "fixture_inductance": "40 nH",
        "fixture_capacitance": "10 pF",
    }
    line = np.exp(-1j * W * 5e-9) * 0.9
    behind = 0.05 + line**2 * reflection(z) / (1 - 0.1j * reflection(z))
    table = {"frequency [MHz]": F / 1e6, "Z real [ohm]": z.real, "Z imag [ohm]": z.imag}
    for files, keys in (
        ({"a.s1p": touchstone("", F, reflection(z, 75)).replace(b"R 50", b"R 75")}, {}),
        ({"a.s2p": two_port(2 * z / (2 * z + 50))}, {"connection": "shunt-through"}),
        ({"a.s2p": two_port(100 / (z + 100))}, {"connection": "series-through"}),
        ({"a.s1p": touchstone("", F, fixture)}, stated),
        ({"a.csv": csv("", table)}, {}),
        (
            {"a.s1p": touchstone("", F, behind), "line.s2p": two_port(line, 0.05, 0.1j)},
            {"corrections": [{"kind": "fixture", "file": "LINE.S2P"}]},
        ),
    ):
        found = measure("loop-inductance", files, **LOOP, **keys)
        assert found.results[0].measured == pytest.approx([L] * 91, rel=1e-5), (files.keys(), keys)


@pytest.mark.parametrize(
    ("impedance", "cause"),
    [
        (1j * W * (L + 80e-9), "80 nH of extra series inductance"),
        (1j * W * (L - 80e-9), "80 nH of inductance is missing"),
        (shunted(1j * W * L, 30e-12), "28 pF of stray capacitance"),
        (1 / (1j * W * 5e-12), "a break"),
        (0.01 + 1j * W * 5e-9, "a short"),
        (0j * W, "a short across"),
        (1 / (1e-7 + 1j * W * 1e-14), "an open port"),
        (50.2 + 1j * W * 1e-9, "a plain 50 ohm"),
        (-1j * W * L, "the wrong sign"),
        (1j * W * L * 3.6, "more turns"),
        (1j * W * L / 2, "is a diameter given for both radii"),
        (1j * W * L * (1 + 0.1 * (np.arange(91) == 40)), "varies over the band"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_loop_fault_is_named(measure, impedance, cause):
    found = measure("loop-inductance", one_port(impedance), **LOOP)
    assert found.verdict == "fail"
    assert cause in found.findings[0].text


def test_an_exact_open_is_bad_input(measure):
    with pytest.raises(UsageError, match="no finite value of inductance at 1 MHz"):
        measure("loop-inductance", {"a.s1p": touchstone("", F, 1 + 0 * F)}, **LOOP)


def test_a_single_point_takes_the_computed_self_capacitance(measure):
    keys = LOOP | {"band": ["10 MHz", "10 MHz"]}
    found = measure("loop-inductance", one_port(shunted(1j * W * L, 1.2e-12)), **keys)
    assert found.results[0].measured == pytest.approx([L], rel=5e-4)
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
        measure("loop-inductance", one_port(1j * W * L), **LOOP | keys)


@pytest.mark.parametrize(("value", "en", "kind"), [(1.01, -0.7, "note"), (0.97, 2.15, "warning")])
def test_comparison_with_another_laboratory(measure, value, en, kind):
    other = {"source": "there", "at": "5 MHz", "value": f"{value * L} H", "expanded": "1 %"}
    found = measure("loop-inductance", one_port(1j * W * L), **LOOP, comparison=other)
    assert found.results[0].comparisons[0].en == pytest.approx(en, abs=0.005)
    assert [f.kind for f in found.findings if "En =" in f.text] == [kind]


@pytest.mark.parametrize("feature", ["dip", "peak", "zero-reactance"])
def test_resonance_of_a_series_circuit(measure, feature):
    z = 20 + 1j * W * 10e-6 + 1 / (1j * W * 100e-12)
    files = {"a.s2p": two_port(100 / (z + 100), reflection(z))}
    found = measure("loop-resonance", files, feature=feature, nominal="5 MHz", tolerance="3 %")
    (result,) = found.results
    assert abs(result.measured[0] - 5.032921e6) < result.measured_expanded[0] < 60e3
    assert found.verdict == "pass"


@pytest.mark.parametrize(("nominal", "verdict"), [("5 MHz", "fail"), ("20 MHz", "no-statement")])
def test_noise_is_no_resonance(measure, nominal, verdict):
    files = {"a.s1p": touchstone("", F, 0.9 + noise(0, 0.01, 91))}
    found = measure("loop-resonance", files, nominal=nominal, tolerance="3 %")
    assert (found.results, found.verdict) == ([], verdict)
    assert "No resonance was found" in found.findings[0].text


@pytest.mark.parametrize(("band", "dip"), [("20m", 13.994e6), ("15m", 21.227e6)])
def test_the_measured_tuned_loop(measure, public, band, dip):
    recording = public(f"magloop_r450mm_{band}.s1p")
    found = measure("loop-resonance", {}, recording=recording, nominal=f"{dip} Hz", tolerance="1 %")
    assert found.results[0].measured[0] == pytest.approx(dip, abs=500)
    assert found.verdict == "pass"


def arms(ratio):
    return {
        "files": {"a.s2p": two_port(0.7 * ratio), "b.s2p": two_port(0.7)},
        "recording": ["a.s2p", "b.s2p"],
    }


def test_balance_and_leakage(measure):
    found = measure("balance", **arms(-1.02 * np.exp(0.01j)), **BALANCE)
    values = {result.name: result.measured[0] for result in found.results}
    # For a small imbalance, the leakage is half of it.
    expected = {"phase_difference": 180.573, "amplitude_imbalance": 0.172, "leakage": 1.109}
    assert values == pytest.approx(expected, abs=1e-3)
    assert found.verdict == "pass"
    assert measure("balance", **arms(-1.02), **BALANCE, max_leakage="0.5 %").verdict == "fail"
    assert measure("balance", **arms(-1), **BALANCE).verdict == "pass"
    assert measure("balance", **arms(1), **BALANCE, port="sum").verdict == "pass"


def test_at_the_critical_load_the_field_error_is_the_leakage(measure):
    """204.8 ohm makes the two responses of the paper's loop equal at 10 MHz."""
    sensor = {"loop_radius": "160 mm", "wire_radius": "20 mm", "load": "204.8 ohm"}
    *_, leakage, error = measure("balance", **arms(-1.02), **BALANCE, **sensor).results
    assert error.measured[-1] == pytest.approx(leakage.measured[-1], rel=1e-3)


def test_a_budget_in_decibels_says_nothing_of_phase(measure):
    found = measure("balance", **arms(-1.02), **BALANCE, budget=["0.03 dB"])
    assert [result.verdict for result in found.results] == ["no-statement", "pass", None]
    assert found.verdict == "no-statement"


@pytest.mark.parametrize(
    ("ratio", "cause"),
    [
        (1, "0 degree splitter"),
        (1j, "90 degree hybrid"),
        (-0.708, "first arm is 3 dB weaker"),
        (-np.exp(1j * W * 1 / (0.7 * 299792458)), "second arm is longer by about 1 m"),
    ],
    ids=["splitter", "quadrature", "pad", "cable"],
)
def test_a_balance_fault_is_named(measure, ratio, cause):
    found = measure("balance", **arms(ratio), **BALANCE)
    assert found.verdict == "fail"
    assert cause in found.findings[0].text


def test_the_measured_guanella_balun(measure, public):
    recording = [public(f"guanella_1to4_{ports}.s2p") for ports in ("AB", "AC")]
    phase, amplitude, _ = measure("balance", {}, recording=recording, **BALANCE).results
    assert phase.axis.values[-1] == 10e6
    assert amplitude.measured[-1] == pytest.approx(0.27, abs=0.005)
    assert phase.measured[-1] == pytest.approx(179.0, abs=0.05)


@pytest.mark.parametrize(
    ("name", "cause"),
    [("ZX10Q_90deg.s4p", "90 degree hybrid"), ("EP2C_0deg.S3P", "0 degree splitter")],
)
def test_other_measured_devices_fail_as_a_180_degree_hybrid(measure, public, name, cause):
    keys = BALANCE | {"band": ["1800 MHz", "1900 MHz"]}
    found = measure("balance", {}, recording=public(f"minicircuits_{name}"), **keys)
    assert found.verdict == "fail"
    assert cause in found.findings[0].text


def table(heading, values, frequency=F):
    return csv("", {"frequency [Hz]": frequency, heading: values + 0 * frequency})


NOMINAL = {"nominal.csv": table("factor [dBohm]", np.array([70, 90]), np.array([1e5, 1e7]))}
NOMINAL_AT_F = 70 + 10 * np.log10(F / 1e5)


@pytest.mark.parametrize(
    ("heading", "reading", "keys"),
    [
        ("S21 [dB]", 6.0206 - NOMINAL_AT_F, {}),
        ("S21 [dB]", 12.0412 - NOMINAL_AT_F, {"probe": "2 V/A"}),
        ("level [dBuV]", 120 - NOMINAL_AT_F, {"open_circuit_level": "120 dBuV"}),
        ("level [dBm]", 13.0103 - NOMINAL_AT_F, {"open_circuit_level": "120 dB\u00b5V"}),
    ],
    ids=["analyser", "probe", "receiver", "dBm"],
)
def test_validation_factor(measure, heading, reading, keys):
    found = measure(
        "validation-factor", {"a.csv": table(heading, reading)} | NOMINAL, **FACTOR, **keys
    )
    assert found.results[0].value == pytest.approx([0] * 91, abs=1e-4)
    assert found.verdict == "pass"


def test_a_nominal_table_is_not_extrapolated(measure):
    files = {"a.csv": table("S21 [dB]", -70), "nominal.csv": table("factor [dB]", 76, F[1:])}
    with pytest.raises(UsageError, match=r"covers 1\.1 MHz to 10 MHz, but 1 MHz to 10 MHz"):
        measure("validation-factor", files, **FACTOR)


@pytest.mark.parametrize(
    ("kind", "name", "data", "gain"),
    [
        ("cable", "c.csv", table("loss [dB]", 3), -3),
        ("cable", "c.csv", table("S21 [dB]", -3), -3),
        ("attenuator", "c.s2p", two_port(0.1j), -20),
        ("amplifier", "c.csv", table("gain [dB]", 30), 30),
        ("probe", "c.csv", table("factor [dB]", 4), -4),
    ],
    ids=["loss", "transmission", "two-port", "amplifier", "probe"],
)
def test_a_correction_has_the_right_sign(measure, kind, name, data, gain):
    files = {"a.csv": table("S21 [dB]", 6.0206 - NOMINAL_AT_F + gain), name: data} | NOMINAL
    found = measure("validation-factor", files, [{"kind": kind, "file": name}], **FACTOR)
    assert found.results[0].value == pytest.approx([0] * 91, abs=1e-4)


def test_a_correction_is_neither_stretched_nor_dropped_silently(measure):
    files = {"a.csv": table("S21 [dB]", 3.0206 - NOMINAL_AT_F)} | NOMINAL
    files["c.csv"] = table("loss [dB]", 3, F[:-1])
    cable = {"kind": "cable", "file": "c.csv"}
    with pytest.raises(UsageError, match=r"covers 1 MHz to 9\.9 MHz"):
        measure("validation-factor", files, [cable], **FACTOR)
    with pytest.raises(UsageError, match="matches no recording or trace"):
        measure("validation-factor", files, [cable | {"applies_to": "S31"}], **FACTOR)
    found = measure("validation-factor", files, [cable | {"extrapolate": True}], **FACTOR)
    assert found.verdict == "pass"
    assert [f.kind for f in found.findings if "end values were held" in f.text] == ["warning"]


@pytest.mark.parametrize(
    ("resistance", "verdict", "words"),
    [(-3, "no-statement", "calibrate the analyser again"), (50, "pass", "50 ohm in series")],
)
def test_an_impossible_or_high_resistance_is_named(measure, resistance, verdict, words):
    found = measure("loop-inductance", one_port(resistance + 1j * W * L), **LOOP)
    assert found.verdict == verdict
    assert words in found.findings[0].text


def test_a_sound_loop_with_trace_noise_draws_no_warning(measure):
    s11 = reflection(0.05 + 1j * W * L) + noise(0, 2e-4, F.size)
    found = measure("loop-inductance", {"a.s1p": touchstone("", F, s11)}, **LOOP)
    assert [finding.kind for finding in found.findings] == ["note"]
    assert found.settings["band"] == "1 MHz to 10 MHz"
    assert "Reference: M. Kanda" in found.method


def test_three_points_fix_the_self_capacitance(measure):
    s11 = reflection(0.05 + 1j * W * L * 0.985)
    found = measure("loop-inductance", {"a.s1p": touchstone("", F[::45], s11[::45])}, **LOOP)
    assert found.verdict == "pass"
    assert found.results[0].measured == pytest.approx([L * 0.985] * 3, rel=1e-5)


def test_a_band_that_is_hardly_sampled_says_so(measure):
    frequency = np.array([0.1e6, 5e6, 50e6])
    sweep = touchstone("", frequency, reflection(2j * np.pi * frequency * L))
    found = measure("loop-inductance", {"a.s1p": sweep}, **LOOP)
    assert "only 1 point in the band (5 MHz)" in found.findings[0].text


def test_a_budget_wider_than_the_tolerance_is_blamed_and_not_the_item(measure):
    found = measure("loop-inductance", one_port(1j * W * L), budget=["2 %"], **LOOP)
    assert found.verdict == "conditional-pass"
    assert "no item could pass" in found.findings[0].text


def test_a_missing_trace_names_the_key_that_chooses_one(measure):
    table = csv("", {"frequency [Hz]": F, "first [dB]": -F / 1e6, "second [dB]": -F / 1e7})
    with pytest.raises(UsageError, match=r'no "S11", but "first", "second"\. .* the key trace'):
        measure("loop-inductance", {"a.csv": table}, **LOOP)


def test_a_budget_on_the_magnitude_alone_cannot_pass_a_reactance(measure):
    files, keys = one_port(0.05 + 1j * W * L * 1.029), {"line": {"applies_to": "s11"}, **LOOP}
    with pytest.raises(UsageError, match="moves only the magnitude of s11"):
        measure("loop-inductance", files, **keys)
    found = measure("loop-inductance", files, budget=["0.5 %", "0.1 deg"], **keys)
    assert found.verdict == "conditional-pass"


def test_a_dead_arm_is_named_and_its_noise_is_not_read_as_quadrature(measure):
    files = {"a.s2p": two_port(0.7 + 0 * F), "b.s2p": two_port(noise(0, 1e-5, F.size))}
    found = measure("balance", files, recording=list(files), **BALANCE)
    assert found.verdict == "fail"
    assert "second arm carries no signal" in found.findings[0].text
    assert not any("quadrature" in finding.text for finding in found.findings)


def test_one_file_cannot_stand_for_two_positions(measure):
    files = {"a.s2p": two_port(1e-3 + 0 * F), "nominal.csv": table("factor [dB]", 66 + 0 * F)}
    with pytest.raises(UsageError, match="lists one file twice"):
        measure("validation-factor", files, recording=["a.s2p", "A.s2p"], **FACTOR)
