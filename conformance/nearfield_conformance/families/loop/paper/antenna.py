"""The numbers that Kanda prints, beside what his own theory gives.

Each expected value was computed from the paper's equations apart from the reference and the
library. The subject is held to that value. The label says whether the paper's number follows.
"""

import math
import operator
from collections.abc import Callable, Iterator
from typing import Any

from nearfield_conformance.declare.comparison import Comparison, close, published
from nearfield_conformance.declare.paper import covered, not_covered
from nearfield_conformance.declare.requirement import Limit, Subject, requirement

from ..cases import EDGE_ON, PAPER_LOOP
from ..closed_forms import halves
from ..operations.antenna import (
    ADMITTANCE,
    CAPACITANCE,
    CRITICAL_LOAD,
    INDUCTANCE,
    LC_RESONANCE,
    LOAD_CURRENTS,
    MODE_ADMITTANCE,
)


def _covered(place: str, content: str, *numbers: int) -> None:
    covered("Kanda", place, content, *(f"LOOP-{number:03}" for number in numbers))


_covered("eqs. 1 and 2", "The integral equation, solved in its Fourier form", 75, 76, 86, 88)
_covered("eq. 3", "a_n from the kernel", 14, 68, 74)
_covered("eqs. 4 and 5", "The exact kernel", 44, 45, 62)
_covered("eqs. 6 to 8", "Wu's thin-wire kernel", 10, 11, 12, 62)
_covered("eq. 9", "The current as a Fourier series", 35, 38)
_covered("eqs. 10 to 13", "The wave's field along the wire, and its Fourier series", 22, 61)
_covered("eq. 14", "f_n in Bessel functions. As printed it is f_-n of eq. 11", 22, 23, 61)
_covered("eq. 15", "The current's coefficients, driven and received", 35, 75, 76)
_covered("eq. 16", "The admittance, which diverges for an ideal gap", 18, 19, 69, 72, 73)
_covered("eqs. 17 and 18", "The admittances of the magnetic and electric modes", 14, 15, 68)
_covered("eqs. 19 to 24", "The steps to the quasi-static N_1", 56, 58, 60)
_covered("eq. 25", "Mode 0 is inductive", 56, 92, 93)
_covered("eq. 26", "The inductance", 1, 56, 84, 90)
_covered("eq. 27", "The inductance for ln(b/a) >> 1", 47, 63)
_covered("eqs. 28 to 34", "The steps to the quasi-static N_0 and N_2, with C_2 = -0.010", 58, 60)
_covered("eq. 35", "Mode 1 is capacitive", 57)
_covered("eq. 36", "The capacitance", 4, 57, 91)
_covered("eq. 37", "The capacitance for ln(b/a) >> 1", 50, 63)
_covered("eqs. 38 to 41", "The current around the loaded loop", 38, 39, 75)
_covered("eqs. 42 and 43", "The load currents", 25, 70, 86, 97)
_covered("eqs. 44 and 45", "Their half sum measures H and their half difference E", 26, 67, 70)
_covered("eqs. 46 to 49", "f_0 and f_1 of a small loop", 22, 59, 64)
_covered("eqs. 50 and 51", "The responses at low frequency", 53, 64)
_covered("eq. 52", "L = 0.44 uH", 77, 80)
_covered("eq. 53", "C = 1.31 pF", 78, 80)
_covered("section III", "The first resonance is near 124 MHz", 41, 81)
_covered("section III", "The second resonance is near 210 MHz", 79, 81)
_covered("section III", "The modes' resistances cross at 260 MHz", 80)
_covered("section III", "The real parts of the currents rise up to about 200 MHz", 83)
_covered("section III", "With 200 ohm the responses cross at 100 MHz", 83)
_covered("section III", "The critical load is 260 ohm at 10 MHz", 82)
_covered("section III", "The magnetic response leads below the critical load", 71)
_covered("section III", "The critical load is 200 to 260 ohm from 1 to 100 MHz", 59, 82)
not_covered(
    "Kanda",
    "figures 3 to 17",
    "The plotted curves, and the currents measured in a TEM cell",
    "The paper tabulates none of them, and they have not been digitised. The numbers that its "
    "text quotes are tested, and the report redraws the main curves from the subject's answers.",
)

_FOUR_DIGITS = Limit(5e-4, "The value from the theory is stated to four digits or more.")
_INDUCTANCE: dict[str, Any] = {"printed": "0.44 uH", "agrees": (0.435, 0.445), "unit": "uH"}
_CAPACITANCE: dict[str, Any] = {"printed": "1.31 pF", "agrees": (1.305, 1.315), "unit": "pF"}
_SECOND_RESONANCE: dict[str, Any] = {"printed": "near 210 MHz", "agrees": (205, 215), "unit": "MHz"}


