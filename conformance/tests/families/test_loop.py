"""The figures that docs/methods/sensor.md states, recomputed."""

import numpy as np
import pytest
from nearfield import loop
from nearfield_conformance.families.free_space import wavenumber
from nearfield_conformance.families.loop.closed_forms import (
    dipole_fields,
    plane_wave_fields,
    unit_vector,
)
from nearfield_conformance.families.loop.outside_evidence import recorded_runs

PAPER = {"loop_radius": 0.16, "wire_radius": 0.02, "max_mode": 20}
QUARTER = np.radians(np.arange(0, 91, 15))
DIRECTIONS = np.array([unit_vector(theta, phi) for theta in QUARTER for phi in QUARTER])


def worst_errors(frequency, radii):
    """Of E and H, near an electric and then a magnetic dipole, over its place and orientation."""
    sensor = PAPER | {"frequency": frequency, "loads": [[200, 200]] * 3}
    places, k, errors = DIRECTIONS * radii * 0.16, wavenumber(frequency), []
    for p, m in ((np.eye(3), np.zeros((3, 3))), (np.zeros((3, 3)), np.eye(3))):
        source = {"position": places[:, None], "electric_moment": p, "magnetic_moment": m}
        currents = loop.dipole_currents(**sensor, **source)
        read = loop.field_vectors(**sensor, currents=currents, calibration="uniform")
        true = np.array([[dipole_fields(k, -at, p[i], m[i]) for i in range(3)] for at in places])
        gains = [np.linalg.norm(fields, 2, axis=(1, 3)) for fields in (read - true, true)]
        errors += list((gains[0] / gains[1]).max(axis=0))
    return np.array(errors)


@pytest.mark.parametrize(
    ("radii", "per_cent"),
    [
        (2, [41, 100, 52, 33]),
        (3, [17, 39, 19, 15]),
        (5, [5.9, 14, 6.9, 5.7]),
        (10, [1.4, 3.5, 1.7, 1.4]),
        (30, [0.13, 0.34, 0.16, 0.14]),
    ],
)
def test_error_near_a_source(radii, per_cent):
    assert [float(f"{error:.2g}") for error in 100 * worst_errors(1e7, radii)] == per_cent


@pytest.mark.parametrize("kb", [0.003, 0.1, 0.34])
@pytest.mark.parametrize("radii", [3, 20, 999])
def test_no_place_or_orientation_breaks_the_stated_bound(kb, radii):
    assert worst_errors(kb / wavenumber(0.16), radii).max() < 4 / radii**2 + 0.6 * kb**2


def test_coupling_lowers_e_by_16_to_21_per_cent():
    factors = {}
    for case in list(recorded_runs("assembled"))[-3:]:
        run, currents = case.inputs, case.known["recorded"]
        read = loop.recovered_fields(
            run["frequency"], run["radii"], 0.001, run["loads"], currents, 36, "uniform"
        )
        true = plane_wave_fields(1, *np.radians(run["degrees"]), np.zeros(3))[0]
        factors[np.argmax(abs(true))] = round((np.roll(read[:, 0], -1) @ true).real, 2)
    assert factors == {0: 0.84, 1: 0.79, 2: 0.84}


@pytest.mark.parametrize(
    ("frequency", "decibels"), [(1e6, [-46, -91]), (1e7, [-46, -71]), (1e8, [-48, -52])]
)
def test_cross_response_of_loads_one_per_cent_apart(frequency, decibels):
    responses = abs(loop.channel_responses(frequency, loads=[199, 201], **PAPER))
    ratios = responses[[0, 1], [1, 0]] / np.diag(responses)
    assert list(np.round(20 * np.log10(ratios))) == decibels


def test_stray_capacitance_in_the_baluns():
    ports = PAPER | {"frequency": 1e8}
    shorted = loop.unequal_load_currents(**ports, loads=[0, 0], theta=np.pi / 2, phi=0, psi=0)
    ideal, stray = (
        loop.chain_voltages(
            **ports,
            short_circuit_currents=shorted,
            baluns=[loop.balun_matrix(4, 0, shunt, 50)] * 2,
            hybrid=loop.hybrid_matrix(0, 0),
            line_impedance=50,
        )
        for shunt in (0, 2j * np.pi * 1e8 * 2e-12)
    )
    assert list(np.round(20 * np.log10(abs(stray / ideal)), 1)) == [1.1, -1.0]
