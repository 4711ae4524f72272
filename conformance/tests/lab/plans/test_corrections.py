"""Cables, attenuators, amplifiers and probes, taken out of a validation factor's readings."""

import numpy as np
import pytest
from nearfield_conformance.errors import UsageError
from nearfield_conformance.lab.procedures.simulation import csv, touchstone

FREQUENCY = np.linspace(1e6, 10e6, 91)
BAND = ["1 MHz", "10 MHz"]
FACTOR_KEYS = {"nominal": "nominal.csv", "edition": "made up", "tolerance": "2 dB", "band": BAND}


def table(heading, values, frequency=FREQUENCY):
    return csv("", {"frequency [Hz]": frequency, heading: np.broadcast_to(values, frequency.shape)})


NOMINAL_FILE = {"nominal.csv": table("factor [dBohm]", np.array([70, 90]), np.array([1e5, 1e7]))}
# That table, interpolated against the logarithm of frequency.
NOMINAL_FACTOR = 70 + 10 * np.log10(FREQUENCY / 1e5)
OPEN_CIRCUIT_DB = 6.0206  # a matched source's open-circuit voltage over what it delivers


@pytest.mark.parametrize(
    ("kind", "name", "data", "gain"),
    [
        ("cable", "c.csv", table("loss [dB]", 3), -3),
        ("cable", "c.csv", table("S21 [dB]", -3), -3),
        (
            "attenuator",
            "c.s2p",
            touchstone("", FREQUENCY, [[[0.01, 0.1j], [0.1j, 0.01]]] * FREQUENCY.size),
            -20,
        ),
        ("amplifier", "c.csv", table("gain [dB]", 30), 30),
        ("probe", "c.csv", table("factor [dB]", 4), -4),
    ],
    ids=["loss", "transmission", "two-port", "amplifier", "probe"],
)
def test_a_correction_has_the_right_sign(measure, kind, name, data, gain):
    files = {
        "a.csv": table("S21 [dB]", OPEN_CIRCUIT_DB - NOMINAL_FACTOR + gain),
        name: data,
    } | NOMINAL_FILE
    found = measure("validation-factor", files, [{"kind": kind, "file": name}], **FACTOR_KEYS)
    assert found.results[0].value == pytest.approx([0] * FREQUENCY.size, abs=1e-4)


def test_a_correction_is_neither_stretched_nor_dropped_silently(measure):
    files = {"a.csv": table("S21 [dB]", OPEN_CIRCUIT_DB - NOMINAL_FACTOR - 3)} | NOMINAL_FILE
    files["c.csv"] = table("loss [dB]", 3, FREQUENCY[:-1])
    cable = {"kind": "cable", "file": "c.csv"}
    with pytest.raises(UsageError, match=r"covers 1 MHz to 9\.9 MHz"):
        measure("validation-factor", files, [cable], **FACTOR_KEYS)
    with pytest.raises(UsageError, match="matches no recording or trace"):
        measure("validation-factor", files, [cable | {"applies_to": "S31"}], **FACTOR_KEYS)
    found = measure("validation-factor", files, [cable | {"extrapolate": True}], **FACTOR_KEYS)
    assert found.verdict == "pass"
    assert [
        finding.kind for finding in found.findings if "end values were held" in finding.text
    ] == ["warning"]
