"""Requirements on the measured calibration (eqs. 8 to 13), and on its agreement with eq. 6."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from nearfield_conformance.declare.cases import Case, drawn, listed
from nearfield_conformance.declare.comparison import Comparison, close, norm
from nearfield_conformance.declare.draw import Draw
from nearfield_conformance.declare.neighbours import neighbours
from nearfield_conformance.declare.parameters import Arguments
from nearfield_conformance.declare.requirement import NUMERICAL, Limit, Subject, requirement
from nearfield_conformance.declare.standard import fresh_cases, frozen_cases, near_misses, refusals

from ..cases import known_sources
from ..domains import direction_sine, short
from ..experiments import THROUGH_CIRCUIT, Bench
from ..operations import IDENTIFY, MEASURED_CALIBRATION, SYMMETRIC_CALIBRATION

_EVEN, _ODD = np.array([1 + 2j, 3 - 1j, 3 - 1j, 1 + 2j]), np.array([2 - 1j, 1j, -1j, -2 + 1j])
_UNEVEN = np.array([1 + 2j, 3 - 1j, 2.5 + 1j, -1 + 2j])


def _distinct(draw: Draw) -> Arguments:
    case = MEASURED_CALIBRATION.sample(draw)
    draw.assume(direction_sine(case) > 0.2)
    return case


def _source_cases(draw: Draw) -> Iterator[Case | Arguments]:
    yield Case(known_sources(_EVEN, _ODD), "a transpose without the conjugate")
    yield Case(known_sources(_UNEVEN, _ODD), "the two sources' currents taken as orthogonal")
    yield Case(known_sources(_UNEVEN.real, _ODD.real), "real currents")
    yield Case(known_sources(_UNEVEN, _ODD, -2j, -3), "the phase of a moment dropped or conjugated")
    yield Case(known_sources([0, 1, 1, 0], [1j, 0, 0, -1j]), "a division by one loop's current")
    yield Case(known_sources([0, 1, 0, 2j], [0, 3, 1, 1]), "a dead loop")
    for slip in (1e-2, 1e-4, 1e-6):
        nearly = short(_EVEN + slip * _UNEVEN)
        yield Case(known_sources(nearly, _ODD), "nearly symmetric currents taken as symmetric")
    for slip in (3e-2, 2e-3):
        nearly = short(1j * _UNEVEN + slip * _ODD)
        yield Case(known_sources(_UNEVEN, nearly), "a regularised or truncated inverse")
    for first, second in ((1e3, 1), (1, 1e3)):
        yield Case(known_sources(_UNEVEN, _ODD, first, second), "the weaker column cut off")
    for currents, moments in ((1e-12, 1), (1e-9, 1e-9), (1e3, 1e-6), (1e-6, 1e3)):
        case = known_sources(short(_UNEVEN * currents), short(_ODD * currents), moments, moments)
        yield Case(case, "an absolute tolerance")
    yield from (draw.case(_distinct) for _ in range(30))


_NO_SOURCE = [
    known_sources([0] * 4, _ODD),
    known_sources(_EVEN, _ODD, dipole=0),
    known_sources(_EVEN, _ODD, quadrupole=0),
]

frozen_cases("MULTIPOLE-100", MEASURED_CALIBRATION, _source_cases)
fresh_cases("MULTIPOLE-101", MEASURED_CALIBRATION, _distinct, count=10)
refusals("MULTIPOLE-102", MEASURED_CALIBRATION, [*_NO_SOURCE, known_sources(_UNEVEN, 2j * _UNEVEN)])


def _readings() -> Iterator[Case]:
    readings = known_sources(_UNEVEN, _ODD, 1 + 0.5j, 0.2 - 0.1j)
    yield from neighbours(MEASURED_CALIBRATION, readings)
    for moment in (1e-7, 1e-11):
        yield Case(readings | {"quadrupole": moment}, "a pseudo-inverse that drops a small column")
    yield Case(readings | {"dipole_currents": [1e-5, 1, 1j, 2e-5]}, "small currents dropped")


near_misses("MULTIPOLE-304", MEASURED_CALIBRATION, _readings)


@requirement(
    "MULTIPOLE-103",
    "Z^(a) inverts Y, and Y Z^(a) is Hermitian, which makes it the least-squares inverse",
    operation=MEASURED_CALIBRATION,
    evidence="property",
    source="Sartori, eqs. 8 to 11",
    limit=NUMERICAL,
    cases=drawn(_distinct, 15),
)
def least_squares(subject: Subject, **case: Any) -> Iterator[Comparison]:
    z = subject(MEASURED_CALIBRATION, **case)
    y = np.stack([case[f"{name}_currents"] / case[name] for name in ("dipole", "quadrupole")], 1)
    condition = norm(z) * norm(y)
    yield close(z @ y, np.eye(2), scale=condition)
    yield close((y @ z).conj().T, y @ z, scale=2 * condition)


def _mirrored(draw: Draw) -> Arguments:
    case = MEASURED_CALIBRATION.sample(draw)
    even = case["dipole_currents"][[0, 1, 1, 0]]
    odd = case["quadrupole_currents"][[0, 1, 1, 0]] * [1, 1, -1, -1]
    return {**case, "dipole_currents": even, "quadrupole_currents": odd}


@requirement(
    "MULTIPOLE-104",
    "For mirror-symmetric currents, eq. 11 reduces to eqs. 12 and 13",
    operation=MEASURED_CALIBRATION,
    evidence="closed-form",
    source="Sartori, eqs. 12 and 13",
    limit=NUMERICAL,
    cases=drawn(_mirrored, 10),
)
def symmetric_data(subject: Subject, **case: Any) -> Comparison:
    rows = [
        case[name] * case[f"{name}_currents"].conj() / norm(case[f"{name}_currents"]) ** 2
        for name in ("dipole", "quadrupole")
    ]
    return close(subject(MEASURED_CALIBRATION, **case), np.array(rows))


frozen_cases("MULTIPOLE-105", SYMMETRIC_CALIBRATION, _source_cases)
fresh_cases("MULTIPOLE-106", SYMMETRIC_CALIBRATION)
refusals("MULTIPOLE-107", SYMMETRIC_CALIBRATION, _NO_SOURCE)


def _identify_cases(draw: Draw) -> Iterator[Case | Arguments]:
    yield Case({"calibration": [_EVEN, _ODD], "currents": _UNEVEN}, "a conjugating dot product")
    yield Case({"calibration": [[2j]], "currents": [3]}, "a result that loses its axis")
    yield Case(IDENTIFY.sample(draw, K=4, N=4), "a transposed calibration")
    yield IDENTIFY.sample(draw, K=6, N=12)
    yield from (IDENTIFY.sample(draw) for _ in range(8))


frozen_cases("MULTIPOLE-108", IDENTIFY, _identify_cases)
fresh_cases("MULTIPOLE-109", IDENTIFY, count=4)
refusals("MULTIPOLE-110", IDENTIFY)


@requirement(
    "MULTIPOLE-111",
    "Both calibrations identify the same dipole and quadrupole, from 9 kHz to 30 MHz",
    operation=MEASURED_CALIBRATION,
    also=Bench.operations[1:],
    evidence="simulated",
    source="Sartori, sections II to IV",
    limit=THROUGH_CIRCUIT,
    physical=Limit(0.05, "The simulated wire has no inner flux, which can add 4.7 % to a real L."),
    cases=listed({"frequency": f} for f in (9e3, 6e4, 1e5, 1.4e5, 1.8e5, 1e6, 1e7, 3e7)),
)
def agreement(subject: Subject, frequency: float) -> Iterator[Comparison]:
    bench, moments = Bench(subject, frequency, [0.01, 0.03, 0.02, 0.05]), np.array([1 - 2j, 0.4j])
    current = moments @ [bench.multipole_currents(1), bench.multipole_currents(2)]
    yield close(bench.computed @ current, moments)
    yield close(bench.measured @ current, moments)
