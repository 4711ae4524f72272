"""The wire and the recovery against the reference: frozen cases, fresh cases and refusals."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from ...declare import Arguments, Case, Draw, Operation, Part, fresh_cases, frozen_cases, refusals
from . import experiment, layouts, networks
from . import operations as op
from .networks import OPEN, short

Cases = Iterator[Case | Arguments]

_REAL_PART = Part("real part", np.real)
_SMALL = layouts.wire(0.8, 2e-3, 7)
_PORTS = {**_SMALL, "port_position": [0.23, -0.1], "gap_width": 0.04}
_SEEN = {**_PORTS, "observer": [0.6, -0.8, 0.3], "component": "z"}
_RAMP = [1, 0.5 - 1j, -0.3j, 2, 0.25 + 0.5j]


def _corners(draw: Draw, operation: Operation, count: int = 8) -> Cases:
    """The corners of the mesh's domain, then random wires."""

    def sample(**given: Any) -> Arguments:
        return draw.case(partial(operation.sample, **given))

    yield Case(sample(d_over_wavelength=0.25), "triangles standing in for sinusoids")
    yield Case(sample(d_over_wavelength=1e-3), "too few digits for the shortest segments")
    yield Case(sample(a_over_wavelength=1e-7), "sqrt(z^2 + a^2) - z cancelling on a thin wire")
    thick = sample(a_over_wavelength=0.02, d_over_wavelength=0.042)
    yield Case(thick, "the radius dropped from the kernel, or from its phase")
    for frequency in (1.0, 1e15):
        yield Case(sample(frequency=frequency), "a wavelength of 1 m, or an absolute tolerance")
    yield from (sample() for _ in range(count))


def impedance_cases(draw: Draw) -> Cases:
    yield from _corners(draw, op.WIRE_IMPEDANCE)
    for count in (1, 2, 3):
        yield Case(layouts.wire(0.45, 1e-3, count), "too few unknowns for a slice")
    yield Case(layouts.wire(0.02002, 5e-4, 19), "segments of two radii")
    yield Case(layouts.wire(24.9, 1e-3, 100), "distant elements approximated or dropped")
    yield Case(experiment.WIRE, "the paper's wire")


def wave_cases(draw: Draw) -> Cases:
    yield from _corners(draw, op.PLANE_WAVE_CURRENT)
    position = [-0.4, -0.37, -0.1, 0, 0.123, 0.39, 0.4]
    for theta, mistake in (
        (np.pi / 2, "the current at the wire's ends, at nodes and between them"),
        (1e-6, "0 over 0 towards grazing incidence"),
        (np.pi - 1e-3, "0 over 0 towards grazing incidence"),
        (2.2, "the wave's direction reversed"),
        (-0.9, "sin(theta) taken as positive"),
        (7.5, "an angle beyond a turn"),
    ):
        yield Case({**_SMALL, "theta": theta, "position": position}, mistake)
    for count in (1, 2):
        few = {**layouts.wire(0.47, 1e-3, count), "theta": 1.0, "position": [0, 0.1]}
        yield Case(few, "too few unknowns for a recursion")
    along = {"theta": np.pi / 2, "position": [0, 0.25, 1.3, -2.4]}
    yield Case({**experiment.WIRE, **along}, "the paper's wire")


def induced_cases(draw: Draw) -> Cases:
    yield from _corners(draw, op.INDUCED_CURRENT)
    base = {**_SMALL, "position": [-0.21, 0, 0.1], "gap_width": 0, "incident_field": _RAMP}
    for count in (2, 3, 4, 9, 60):
        samples = short(draw.phasors((count,)))
        yield Case({**base, "incident_field": samples}, "another spline, or samples taken as nodes")
    for width in (1e-9, 0.03, 0.35):
        yield Case(
            {**base, "gap_width": width}, "the gap's mean taken as its centre, or cancelling"
        )
    yield Case({**base, "position": [0], "gap_width": 0.8}, "a gap as long as the wire")
    diodes = {"position": experiment.DIODES, "gap_width": 0.05}
    yield Case({**experiment.WIRE, **diodes, "incident_field": experiment.SAMPLES}, "the paper's")


def admittance_cases(draw: Draw) -> Cases:
    yield from _corners(draw, op.PORT_ADMITTANCE)
    for ports, width, mistake in (
        ([0], 0, "a delta gap on a node"),
        ([0.23, -0.13], 0, "ports moved to the nearest node, or sorted"),
        ([0.23, -0.1], 1e-9, "cancellation in a narrow gap"),
        ([0.2, -0.2], 0.3, "a gap over several segments"),
        ([0.125, 0], 0.125, "gaps that touch"),
        ([0.375, -0.375], 0.05, "gaps that reach the ends"),
    ):
        yield Case({**_SMALL, "port_position": ports, "gap_width": width}, mistake)
    diodes = experiment.probe(port_position=experiment.DIODES[::3], gap_width=0.1)
    yield Case(diodes, "the paper's wire")


