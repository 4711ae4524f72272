"""The figures that docs/methods/sensor.md states, recomputed."""

import numpy as np
import pytest
from nearfield import loop
from nearfield_conformance.families.free_space import LIGHT_SPEED, wavenumber
from nearfield_conformance.families.loop.closed_forms import (
    dipole_fields,
    dipole_moments,
    plane_wave_at_origin,
    unit_vector,
)
from nearfield_conformance.families.loop.outside_evidence import recorded_runs

LOOP_RADIUS = 0.16
PAPER = {"loop_radius": LOOP_RADIUS, "wire_radius": 0.02, "max_mode": 20}
# One octant in steps of 15 degrees, which by symmetry stands for all directions.
ANGLES = np.radians(np.arange(0, 91, 15))
DIRECTIONS = np.array([unit_vector(theta, phi) for theta in ANGLES for phi in ANGLES])


def strongest_over_orientations(fields):
    """[place][E or H], from the fields [place][axis of the moment][E or H][component].

    The largest field that any unit moment gives is the largest singular value of the matrix that
    takes the moment to the field.
    """
    return np.linalg.norm(fields, ord=2, axis=(1, 3))


def worst_errors(frequency, distance_in_radii):
    """Of E and H, near an electric and then a magnetic dipole, over its place and orientation."""
    sensor = PAPER | {"frequency": frequency, "loads": [[200, 200]] * 3}
    k = wavenumber(frequency)
    places = DIRECTIONS * distance_in_radii * LOOP_RADIUS
    errors = []
    for kind in ("electric", "magnetic"):
        along_each_axis = dipole_moments(kind, np.eye(3))
        currents = loop.dipole_currents(**sensor, position=places[:, np.newaxis], **along_each_axis)
        read = loop.field_vectors(**sensor, currents=currents, calibration="uniform")
        sources = [dipole_moments(kind, axis) for axis in np.eye(3)]
        true = np.array(
            [[dipole_fields(k, -place, **source) for source in sources] for place in places]
        )
        shares = strongest_over_orientations(read - true) / strongest_over_orientations(true)
        errors.extend(shares.max(axis=0))
    return np.array(errors)


@pytest.mark.parametrize(
    ("distance_in_radii", "per_cent"),
    [
        (2, [41, 100, 52, 33]),
        (3, [17, 39, 19, 15]),
        (5, [5.9, 14, 6.9, 5.7]),
        (10, [1.4, 3.5, 1.7, 1.4]),
        (30, [0.13, 0.34, 0.16, 0.14]),
    ],
)
def test_error_near_a_source(distance_in_radii, per_cent):
    errors = 100 * worst_errors(1e7, distance_in_radii)
    assert [float(f"{error:.2g}") for error in errors] == per_cent


@pytest.mark.parametrize("kb", [0.003, 0.1, 0.34])
@pytest.mark.parametrize("distance_in_radii", [3, 20, 999])
def test_no_place_or_orientation_breaks_the_stated_bound(kb, distance_in_radii):
    frequency = kb * LIGHT_SPEED / (2 * np.pi * LOOP_RADIUS)
    bound = 4 / distance_in_radii**2 + 0.6 * kb**2
    assert worst_errors(frequency, distance_in_radii).max() < bound


def test_coupling_lowers_e_by_16_to_21_per_cent():
    factors = {}
    # The last three waves have E along one axis each.
    for case in list(recorded_runs("assembled"))[-3:]:
        run = case.inputs
        read = loop.recovered_fields(
            frequency=run["frequency"],
            loop_radius=run["radii"],
            wire_radius=run["wire_radius"],
            loads=run["loads"],
            currents=case.known["recorded"],
            max_mode=run["max_mode"],
            calibration="uniform",
        )
        (e_z, _), (e_x, _), (e_y, _) = read  # from the loops normal to x, y and z
        theta, phi, psi = np.radians(run["degrees"])
        true_e = plane_wave_at_origin({"theta": theta, "phi": phi, "psi": psi}).e
        axis = "xyz"[np.argmax(abs(true_e))]
        factors[axis] = round(np.dot([e_x, e_y, e_z], true_e).real, 2)
    assert factors == {"x": 0.84, "y": 0.79, "z": 0.84}


@pytest.mark.parametrize(
    ("frequency", "decibels"), [(1e6, [-46, -91]), (1e7, [-46, -71]), (1e8, [-48, -52])]
)
def test_cross_response_of_loads_one_per_cent_apart(frequency, decibels):
    responses = abs(loop.channel_responses(frequency, loads=[199, 201], **PAPER))
    (sum_to_h, sum_to_e), (difference_to_h, difference_to_e) = responses
    ratios = [sum_to_e / sum_to_h, difference_to_h / difference_to_e]
    assert list(np.round(20 * np.log10(ratios))) == decibels


def test_stray_capacitance_in_the_baluns():
    frequency = 1e8
    sensor = PAPER | {"frequency": frequency}
    shorted = loop.unequal_load_currents(**sensor, loads=[0, 0], theta=np.pi / 2, phi=0, psi=0)

    def sum_and_difference(capacitance):
        shunt = 2j * np.pi * frequency * capacitance
        balun = loop.balun_matrix(4, series_impedance=0, shunt_admittance=shunt, line_impedance=50)
        return loop.chain_voltages(
            **sensor,
            short_circuit_currents=shorted,
            baluns=[balun, balun],
            hybrid=loop.hybrid_matrix(amplitude_imbalance=0, phase_imbalance=0),
            line_impedance=50,
        )

    change = sum_and_difference(capacitance=2e-12) / sum_and_difference(capacitance=0)
    assert list(np.round(20 * np.log10(abs(change)), 1)) == [1.1, -1.0]
