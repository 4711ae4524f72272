"""What a real loop did, and what two independent wire codes computed."""

import math
from collections.abc import Iterator
from typing import Any

from nearfield_fixtures import evidence

from ...declare import Case, Comparison, Limit, Operation, Subject, close, listed, requirement
from ..free_space import LIGHT_SPEED
from .operations import ADMITTANCE, GAP_ADMITTANCE, INDUCTANCE, LOAD_CURRENTS, RESONANCE

_MAERKI = "Measured by Peter Maerki: github.com/petermaerki/magloop_field (MIT), commit d2124ebd"
_TAPE_MEASURE = Limit(
    0.04,
    "The diameter is the mean of three readings from 0.74 to 0.775 m. Twice its standard "
    "uncertainty is 3.6 % of the inductance.",
)


def _copper_loop() -> Iterator[Case]:
    measured = evidence.load("measured/loop_copper.json")
    for added in measured["with_added_capacitance"]:
        yield Case(
            {
                "loop_radius": measured["loop_diameter_m"] / 2,
                "wire_radius": measured["tube_diameter_m"] / 2,
                "added_capacitance": added["capacitance_f"],
                "resonances": [measured["resonance_hz"], added["resonance_hz"]],
            }
        )


@requirement(
    "LOOP-084",
    "The inductance explains how far known capacitors lower the resonance of a real copper loop",
    operation=INDUCTANCE,
    evidence="measured",
    source=_MAERKI,
    limit=_TAPE_MEASURE,
    physical=_TAPE_MEASURE,
    cases=listed(_copper_loop),
)
def measured_inductance(
    subject: Subject, added_capacitance: float, resonances: list[float], **loop: float
) -> Comparison:
    before, after = (1 / (2 * math.pi * frequency) ** 2 for frequency in resonances)
    return close(subject(INDUCTANCE, **loop), (after - before) / added_capacitance)


@requirement(
    "LOOP-085",
    "The capacitances that tune the admittance to a real copper loop's resonances differ by the "
    "capacitor that was added",
    operation=ADMITTANCE,
    evidence="measured",
    source=_MAERKI,
    limit=_TAPE_MEASURE,
    physical=_TAPE_MEASURE,
    cases=listed(_copper_loop),
)
def measured_tuning(
    subject: Subject, added_capacitance: float, resonances: list[float], **loop: float
) -> Comparison:
    # The unknown capacitances of the gap and the tuning capacitor cancel in the difference.
    before, after = (
        -subject(ADMITTANCE, frequency=frequency, **loop, max_mode=20).imag
        / (2 * math.pi * frequency)
        for frequency in resonances
    )
    return close(after - before, added_capacitance)


def _agrees_with(id: str, operation: Operation, solvers: list[str], limit: Limit) -> None:
    def cases() -> Iterator[Case]:
        for solver in solvers:
            for row in evidence.load(f"solver/loop_{solver}.json")["results"][operation.name]:
                answer = [complex(*value) for value in row["answer"]]
                yield Case(row["args"], known={"_answer": answer})

    @requirement(
        id,
        f"{operation.name} agrees with the recorded output of {' and '.join(solvers)}",
        operation=operation,
        evidence="solver",
        source="Method-of-moments solutions of the loop as a polygon of 36 sides",
        limit=limit,
        cases=listed(cases),
    )
    def check(subject: Subject, *, _answer: list[complex], **arguments: Any) -> Comparison:
        expected = _answer if operation.result.shape else _answer[0]
        ka = 2 * math.pi * arguments.get("frequency", 0) * arguments["wire_radius"] / LIGHT_SPEED
        return close(subject(operation, **arguments), expected, widen=1 + ka**2 / limit.value)


_agrees_with(
    "LOOP-086",
    LOAD_CURRENTS,
    ["nec2c"],
    Limit(0.02, "A polygon's sides differ from the arcs by (2 pi/36)^2/2 = 1.5 % at most."),
)
_agrees_with(
    "LOOP-087",
    GAP_ADMITTANCE,
    ["nec2c"],
    Limit(
        0.04,
        "NEC-2 reads the current at the centre of the gap, not its mean. That shifts the "
        "susceptance by some 3 % where the gap's own capacitance matters.",
    ),
)
_agrees_with(
    "LOOP-088",
    GAP_ADMITTANCE,
    ["momwire"],
    Limit(
        0.02,
        "The gap is modelled alike, and the polygon leaves up to (2 pi/36)^2/2 = 1.5 %. Wu's "
        "kernel drops terms in (ka)^2, which is added: 2.5 % for the paper's wire at 380 MHz.",
    ),
)
_agrees_with(
    "LOOP-089",
    RESONANCE,
    ["nec2c", "momwire"],
    Limit(0.015, "A resonance moves by half as much as the capacitance, which differs by 3 %."),
)
