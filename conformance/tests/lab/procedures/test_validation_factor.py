"""The validation factor, from each kind of reading."""

import numpy as np
import pytest
from nearfield_conformance.errors import UsageError
from nearfield_conformance.lab.procedures.simulation import csv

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
    ("heading", "reading", "keys"),
    [
        ("S21 [dB]", OPEN_CIRCUIT_DB - NOMINAL_FACTOR, {}),
        ("S21 [dB]", OPEN_CIRCUIT_DB - NOMINAL_FACTOR + 6.0206, {"probe": "2 V/A"}),
        ("level [dBuV]", 120 - NOMINAL_FACTOR, {"open_circuit_level": "120 dBuV"}),
        ("level [dBm]", 120 - NOMINAL_FACTOR - 106.9897, {"open_circuit_level": "120 dB\u00b5V"}),
    ],
    ids=["analyser", "probe", "receiver", "dBm"],
)
def test_validation_factor(measure, heading, reading, keys):
    found = measure(
        "validation-factor",
        {"a.csv": table(heading, reading)} | NOMINAL_FILE,
        **FACTOR_KEYS,
        **keys,
    )
    assert found.results[0].value == pytest.approx([0] * FREQUENCY.size, abs=1e-4)
    assert found.verdict == "pass"


def test_a_nominal_table_is_not_extrapolated(measure):
    files = {
        "a.csv": table("S21 [dB]", -70),
        "nominal.csv": table("factor [dB]", 76, FREQUENCY[1:]),
    }
    with pytest.raises(UsageError, match=r"covers 1\.1 MHz to 10 MHz, but 1 MHz to 10 MHz"):
        measure("validation-factor", files, **FACTOR_KEYS)


def test_one_file_cannot_stand_for_two_positions(measure, two_port):
    files = {"a.s2p": two_port(FREQUENCY, 1e-3), "nominal.csv": table("factor [dB]", 66)}
    with pytest.raises(UsageError, match="lists one file twice"):
        measure("validation-factor", files, recording=["a.s2p", "A.s2p"], **FACTOR_KEYS)
