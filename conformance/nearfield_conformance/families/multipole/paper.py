"""Every numbered equation and numeric claim of Sartori and others, and what tests it."""

import math
from collections.abc import Iterator

import numpy as np

from ...declare.cases import listed
from ...declare.comparison import Comparison, apart, close, norm, published
from ...declare.paper import covered, not_covered
from ...declare.requirement import NUMERICAL, Limit, Subject, requirement
from ..free_space import MU_0
from .cases import SOURCE_MOMENT, SPHERE_RADIUS, loops
from .experiments import Bench, full_wave_reading, loop_2_current, nec2c_runs, source_flux
from .operations import (
    COMPUTED_CALIBRATION,
    CURRENTS,
    MEASURED_CALIBRATION,
    MUTUAL_INDUCTANCE,
    PROJECTION,
)


def _covered(place: str, content: str, *numbers: int) -> None:
    covered("Sartori", place, content, *(f"MULTIPOLE-{number:03}" for number in numbers))


_covered("eq. 1", "K turns four fluxes into A_10 and A_20", 73, 74, 77)
_covered("eq. 2", "The weights e1 and e2; the printed e2 is sqrt(3) times too small", 78)
_covered("eq. 3", "A short-circuited loop's current and flux", 50, 59, 62, 63)
_covered("eq. 4", "The flux that the loops' own currents add", 1, 55, 58, 64)
_covered("eq. 5", "A_k0 from the currents and the impedances Z", 88)
_covered("eq. 6", "The computed calibration Z^A", 80, 81, 88, 89)
_covered("eq. 7", "Z^A has four distinct terms, if the resistances are symmetric", 87)
_covered("eqs. 8 and 9", "Y from the currents of two known sources", 103)
_covered("eq. 10", "A source's moments from Z^(a) and its currents", 108, 111)
_covered("eq. 11", "The measured calibration by least squares", 100, 103)
_covered("eqs. 12 and 13", "Eq. 11 for symmetric currents", 104, 105)
_covered(
    "fig. 1", "Two dipole loops, two quadrupole loops and the standard loop, r = 0.225 m", 70, 81
)
_covered("section I", "Each pair of loops is a spatial filter for one order", 77, 88)
_covered("section I", "Large loops ease the demands on position", 133, 134)
_covered("section II", "A flat response from 9 kHz to 30 MHz, which holds for lossless loops", 63)
_covered("section II", "The quasi-static model is valid up to r = 1.7 m at 30 MHz", 90)
_covered("footnote 1", "The standard loop leaves the principle unchanged", 64, 127)
_covered("section III", "Z^(a) is a measured estimate of Z^A", 113)
_covered("section IV", "The calibrations agree from 60 to 180 kHz for 1 A in a 5 cm loop", 111, 112)
_covered("section IV", "A single loop and the complete set differ by up to 50 %", 65)
not_covered(
    "Sartori",
    "fig. 2",
    "Measured and finite-element currents from 60 to 180 kHz",
    "The paper tabulates neither, and does not give the wire. The report redraws the computed "
    "curves, and nec2c stands in as the independent solver.",
)


@requirement(
    "MULTIPOLE-065",
    "Alone, loop 2 carries 50.5 % more current than in the full set, and 27.0 % more than in four",
    operation=CURRENTS,
    also=[MUTUAL_INDUCTANCE],
    evidence="published",
    source="Sartori, section IV and fig. 2",
    limit=Limit(2e-3, "The expected values have three digits."),
    physical=Limit(0.1, "A real wire's inner flux adds 4.7 % to L and so weakens the coupling."),
    cases=listed([{"count": 5, "percent": 50.5}, {"count": 4, "percent": 27.0}]),
)
def up_to_half(subject: Subject, count: int, percent: float) -> Comparison:
    alone, in_set = (
        loop_2_current(subject, 1e5, present, np.zeros(5)) for present in ([1], list(range(count)))
    )
    return published(
        close(100 * (abs(alone / in_set) - 1), percent),
        quantity=f"Loop 2's extra current alone, against {count} loops",
        printed="up to 50 %",
        agrees=(45, 55),
        unit="%",
        reading="Lossless wire of 1 mm radius, which the paper does not state. The figure needs "
        "the standard loop as the fifth.",
        under_reading=True,
    )


@requirement(
    "MULTIPOLE-078",
    "e1 is the printed 1e8 r / (32 pi), and e2 is sqrt(3) times the printed value",
    operation=PROJECTION,
    evidence="published",
    source="Sartori, eq. 2",
    limit=NUMERICAL,
)
def printed_weights(subject: Subject) -> Iterator[Comparison]:
    r = SPHERE_RADIUS
    k = subject(PROJECTION, sphere_radius=r)
    e1, e2 = 1e8 * r / (32 * math.pi), 6125e4 * r**2 / (9 * math.pi * math.sqrt(7))
    yield published(
        close(k[0, 1], 1.25 * r / MU_0),
        quantity="e1 at r = 0.225 m",
        printed=f"1e8 r / (32 pi) = {e1:.5g}",
        agrees=(e1 * (1 - 1e-7), e1 * (1 + 1e-7)),
        unit="A m^2/Wb",
        reading="The text does not place the loops. Those that reject order 3 give this value.",
        under_reading=True,
    )
    yield published(
        close(k[1, 0], 7 * math.sqrt(7 / 3) * r**2 / (6 * MU_0)),
        quantity="e2 at r = 0.225 m",
        printed=f"6125e4 r^2 / (9 pi sqrt(7)) = {e2:.5g}",
        agrees=(e2 * (1 - 1e-7), e2 * (1 + 1e-7)),
        unit="A m^3/Wb",
        reading="Exactly sqrt(3) times the printed value: a misprint or another normalisation.",
    )


@requirement(
    "MULTIPOLE-090",
    "At the paper's quasi-static limit, Z^A reads nec2c's currents 2.08 dB high",
    operation=COMPUTED_CALIBRATION,
    evidence="published",
    source="Sartori, section II; nec2c 1.3",
    limit=Limit(0.005, "The expected value, in dB, has two decimals."),
)
def quasi_static_limit(subject: Subject) -> Comparison:
    reading = full_wave_reading(subject, nec2c_runs("growing")[-1])[0]
    return published(
        apart(20 * np.log10(abs(reading) or math.nan), 2.08),
        quantity="Error of A_10 for r = 1.7 m at 30 MHz",
        printed="the quasi-static model is valid",
        agrees=(-1, 1),
        unit="dB",
        reading="The paper names no accuracy; valid is taken as within 1 dB, which holds to r = 1 "
        "m.",
    )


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
