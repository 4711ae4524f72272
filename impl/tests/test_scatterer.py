"""What the suite cannot reach through the protocol: broadcasting, size and the words of errors."""

import numpy as np
import pytest
from nearfield import DomainError, scatterer
from nearfield.scatterer import _toeplitz
from scipy.linalg import toeplitz

ONE_METRE = 299_792_458.0
OPEN = np.inf
STATES = np.array([[0, 0, 0], [OPEN, 0, 50], [0, OPEN, 0], [30j, 0, OPEN], [OPEN, OPEN, 0]])
VALID = {
    "frequency": ONE_METRE,
    "length": 0.3,
    "wire_radius": 1e-3,
    "unknowns": 11,
    "theta": 1.1,
    "position": [-0.1, 0.0, 0.03, 0.09],
    "port_position": [0.08, -0.09, 0.01],
    "gap_width": 0.02,
    "observer": [0.05, -0.02, 0.1],
    "component": "x",
    "load_impedance": STATES,
    "incident_field": [1, 2j, -1, 0.5, 1j],
    "field": [1, 2j, -1, 0.5, 1j],
    "knots": 3,
    "regularisation": 0.01,
    "port_admittance": 0.01 * np.eye(3) + 0.002j * np.arange(9).reshape(3, 3),
    "coupling": [1, 2j, -0.5],
    "short_circuit_current": [1, 2j, 3],
    "port_current": [1, 2j, 3],
    "current": [1, 2j, 3, 4],
    "method": "spline",
    "series_resistance": 1.0,
    "lead_inductance": 1e-9,
    "junction_resistance": 1e4,
    "junction_capacitance": 1e-13,
    "series_impedance": -16j,
    "shunt_impedance": 20 + 3000j,
}
FIXED = {"unknowns", "knots", "component", "method"}


def arguments(name, **changes):
    code = getattr(scatterer, name).__code__
    own = {"load_voltages": STATES[1], "mounted_load": 50}.get(name, STATES)
    values = {**VALID, "load_impedance": own, **changes}
    return {key: values[key] for key in code.co_varnames[: code.co_argcount]}


def scaled(value, factor):
    value = np.asarray(value)
    return np.where(np.isinf(value), value, np.where(np.isinf(value), 0, value) * factor)


@pytest.mark.parametrize("name", scatterer.__all__)
def test_each_pair_of_arguments_broadcasts_like_a_loop(name):
    function, base = getattr(scatterer, name), arguments(name)
    free = [key for key in base if key not in FIXED]
    for first, second in zip(free, free[1:] + free[:1], strict=True):
        rows = np.array([scaled(base[first], factor) for factor in (1, 1.3)])
        columns = np.array([scaled(base[second], factor) for factor in (1, 0.9, 1.1)])
        together = function(**{**base, first: rows[:, None], second: columns})
        apart = [[function(**{**base, first: a, second: b}) for b in columns] for a in rows]
        assert together.shape == np.shape(apart)
        np.testing.assert_allclose(together, apart, rtol=1e-9)


@pytest.mark.parametrize("name", scatterer.__all__)
def test_leading_axes_that_disagree_are_a_domain_error(name):
    base = arguments(name)
    free = [key for key in base if key not in FIXED]
    for index, first in enumerate(free):
        for second in free[index + 1 :]:
            clash = {first: [base[first]] * 2, second: [base[second]] * 7}
            with pytest.raises(DomainError, match="broadcast"):
                getattr(scatterer, name)(**{**base, **clash})


@pytest.mark.parametrize("name", scatterer.__all__)
def test_empty_and_wordy_arguments_are_a_domain_error(name):
    base = arguments(name)
    for key, value in base.items():
        for bad in ["many", None] + ([np.asarray(value)[..., :0]] if np.ndim(value) else []):
            with pytest.raises(DomainError):
                getattr(scatterer, name)(**{**base, key: bad})


@pytest.mark.parametrize("name", ["diode_impedance", "mounted_load", "condition_number"])
def test_scalar_results_are_numpy_scalars(name):
    assert isinstance(getattr(scatterer, name)(**arguments(name)), np.generic)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"load_impedance": np.where([0, 1, 0], 50, STATES)}, "port 1 .* same load in every state"),
        ({"load_impedance": STATES[[0, 1, 2, 1, 2]]}, "rank 2: state 3 repeats state 1"),
        ({"coupling": [0, 0, 0]}, "observer cannot tell the states apart"),
        ({"load_impedance": STATES[:3], "field": [1, 2, 3]}, "at least 4 states"),
    ],
)
def test_a_singular_set_of_states_is_refused_with_the_reason(changes, reason):
    with pytest.raises(DomainError, match=reason):
        scatterer.port_currents(**arguments("port_currents", **changes))


