"""Finely meshed thin wires, for which any wire code must come near the reference.

Each gap is one of an odd number of equal segments, so that a code like NEC can model it directly.
Such a code may mesh as it likes, and take `unknowns` as a hint. Lengths are in wavelengths.
"""

from collections.abc import Callable, Iterable

from nearfield_conformance.declare.draw import shortened
from nearfield_conformance.declare.operation import Operation
from nearfield_conformance.declare.parameters import Arguments
from nearfield_conformance.declare.requirement import Limit
from nearfield_conformance.declare.standard import frozen_cases

from ..cases.wires import SegmentedWire, sampled_plane_wave
from ..closed_forms import Array

# The limits of the physical profile.
END_MODEL = Limit(
    0.05,
    "Wire codes model the ends differently, which changes the electrical length by about a radius. "
    "At the half-wave resonance, with a Q near 10, that moves the current by a few per cent.",
)
GAP_MODEL = Limit(
    0.1,
    "Wire codes differ by a few per cent in how they model the ends. They also differ in the "
    "capacitance of a gap, which on these thin wires is a few per cent of the self-admittance.",
)

WIRES = (
    SegmentedWire(length=0.25, radius=1e-4, segments=21, port_segments=[10, 6]),
    SegmentedWire(length=0.48, radius=5e-4, segments=21, port_segments=[10, 4, 15]),
    SegmentedWire(length=0.75, radius=1e-3, segments=25, port_segments=[12]),
    SegmentedWire(length=1.3, radius=2e-4, segments=39, port_segments=[8, 19, 25]),
    SegmentedWire(length=2.2, radius=1e-3, segments=55, port_segments=[12, 27, 40]),
)
OBSERVER = {"observer": [0.6, -0.8, 0.45], "component": "z"}


def with_ports(wire: SegmentedWire) -> Arguments:
    """The wire and its ports, with positions short enough to be frozen."""
    arguments = wire.with_ports()
    return {**arguments, "port_position": shortened(arguments["port_position"], digits=12)}


def positions_along(wire: SegmentedWire) -> Array:
    """The centre of every third segment, leaving out two segments at each end."""
    return shortened(wire.centres()[2:-2:3], digits=12)


def oblique_wave(wire: SegmentedWire) -> Array:
    """The argument `incident_field` for a plane wave from 1.1 rad off the axis."""
    return sampled_plane_wave(wire.length, theta=1.1)


def require_reference_answers(
    id: str, operation: Operation, cases: Callable[[], Iterable[Arguments]], physical: Limit
) -> None:
    """State a requirement of frozen cases on these wires, which is in the physical profile too."""
    frozen_cases(
        id,
        operation,
        lambda draw: cases(),
        statement=f"{operation.name} matches the reference on finely meshed thin wires",
        physical=physical,
    )
