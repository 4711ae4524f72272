"""What a real loop did, and what two independent wire codes computed."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from nearfield_fixtures import evidence

from ...declare.cases import Case, listed
from ...declare.comparison import Comparison, close
from ...declare.operation import Operation
from ...declare.parameters import Arguments
from ...declare.requirement import Limit, Subject, requirement
from ..free_space import LIGHT_SPEED
from .closed_forms import LOOP_AXES, plane_wave_fields, unit_vector
from .operations import sensor as op
from .operations.antenna import ADMITTANCE, GAP_ADMITTANCE, INDUCTANCE, LOAD_CURRENTS, RESONANCE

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

_SOURCE = "nec2c 1.3, 72 segments a loop"
_MESH = Limit(
    0.01,
    "72 segments resolve modes up to 36, but NEC's gap is a segment wide and the series' has no "
    "width. Stopping at mode 20 instead moves the currents by up to 0.6 %.",
)
_ANOTHER_MESH = Limit(0.03, "Two solvers' gaps and meshes differ by about 1 % each at kb = 0.7.")


def recorded_runs(name: str) -> Iterator[Case]:
    """One group of the recorded runs, each with its currents."""
    record = evidence.load("solver/sensor_nec2c.json")
    loop = {key: record[key] for key in ("loop_radius", "wire_radius")}
    for run in map(dict, record[name]):
        loads, currents = (np.array(run.pop(key)) @ [1, 1j] for key in ("loads", "currents"))
        inputs = loop | run | {"loads": loads, "max_mode": record["segments"] // 2}
        yield Case(inputs, known={"recorded": currents})


def _wave(degrees: list[float]) -> Arguments:
    return dict(zip(("theta", "phi", "psi"), map(math.radians, degrees), strict=True))


def _read_assembled(subject: Subject, recorded: Any, radii: list[float], loop: Arguments) -> Any:
    fields = np.zeros((2, 3), dtype=complex)
    for _, across, normal in LOOP_AXES:
        own = {"loop_radius": radii[normal], "currents": recorded[normal], "calibration": "uniform"}
        fields[0, across], fields[1, normal] = subject(op.RECOVERED_FIELDS, **loop | own)
    return fields


@requirement(
    "LOOP-180",
    "The currents through unequal loads agree with nec2c",
    operation=op.UNEQUAL_LOAD_CURRENTS,
    evidence="solver",
    source=_SOURCE,
    limit=_MESH,
    physical=_ANOTHER_MESH,
    cases=listed(lambda: recorded_runs("plane_waves")),
)
def unequal_loads(subject: Subject, recorded: Any, degrees: list[float], **loop: Any) -> Comparison:
    return close(subject(op.UNEQUAL_LOAD_CURRENTS, **loop, **_wave(degrees)), recorded)


@requirement(
    "LOOP-181",
    "Each loop's currents two and five radii from a current element agree with nec2c",
    operation=op.DIPOLE_CURRENTS,
    evidence="solver",
    source=_SOURCE,
    limit=_MESH,
    physical=_ANOTHER_MESH,
    cases=listed(lambda: recorded_runs("current_elements")),
)
def current_element(
    subject: Subject, recorded: Any, degrees: list[float], loads: Any, **case: Any
) -> Comparison:
    moment = unit_vector(math.radians(90 - degrees[0]), math.radians(degrees[1]))
    source = {"electric_moment": moment, "magnetic_moment": np.zeros(3)}
    return close(subject(op.DIPOLE_CURRENTS, **case, **source, loads=[loads] * 3), recorded)


@requirement(
    "LOOP-182",
    "H is recovered from three assembled loops as if they did not couple",
    operation=op.RECOVERED_FIELDS,
    evidence="solver",
    source=f"{_SOURCE}, three loops at once",
    limit=Limit(
        0.002,
        "By symmetry the other loops leave a sum channel alone. What remains is the loop's size, "
        "0.6 (kb)^2 = 0.07 %, and NEC's mesh.",
    ),
    physical=_ANOTHER_MESH,
    cases=listed(lambda: recorded_runs("assembled")),
)
def assembled_h(
    subject: Subject, recorded: Any, degrees: list[float], radii: list[float], **loop: Any
) -> Comparison:
    true = plane_wave_fields(1, **_wave(degrees), points=np.zeros(3))[1]
    return close(_read_assembled(subject, recorded, radii, loop)[1], true)


@requirement(
    "LOOP-183",
    "Coupling scales each component of E by its own factor, and mixes none into another",
    operation=op.RECOVERED_FIELDS,
    evidence="solver",
    source=f"{_SOURCE}, three loops at once",
    limit=Limit(0.002, "By symmetry one factor a channel is exact, up to the loop's size, 0.07 %."),
    physical=_ANOTHER_MESH,
)
def assembled_e(subject: Subject) -> Iterator[Comparison]:
    read, true = [], []
    for case in recorded_runs("assembled"):
        loop = dict(case.inputs)
        radii, degrees = loop.pop("radii"), loop.pop("degrees")
        read.append(_read_assembled(subject, (case.known or {})["recorded"], radii, loop)[0])
        true.append(plane_wave_fields(1, **_wave(degrees), points=np.zeros(3))[0])
    # The last three waves have E along one axis each, and calibrate the sensor for the others.
    factors = np.sum(np.multiply(read[-3:], true[-3:]), axis=0)
    for reading, field in zip(read, true, strict=True):
        yield close(reading, factors * field)