def test_ideal_states_are_exact():
    voltages = scatterer.load_voltages(VALID["port_admittance"], [OPEN, 0, 50], [1, 2, 3])
    assert voltages[1] == 0


def test_the_iteration_for_long_wires_agrees_with_elimination():
    count = 1101
    row = scatterer.wire_impedance(ONE_METRE, 13.0, 1e-3, count)
    drive = np.exp(0.3j * np.arange(count))
    assert _toeplitz._iterate(row, drive) is not None
    expected = np.linalg.solve(toeplitz(row, row), drive)
    assert np.linalg.norm(_toeplitz.solver(row)(drive) - expected) < 1e-12 * np.linalg.norm(
        expected
    )


def test_a_wire_of_fifty_wavelengths_gives_back_its_wave():
    z = np.linspace(-25, 25, 4021)[1:-1]
    current = scatterer.plane_wave_current(ONE_METRE, 50, 1e-3, 4019, np.pi / 2, z)
    np.testing.assert_allclose(scatterer.incident_field(ONE_METRE, 50, 1e-3, current), 1, rtol=1e-8)


def test_the_shortest_wire_keeps_its_conductance():
    # One basis function: Y = 1/Z, with the short dipole's R = 20 pi^2 (L/wavelength)^2.
    wire = (ONE_METRE, 0.002, 1e-5, 1)
    resistance = (1 / scatterer.port_admittance(*wire, [0], 0)[0, 0]).real
    assert resistance == pytest.approx(scatterer.wire_impedance(*wire)[0].real, rel=1e-13)
    assert resistance == pytest.approx(20 * np.pi**2 * 0.002**2, rel=1e-3)


class TestThePapersProbe:
    """The figures that docs/methods/scatterer.md gives beyond those of the suite."""

    ports = np.linspace(-2.5, 2.5, 22)[1:-1]
    nodes = np.linspace(-2.5, 2.5, 211)[1:-1]
    states = np.vstack([np.zeros(20), np.where(np.eye(20), 0, OPEN)])

    @staticmethod
    def truth(z):
        return np.cos(np.pi * z / 5) ** 2 * np.exp(0.8j * np.pi * z)

    def probe(self, unknowns=209, gap=0):
        return (ONE_METRE, 5, 1e-3, unknowns, self.ports, gap, [0, 5, 0], "z", self.states)

    def field(self, *mesh):
        samples = self.truth(np.linspace(-2.5, 2.5, 101))
        return scatterer.scattered_field(*self.probe(*mesh), samples)

    def decibels(self, error):
        return 10 * np.log10(np.sum(abs(error) ** 2) / np.sum(abs(self.truth(self.nodes)) ** 2))

    @pytest.mark.parametrize(
        ("gap", "levels"),
        [
            (0, (-23.5, -22.8, -20.1)),
            (5 / 210, (-32.7, -33.1, -46.9)),
            (0.1, (-39.8, -50.9, -52.3)),
        ],
    )
    def test_data_from_a_finer_mesh(self, gap, levels):
        for unknowns, level in zip((209, 419, 839), levels, strict=True):
            field = self.field(2 * unknowns + 1, gap)
            fitted = scatterer.fit_field(*self.probe(unknowns, gap), field, 20, 0, self.nodes)
            assert self.decibels(fitted - self.truth(self.nodes)) == pytest.approx(level, abs=0.06)

    @pytest.mark.parametrize(
        ("knots", "weight", "level"), [(20, 0, -9.2), (20, 0.01, -24.4), (14, 0, -28.3)]
    )
    def test_expected_error_at_an_snr_of_30_db(self, knots, weight, level):
        field = self.field()
        fields = np.vstack([field, np.diag(abs(field)) * 10 ** (-30 / 20)])
        errors = scatterer.fit_field(*self.probe(), fields, knots, weight, self.nodes)
        errors[0] -= self.truth(self.nodes)
        assert self.decibels(errors) == pytest.approx(level, abs=0.06)
