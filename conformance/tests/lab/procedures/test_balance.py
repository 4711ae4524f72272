"""Balance, on known imbalances and measured devices."""

import numpy as np
import pytest
from nearfield_conformance.lab.procedures.simulation import noise

FREQUENCY = np.linspace(1e6, 10e6, 91)
OMEGA = 2 * np.pi * FREQUENCY
BAND = ["1 MHz", "10 MHz"]
BALANCE_KEYS = {"band": BAND, "amplitude_tolerance": "0.5 dB", "phase_tolerance": "3 deg"}


@pytest.fixture
def arms(two_port):
    """The recordings of two arms, with the first one's transmission `ratio` times the second's."""

    def make(ratio):
        files = {"a.s2p": two_port(FREQUENCY, 0.7 * ratio), "b.s2p": two_port(FREQUENCY, 0.7)}
        return {"files": files, "recording": list(files)}

    return make


def test_balance_and_leakage(measure, arms):
    found = measure("balance", **arms(-1.02 * np.exp(0.01j)), **BALANCE_KEYS)
    values = {result.name: result.measured[0] for result in found.results}
    # For a small imbalance, the leakage is half of it.
    expected = {"phase_difference": 180.573, "amplitude_imbalance": 0.172, "leakage": 1.109}
    expected["insertion_loss"] = 0.0009  # 0.714^2 + 0.7^2 is 0.9998
    assert values == pytest.approx(expected, abs=1e-3)
    assert found.verdict == "pass"
    assert measure("balance", **arms(-1.02), **BALANCE_KEYS, max_leakage="0.5 %").verdict == "fail"
    assert measure("balance", **arms(-1), **BALANCE_KEYS).verdict == "pass"
    assert measure("balance", **arms(1.001), **BALANCE_KEYS, port="sum").verdict == "pass"


def test_at_the_critical_load_the_field_error_is_the_leakage(measure, arms):
    """204.8 ohm makes the two responses of the paper's loop equal at 10 MHz."""
    sensor = {"loop_radius": "160 mm", "wire_radius": "20 mm", "load": "204.8 ohm"}
    *_, leakage, error, _ = measure("balance", **arms(-1.02), **BALANCE_KEYS, **sensor).results
    assert error.measured[-1] == pytest.approx(leakage.measured[-1], rel=1e-3)


def test_a_budget_in_decibels_says_nothing_of_phase(measure, arms):
    found = measure("balance", **arms(-1.02), **BALANCE_KEYS, budget=["0.03 dB"])
    assert [result.verdict for result in found.results] == ["no-statement", "pass", None, None]
    assert found.verdict == "no-statement"


@pytest.mark.parametrize(
    ("ratio", "cause"),
    [
        (1.001, "0 degree splitter"),
        (1j, "90 degree hybrid"),
        (-0.708, "first arm is 3 dB weaker"),
        (-np.exp(1j * OMEGA * 1 / (0.7 * 299792458)), "second arm is longer by about 1 m"),
    ],
    ids=["splitter", "quadrature", "pad", "cable"],
)
def test_a_balance_fault_is_named(measure, arms, ratio, cause):
    found = measure("balance", **arms(ratio), **BALANCE_KEYS)
    assert found.verdict == "fail"
    assert cause in found.findings[0].text


def test_the_measured_guanella_balun(measure, public):
    recording = [public(f"guanella_1to4_{ports}.s2p") for ports in ("AB", "AC")]
    phase, amplitude, *_ = measure("balance", {}, recording=recording, **BALANCE_KEYS).results
    assert phase.axis.values[-1] == 10e6
    assert amplitude.measured[-1] == pytest.approx(0.27, abs=0.005)
    assert phase.measured[-1] == pytest.approx(179.0, abs=0.05)


@pytest.mark.parametrize(
    ("name", "cause"),
    [("ZX10Q_90deg.s4p", "90 degree hybrid"), ("EP2C_0deg.S3P", "0 degree splitter")],
)
def test_other_measured_devices_fail_as_a_180_degree_hybrid(measure, public, name, cause):
    keys = BALANCE_KEYS | {"band": ["1800 MHz", "1900 MHz"]}
    found = measure("balance", {}, recording=public(f"minicircuits_{name}"), **keys)
    assert found.verdict == "fail"
    assert cause in found.findings[0].text


def test_a_dead_arm_is_named_and_its_noise_is_not_read_as_quadrature(measure, two_port):
    files = {
        "a.s2p": two_port(FREQUENCY, 0.7),
        "b.s2p": two_port(FREQUENCY, noise(0, 1e-5, FREQUENCY.size)),
    }
    found = measure("balance", files, recording=list(files), **BALANCE_KEYS)
    assert found.verdict == "fail"
    assert "second arm carries no signal" in found.findings[0].text
    assert not any("quadrature" in finding.text for finding in found.findings)
