"""The suite is right both ways: planted faults fail, and sound implementations pass."""

from pathlib import Path

import pytest
from nearfield_conformance.declare import catalogue
from nearfield_reports.record import FAMILIES

SOUND = Path(__file__).parents[1] / "subjects" / "sound.py"


def test_at_least_80_faults_are_planted():
    assert sum(len(catalogue.faults(family)) for family in FAMILIES) >= 80


@pytest.mark.parametrize("family", FAMILIES)
def test_every_planted_fault_is_caught(cli, family):
    done = cli("self-test", "--only", f"{family}.*")
    assert done.code == 0, done.output


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("subject", ["reference", SOUND], ids=["reference", "old-mu0-and-noise"])
def test_a_sound_subject_passes(cli, subject, family):
    done = cli("check", "--impl", subject, "--only", f"{family}.*", "--seed", 1, "-n", 0)
    assert set(done.outcomes.values()) == {"pass"}, done.output