def crossing(function: Callable[[float], float], low: float, high: float) -> float:
    """A zero within 1e-5 of the bracket's width, or NaN if the ends have the same sign."""
    at_low = function(low)
    if not at_low * function(high) <= 0:
        return math.nan
    for _ in range(16):
        middle = (low + high) / 2
        low, high = (middle, high) if function(middle) * at_low > 0 else (low, middle)
    return (low + high) / 2


def _impedance(admittance: complex) -> complex:
    return 1 / admittance if admittance else complex(math.nan, math.nan)


@requirement(
    "LOOP-077",
    "Eq. 26 gives 0.4341 uH for the paper's loop",
    operation=INDUCTANCE,
    evidence="published",
    source="Kanda, eq. 52",
    limit=_FOUR_DIGITS,
)
def closed_form_inductance(subject: Subject) -> Comparison:
    return published(
        close(subject(INDUCTANCE, **PAPER_LOOP) * 1e6, 0.4341),
        quantity="Inductance by eq. 26",
        reading="The closed form is 1.3 % below the printed value. Mode 0 rounds to it.",
        **_INDUCTANCE,
    )


@requirement(
    "LOOP-078",
    "Eq. 36 gives 1.3124 pF for the paper's loop",
    operation=CAPACITANCE,
    evidence="published",
    source="Kanda, eq. 53",
    limit=_FOUR_DIGITS,
)
def closed_form_capacitance(subject: Subject) -> Comparison:
    comparison = close(subject(CAPACITANCE, **PAPER_LOOP) * 1e12, 1.3124)
    return published(comparison, quantity="Capacitance by eq. 36", **_CAPACITANCE)


@requirement(
    "LOOP-079",
    "The LC estimate of the paper's loop resonates at 210.87 MHz",
    operation=LC_RESONANCE,
    evidence="published",
    source="Kanda, section III",
    limit=_FOUR_DIGITS,
)
def lc_estimate(subject: Subject) -> Comparison:
    return published(
        close(subject(LC_RESONANCE, **PAPER_LOOP) / 1e6, 210.87),
        quantity="Second resonance, as 1/(2 pi sqrt(LC))",
        reading="It holds for the LC estimate only, which is the same for any wire.",
        under_reading=True,
        **_SECOND_RESONANCE,
    )


@requirement(
    "LOOP-080",
    "The paper's loop has 0.4383 uH in mode 0 and 1.2997 pF in mode 1, and their resistances "
    "cross at 274.4 MHz",
    operation=MODE_ADMITTANCE,
    evidence="published",
    source="Kanda, eqs. 52 and 53, and figures 4 and 5",
    limit=_FOUR_DIGITS,
)
def mode_values(subject: Subject) -> Iterator[Comparison]:
    def mode(n: int, megahertz: float) -> Any:
        return subject(MODE_ADMITTANCE, n=n, frequency=megahertz * 1e6, **PAPER_LOOP)

    omega = 2 * math.pi * 0.1e6
    yield published(
        close(_impedance(mode(0, 0.1)).imag / omega * 1e6, 0.4383),
        quantity="Inductance of mode 0",
        reading="Read from the slope of mode 0 at low frequency, not from eq. 26.",
        under_reading=True,
        **_INDUCTANCE,
    )
    yield published(
        close(mode(1, 0.1).imag / omega * 1e12, 1.2997),
        quantity="Capacitance of mode 1",
        reading="The printed value is the closed form's.",
        **_CAPACITANCE,
    )
    equal = crossing(lambda f: (_impedance(mode(0, f)) - _impedance(mode(1, f))).real, 100, 400)
    yield published(
        close(equal, 274.4),
        quantity="Frequency at which the resistances of modes 0 and 1 cross",
        printed="260 MHz",
        agrees=(255, 265),
        unit="MHz",
        reading="The two are 5.5 % apart.",
    )


