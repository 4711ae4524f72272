"""Ordinary loops, on which a wire code can be judged although it solves them another way.

Only what the device itself defines is asked. An ideal gap has no finite susceptance, so
`loop.admittance` is used where the gap does not matter: at low frequency, and for the conductance.
"""

import math
from collections.abc import Iterator
from itertools import pairwise, product
from typing import Any

import numpy as np

from ...declare import (
    Arguments,
    Comparison,
    Draw,
    Limit,
    Operation,
    Part,
    Subject,
    close,
    frozen_cases,
    listed,
    requirement,
)
from .operations import (
    ADMITTANCE,
    CAPACITANCE,
    CRITICAL_LOAD,
    GAP_ADMITTANCE,
    INDUCTANCE,
    LOAD_CURRENTS,
    RESONANCE,
)
from .shared import EDGE_ON, OBLIQUE, electrical_size, loop_at, radii

# The paper's loop with three wires, and the 0.6 m loop of EMC tests below 30 MHz.
_THIN = [radii(0.00125), radii(0.0125), radii(0.01, 0.3)]
_ALL = [*_THIN, radii(0.125)]
_LOW_FREQUENCIES = (9e3, 3e4, 1.5e5, 5e5, 1e6, 2e6, 3e6)

_STATIC = Limit(
    0.03,
    "A polygon of 24 sides or more is within 1 % of the circle. The thin-wire models leave out "
    "terms in (a/b)^2, which is 1.6 % for the thickest wire here.",
)


def _gap(loop: Arguments, share: int = 36) -> float:
    """A gap that a whole number of segments can fill."""
    return float(f"{2 * math.pi * loop['loop_radius'] / share:.9g}")


def _geometries(draw: Draw) -> list[Arguments]:
    return [*_ALL, radii(0.04, 0.025), radii(0.002, 1.0)]


frozen_cases(
    "LOOP-090",
    INDUCTANCE,
    _geometries,
    statement="The inductance is right for ordinary loops, from thin wire to thick",
    physical=_STATIC,
)
frozen_cases(
    "LOOP-091",
    CAPACITANCE,
    _geometries,
    statement="The dipole mode's capacitance is right for ordinary loops, from thin wire to thick",
    physical=_STATIC,
)


def _small_loops(draw: Draw) -> Iterator[Arguments]:
    for loop, frequency in product(_ALL, (*_LOW_FREQUENCIES, 1e7)):
        yield {"frequency": frequency, **loop, "max_mode": 20}


frozen_cases(
    "LOOP-092",
    ADMITTANCE,
    _small_loops,
    statement="The admittance of ordinary loops is right from 9 kHz to 10 MHz",
    physical=_STATIC,
)


def _is_flat(id: str, operation: Operation, gap: bool) -> None:
    flat = "Up to kb = 0.02 the loop's own capacitance adds (kb/0.4)^2 in all, or 0.15 % in a step."

    @requirement(
        id,
        f"The inductance seen in {operation.name} is flat from 9 kHz to 3 MHz",
        operation=operation,
        evidence="property",
        source="Kanda, eq. 25",
        limit=Limit(2e-3, flat),
        physical=Limit(5e-3, f"{flat} A mesh's error is the same at both ends of the step."),
        cases=listed(
            {**loop, **({"gap_width": _gap(loop)} if gap else {}), "step": list(step)}
            for loop, step in product(_ALL, pairwise(_LOW_FREQUENCIES))
        ),
    )
    def check(subject: Subject, step: list[float], **loop: Any) -> Comparison:
        lower, upper = (
            np.reciprocal(subject(operation, frequency=frequency, **loop, max_mode=20)).imag
            / (2 * math.pi * frequency)
            for frequency in step
        )
        return close(upper, lower)


_is_flat("LOOP-093", ADMITTANCE, gap=False)
_is_flat("LOOP-094", GAP_ADMITTANCE, gap=True)


