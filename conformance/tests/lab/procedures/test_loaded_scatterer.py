"""The loaded scatterer, against a dipole's closed form and planted faults."""

from functools import cache

import numpy as np
import pytest
from nearfield_conformance.errors import UsageError
from nearfield_conformance.lab.procedures import simulation
from nearfield_conformance.lab.procedures.loaded_scatterer.example import (
    FREQUENCY,
    STATES,
    recordings,
    transmission,
)

NAME = "loaded-scatterer"
DIODE = np.arange(12)
sound_s21 = cache(transmission)


def test_the_dipoles_field_is_recovered(bench):
    made = bench(NAME)
    # E_z of a dipole of 1 mA m, 0.25 m from the wire and at z = 0.04 m, without exp(-jkr).
    k = 2 * np.pi * 2.45e9 / 299_792_458
    r = np.hypot(np.linspace(-0.15, 0.15, 31) - 0.04, 0.25)
    near_terms = 1 / (1j * k * r) - 1 / (k * r) ** 2
    sine_squared = (0.25 / r) ** 2
    pattern = sine_squared * (1 + near_terms) - 2 * (1 - sine_squared) * near_terms
    field = 376.73e-3 * k / (4 * np.pi * r) * pattern
    assert made.value("level") == pytest.approx(20 * np.log10(np.abs(field)), abs=0.4)
    error = made.value("phase") - np.degrees(np.angle(field) - k * r)
    assert np.ptp(error) < 4
    assert not made.cause


def test_neither_the_direct_field_nor_the_cables_phase_counts(bench):
    made, other = bench(NAME), bench(NAME, recordings(-1j * (sound_s21() + 0.3)))
    assert other.value("level") == pytest.approx(made.value("level"), abs=0.1)
    assert other.value("phase") == pytest.approx(made.value("phase"), abs=0.7)


def test_other_states_in_one_table(bench):
    states = np.vstack([STATES, ~STATES])
    columns = {"frequency [Hz]": FREQUENCY}
    for number, reading in enumerate(transmission(states).T):
        columns[f"state {number} magnitude [dB]"] = 20 * np.log10(np.abs(reading))
        columns[f"state {number} phase [deg]"] = np.angle(reading, deg=True)
    patterns = ["".join(np.where(state, "1", "0")) for state in states]
    files = {"all.csv": simulation.csv("", columns)}
    made = bench(NAME, files, recording="all.csv", states=patterns)
    assert made.value("level") == pytest.approx(bench(NAME).value("level"), abs=0.2)


def test_sensitivities_match_a_changed_plan(bench):
    made, further = bench(NAME), bench(NAME, observer_distance="301 mm")
    for name, slack in (("level", 0.003), ("phase", 0.02)):
        expanded = made.value(name, observer_distance=0.301)
        assert np.abs(expanded - made.value(name)).max() > 5 * slack
        assert expanded == pytest.approx(further.value(name), abs=slack)


def test_the_model_undoes_a_misplaced_diode(bench):
    step = np.where(DIODE == 5, 0.36 / 701, 0)  # one segment of the simulation's mesh
    made, misplaced = bench(NAME), bench(NAME, recordings(transmission(displacement=step)))
    error = np.abs(misplaced.value("level") - made.value("level")).max()
    undone = misplaced.value("level", diode_positions=made.input("diode_positions") + step)
    assert np.abs(undone - made.value("level")).max() < 0.15 * error


# Words that the diagnosis must use, and the S21 [frequency][state] that has that fault.
FAULTS = {
    "diode 5 stuck off": lambda: transmission(STATES & (DIODE != 4)),
    "diode 5 stuck on": lambda: transmission(STATES | (DIODE == 4)),
    "diode 12 stuck off": lambda: transmission(STATES & (DIODE != 11)),
    "diodes 7 and 8 exchanged": lambda: sound_s21()[:, [0, 1, 2, 3, 4, 5, 6, 8, 7, 9, 10, 11, 12]],
    "from the wrong end": lambda: sound_s21()[:, [0, *range(12, 0, -1)]],
    "too little bias current": lambda: transmission(on_resistance=150.0),
    "level error of -6": lambda: sound_s21() * 0.48,
    "No single known fault": lambda: sound_s21() + simulation.noise(1, 1e-4, sound_s21().shape),
}


@pytest.mark.parametrize("name", FAULTS)
def test_each_fault_gets_its_own_name(bench, name):
    cause = bench(NAME, recordings(FAULTS[name]())).cause
    assert [other for other in FAULTS if other in cause] == [name], cause
    assert "; or " not in cause


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"frequency": "2.46 GHz"}, "The nearest is 2450 MHz"),
        ({"frequency": "2.4 GHz"}, "not recorded in known_field"),
        ({"length": "400 mm"}, "along all of it"),
        ({"observer_factor": None}, "observer_factor is missing"),
        ({"diodes": 11}, "lists 13 files"),
        ({"states": ["10"]}, "Give 12 digits"),
        ({"states": ["1" * 12, *["0" * 12] * 12]}, "cannot give the field"),
        ({"knots": 13}, "at most 12"),
        ({"diode_positions": ["0 mm"] * 12}, "in order, and two gaps"),
    ],
)
def test_bad_input_is_refused(bench, keys, message):
    with pytest.raises(UsageError, match=message):
        bench(NAME, **keys)
