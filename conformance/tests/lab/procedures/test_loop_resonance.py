"""Loop resonance, on a known circuit and a measured loop."""

import numpy as np
import pytest
from nearfield_conformance.lab.procedures.simulation import noise, touchstone

FREQUENCY = np.linspace(1e6, 10e6, 91)
OMEGA = 2 * np.pi * FREQUENCY


def reflection(impedance, reference=50):
    return (impedance - reference) / (impedance + reference)


@pytest.mark.parametrize("feature", ["dip", "peak", "zero-reactance"])
def test_resonance_of_a_series_circuit(measure, two_port, feature):
    z = 20 + 1j * OMEGA * 10e-6 + 1 / (1j * OMEGA * 100e-12)
    files = {"a.s2p": two_port(FREQUENCY, 100 / (z + 100), reflection(z))}
    found = measure("loop-resonance", files, feature=feature, nominal="5 MHz", tolerance="3 %")
    (result,) = found.results
    exact = 5.032921e6  # 1/(2 pi sqrt(LC))
    assert abs(result.measured[0] - exact) < result.measured_expanded[0] < 60e3
    assert found.verdict == "pass"


@pytest.mark.parametrize(
    ("nominal", "standard", "verdict"),
    [("5 MHz", 3e-4, "fail"), ("5 MHz", 0.01, "no-statement"), ("20 MHz", 3e-4, "no-statement")],
    ids=["quiet", "a sharp dip could hide", "not swept"],
)
def test_noise_is_no_resonance(measure, nominal, standard, verdict):
    files = {"a.s1p": touchstone("", FREQUENCY, 0.9 + noise(0, standard, FREQUENCY.size))}
    found = measure("loop-resonance", files, nominal=nominal, tolerance="3 %")
    assert (found.results, found.verdict) == ([], verdict)
    assert "No resonance was found" in found.findings[0].text


@pytest.mark.parametrize(("band", "dip"), [("20m", 13.994e6), ("15m", 21.227e6)])
def test_the_measured_tuned_loop(measure, public, band, dip):
    recording = public(f"magloop_r450mm_{band}.s1p")
    found = measure("loop-resonance", {}, recording=recording, nominal=f"{dip} Hz", tolerance="1 %")
    assert found.results[0].measured[0] == pytest.approx(dip, abs=500)
    assert found.verdict == "pass"
