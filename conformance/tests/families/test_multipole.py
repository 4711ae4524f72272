"""The multipole requirements pass sound code that is not the library, and each can fail."""

import random
from types import ModuleType

import nearfield
import numpy as np
import pytest
from nearfield_conformance.declare import catalogue
from nearfield_conformance.running.examination import examine
from nearfield_conformance.subjects.client import Client
from nearfield_conformance.subjects.server import Server
from scipy.special import elliprd

OLD_MU_0 = 4e-7 * np.pi  # H/m, as it was defined until 2019
BINDING = [
    requirement
    for requirement in catalogue.requirements("multipole").values()
    if not requirement.advisory
]


def mutual_inductance(radius_1, radius_2, distance):
    """Maxwell's formula in Carlson's form, from the filaments' greatest and least distances."""
    farthest = np.hypot(radius_1 + radius_2, distance)
    nearest = np.hypot(radius_1 - radius_2, distance)
    carlson = elliprd(0, 4 * farthest * nearest, (farthest + nearest) ** 2)
    return 16 / 3 * OLD_MU_0 * (radius_1 * radius_2) ** 2 * carlson


def projection(sphere_radius):
    """Sartori, eq. 1."""
    e1 = 1.25 * sphere_radius
    e2 = 7 * 7**0.5 * sphere_radius**2 / (6 * 3**0.5)
    return np.array([[0, e1, e1, 0], [e2, 0, 0, -e2]]) / OLD_MU_0


def computed_calibration(frequency, sphere_radius, wire_radius, resistance):
    """Sartori, eq. 6."""
    theta = np.arccos([(3 / 7) ** 0.5, 0.2**0.5, -(0.2**0.5), -((3 / 7) ** 0.5)])
    radii = sphere_radius * np.sin(theta)
    heights = sphere_radius * np.cos(theta)
    inductances = mutual_inductance(radii[:, None], radii, heights[:, None] - heights)
    np.fill_diagonal(inductances, OLD_MU_0 * radii * (np.log(8 * radii / wire_radius) - 2))
    j_omega = 2j * np.pi * frequency
    return -projection(sphere_radius) @ (np.diag(resistance) + j_omega * inductances) / j_omega


def currents_per_moment(dipole_currents, quadrupole_currents, dipole, quadrupole):
    """The matrix Y of Sartori's eq. 9."""
    return np.column_stack([dipole_currents / dipole, quadrupole_currents / quadrupole])


def by_normal_equations(**sources):
    y = currents_per_moment(**sources)
    return np.linalg.inv(y.conj().T @ y) @ y.conj().T


def by_singular_values(**sources):
    return np.linalg.pinv(currents_per_moment(**sources))


def with_noise(function, relative_size):
    noise = np.random.default_rng(random.Random(function.__name__).getrandbits(32))

    def answer(**case):
        exact = function(**case)
        return exact * (1 + relative_size * noise.uniform(-1, 1, np.shape(exact)))

    return answer


@pytest.mark.parametrize(
    ("seed", "measured_calibration"), [(1, by_normal_equations), (2, by_singular_values)]
)
def test_plain_code_with_the_old_mu0_and_rounding_noise_passes(seed, measured_calibration):
    functions = {
        "multipole.mutual_inductance": mutual_inductance,
        "multipole.projection": projection,
        "multipole.computed_calibration": computed_calibration,
        "multipole.measured_calibration": measured_calibration,
    }
    offered = {name: with_noise(function, 1e-15) for name, function in functions.items()}
    client = Client(lambda: Server(ModuleType("plain"), offered))
    applicable = [
        requirement
        for requirement in BINDING
        if all(operation.name in offered for operation in requirement.operations)
    ]
    assert len(applicable) >= 30
    not_passed = [
        requirement.id
        for requirement in applicable
        if examine(requirement, client, seed=seed).outcome != "pass"
    ]
    assert not_passed == []


@pytest.mark.parametrize("requirement", BINDING, ids=lambda requirement: requirement.id)
def test_each_requirement_fails_wrong_answers(requirement):
    function = getattr(nearfield.multipole, requirement.operation.function)
    wrong = {requirement.operation.name: with_noise(function, 0.2)}
    result = examine(requirement, Client(lambda: Server(nearfield, wrong)), explain=False)
    assert result.outcome == "fail"
