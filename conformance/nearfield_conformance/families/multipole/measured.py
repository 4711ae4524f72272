"""Requirements on the measured calibration (eqs. 8 to 13), and on its agreement with eq. 6."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...declare import (
    NUMERICAL,
    Arguments,
    Case,
    Comparison,
    Draw,
    Limit,
    Subject,
    apart,
    close,
    drawn,
    fresh_cases,
    frozen_cases,
    listed,
    norm,
    published,
    refusals,
    requirement,
)
from .circuit import source_flux
from .computed import loaded_inductances, sensor
from .geometry import direction_sine, short
from .operations import (
    COMPUTED_CALIBRATION,
    IDENTIFY,
    MEASURED_CALIBRATION,
    MUTUAL_INDUCTANCE,
    SYMMETRIC_CALIBRATION,
)
from .prototype import SOURCE_MOMENT, SPHERE_RADIUS, ideal_flux, loops

_EVEN, _ODD = np.array([1 + 2j, 3 - 1j, 3 - 1j, 1 + 2j]), np.array([2 - 1j, 1j, -1j, -2 + 1j])
_UNEVEN = np.array([1 + 2j, 3 - 1j, 2.5 + 1j, -1 + 2j])


def _known(first: Any, second: Any, dipole: complex = 1, quadrupole: complex = 1) -> Arguments:
    return {
        "dipole_currents": first,
        "quadrupole_currents": second,
        "dipole": dipole,
        "quadrupole": quadrupole,
    }


def _distinct(draw: Draw) -> Arguments:
    case = MEASURED_CALIBRATION.sample(draw)
    draw.assume(direction_sine(case) > 0.2)
    return case


def _scaled(values: Any, factor: float) -> Any:
    return short(np.real(values) * factor) + 1j * short(np.imag(values) * factor)


def _source_cases(draw: Draw) -> Iterator[Case | Arguments]:
    yield Case(_known(_EVEN, _ODD), "a transpose without the conjugate")
    yield Case(_known(_UNEVEN, _ODD), "the two sources' currents taken as orthogonal")
    yield Case(_known(_UNEVEN.real, _ODD.real), "real currents")
    yield Case(_known(_UNEVEN, _ODD, -2j, -3), "the phase of a moment dropped or conjugated")
    yield Case(_known([0, 1, 1, 0], [1j, 0, 0, -1j]), "a division by one loop's current")
    yield Case(_known([0, 1, 0, 2j], [0, 3, 1, 1]), "a dead loop")
    for slip in (1e-2, 1e-4, 1e-6):
        nearly = _scaled(_EVEN + slip * _UNEVEN, 1)
        yield Case(_known(nearly, _ODD), "nearly symmetric currents taken as symmetric")
    for slip in (3e-2, 2e-3):
        nearly = _scaled(1j * _UNEVEN + slip * _ODD, 1)
        yield Case(_known(_UNEVEN, nearly), "a regularised or truncated inverse")
    for first, second in ((1e3, 1), (1, 1e3)):
        yield Case(_known(_UNEVEN, _ODD, first, second), "the weaker column cut off")
    for currents, moments in ((1e-12, 1), (1e-9, 1e-9), (1e3, 1e-6), (1e-6, 1e3)):
        case = _known(_scaled(_UNEVEN, currents), _scaled(_ODD, currents), moments, moments)
        yield Case(case, "an absolute tolerance")
    yield from (draw.case(_distinct) for _ in range(30))


_NO_SOURCE = [
    _known([0] * 4, _ODD),
    _known(_EVEN, _ODD, dipole=0),
    _known(_EVEN, _ODD, quadrupole=0),
]

frozen_cases("MULTIPOLE-100", MEASURED_CALIBRATION, _source_cases)
fresh_cases("MULTIPOLE-101", MEASURED_CALIBRATION, _distinct, count=10)
refusals("MULTIPOLE-102", MEASURED_CALIBRATION, [*_NO_SOURCE, _known(_UNEVEN, 2j * _UNEVEN)])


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


class Bench:
    """The simulated prototype at one frequency, with both of its calibrations.

    It needs only the core operations. The known sources are an ideal dipole and quadrupole.
    """

    operations = (MEASURED_CALIBRATION, COMPUTED_CALIBRATION, MUTUAL_INDUCTANCE)

    def __init__(self, subject: Subject, frequency: float, resistance: Any = (0.01,) * 4) -> None:
        case = sensor(frequency, resistance)
        self._admittance = -np.linalg.inv(loaded_inductances(subject, case))
        self.computed = subject(COMPUTED_CALIBRATION, **case)
        known = _known(self.multipole_currents(1), self.multipole_currents(2))
        self.measured = subject(MEASURED_CALIBRATION, **known)

    def currents(self, flux: Any) -> Any:
        return self._admittance @ flux

    def multipole_currents(self, order: int) -> Any:
        return self.currents(ideal_flux(order, *loops()))


@requirement(
    "MULTIPOLE-111",
    "Both calibrations identify the same dipole and quadrupole, from 9 kHz to 30 MHz",
    operation=MEASURED_CALIBRATION,
    also=Bench.operations[1:],
    evidence="simulated",
    source="Sartori, sections II to IV",
    limit=Limit(1e-7, "Answers within 1e-8 pass through a circuit whose condition is under 10."),
    physical=Limit(0.05, "The simulated wire has no inner flux, which can add 4.7 % to a real L."),
    cases=listed({"frequency": f} for f in (9e3, 6e4, 1e5, 1.4e5, 1.8e5, 1e6, 1e7, 3e7)),
)
def agreement(subject: Subject, frequency: float) -> Iterator[Comparison]:
    bench, moments = Bench(subject, frequency, [0.01, 0.03, 0.02, 0.05]), np.array([1 - 2j, 0.4j])
    current = moments @ [bench.multipole_currents(1), bench.multipole_currents(2)]
    yield close(bench.computed @ current, moments)
    yield close(bench.measured @ current, moments)


@requirement(
    "MULTIPOLE-112",
    "For the paper's 5 cm source from 60 to 180 kHz, the calibrations read A_10 0.81 % apart",
    operation=MEASURED_CALIBRATION,
    also=Bench.operations[1:],
    evidence="published",
    source="Sartori, section IV",
    limit=Limit(0.005, "The expected value, in per cent, has two decimals."),
    cases=listed({"frequency": frequency} for frequency in (6e4, 1.8e5)),
)
def real_source(subject: Subject, frequency: float) -> Comparison:
    bench = Bench(subject, frequency)
    current = bench.currents(source_flux(subject, *loops()))
    difference = (bench.computed[0] - bench.measured[0]) @ current / SOURCE_MOMENT
    return published(
        apart(100 * abs(difference), 0.81),
        quantity=f"Gap between the calibrations' A_10 at {frequency / 1e3:g} kHz (simulated)",
        printed="in agreement",
        agrees=(0, 2),
        unit="%",
        reading="The text gives no figure; agreement is taken as within 2 %. The gap is the "
        "source's order 3, which only the computed calibration rejects.",
        under_reading=True,
    )


@requirement(
    "MULTIPOLE-113",
    "Z^(a) is not Z^A: its dipole row differs by 39.8 %, and lets through 21.9 % of order 3",
    operation=MEASURED_CALIBRATION,
    also=Bench.operations[1:],
    evidence="published",
    source="Sartori, section III, before eq. 10",
    limit=Limit(0.05, "The expected values, in per cent, have one decimal."),
)
def another_matrix(subject: Subject) -> Iterator[Comparison]:
    bench = Bench(subject, 1e5, [0] * 4)
    yield published(
        apart(100 * norm(bench.measured[0] - bench.computed[0]) / norm(bench.computed[0]), 39.8),
        quantity="Gap between the dipole rows of Z^(a) and Z^A (simulated, no noise)",
        printed="Z^(a) is a measured estimate of Z^A",
        agrees=(0, 5),
        unit="%",
        reading="Both invert Y, but four currents leave two terms of each row free. Compare the "
        "moments that they identify, not their entries.",
    )
    yield apart(100 * abs(bench.measured[0] @ bench.multipole_currents(3)) * SPHERE_RADIUS**2, 21.9)
