"""What electromagnetics demands of the wire: closed forms, reciprocity, power and convergence."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ...declare import (
    NUMERICAL,
    Arguments,
    Comparison,
    Limit,
    Subject,
    at_least,
    below,
    close,
    drawn,
    listed,
    requirement,
)
from ..free_space import ETA
from . import layouts
from . import operations as op
from .networks import OPEN, Array

_K = 2 * math.pi  # rad/m, at a wavelength of 1 m
_FAR = 1e4  # wavelengths

_FAR_ZONE = Limit(
    1e-3,
    "At 1e4 wavelengths these wires' fields are within 3e-4 of their far-field form, and the "
    "reduced kernel keeps power to (ka)^2/4, below 1e-5.",
)
_POINT_MATCHING = Limit(
    0.03, "A code that matches at points keeps reciprocity and power only as well as its mesh."
)


def _ported(length: float, radius: float, segments: int, *ports: int) -> Arguments:
    centres = [length * ((port + 0.5) / segments - 0.5) for port in ports]
    gaps = {"port_position": centres, "gap_width": length / segments}
    return {**layouts.wire(length, radius, 2 * segments - 1), **gaps}


_ANTENNAS = [_ported(0.47, 1e-3, 15, 7, 3), _ported(1.2, 2e-4, 31, 6, 15, 21)]


def _far(theta: float) -> Arguments:
    return {"observer": [_FAR * math.sin(theta), 0, _FAR * math.cos(theta)], "component": "z"}


def _radiated_power(axial_field: Callable[[Arguments], Any]) -> Any:
    """In watts, from E_z = -E_theta sin(theta) on a far sphere. Ten angles give 1e-5 here."""
    cosines, weights = np.polynomial.legendre.leggauss(10)
    density = [abs(axial_field(_far(math.acos(c)))) ** 2 / (1 - c**2) for c in cosines]
    return math.pi * _FAR**2 / ETA * (weights @ density)


@requirement(
    "SCATTERER-075",
    "One sinusoid on a thin half-wave wire has the induced-EMF impedance, 73.079 + 42.515j ohm",
    operation=op.WIRE_IMPEDANCE,
    evidence="closed-form",
    source="The induced-EMF method: eta/(4 pi) (Cin(2 pi) + j Si(2 pi))",
    limit=Limit(1e-5, "The closed form has no thickness. This wire differs by about 1e-6."),
)
def half_wave_dipole(subject: Subject) -> Comparison:
    got = subject(op.WIRE_IMPEDANCE, **layouts.wire(0.49999999, 2e-7, 1))
    return close(got[0], ETA / (4 * math.pi) * (2.4376533930572244 + 1.4181515761326284j))


@requirement(
    "SCATTERER-076",
    "A short wire's triangular current has the radiation resistance eta (kL)^2/(24 pi)",
    operation=op.WIRE_IMPEDANCE,
    evidence="closed-form",
    source="The short dipole",
    limit=Limit(2e-3, "The next term is (kL)^2/30 of it, which is 1.2e-3 at 0.03 wavelengths."),
    cases=listed({"length": length} for length in (0.01, 0.03)),
)
def short_dipole(subject: Subject, length: float) -> Comparison:
    got = subject(op.WIRE_IMPEDANCE, **layouts.wire(length, 1e-4, 1))
    return close(got[0].real, ETA * (_K * length) ** 2 / (24 * math.pi))


@requirement(
    "SCATTERER-077",
    "The port admittance is reciprocal",
    operation=op.PORT_ADMITTANCE,
    evidence="property",
    source="Lorentz reciprocity",
    limit=NUMERICAL,
    physical=_POINT_MATCHING,
    cases=listed(_ANTENNAS),
)
def admittance_is_symmetric(subject: Subject, **antenna: Any) -> Comparison:
    admittance = subject(op.PORT_ADMITTANCE, **antenna)
    return close(admittance, admittance.T)


@requirement(
    "SCATTERER-078",
    "The wire is passive and reciprocal at any ports, and has no scale but the wavelength",
    operation=op.PORT_ADMITTANCE,
    evidence="property",
    source="Poynting's theorem, reciprocity and similitude",
    limit=NUMERICAL,
    cases=drawn(op.PORT_ADMITTANCE.sample, 4),
)
def admittance_is_physical(subject: Subject, **case: Any) -> Iterator[Comparison]:
    admittance = subject(op.PORT_ADMITTANCE, **case)
    yield close(admittance, admittance.T)
    least = np.linalg.eigvalsh(admittance + admittance.conj().T)[0]
    yield below(-least / np.linalg.norm(admittance))
    sizes = {
        name: 4 * case[name] for name in ("length", "wire_radius", "port_position", "gap_width")
    }
    larger = {**case, **sizes, "frequency": case["frequency"] / 4}
    yield close(subject(op.PORT_ADMITTANCE, **larger), admittance)


@requirement(
    "SCATTERER-079",
    "The power that the ports deliver is the power that crosses a far sphere",
    operation=op.PORT_ADMITTANCE,
    also=[op.COUPLING],
    evidence="property",
    source="Poynting's theorem",
    limit=_FAR_ZONE,
    physical=_POINT_MATCHING,
    cases=listed(_ANTENNAS),
)
def power_balances(subject: Subject, **antenna: Any) -> Comparison:
    voltage = np.array([1, 0.5j, -0.7])[: len(antenna["port_position"])]
    delivered = np.vdot(voltage, subject(op.PORT_ADMITTANCE, **antenna) @ voltage).real / 2
    radiated = _radiated_power(lambda far: subject(op.COUPLING, **antenna, **far) @ voltage)
    return close(radiated, delivered)


@requirement(
    "SCATTERER-080",
    "A port transmits towards a direction as it receives from it",
    operation=op.COUPLING,
    also=[op.PLANE_WAVE_CURRENT],
    evidence="property",
    source="Lorentz reciprocity",
    limit=_FAR_ZONE,
    cases=listed(
        {**antenna, "gap_width": 0, "theta": t} for antenna in _ANTENNAS for t in (1, 2.3)
    ),
)
def transmits_as_it_receives(
    subject: Subject, theta: float, port_position: Array, gap_width: float, **wire: Any
) -> Comparison:
    ports = {"port_position": port_position, "gap_width": gap_width}
    sent = subject(op.COUPLING, **wire, **ports, **_far(theta))
    received = subject(op.PLANE_WAVE_CURRENT, **wire, theta=theta, position=port_position)
    spreading = -1j * ETA * _K * np.exp(-1j * _K * _FAR) / (4 * math.pi * _FAR)
    return close(sent, spreading * math.sin(theta) * received)


@requirement(
    "SCATTERER-081",
    "With lossless loads, the power taken from a wave is the power scattered",
    operation=op.SCATTERED_FIELD,
    evidence="property",
    source="The optical theorem",
    # Not physical: it reads a phase 1e4 wavelengths away, which NEC-2's rounded c would spoil.
    limit=_FAR_ZONE,
)
def optical_theorem(subject: Subject) -> Comparison:
    states = [[0, 0], [OPEN, 0], [-90j, 150j]]
    lit = {**_ANTENNAS[0], "load_impedance": states, "incident_field": [1, 1]}
    scattered = _radiated_power(lambda far: subject(op.SCATTERED_FIELD, **lit, **far))
    forward = subject(op.SCATTERED_FIELD, **lit, **_far(math.pi / 2)) * np.exp(1j * _K * _FAR)
    taken = -2 * math.pi / (ETA * _K) * _FAR * forward.imag
    return close(scattered, taken)


@requirement(
    "SCATTERER-082",
    "The scattered field is the unloaded wire's plus b . v, with the v of eq. 2",
    operation=op.SCATTERED_FIELD,
    also=[op.PORT_ADMITTANCE, op.COUPLING, op.INDUCED_CURRENT, op.LOAD_VOLTAGES],
    evidence="property",
    source=f"{op.PAPER}, eqs. 1 to 3",
    limit=NUMERICAL,
    cases=listed(
        {**antenna, "loads": [60 - 25j, OPEN, 0][: len(antenna["port_position"])]}
        for antenna in _ANTENNAS
    ),
)
def field_is_a_superposition(
    subject: Subject, loads: list[complex], port_position: Array, **wire: Any
) -> Comparison:
    ports = {**wire, "port_position": port_position}
    seen = {**ports, "observer": [0.3, -0.2, 0.4], "component": "y"}
    lit = {"incident_field": [1, 2j, -0.5, 0.3 - 1j]}
    shorted, loaded = subject(
        op.SCATTERED_FIELD, **seen, load_impedance=[[0] * len(loads), loads], **lit
    )
    voltages = subject(
        op.LOAD_VOLTAGES,
        port_admittance=subject(op.PORT_ADMITTANCE, **ports),
        load_impedance=loads,
        short_circuit_current=subject(op.INDUCED_CURRENT, **wire, position=port_position, **lit),
    )
    return close(loaded, shorted + subject(op.COUPLING, **seen) @ voltages, scale=[loaded, shorted])


@requirement(
    "SCATTERER-083",
    "The current vanishes at both ends, and a mirrored wave drives the mirrored current",
    operation=op.PLANE_WAVE_CURRENT,
    evidence="property",
    source="The wire's symmetry",
    limit=NUMERICAL,
    cases=drawn(op.PLANE_WAVE_CURRENT.sample, 4),
)
def current_is_mirrored(subject: Subject, theta: float, **case: Any) -> Iterator[Comparison]:
    case["position"] = case["length"] * np.linspace(-0.5, 0.5, 12)
    current = subject(op.PLANE_WAVE_CURRENT, **case, theta=theta)
    yield close(subject(op.PLANE_WAVE_CURRENT, **case, theta=math.pi - theta), current[::-1])
    yield close(current[[0, -1]], np.zeros(2), scale=current)


@requirement(
    "SCATTERER-084",
    "A sampled plane wave induces the plane wave's current",
    operation=op.INDUCED_CURRENT,
    also=[op.PLANE_WAVE_CURRENT],
    evidence="property",
    source=f"{op.PAPER}, section 2",
    limit=Limit(1e-6, "A cubic spline at steps of 0.01 wavelengths is within (kh)^4/35 = 5e-7."),
    cases=listed({"theta": theta} for theta in (0.6, 2.0)),
)
def samples_stand_for_the_wave(subject: Subject, theta: float) -> Comparison:
    wire = {**layouts.wire(0.9, 1e-3, 14), "position": [-0.31, 0, 0.2]}
    wave = math.sin(theta) * np.exp(1j * _K * math.cos(theta) * np.linspace(-0.45, 0.45, 91))
    sampled = subject(op.INDUCED_CURRENT, **wire, gap_width=0, incident_field=wave)
    return close(sampled, subject(op.PLANE_WAVE_CURRENT, **wire, theta=theta))


def _changes(answers: list[Any]) -> Array:
    """What each halving of the segments changes, as a share of the finest answer."""
    steps = np.diff(np.reshape(answers, (len(answers), -1)), axis=0)
    return np.asarray(np.linalg.norm(steps, axis=1) / np.linalg.norm(answers[-1]))


_CONVERGES = Limit(
    1,
    "The charge at the ends and at a gap's edges makes the error first order, less a logarithm. "
    "So each halving must change less than 0.8 of the last, and the final one under 1 %.",
)


def _converges(answers: list[Any]) -> Iterator[Comparison]:
    changes = _changes(answers)
    yield from (at_least(ratio, 1 / 0.8) for ratio in changes[:-1] / changes[1:])
    yield below(changes[-1] / 0.01)


@requirement(
    "SCATTERER-085",
    "The current under a plane wave converges as the segments are halved",
    operation=op.PLANE_WAVE_CURRENT,
    evidence="property",
    source="Convergence of the moment method",
    limit=_CONVERGES,
    cases=listed({"length": length} for length in (0.5, 1.0)),
)
def current_converges(subject: Subject, length: float) -> Iterator[Comparison]:
    wave = {"theta": 1.0, "position": layouts.nodes(length, 4)}
    wires = [layouts.wire(length, 1e-4, count) for count in (9, 19, 39, 79)]
    yield from _converges([subject(op.PLANE_WAVE_CURRENT, **wire, **wave) for wire in wires])


def _self_admittances(subject: Subject, gap_width: float) -> list[Any]:
    """Of a full-wave wire, where the gap's capacitance counts most."""
    port = {"port_position": [0], "gap_width": gap_width}
    wires = [layouts.wire(1.0, 1e-3, count) for count in (19, 39, 79, 159)]
    return [subject(op.PORT_ADMITTANCE, **wire, **port) for wire in wires]


@requirement(
    "SCATTERER-086",
    "With a stated gap width, the self-admittance converges as the segments are halved",
    operation=op.PORT_ADMITTANCE,
    evidence="property",
    source="Convergence of the moment method",
    limit=_CONVERGES,
)
def finite_gap_converges(subject: Subject) -> Iterator[Comparison]:
    yield from _converges(_self_admittances(subject, 0.1))


@requirement(
    "SCATTERER-087",
    "A delta gap does not converge: each halving of the segments adds to its susceptance",
    operation=op.PORT_ADMITTANCE,
    evidence="property",
    source="The infinite capacitance of a delta gap",
    limit=Limit(
        1,
        "On a tube, each halving adds 4 a omega eps0 ln 2, here 0.046 mS. Segments of many radii "
        "resolve only part of that charge, so the bound is 0.02 mS.",
    ),
)
def delta_gap_drifts(subject: Subject) -> Iterator[Comparison]:
    susceptance = np.ravel(_self_admittances(subject, 0)).imag
    yield from (at_least(step, 2e-5) for step in np.diff(susceptance))