def coupling_cases(draw: Draw) -> Cases:
    yield from _corners(draw, op.COUPLING)
    for observer, components, mistake in (
        ([0.003, -0.004, 0.13], "xz", "the far field, or too few points, beside the wire"),
        ([0.01, 0.02, 0.1], "y", "an observer level with a node"),
        ([0, 0, 0.45], "z", "division by rho on the axis beyond the end"),
        ([3e-4, 4e-4, -0.47], "xy", "E_rho near the axis"),
        ([-0.3, 0.4, 0], "xyz", "the components swapped"),
        ([300, -400, 200], "yz", "the near terms dropped far away"),
    ):
        for component in components:
            yield Case({**_PORTS, "observer": observer, "component": component}, mistake)
    yield Case({**experiment.probe(), **experiment.OBSERVER}, "the paper's probe")
    past_the_end = {"observer": [3e-7, 4e-7, -0.45], "component": "x"}
    yield Case({**_PORTS, **past_the_end}, "terms in 1/rho that cancel beside the axis")
    yield Case({**_SEEN, "observer": [5.4e5, -7.2e5, 3e5]}, "the farthest observer refused")
    crowded = {"port_position": (np.arange(64) - 31.5) / 100, "gap_width": 0.005}
    yield Case({**_SEEN, **crowded}, "the largest number of ports refused")


def scattered_cases(draw: Draw) -> Cases:
    yield from _corners(draw, op.SCATTERED_FIELD)
    for states, mistake in (
        ([[0, 0]], "the unloaded wire's own field left out"),
        ([[OPEN, OPEN], [0, OPEN], [OPEN, 0]], "a large resistance standing in for an open"),
        ([[2 + 6j, 21 - 630j], [300j, 50]], "loads conjugated, or at the wrong ports"),
    ):
        yield Case({**_SEEN, "load_impedance": states, "incident_field": _RAMP}, mistake)
    lit = {"load_impedance": experiment.STATES[::5], "incident_field": experiment.SAMPLES}
    yield Case({**experiment.probe(), **experiment.OBSERVER, **lit}, "the paper's case")


def interpolation_cases(draw: Draw) -> Cases:
    for method in ("spline", "linear", "free-spline"):
        for count in (1, 2, 3, 4, 5, 20, 64)[method == "free-spline" :]:
            case = op.INTERPOLATE_CURRENT.sample(draw, length=2.0, M=count, K=6, method=method)
            case["position"][:4] = -1, 1, -0.999, case["port_position"][0]
            yield Case(case, "another end condition, or ports assumed sorted or evenly spaced")
    yield from (draw.case(op.INTERPOLATE_CURRENT.sample) for _ in range(8))


def incident_cases(draw: Draw) -> Cases:
    yield from _corners(draw, op.INCIDENT_FIELD)
    for count in (1, 2, 65):
        yield Case(op.INCIDENT_FIELD.sample(draw, N=count), "a circular product with Z")


def fit_cases(draw: Draw) -> Cases:
    yield from _corners(draw, op.FIT_FIELD, 4)

    def sample(**given: Any) -> Arguments:
        return draw.case(partial(op.FIT_FIELD.sample, unknowns=15, regularisation=0, **given))

    yield Case(sample(M=2, P=3, knots=2), "the smallest fit")
    yield Case(sample(M=6, P=7, knots=6, K=8), "another spline, or knots put at the ports")
    yield Case(sample(M=6, P=12, knots=4), "the reference state's noise counted in every row")
    fixed = sample(M=5, P=9, knots=4)
    fixed["load_impedance"][:, 4] = -160j
    yield Case(fixed, "a fixed load ignored, or refused as a port that is never switched")


def _short_wires(draw: Draw, operation: Operation) -> Cases:
    for count in (1, 1, 2, 3, 4):
        case = layouts.wire(draw.uniform(0.015, 0.02) * (count + 1), 1e-4, count)
        if operation is op.PORT_ADMITTANCE:
            case |= {"port_position": [0.003], "gap_width": 0.002}
        yield Case(case, "the small radiating part lost beside the reactance")


def _changed(base: Arguments, *changes: Arguments) -> list[Arguments]:
    return [{**base, **change} for change in changes]


