"""The validation factor, from each kind of reading."""

import numpy as np
import pytest
from nearfield_conformance.errors import UsageError
from nearfield_conformance.lab.procedures.simulation import csv

F = np.linspace(1e6, 10e6, 91)
BAND = ["1 MHz", "10 MHz"]
FACTOR = {"nominal": "nominal.csv", "edition": "made up", "tolerance": "2 dB", "band": BAND}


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


def test_one_file_cannot_stand_for_two_positions(measure, two_port):
    files = {"a.s2p": two_port(F, 1e-3 + 0 * F), "nominal.csv": table("factor [dB]", 66 + 0 * F)}
    with pytest.raises(UsageError, match="lists one file twice"):
        measure("validation-factor", files, recording=["a.s2p", "A.s2p"], **FACTOR)
