"""Where each equation and numeric claim of Abou-Khousa and Zoughi is tested."""

from ...declare import covered, not_covered


def _covered(place: str, content: str, *numbers: int) -> None:
    covered("Abou-Khousa", place, content, *(f"SCATTERER-{number:03}" for number in numbers))


_covered("section 2", "The moment method, i_sc = Y e", 22, 25, 28, 56, 57, 75, 79, 85)
_covered("eq. 1", "The scattered field at the observer", 37, 61, 81, 82)
_covered("eq. 2", "The load voltages", 1, 31, 62, 63, 67)
_covered("eq. 3", "The difference of two states' fields", 34, 66, 69, 82)
_covered("eq. 4", "That difference in terms of the port currents", 7, 69)
_covered("eq. 5", "The port currents from M + 1 states", 4, 65, 68)
_covered("eq. 6", "The incident field from the interpolated current", 43, 90)
not_covered(
    "Abou-Khousa",
    "eqs. 1, 3 and 6",
    "The prefactors, such as -4j pi k/eta and 1/(2 pi a)",
    "They belong to one textbook's discretisation. Here Z is in ohms and b in 1/m, with no factor.",
)
_covered("section 4", "20 diodes and 21 states give the port currents (Fig. 2)", 92, 105)
_covered("section 4", "The recovered field is a close match (Fig. 3)", 93, 94, 97, 98, 107)
not_covered(
    "Abou-Khousa",
    "section 4",
    "The test field spans more than 50 dB",
    "True of the formula, which is zero at both ends, so it says nothing of a subject. At the "
    "diodes the field spans 33 dB.",
)
_covered("section 4", "The test field has more than two phase cycles", 95)
_covered("section 4", "The error falls with SNR to the interpolation's floor (Fig. 4)", 99, 100)
_covered("section 4", "No severe degradation above an SNR of 30 dB", 99)
_covered("section 4", "Fixed parasitic loads are nulled out", 101, 102, 103)
_covered("section 4", "Non-ideal loads matter little, but must be known", 101, 104)
