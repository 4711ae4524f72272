"""Kanda's numbered equations and numeric claims, and the requirements that test them."""

from ...declare import covered, not_covered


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
