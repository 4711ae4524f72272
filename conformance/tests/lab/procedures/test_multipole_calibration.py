"""The multipole loops' calibration, against closed forms and planted faults."""

import numpy as np
import pytest
from nearfield_conformance.errors import UsageError
from nearfield_conformance.lab.procedures import simulation
from nearfield_conformance.lab.procedures.multipole_calibration.example import (
    FREQUENCY,
    currents,
    recordings,
)

PROCEDURE = "multipole-calibration"
LOOP_1, LOOP_2, _, LOOP_4, _ = np.eye(5)


def test_the_sources_moments_are_recovered(bench):
    made = bench(PROCEDURE)
    area = np.pi * 0.05**2
    # Two opposed dipoles a distance d apart make A_20 = 2 m d.
    for name, moment in (("dipole_moment", area), ("quadrupole_moment", 2 * area * 0.06)):
        assert made.value(name, "nominal") == pytest.approx(moment, rel=1e-9)
        assert made.value(name) == pytest.approx(moment, rel=0.01)
    assert not made.cause


def test_the_measured_calibration_is_the_pseudo_inverse(bench):
    area = np.pi * 0.05**2
    at_band_centre = currents()[20]
    responses = at_band_centre.T / [area, 2 * area * 0.06 / 0.225]
    expected = np.abs(np.linalg.pinv(responses)).ravel()
    assert bench(PROCEDURE).value("calibration") == pytest.approx(expected, rel=2e-3)


def test_a_displaced_dipole_has_the_quadrupole_of_its_displacement(bench):
    made = bench(PROCEDURE, recordings(currents(source_height=0.01)))
    # A_20 = 2 m d, over the sphere's radius. The example's sources are 0.2 mm high already.
    assert made.value("false_quadrupole") == pytest.approx(100 * 2 * 0.0102 / 0.225, abs=0.3)


def test_the_standard_loop_is_allowed_for(bench):
    made = bench(PROCEDURE, recordings(currents(closed=5)), standard_loop=True)
    assert made.value("dipole_moment") == pytest.approx(np.pi * 0.05**2, rel=0.01)
    assert not made.cause


def test_one_sweep_for_each_loop_gives_the_same(bench):
    files, keys = {}, {}
    for source, name in enumerate(("dipole", "quadrupole")):
        keys[f"{name}_recording"] = [f"{name}{number}.s2p" for number in range(4)]
        for file, ratio in zip(keys[f"{name}_recording"], currents()[:, source].T, strict=True):
            files[file] = simulation.touchstone(
                "", FREQUENCY, ratio[:, None, None] * np.ones((2, 2))
            )
    expected = bench(PROCEDURE).value("quadrupole_moment")
    assert bench(PROCEDURE, files, **keys).value("quadrupole_moment") == pytest.approx(
        expected, 2e-3
    )


def test_independent_probe_errors_average_and_common_ones_do_not(bench):
    line = {"source": "probes", "standard": "1 %", "applies_to": "probe_gain"}
    common, independent = [
        bench(PROCEDURE, (), [{**line, "noise": noise}], run=False).certified()[1]["dipole_moment"]
        for noise in (False, True)
    ]
    assert common.expanded[-1] == pytest.approx(2.0, rel=0.01)
    # Four loops weigh in, and the inner two most.
    assert 2 / np.sqrt(4) < independent.expanded[-1] < 2 / np.sqrt(2)


def test_sensitivities_match_a_changed_plan(bench):
    made, larger = bench(PROCEDURE), bench(PROCEDURE, sphere_radius="226 mm")
    before = made.value("dipole_moment")
    linearised = made.value("dipole_moment", sphere_radius=0.226) - before
    assert linearised == pytest.approx(larger.value("dipole_moment") - before, rel=0.01)


# The words that the diagnosis must use, and the readings of a bench with that fault.
FAULTS = {
    "a bad joint in loop 2, of about 150 mohm": lambda: currents(joints=0.15 * LOOP_2),
    "a bad joint in loop 4": lambda: currents(joints=0.5 * LOOP_4),
    "a break in loop 1": lambda: currents(joints=1e6 * LOOP_1),
    "probe of loop 2 off by -2.5 dB": lambda: currents() * [1, 0.75, 1, 1],
    "probe of loop 3 reversed": lambda: currents() * [1, 1, -1, 1],
    "loops 1 and 2 exchanged": lambda: currents()[..., [1, 0, 2, 3]],
    "off centre, by about +1": lambda: currents(source_height=0.012),
    "loop 1 out of place, by about +1": lambda: currents(raised=0.012 * LOOP_1),
    "standard loop left closed": lambda: currents(closed=5)[..., :4],
    "+1.6 dB and +0 degrees in all currents": lambda: currents() * 1.2,
    "quadrupole source reversed": lambda: currents() * [[1], [-1]],
    "No single known fault": lambda: currents() * (1 + simulation.noise(1, 0.1, (41, 2, 4))),
}


@pytest.mark.parametrize("words", FAULTS)
def test_each_fault_gets_its_own_name(bench, words):
    cause = bench(PROCEDURE, recordings(FAULTS[words]())).cause
    assert [other for other in FAULTS if other in cause] == [words], cause
    assert "; or " not in cause


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"standard_loop": True}, 'has no "I5"'),
        ({"source_radius": "200 mm"}, "half the sphere"),
        ({"source_current": "1 A"}, "is in ratios"),
        ({"quadrupole_recording": "dipole.csv"}, "one recording twice"),
        ({"dipole_recording": ["dipole.csv", "dipole.csv"]}, "lists 2 files"),
        ({"sphere_radius": "60 m"}, "quasi-static model ends"),
    ],
)
def test_bad_input_is_refused(bench, keys, message):
    with pytest.raises(UsageError, match=message):
        bench(PROCEDURE, **keys)
