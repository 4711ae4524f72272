"""The loop's inductance, capacitance and LC resonance, and their approximations."""

from collections.abc import Iterator
from itertools import product

from nearfield_conformance.declare.cases import Case, listed
from nearfield_conformance.declare.comparison import Comparison, close
from nearfield_conformance.declare.draw import Draw
from nearfield_conformance.declare.neighbours import neighbours
from nearfield_conformance.declare.parameters import Arguments
from nearfield_conformance.declare.requirement import Limit, Subject, requirement
from nearfield_conformance.declare.standard import fresh_cases, frozen_cases, near_misses, refusals

from ..cases import ALL_LOOPS, PAPER_LOOP, THICKNESSES, Cases, radii, sampled
from ..experiments import STATIC
from ..operations.antenna import (
    APPROXIMATE_CAPACITANCE,
    APPROXIMATE_INDUCTANCE,
    CAPACITANCE,
    INDUCTANCE,
    LC_RESONANCE,
)


def geometries(draw: Draw) -> Cases:
    """Cases for an operation of the two radii."""
    yield Case(PAPER_LOOP, "a diameter taken for a radius, or the uniform-current constant 7/4")
    for a_over_b, b in product(THICKNESSES, (1e-4, 0.16, 1.0, 10.0)):
        yield radii(a_over_b, b)
    yield from sampled(INDUCTANCE, draw, 20)


def _geometries(draw: Draw) -> list[Arguments]:
    return [*ALL_LOOPS, radii(0.04, 0.025), radii(0.002, 1.0)]


frozen_cases("LOOP-001", INDUCTANCE, geometries)
fresh_cases("LOOP-002", INDUCTANCE)
refusals("LOOP-003", INDUCTANCE)


near_misses("LOOP-301", INDUCTANCE, lambda: neighbours(INDUCTANCE, PAPER_LOOP))


frozen_cases(
    "LOOP-090",
    INDUCTANCE,
    _geometries,
    statement="The inductance is right for ordinary loops, from thin wire to thick",
    physical=STATIC,
)

frozen_cases("LOOP-004", CAPACITANCE, geometries)
fresh_cases("LOOP-005", CAPACITANCE)
refusals("LOOP-006", CAPACITANCE)
near_misses("LOOP-302", CAPACITANCE, lambda: neighbours(CAPACITANCE, PAPER_LOOP))
frozen_cases(
    "LOOP-091",
    CAPACITANCE,
    _geometries,
    statement="The dipole mode's capacitance is right for ordinary loops, from thin wire to thick",
    physical=STATIC,
)

frozen_cases("LOOP-007", LC_RESONANCE, geometries)
fresh_cases("LOOP-008", LC_RESONANCE)
refusals("LOOP-009", LC_RESONANCE)
near_misses("LOOP-303", LC_RESONANCE, lambda: neighbours(LC_RESONANCE, PAPER_LOOP))

frozen_cases("LOOP-047", APPROXIMATE_INDUCTANCE, geometries)
fresh_cases("LOOP-048", APPROXIMATE_INDUCTANCE)
refusals("LOOP-049", APPROXIMATE_INDUCTANCE)

frozen_cases("LOOP-050", APPROXIMATE_CAPACITANCE, geometries)
fresh_cases("LOOP-051", APPROXIMATE_CAPACITANCE)
refusals("LOOP-052", APPROXIMATE_CAPACITANCE)


@requirement(
    "LOOP-063",
    "Eqs. 27 and 37 are within 5 % of eqs. 26 and 36 for every wire of the domain",
    operation=APPROXIMATE_INDUCTANCE,
    also=[APPROXIMATE_CAPACITANCE, INDUCTANCE, CAPACITANCE],
    evidence="closed-form",
    source="Kanda, eqs. 26, 27, 36 and 37",
    limit=Limit(0.05, "They drop ln 8 - 2 = 0.079 beside ln(b/a), which is at least 1.61."),
    cases=listed(radii(a_over_b) for a_over_b in (1e-4, 0.0125, 0.125, 0.2)),
)
def lumped_approximations(subject: Subject, **loop: float) -> Iterator[Comparison]:
    yield close(subject(APPROXIMATE_INDUCTANCE, **loop), subject(INDUCTANCE, **loop))
    yield close(subject(APPROXIMATE_CAPACITANCE, **loop), subject(CAPACITANCE, **loop))
