"""Requirements on the coupled, short-circuited loops (eqs. 3 and 4)."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from nearfield_conformance.declare.cases import Case, drawn, listed
from nearfield_conformance.declare.comparison import Comparison, close, norm
from nearfield_conformance.declare.draw import Draw
from nearfield_conformance.declare.parameters import Arguments
from nearfield_conformance.declare.requirement import NUMERICAL, Limit, Subject, requirement
from nearfield_conformance.declare.standard import Part, fresh_cases, frozen_cases, refusals

from ...free_space import MU_0
from ..cases import COPPER, IMPOSSIBLE_SETS, WIRE_RADIUS, loops, prototype_set, wired
from ..closed_forms import ideal_flux, self_inductance
from ..domains import short
from ..experiments import REAL_WIRE
from ..operations import CURRENTS, INDUCTANCE_MATRIX, WIRE_IMPEDANCE


def _wire(
    frequency: float,
    radius: float = 0.2,
    wire_radius: float = WIRE_RADIUS,
    conductivity: float = COPPER,
) -> Arguments:
    return {
        "frequency": frequency,
        "radius": radius,
        "wire_radius": wire_radius,
        "conductivity": conductivity,
    }


def _wire_cases(draw: Draw) -> Iterator[Case | Arguments]:
    yield Case(_wire(1, 1e-4, 1.1e-10, 1e4), "the skin formula where the current fills the wire")
    yield Case(_wire(1e10, 10, 1.99, 1e9), "Bessel functions that overflow")
    yield Case(_wire(9e3), "either limit used where the skin depth is near the wire's radius")
    yield from (_wire(float(short(f))) for f in np.geomspace(10, 1e10, 28))
    yield from (WIRE_IMPEDANCE.sample(draw) for _ in range(25))


frozen_cases("MULTIPOLE-050", WIRE_IMPEDANCE, _wire_cases)
frozen_cases(
    "MULTIPOLE-051",
    WIRE_IMPEDANCE,
    lambda draw: (Case(_wire(f), "the internal inductance dropped") for f in (1, 3, 10, 50, 400)),
    part=Part("reactance", np.imag),
    statement="A wire's small internal reactance at low frequency matches the reference",
)
fresh_cases("MULTIPOLE-052", WIRE_IMPEDANCE)
refusals("MULTIPOLE-053", WIRE_IMPEDANCE)


@requirement(
    "MULTIPOLE-054",
    "A wire's impedance tends to R_dc + j omega mu0 b / 4, and to R_dc ((1 + j) a / (2 depth) + "
    "1/4)",
    operation=WIRE_IMPEDANCE,
    evidence="closed-form",
    source="The limits of Kelvin's solution for a round wire",
    limit=Limit(
        1e-6, "The next terms are (a / depth)^4 / 48 and 3 (depth / a)^2 / 16: under 3e-7."
    ),
    cases=listed(_wire(frequency) for frequency in (1, 10, 4e9, 1e10)),
)
def skin_limits(subject: Subject, **case: float) -> Comparison:
    f, b, a, sigma = (case[name] for name in ("frequency", "radius", "wire_radius", "conductivity"))
    depths = a * math.sqrt(math.pi * f * MU_0 * sigma)
    factor = 1 + 0.25j * depths**2 if depths < 1 else (1 + 1j) * depths / 2 + 0.25
    return close(subject(WIRE_IMPEDANCE, **case), 2 * b / (sigma * a**2) * factor)


def _matrix_cases(draw: Draw) -> Iterator[Case | Arguments]:
    yield prototype_set(5)
    yield Case(wired([0.16], [0], 0.02), "a single loop, or the internal inductance added")
    yield Case(wired([1, 1], [0, 2.1e-4], 1e-4), "wires that nearly touch")
    yield Case(wired([1e-4, 10, 1], [0, 0, 0], 1e-5), "loops in one plane")
    yield Case(INDUCTANCE_MATRIX.sample(draw, N=20), "only neighbours coupled")
    yield from (INDUCTANCE_MATRIX.sample(draw) for _ in range(15))


frozen_cases("MULTIPOLE-055", INDUCTANCE_MATRIX, _matrix_cases)
fresh_cases("MULTIPOLE-056", INDUCTANCE_MATRIX, count=4)
refusals("MULTIPOLE-057", INDUCTANCE_MATRIX, IMPOSSIBLE_SETS)


@requirement(
    "MULTIPOLE-058",
    "The inductance matrix is symmetric, with mu0 b (ln(8b/a) - 2) on its diagonal",
    operation=INDUCTANCE_MATRIX,
    evidence="closed-form",
    source="Sartori, eq. 4; Kanda, eq. 26",
    limit=NUMERICAL,
    cases=drawn(INDUCTANCE_MATRIX.sample, 8),
)
def matrix_form(subject: Subject, **case: Any) -> Iterator[Comparison]:
    m = subject(INDUCTANCE_MATRIX, **case)
    yield close(m.T, m)
    yield close(np.diag(m), self_inductance(case["radii"], case["wire_radius"]))


def _current_cases(draw: Draw) -> Iterator[Case | Arguments]:
    for count in (4, 5):
        sensor = prototype_set(count)
        for order, frequency in ((1, 9e3), (2, 1e5), (3, 3e7)):
            flux = short(ideal_flux(order, sensor["radii"], sensor["heights"]))
            yield {"frequency": frequency, **sensor, "load": [0.01] * count, "flux": flux}
    one = {"frequency": 1e6, **wired([0.2], [0.1]), "flux": [1e-9j]}
    yield Case({**one, "load": [0]}, "a division by the resistance")
    yield Case({**one, "load": [0.5 - 8j]}, "a capacitive load's reactance dropped")
    yield Case({**one, "frequency": 1, "load": [1e6]}, "the resistance dropped")
    yield Case({**one, "frequency": 1e10, "load": [50]}, "a frequency clamped to the paper's band")
    yield CURRENTS.sample(draw, N=20)
    yield from (CURRENTS.sample(draw) for _ in range(15))


frozen_cases("MULTIPOLE-059", CURRENTS, _current_cases)
fresh_cases("MULTIPOLE-060", CURRENTS, count=4)
refusals(
    "MULTIPOLE-061",
    CURRENTS,
    [{"frequency": 1e5, **bad, "load": [1, 1], "flux": [1e-9, 0]} for bad in IMPOSSIBLE_SETS],
)


@requirement(
    "MULTIPOLE-062",
    "The power that the source's flux delivers to the loops is what their loads dissipate",
    operation=CURRENTS,
    evidence="property",
    source="Sartori, eqs. 3 and 4",
    limit=Limit(3e-8, "Currents within 1e-8 enter once on one side and twice on the other."),
    cases=drawn(CURRENTS.sample, 10),
)
def power_balance(subject: Subject, **case: Any) -> Comparison:
    current = subject(CURRENTS, **case)
    emf = -2j * math.pi * case["frequency"] * case["flux"]
    dissipated = case["load"].real @ np.abs(current) ** 2
    return close(np.vdot(current, emf).real, dissipated, scale=norm(current) * norm(emf))


@requirement(
    "MULTIPOLE-063",
    "Lossless loops have a flat response from 9 kHz to 30 MHz; alone, a loop carries -flux / L",
    operation=CURRENTS,
    evidence="closed-form",
    source="Sartori, section II and eq. 3",
    limit=NUMERICAL,
    physical=REAL_WIRE,
    cases=listed({"frequency": frequency} for frequency in (9e3, 6e4, 1.8e5, 3e7)),
)
def flat_response(subject: Subject, frequency: float) -> Iterator[Comparison]:
    alone = subject(CURRENTS, frequency=frequency, **wired([0.2], [0.1]), load=[0], flux=[1e-8])
    yield close(alone, [-1e-8 / self_inductance(0.2, WIRE_RADIUS)])
    sensor = {**prototype_set(5), "load": np.zeros(5), "flux": ideal_flux(1, *loops(count=5))}
    yield close(
        subject(CURRENTS, frequency=frequency, **sensor), subject(CURRENTS, frequency=1e6, **sensor)
    )
