"""One sound loop, saved at many reference impedances and as an impedance."""

import numpy as np
import pytest
from nearfield_conformance.errors import UsageError
from nearfield_conformance.lab.procedures.simulation import csv

FREQUENCY = np.linspace(1e6, 10e6, 46)
INDUCTANCE = 4e-7 * np.pi * 0.16 * (np.log(8 * 0.16 / 0.002) - 2)  # Kanda's eq. 26
Z = 0.05 + 2j * np.pi * FREQUENCY * INDUCTANCE
KEYS = {
    "loop_radius": "160 mm",
    "wire_radius": "2 mm",
    "band": ["1 MHz", "10 MHz"],
    "tolerance": "3 %",
}
VARYING = np.linspace(60 - 20j, 70 - 5j, FREQUENCY.size)
POWER = "! S-parameter uses the power definition\n"


def pairs(values):
    return [f"{z.real:.12g} {z.imag:.12g}" for z in np.broadcast_to(values, FREQUENCY.shape)]


def solver(head, s, ohms):
    rows = zip(FREQUENCY, pairs(s), pairs(ohms), strict=True)
    body = "".join(f"{f} {value}\n! Port Impedance{z}\n" for f, value, z in rows)
    return {"a.s1p": f"{head}# Hz S RI\n{body}".encode()}


def citi(ohms):
    blocks = ["BEGIN\n" + "\n".join(pairs(v)) + "\nEND\n" for v in ((Z - ohms) / (Z + ohms), ohms)]
    head = "CITIFILE A.01.01\nVAR FREQ MAG 46\nDATA S[1,1] RI\nDATA PORTZ[1] RI\nSEG 1e6 1e7 46\n"
    return {"a.cti": (head + "".join(blocks)).encode()}


def table(name, z=Z, unit=" [ohm]", **others):
    parts = {f"{name} real{unit}": z.real, f"{name} imag{unit}": z.imag}
    return {"a.csv": csv("", {"frequency [Hz]": FREQUENCY, **others, **parts})}


@pytest.mark.parametrize(
    ("files", "keys"),
    [
        (citi(75), {}),
        (citi(VARYING.real), {}),
        (solver("", (Z - 120) / (Z + 120), 120), {}),
        (solver("! From HFSS\n", (Z - VARYING) / (Z + VARYING), VARYING), {}),
        (solver(POWER, (Z - VARYING.conj()) / (Z + VARYING), VARYING), {}),
        (table("coil", **{"level [dB]": -FREQUENCY / 1e6}), {}),
        (table("Z", **{"S11 [dB]": -FREQUENCY / 1e9}), {}),
        (table("S21"), {}),
        (table("Z"), {"connection": "shunt-through"}),
    ],
)
def test_the_loop_passes_as_it_is(measure, files, keys):
    found = measure("loop-inductance", files, **KEYS, **keys)
    assert found.verdict == "pass"
    assert found.results[0].measured == pytest.approx([INDUCTANCE] * FREQUENCY.size, rel=1e-4)


def test_unknown_waves_give_no_number(measure):
    with pytest.raises(UsageError, match=POWER.strip()):
        measure("loop-inductance", solver("", (Z - VARYING) / (Z + VARYING), VARYING), **KEYS)


def test_a_statement_against_a_varying_reference_withholds_the_verdict(measure):
    layout = {"reference_impedance": "60 ohm"}
    found = measure("loop-inductance", citi(VARYING.real), **KEYS, layout=layout)
    assert found.verdict == "no-statement"


def test_bare_numbers_too_large_for_a_reflection_are_not_taken_for_one(measure):
    files = table("coil", unit="")
    with pytest.raises(UsageError, match='unit = "ohm"'):
        measure("loop-inductance", files, **KEYS, layout={"reference_impedance": "50 ohm"})
    assert measure("loop-inductance", files, **KEYS, layout={"unit": "ohm"}).verdict == "pass"


@pytest.mark.parametrize("feature", ["dip", "zero-reactance"])
def test_a_resonance_is_found_in_an_impedance_beside_other_traces(measure, feature):
    tuned = 10 + 40j * (FREQUENCY / 5.1e6 - 5.1e6 / FREQUENCY)
    files = table("coil", tuned, **{"level [dB]": -FREQUENCY / 1e6})
    found = measure("loop-resonance", files, nominal="5.1 MHz", tolerance="5 %", feature=feature)
    assert found.results[0].measured == pytest.approx([5.1e6], rel=0.005)


def test_a_fixture_at_a_varying_reference_is_taken_out(measure):
    """It is 30 ohm in series, and the recording is at 50 ohm."""
    s11, s21 = pairs(30 / (30 + 2 * VARYING)), pairs(2 * VARYING / (30 + 2 * VARYING))
    rows = zip(FREQUENCY, s11, s21, pairs(VARYING), strict=True)
    body = "".join(f"{f} {r} {t} {t} {r}\n! Port Impedance {z} {z}\n" for f, r, t, z in rows)
    files = {
        **solver("", (Z + 30 - 50) / (Z + 30 + 50), 50),
        "lead.s2p": f"! From HFSS\n# Hz S RI\n{body}".encode(),
    }
    corrections = [{"kind": "fixture", "file": "lead.s2p"}]
    found = measure("loop-inductance", files, **KEYS, corrections=corrections)
    assert found.verdict == "pass"  # which 30 ohm left in the loop would withhold
    assert found.results[0].measured == pytest.approx([INDUCTANCE] * FREQUENCY.size, rel=1e-4)
    assert any("renormalised to 50 ohm" in finding.text for finding in found.findings)
