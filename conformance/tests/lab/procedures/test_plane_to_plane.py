"""Plane-to-plane consistency, against exact fields, planted faults and a real horn."""

from functools import cache

import numpy as np
import pytest
from nearfield_conformance.errors import UsageError
from nearfield_conformance.lab.procedures import simulation
from nearfield_conformance.lab.procedures.plane_to_plane.example import (
    FAR,
    FREQUENCY,
    NEAR,
    field,
    points,
    recordings,
)

PROCEDURE = "plane-to-plane"
WAVENUMBER = 2 * np.pi * FREQUENCY[:, None, None] / 299_792_458
ALTERNATE_ROWS = np.resize([1, -1], 25)[:, None, None]


@cache
def plane(z):
    return field(points(z))


def test_exact_planes_agree_within_the_edges_share(bench):
    made = bench(PROCEDURE, recordings(plane(NEAR), plane(FAR)))
    assert made.value("plane_distance") == pytest.approx(0.05, abs=1e-5)
    assert made.value("level") == pytest.approx(0, abs=0.01)
    assert not made.cause


def test_an_error_of_more_than_a_wavelength_is_found(bench):
    made = bench(PROCEDURE, recordings(plane(NEAR), plane(FAR + 0.04)))
    assert made.value("plane_distance") == pytest.approx(0.09, abs=5e-5)


def test_the_model_follows_other_readings(bench):
    made = bench(PROCEDURE)
    near, far = made.input("near"), made.input("far")
    slant = 1 + 0.002 * (1 + 2j) * np.linspace(0, 1, 25)
    near_changed = bench(PROCEDURE, {"near.csv": recordings(near / slant, far, 1)["near.csv"]})
    both_changed = bench(PROCEDURE, recordings(near, far * slant, 2))
    for changed in (near_changed, both_changed):
        for name in ("plane_distance", "level"):
            change = changed.value(name) - made.value(name)
            moved = made.value(name, near=changed.input("near"), far=changed.input("far"))
            slack = 0.02 * np.abs(change).max()
            assert moved - made.value(name) == pytest.approx(change, abs=slack)


def test_the_residuals_slopes_are_right(bench):
    """With a residual well above the change, so that first order must hold."""
    rough = plane(FAR) * (1 + simulation.noise(3, 0.05, plane(FAR).shape))
    made = bench(PROCEDURE, recordings(plane(NEAR), rough))
    slant = 1 + 0.01 * np.linspace(-1, 1, 25) ** 2
    other = bench(PROCEDURE, recordings(plane(NEAR) * slant, rough + 0.01 * (rough - plane(FAR))))
    moved = made.value("residual", near=other.input("near"), far=other.input("far"))
    assert moved == pytest.approx(other.value("residual"), abs=0.002)
    assert np.abs(moved - made.value("residual")).min() > 0.04


def test_a_phase_drift_counts_as_distance(bench):
    budget = [{"source": "cable", "standard": "2 deg"}]
    result = bench(PROCEDURE, (), budget, run=False).certified()[1]["plane_distance"]
    # The beam's waves are not all along z, so their phase turns a little more slowly.
    assert result.expanded / (2 * np.radians(2) / WAVENUMBER.ravel()) == pytest.approx(
        1.06, abs=0.06
    )


# The words that the diagnosis must use, and the readings of a bench with that fault.
FAULTS = {
    "position error along z: the planes lie 52.0 mm": lambda: plane(FAR + 0.002),
    "electrical length changed by +2.0 mm": lambda: plane(FAR) * np.exp(-2e-3j * WAVENUMBER),
    "a drift of -1.9 dB and +29 degrees": lambda: plane(FAR) * 0.8 * np.exp(0.5j),
    "shifted by +2.": lambda: field(points(FAR) - np.array([2.5e-3, 0, 0])),
    "not parallel, by +1.": lambda: field(points(FAR) + points(0)[..., :1] * [0, 0, 0.025]),
    "backlash along x": lambda: field(points(FAR) + ALTERNATE_ROWS * [2.5e-3, 0, 0]),
    "No single known fault": lambda: plane(FAR) * (1 + simulation.noise(1, 0.1, (5, 25, 25))),
}


@pytest.mark.parametrize("words", FAULTS)
def test_each_fault_gets_its_own_name(bench, words):
    cause = bench(PROCEDURE, recordings(plane(NEAR), FAULTS[words]())).cause
    assert [other for other in FAULTS if other in cause] == [words], cause
    assert "; or " not in cause


def test_exchanged_planes_are_named(bench):
    assert "near and far exchanged" in bench(PROCEDURE, near="far.csv", far="near.csv").cause


def test_one_frequency_cannot_tell_position_from_phase(bench):
    made = bench(PROCEDURE, band=["10 GHz", "10 GHz"])
    assert made.value("plane_distance") == pytest.approx([0.05], abs=1e-4)
    assert made.says("note", "whole wavelengths")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"far": "near.csv"}, "one recording twice"),
        ({"far": "again.csv"}, "both scans have the same z"),
        ({"far": "levels.csv"}, "has no phase"),
        ({"band": ["7 GHz", "9 GHz"]}, "must lie within"),
        ({"far": "moved.csv"}, "other x and y"),
    ],
)
def test_bad_input_is_refused(bench, keys, message):
    moved = recordings(plane(NEAR), plane(FAR))["far.csv"].replace(b"\n144,", b"\n150,")
    levels = simulation.csv("", {"x [mm]": [0, 1], "y [mm]": [0, 0], "E [dBuV]": [3, 4]})
    again = recordings(plane(NEAR), plane(FAR), seed=1)["near.csv"]
    with pytest.raises(UsageError, match=message):
        bench(PROCEDURE, {"again.csv": again, "moved.csv": moved, "levels.csv": levels}, **keys)


def test_the_real_horns_position_error_is_found(bench, public):
    keys = {"near": public("xband_horn_plane00.txt"), "far": public("xband_horn_plane04.txt")}
    layout = {"frequency_unit": "Hz", "unit": "ratio"}
    budget = [{"source": "cable", "standard": "2 deg"}, {"source": "drift", "standard": "0.05 dB"}]
    made = bench(PROCEDURE, (), budget, run=False, layout=layout, max_residual="10 %", **keys)
    measurement, results = made.certified()
    assert measurement.verdict == "fail"
    assert "position error along z" in measurement.findings[0].text
    assert results["plane_distance"].nominal[0] == pytest.approx(0.06316, abs=1e-5)
    # At 60 mm the phase is still 3 to 4 degrees off, which is about 0.3 mm.
    assert results["plane_distance"].measured == pytest.approx([0.0597] * 31, abs=2e-4)
    assert results["level"].verdict == "pass"
