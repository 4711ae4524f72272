"""The wire as a device, which any wire code can answer: against the reference and other solvers.

Each gap is one of an odd number of equal segments, so that a code like NEC can model it directly.
Such a code may mesh as it likes, and take `unknowns` as a hint.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np
from nearfield_fixtures import evidence

from ...declare import (
    Arguments,
    Case,
    Comparison,
    Draw,
    Limit,
    Operation,
    Subject,
    close,
    frozen_cases,
    listed,
    requirement,
)
from ...declare import json_values as protocol
from . import layouts
from . import operations as op
from .networks import Array, short

END_MODEL = Limit(
    0.05,
    "Wire codes model the ends differently, which changes the electrical length by about a radius. "
    "At the half-wave resonance, with a Q near 10, that moves the current by a few per cent.",
)
GAP_MODEL = Limit(
    0.1,
    "To the few per cent of the wire's ends, a gap adds a capacitance that each code models "
    "differently. On these thin wires it is a few per cent of the self-admittance.",
)
_NEC = Limit(
    0.03,
    "NEC-2 matches at points, with three-term currents and end caps. On the same mesh it differs "
    "from momwire by up to 1 %, and neither has converged at the ends.",
)
_MOMWIRE = Limit(
    0.01,
    "momwire has the same kernel and gap, with quadratic splines. What differs is the mesh at the "
    "ends, where halving the segments moves a resonant wire's current by 1 %.",
)

# Length and radius in wavelengths, segments, and the segments that are ports.
_DEVICES = (
    (0.25, 1e-4, 21, (10, 6)),
    (0.48, 5e-4, 21, (10, 4, 15)),
    (0.75, 1e-3, 25, (12,)),
    (1.3, 2e-4, 39, (8, 19, 25)),
    (2.2, 1e-3, 55, (12, 27, 40)),
)


def _devices() -> Iterator[tuple[Arguments, Arguments, Array]]:
    """Each wire, its ports, and the centres of some segments along it."""
    for length, radius, segments, ports in _DEVICES:
        centres = short(length * ((np.arange(segments) + 0.5) / segments - 0.5), 12)
        gaps = {"port_position": centres[list(ports)], "gap_width": length / segments}
        yield layouts.wire(length, radius, 2 * segments - 1), gaps, centres[2:-2:3]


def _wave_samples(length: float, theta: float) -> Array:
    z = np.linspace(-length / 2, length / 2, 61)
    return short(np.sin(theta) * np.exp(2j * np.pi * z * np.cos(theta)), 6)


def _device_cases(draw: Draw, operation: Operation) -> Iterator[Arguments]:
    for wire, gaps, centres in _devices():
        seen = {**wire, **gaps, "observer": [0.6, -0.8, 0.45], "component": "z"}
        lit = {"incident_field": _wave_samples(wire["length"], 1.1)}
        if operation is op.PLANE_WAVE_CURRENT:
            yield from ({**wire, "theta": t, "position": centres} for t in (np.pi / 2, 0.9, 2.0))
        elif operation is op.INDUCED_CURRENT:
            yield {**wire, "position": centres, "gap_width": 0, **lit}
        elif operation is op.PORT_ADMITTANCE:
            yield {**wire, **gaps}
        elif operation is op.COUPLING:
            yield from (seen, {**seen, "observer": [0.15, 0.1, -0.2], "component": "x"})
        else:
            states = np.array([[0, 0, 0], [100, 50j, 0], [30 - 150j, 0, 200]])
            yield {**seen, "load_impedance": states[:, : len(gaps["port_position"])], **lit}


for _id, _operation, _limit in (
    ("SCATTERER-051", op.PLANE_WAVE_CURRENT, END_MODEL),
    ("SCATTERER-052", op.INDUCED_CURRENT, END_MODEL),
    ("SCATTERER-053", op.PORT_ADMITTANCE, GAP_MODEL),
    ("SCATTERER-054", op.COUPLING, END_MODEL),
    ("SCATTERER-055", op.SCATTERED_FIELD, GAP_MODEL),
):
    frozen_cases(
        _id,
        _operation,
        partial(_device_cases, operation=_operation),
        statement=f"{_operation.name} matches the reference on finely meshed thin wires",
        physical=_limit,
    )


def _recorded(solver: str, operation: Operation) -> Iterator[Case]:
    for row in evidence.load(f"solver/scatterer_{solver}.json")[operation.function]:
        inputs = protocol.decode_arguments(row)
        # A sinusoid has one unknown a node, where both solvers have a curved current a segment.
        inputs["unknowns"] = 2 * inputs.pop("segments") - 1
        answer = inputs.pop("answer")
        if operation is op.SCATTERED_FIELD:
            inputs["incident_field"] = _wave_samples(inputs["length"], inputs.pop("theta"))
        yield Case(operation.typed(inputs), known={"recorded": answer})


def _agrees(id: str, operation: Operation, solver: str, limit: Limit, physical: Limit) -> None:
    @requirement(
        id,
        f"{operation.name} agrees with {solver} on wires of 0.2 to 5 wavelengths",
        operation=operation,
        evidence="solver",
        source=f"Output recorded from {solver}",
        limit=limit,
        physical=physical,
        cases=listed(partial(_recorded, solver, operation)),
    )
    def check(subject: Subject, recorded: Array, **arguments: object) -> Comparison:
        return close(subject(operation, **arguments), recorded)


_agrees("SCATTERER-056", op.PLANE_WAVE_CURRENT, "nec2c", _NEC, END_MODEL)
_agrees("SCATTERER-057", op.PLANE_WAVE_CURRENT, "momwire", _MOMWIRE, END_MODEL)
_agrees("SCATTERER-058", op.PORT_ADMITTANCE, "nec2c", _NEC, GAP_MODEL)
_agrees("SCATTERER-059", op.PORT_ADMITTANCE, "momwire", _MOMWIRE, GAP_MODEL)
_agrees("SCATTERER-060", op.COUPLING, "nec2c", _NEC, END_MODEL)


@requirement(
    "SCATTERER-061",
    "The loaded wire scatters a plane wave as it does in nec2c",
    operation=op.SCATTERED_FIELD,
    evidence="solver",
    source="Output recorded from nec2c",
    limit=Limit(
        _NEC.value,
        f"{_NEC.reason} NEC's loads act on the current at a gap's centre and not on its mean, so "
        "the gap's capacitance differs. Only that crosses an open port: those states get 5 times "
        "the limit.",
    ),
    physical=END_MODEL,
    cases=listed(partial(_recorded, "nec2c", op.SCATTERED_FIELD)),
)
def scatters_as_nec(subject: Subject, recorded: Array, **arguments: Array) -> Iterator[Comparison]:
    field = subject(op.SCATTERED_FIELD, **arguments)
    has_open = np.isinf(arguments["load_impedance"]).any(axis=1)
    yield close(field[~has_open], recorded[~has_open])
    yield close(field[has_open], recorded[has_open], scale=recorded, widen=5)


def nec_paper_case() -> Arguments:
    """What nec2c gives for the paper's wire, with gaps of 5/210 wavelengths."""
    return protocol.decode_arguments(evidence.load("solver/scatterer_nec2c.json")["paper"])
