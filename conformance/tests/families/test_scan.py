"""Plain textbook code, with the mu0 of before 2019 and rounding noise, passes the scan family."""

from types import SimpleNamespace

import numpy as np
import pytest
from nearfield_conformance.declare import catalogue
from nearfield_conformance.running.examination import examine
from nearfield_conformance.subjects.client import Client
from nearfield_conformance.subjects.server import Server

MU_0, EPSILON_0 = 4e-7 * np.pi, 8.8541878128e-12
ETA = np.sqrt(MU_0 / EPSILON_0)


def wavenumber(frequency):
    return 2 * np.pi * frequency * np.sqrt(MU_0 * EPSILON_0)


def from_slopes(frequency, x, y, z):
    curl = [y[..., 2] - z[..., 1], z[..., 0] - x[..., 2], x[..., 1] - y[..., 0]]
    return np.stack(curl, axis=-1) / (2j * np.pi * frequency * EPSILON_0)


def cell_field(frequency, spacing, h_plus, h_minus):
    return from_slopes(frequency, *(h_plus / spacing[:, None] - h_minus / spacing[:, None]))


def poynting(e, h):
    return 0.5 * np.cross(e, h.conj())


def grid_field(frequency, spacing, h, order):
    weights = {2: [-1 / 2, 0, 1 / 2], 4: [1 / 12, -2 / 3, 0, 2 / 3, -1 / 12]}[order]
    slopes = [
        sum(w * np.roll(h, order // 2 - n, axis) for n, w in enumerate(weights)) / spacing[axis]
        for axis in range(3)
    ]
    return from_slopes(frequency, *slopes)[(slice(order // 2, -order // 2),) * 3]


def line_field(frequency, wire_radius, height, points, field):
    x, y, z = points.T
    d = np.sqrt(height**2 - wire_radius**2)
    h = sum(
        sign * np.array([z - sign * d, 0 * x, -x]) / (2 * np.pi * (x**2 + (z - sign * d) ** 2))
        for sign in (1, -1)
    )
    h = (h * np.exp(-1j * wavenumber(frequency) * y)).T
    return h if field == "magnetic" else ETA * np.cross(h, [0, 1, 0])


def probe_calibration(e, h, readings, regularisation):
    fields = np.hstack([h, e / ETA])
    penalty = (regularisation * np.linalg.norm(fields)) ** 2
    normal = fields.conj().T @ fields + penalty * np.eye(6)
    return np.linalg.solve(normal, fields.conj().T @ readings + penalty * np.eye(6, 3)).T


def propagate(frequency, spacing, samples, distance, padding, max_gain):
    size = np.multiply(samples.shape, padding)
    kx, ky = (2 * np.pi * np.fft.fftfreq(n, step) for n, step in zip(size, spacing, strict=True))
    kz = np.sqrt(wavenumber(frequency) ** 2 - kx[:, None] ** 2 - ky**2 + 0j)
    decay = np.minimum(np.exp(np.minimum(-kz.imag * distance, 700)), max_gain)
    factor = np.where(kz.imag > 0, decay, np.exp(-1j * kz.real * distance))
    return np.fft.ifft2(np.fft.fft2(samples, size) * factor)[: len(samples), : samples.shape[1]]


def noisy(function):
    generator = np.random.default_rng(0)

    def with_rounding_noise(**arguments):
        answer = function(**arguments)
        return answer * (1 + 1e-15 * generator.uniform(-1, 1, answer.shape))

    return with_rounding_noise


FUNCTIONS = (cell_field, poynting, grid_field, line_field, probe_calibration, propagate)
TEXTBOOK = SimpleNamespace(
    __name__="textbook", **{f"scan_{f.__name__}": noisy(f) for f in FUNCTIONS}
)
OFFERED = [
    id
    for id, stated in catalogue.requirements("scan").items()
    if not stated.advisory
    and all(hasattr(TEXTBOOK, f"scan_{o.function}") for o in stated.operations)
]


@pytest.mark.parametrize("id", OFFERED)
def test_textbook_code_passes(id):
    result = examine(catalogue.requirement(id), Client(lambda: Server(TEXTBOOK)), seed=1)
    assert result.outcome == "pass", (result.message, result.worst)
