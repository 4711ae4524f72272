"""Every numbered equation and numeric claim of Sartori and others, and what tests it."""

from ...declare import covered, not_covered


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
