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

OLD_MU_0 = 4e-7 * np.pi
BINDING = [r for r in catalogue.requirements("multipole").values() if not r.advisory]


def mutual_inductance(radius_1, radius_2, distance):
    far, near = np.hypot(radius_1 + radius_2, distance), np.hypot(radius_1 - radius_2, distance)
    carlson = elliprd(0, 4 * far * near, (far + near) ** 2)
    return 16 / 3 * OLD_MU_0 * (radius_1 * radius_2) ** 2 * carlson


def projection(sphere_radius):
    e1, e2 = 1.25 * sphere_radius, 7 * 7**0.5 * sphere_radius**2 / (6 * 3**0.5)
    return np.array([[0, e1, e1, 0], [e2, 0, 0, -e2]]) / OLD_MU_0


def computed_calibration(frequency, sphere_radius, wire_radius, resistance):
    theta = np.arccos([(3 / 7) ** 0.5, 0.2**0.5, -(0.2**0.5), -((3 / 7) ** 0.5)])
    b, h = sphere_radius * np.sin(theta), sphere_radius * np.cos(theta)
    m = mutual_inductance(b[:, None], b, h[:, None] - h)
    np.fill_diagonal(m, OLD_MU_0 * b * (np.log(8 * b / wire_radius) - 2))
    s = 2j * np.pi * frequency
    return -projection(sphere_radius) @ (np.diag(resistance) + s * m) / s


def by_normal_equations(dipole_currents, quadrupole_currents, dipole, quadrupole):
    y = np.c_[np.divide(dipole_currents, dipole), np.divide(quadrupole_currents, quadrupole)]
    return np.linalg.inv(y.conj().T @ y) @ y.conj().T


def by_singular_values(dipole_currents, quadrupole_currents, dipole, quadrupole):
    y = np.c_[np.divide(dipole_currents, dipole), np.divide(quadrupole_currents, quadrupole)]
    return np.linalg.pinv(y)


def noisy(function, size):
    noise = np.random.default_rng(random.Random(function.__name__).getrandbits(32))

    def answer(**case):
        exact = function(**case)
        return exact * (1 + size * noise.uniform(-1, 1, np.shape(exact)))

    return answer


def plain_subject(measured_calibration):
    functions = {f.__name__: f for f in (mutual_inductance, projection, computed_calibration)}
    functions["measured_calibration"] = measured_calibration
    offered = {f"multipole.{name}": noisy(f, 1e-15) for name, f in functions.items()}
    return Client(lambda: Server(ModuleType("plain"), offered)), set(offered)


@pytest.mark.parametrize(("seed", "inverse"), [(1, by_normal_equations), (2, by_singular_values)])
def test_plain_code_with_the_old_mu0_and_rounding_noise_passes(seed, inverse):
    client, offered = plain_subject(inverse)
    applicable = [r for r in BINDING if {o.name for o in r.operations} <= offered]
    assert len(applicable) >= 30
    assert [r.id for r in applicable if examine(r, client, seed=seed).outcome != "pass"] == []


@pytest.mark.parametrize("requirement", BINDING, ids=lambda requirement: requirement.id)
def test_each_requirement_fails_wrong_answers(requirement):
    function = getattr(nearfield.multipole, requirement.operation.function)
    wrong = {requirement.operation.name: noisy(function, 0.2)}
    result = examine(requirement, Client(lambda: Server(nearfield, wrong)), explain=False)
    assert result.outcome == "fail"