_STUBBY = {"wire_radius": 0.015, "unknowns": 39}
_BAD_PORTS: tuple[Arguments, ...] = (
    _STUBBY,
    {"port_position": [0.1, 0.1], "gap_width": 0},
    {"port_position": [0.1, 0.12]},
    {"port_position": [0.39, 0]},
)
_BAD_OBSERVERS = (*_BAD_PORTS, {"observer": [1e-3, 0, 0.1]}, {"observer": [0, 2e6, 0]})
_LIT = {**_SEEN, "load_impedance": [[0, OPEN]], "incident_field": _RAMP}
_FITTED = {
    **_SEEN,
    "load_impedance": networks.one_shorted(2),
    "field": [1, 2, 3j],
    "knots": 2,
    "regularisation": 0,
    "position": [0],
}

frozen_cases("SCATTERER-022", op.WIRE_IMPEDANCE, impedance_cases)
fresh_cases("SCATTERER-023", op.WIRE_IMPEDANCE, count=3)
refusals("SCATTERER-024", op.WIRE_IMPEDANCE, _changed(_SMALL, _STUBBY))
frozen_cases("SCATTERER-025", op.PLANE_WAVE_CURRENT, wave_cases)
fresh_cases("SCATTERER-026", op.PLANE_WAVE_CURRENT, count=3)
refusals(
    "SCATTERER-027", op.PLANE_WAVE_CURRENT, [{**_SMALL, **_STUBBY, "theta": 1, "position": [0]}]
)
frozen_cases("SCATTERER-028", op.INDUCED_CURRENT, induced_cases)
fresh_cases("SCATTERER-029", op.INDUCED_CURRENT, count=3)
refusals(
    "SCATTERER-030",
    op.INDUCED_CURRENT,
    _changed(
        {**_SMALL, "position": [0], "gap_width": 0.04, "incident_field": _RAMP},
        {"position": [0.39]},
        {"incident_field": [1]},
    ),
)
frozen_cases("SCATTERER-031", op.PORT_ADMITTANCE, admittance_cases)
fresh_cases("SCATTERER-032", op.PORT_ADMITTANCE, count=3)
refusals("SCATTERER-033", op.PORT_ADMITTANCE, _changed(_PORTS, *_BAD_PORTS))
frozen_cases("SCATTERER-034", op.COUPLING, coupling_cases)
fresh_cases("SCATTERER-035", op.COUPLING, count=3)
refusals("SCATTERER-036", op.COUPLING, _changed(_SEEN, *_BAD_OBSERVERS))
frozen_cases("SCATTERER-037", op.SCATTERED_FIELD, scattered_cases)
fresh_cases("SCATTERER-038", op.SCATTERED_FIELD, count=2)
refusals("SCATTERER-039", op.SCATTERED_FIELD, _changed(_LIT, *_BAD_OBSERVERS))
frozen_cases("SCATTERER-040", op.INTERPOLATE_CURRENT, interpolation_cases)
fresh_cases("SCATTERER-041", op.INTERPOLATE_CURRENT)
refusals(
    "SCATTERER-042",
    op.INTERPOLATE_CURRENT,
    _changed(
        {"length": 1, "port_current": [1, 2], "position": [0], "method": "spline"},
        {"port_position": [0.1, 0.1]},
        {"port_position": [0.1, 0.5]},
        {"port_position": [0.1], "port_current": [1], "method": "free-spline"},
    ),
)
frozen_cases("SCATTERER-043", op.INCIDENT_FIELD, incident_cases)
fresh_cases("SCATTERER-044", op.INCIDENT_FIELD, count=3)
refusals("SCATTERER-045", op.INCIDENT_FIELD)
frozen_cases("SCATTERER-046", op.FIT_FIELD, fit_cases)
fresh_cases("SCATTERER-047", op.FIT_FIELD, count=2)
refusals(
    "SCATTERER-048",
    op.FIT_FIELD,
    _changed(_FITTED, {"knots": 3}, {"load_impedance": [[0, 50], [OPEN, 50], [75, 50]]}),
)
frozen_cases(
    "SCATTERER-049",
    op.WIRE_IMPEDANCE,
    partial(_short_wires, operation=op.WIRE_IMPEDANCE),
    statement="The radiation resistance of short segments matches the reference",
    part=_REAL_PART,
)
frozen_cases(
    "SCATTERER-050",
    op.PORT_ADMITTANCE,
    partial(_short_wires, operation=op.PORT_ADMITTANCE),
    statement="The radiation conductance of a short wire matches the reference",
    part=_REAL_PART,
)