def _radiating_loops(draw: Draw) -> Iterator[Arguments]:
    # Not on the flank of the series resonance, where a shift of 1 % in frequency is 10 % in G.
    for a_over_b, kb in product((0.00125, 0.0125, 0.03), (0.01, 0.1, 0.335, 0.5, 0.7, 1.5)):
        yield {**loop_at(kb, a_over_b), "max_mode": 20}


frozen_cases(
    "LOOP-095",
    ADMITTANCE,
    _radiating_loops,
    statement="The radiation conductance of ordinary loops is right from kb = 0.01 to 1.5",
    part=Part("conductance", np.real),
    physical=Limit(0.06, "It goes with the square of the current, which may be 3 % off."),
)


def _fed_loops(draw: Draw) -> Iterator[Arguments]:
    # Not near kb = 0.45 or 1.5, where the admittance is a small difference of its modes.
    for loop, frequency in product(_ALL, (9e3, 1.5e5, 1e6, 1e7)):
        yield {"frequency": frequency, **loop, "gap_width": _gap(loop), "max_mode": 60}
    # Each gap is one side of a polygon that is fine enough at the series resonance.
    for a_over_b, kb, share in product((0.00125, 0.0125), (0.1, 0.25, 0.8, 1.05, 2.1), (36, 54)):
        loop = loop_at(kb, a_over_b)
        yield {**loop, "gap_width": _gap(loop, share), "max_mode": 60}


frozen_cases(
    "LOOP-096",
    GAP_ADMITTANCE,
    _fed_loops,
    statement="The admittance at a finite gap is right from 9 kHz to beyond the series resonance",
    physical=Limit(
        0.1,
        "Codes feed a gap at a point, over a segment or over a pulse. That changes its effective "
        "width by up to a factor of 2, and the admittance by up to 10 % in these cases.",
    ),
)


def _sensors(draw: Draw) -> Iterator[Arguments]:
    behind = {"theta": math.pi / 2, "phi": math.pi, "psi": math.pi}
    for loop, frequency in product(_ALL, (9e3, 1.5e5, 2e6, 1e7, 3e7, 1e8, 2e8, 4e8)):
        kb = electrical_size({"frequency": frequency, **loop})
        # On a thick wire the gaps' own capacitance soon shunts the loads.
        if kb < (1.5 if loop in _THIN else 0.11):
            for load, wave in ((0, OBLIQUE), (50, EDGE_ON), (200, behind), (100 + 50j, OBLIQUE)):
                yield {"frequency": frequency, **loop, "load": load, **wave, "max_mode": 19}


frozen_cases(
    "LOOP-097",
    LOAD_CURRENTS,
    _sensors,
    statement="The load currents of ordinary sensors are right from 9 kHz to beyond the series "
    "resonance",
    physical=Limit(
        0.05,
        "3 % as for the inductance, and 2 % for the gaps' capacitance, which shunts loads of up "
        "to 200 ohm and depends on how a gap is modelled.",
    ),
)


def _balanced_sensors(draw: Draw) -> Iterator[Arguments]:
    # By real parts the answer depends on the gaps' capacitance even at the lowest frequency.
    for loop, frequency in product(_ALL, (9e3, 1e6, 3e6, 1e7)):
        yield {"frequency": frequency, **loop, "criterion": "magnitude"}


frozen_cases(
    "LOOP-098",
    CRITICAL_LOAD,
    _balanced_sensors,
    statement="The load that gives equal magnitudes is right for ordinary sensors up to 10 MHz",
    physical=Limit(
        0.04, "3 % as for the inductance, and 1 % for the modes above the first up to kb = 0.07."
    ),
)


def _resonant_loops(draw: Draw) -> Iterator[Arguments]:
    for loop, kind in product(_THIN, ("parallel", "series")):
        yield {**loop, "gap_width": _gap(loop), "max_mode": 40, "kind": kind}


frozen_cases(
    "LOOP-099",
    RESONANCE,
    _resonant_loops,
    statement="Both resonances of ordinary thin loops are right",
    physical=Limit(0.05, "A resonance moves by half as much as the admittance, which may be 10 %."),
)