@requirement(
    "LOOP-081",
    "The first resonance of the paper's loop moves from 170.3 to 121.2 MHz as modes are added. It "
    "has no second one up to 480 MHz, where a 2 mm wire has one at 321 MHz",
    operation=ADMITTANCE,
    evidence="published",
    source="Kanda, section III and figures 4 to 6",
    limit=_FOUR_DIGITS,
)
def resonances(subject: Subject) -> Iterator[Comparison]:
    def susceptance(megahertz: float, max_mode: int = 20, wire_radius: float = 0.02) -> float:
        loop = {"frequency": megahertz * 1e6, "loop_radius": 0.16, "wire_radius": wire_radius}
        return float(subject(ADMITTANCE, **loop, max_mode=max_mode).imag)

    def first_resonance(max_mode: int) -> float:
        return crossing(lambda f: susceptance(f, max_mode), 100, 200)

    for max_mode, expected in ((1, 170.3), (20, 125.3), (23, 123.9), (30, 121.2)):
        yield published(
            close(first_resonance(max_mode), expected),
            quantity=f"First resonance with max_mode = {max_mode}",
            printed="near 124 MHz",
            agrees=(123.5, 124.5),
            unit="MHz",
            reading="An ideal gap's susceptance diverges, so this depends on where the sum stops.",
            under_reading=True,
        )
    sweep = [susceptance(megahertz) for megahertz in range(140, 481, 10)]
    yield published(
        close(float(sum(not value > 0 for value in sweep) > 0), 0.0, scale=1.0),
        quantity="Series resonances of the full series from 140 to 480 MHz",
        printed="one, near 210 MHz",
        agrees=(1, 1),
        reading="The susceptance stays positive. With Omega's sign reversed it has a zero near "
        "224 MHz, which may be where the paper's figure comes from; that is unproven.",
    )
    yield published(
        close(crossing(lambda f: susceptance(f, wire_radius=0.002), 280, 380), 321, widen=4),
        quantity="Second resonance of the full series, for a 2 mm wire",
        reading="A thinner wire has one, near a circumference of one wavelength.",
        **_SECOND_RESONANCE,
    )


@requirement(
    "LOOP-082",
    "From 1 to 100 MHz, the critical load of the paper's loop falls from 258.68 to 228.19 ohm by "
    "real parts, and from 205.31 to 131.42 ohm by magnitudes",
    operation=CRITICAL_LOAD,
    evidence="published",
    source="Kanda, section III and figures 13 to 17",
    limit=_FOUR_DIGITS,
)
def critical_loads(subject: Subject) -> Iterator[Comparison]:
    for criterion, words, values in (
        ("real", "real parts", (258.68, 258.42, 256.24, 228.19)),
        ("magnitude", "magnitudes", (205.31, 204.80, 200.52, 131.42)),
    ):
        for megahertz, expected in zip((1, 10, 30, 100), values, strict=True):
            got = subject(
                CRITICAL_LOAD, frequency=megahertz * 1e6, **PAPER_LOOP, criterion=criterion
            )
            yield published(
                close(got, expected),
                quantity=f"Critical load at {megahertz} MHz, by {words}",
                printed="260 ohm" if megahertz == 10 else "200 to 260 ohm",
                agrees=(255, 265) if megahertz == 10 else (195, 265),
                unit="ohm",
                reading=f"The responses are compared by their {words}. The paper plots real parts.",
                under_reading=True,
            )


@requirement(
    "LOOP-083",
    "With 200 ohm loads, the real parts of the two responses cross at 131.5 MHz, and peak at "
    "238.25 and 253.92 MHz",
    operation=LOAD_CURRENTS,
    evidence="published",
    source="Kanda, section III and figure 7",
    limit=_FOUR_DIGITS,
)
def responses(subject: Subject) -> Iterator[Comparison]:
    def real_parts(megahertz: float) -> list[float]:
        case = {"frequency": megahertz * 1e6, **PAPER_LOOP, "load": 200, **EDGE_ON, "max_mode": 1}
        return [abs(half.real) for half in halves(subject(LOAD_CURRENTS, **case))]

    def peak(half: int) -> float:
        return crossing(lambda f: real_parts(f + 0.5)[half] - real_parts(f - 0.5)[half], 150, 350)

    yield published(
        close(crossing(lambda f: operator.sub(*real_parts(f)), 50, 200), 131.5),
        quantity="Frequency at which the responses cross, with 200 ohm",
        printed="100 MHz",
        agrees=(95, 105),
        unit="MHz",
        reading="With Omega's sign reversed they cross at 108 MHz.",
    )
    for half, (name, expected) in enumerate((("magnetic", 238.25), ("electric", 253.92))):
        yield published(
            close(peak(half), expected),
            quantity=f"Frequency up to which the {name} response rises, with 200 ohm",
            printed="about 200 MHz",
            agrees=(200, 300),
            unit="MHz",
            reading="Read as: it rises as far as 200 MHz, and turns over within the next 100.",
            under_reading=True,
        )
