"""The adapter of the real nec2c program."""

import math
import shutil

import numpy as np
import pytest
from nearfield import loop
from nearfield_fixtures import evidence
from nearfield_peers import nec2c

needs_nec2c = pytest.mark.skipif(not shutil.which("nec2c"), reason="nec2c is not installed")


def test_a_missing_program_gets_a_remedy(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(SystemExit, match="apt install nec2c"):
        nec2c.handshake()


@needs_nec2c
def test_the_recorded_output_is_the_programs():
    for row in evidence.load("solver/loop_nec2c.json")["results"]["loop.load_currents"][5::9]:
        recorded = [complex(*value) for value in row["answer"]]
        np.testing.assert_allclose(nec2c.loop_load_currents(**row["args"]), recorded, rtol=1e-3)


@needs_nec2c
@pytest.mark.parametrize("gap_width", [0.01, 0.028, 0.1, 0.16])
def test_the_mesh_follows_the_gap(gap_width):
    case = (2.5e8, 0.16, 0.001, gap_width, 400)
    assert nec2c.loop_gap_admittance(*case) == pytest.approx(loop.gap_admittance(*case), rel=0.03)


@needs_nec2c
def test_the_declared_domain_ends_before_the_low_frequency_breakdown():
    def error(frequency):
        case = (frequency, 0.16, 0.002, 20)
        return abs(nec2c.loop_admittance(*case) / loop.admittance(*case) - 1)

    least_kb = nec2c.handshake()["domain"]["loop.*"]["kb"][0]
    assert error(least_kb * 299_792_458 / (2 * math.pi * 0.16)) < 0.005
    assert error(9e3) > 0.9
