"""A result against another laboratory's value."""

import numpy as np
import pytest
from nearfield_conformance.lab.procedures.simulation import touchstone

FREQUENCY = np.linspace(1e6, 10e6, 91)
OMEGA = 2 * np.pi * FREQUENCY
# Kanda's eq. 26, for the radii in LOOP_KEYS.
INDUCTANCE = 4e-7 * np.pi * 0.16 * (np.log(8 * 0.16 / 0.002) - 2)
BAND = ["1 MHz", "10 MHz"]
LOOP_KEYS = {"loop_radius": "160 mm", "wire_radius": "2 mm", "band": BAND, "tolerance": "3 %"}


@pytest.mark.parametrize(("value", "en", "kind"), [(1.01, -0.7, "note"), (0.97, 2.15, "warning")])
def test_comparison_with_another_laboratory(measure, value, en, kind):
    other = {
        "source": "there",
        "at": "5 MHz",
        "value": f"{value * INDUCTANCE} H",
        "expanded": "1 %",
    }
    files = {
        "loop.s1p": touchstone(
            "", FREQUENCY, (1j * OMEGA * INDUCTANCE - 50) / (1j * OMEGA * INDUCTANCE + 50)
        )
    }
    found = measure("loop-inductance", files, **LOOP_KEYS, comparison=other)
    assert found.results[0].comparisons[0].en == pytest.approx(en, abs=0.005)
    assert [finding.kind for finding in found.findings if "En =" in finding.text] == [kind]
