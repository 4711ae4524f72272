"""Cables, attenuators, amplifiers and probes, taken out of a validation factor's readings."""

import numpy as np
import pytest
from nearfield_conformance.errors import UsageError
from nearfield_conformance.lab.procedures.simulation import csv, touchstone

F = np.linspace(1e6, 10e6, 91)
BAND = ["1 MHz", "10 MHz"]
FACTOR = {"nominal": "nominal.csv", "edition": "made up", "tolerance": "2 dB", "band": BAND}


def table(heading, values, frequency=F):
    return csv("", {"frequency [Hz]": frequency, heading: values + 0 * frequency})


NOMINAL = {"nominal.csv": table("factor [dBohm]", np.array([70, 90]), np.array([1e5, 1e7]))}
NOMINAL_AT_F = 70 + 10 * np.log10(F / 1e5)


@pytest.mark.parametrize(
    ("kind", "name", "data", "gain"),
    [
        ("cable", "c.csv", table("loss [dB]", 3), -3),
        ("cable", "c.csv", table("S21 [dB]", -3), -3),
        ("attenuator", "c.s2p", touchstone("", F, [[[0.01, 0.1j], [0.1j, 0.01]]] * F.size), -20),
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
