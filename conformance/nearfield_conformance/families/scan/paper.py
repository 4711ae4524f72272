"""Where each equation and claim of Hirayama and others is tested."""

from functools import partial

from ...declare import covered, not_covered

_covered, _not_covered = partial(covered, "Hirayama"), partial(not_covered, "Hirayama")

_covered("eq. 1", "curl H = j w eps0 E", "SCAN-058", "SCAN-064", "SCAN-078", "SCAN-108")
_covered(
    "eq. 2", "E from the curl of H", "SCAN-001", "SCAN-005", "SCAN-006", "SCAN-008", "SCAN-027"
)
_covered(
    "eqs. 3 to 5",
    "E on the Yee cell. As printed they are minus the curl",
    "SCAN-007",
    "SCAN-039",
    "SCAN-042",
    "SCAN-112",
    "SCAN-118",
)
_covered("eq. 6", "S = E x conj(H)/2", "SCAN-014", "SCAN-022", "SCAN-025", "SCAN-026", "SCAN-109")
_covered(
    "eqs. 7 to 9",
    "S on the Yee cell. As printed they multiply samples half a cell apart, which is first order",
    "SCAN-045",
    "SCAN-048",
    "SCAN-050",
    "SCAN-052",
)
_covered("section 2", "Three layers give the derivative along z", "SCAN-039", "SCAN-044")
_covered("section 3", "A 2.1 mm wire over ground is a 50 ohm line at 3 GHz", "SCAN-119", "SCAN-026")
_covered("section 3", "Layers at 11.05, 15.55 and 14.05 mm", "SCAN-122")
_covered("section 3", "A cell of 3 mm", "SCAN-120", "SCAN-121")
_not_covered(
    "section 3",
    "The ground is a 3 mm aluminium plate",
    "That is some 2000 skin depths at 3 GHz, so the ground is modelled as a perfect conductor.",
)
_not_covered(
    "section 3", "A monopole probe checks E_z", "The paper's text gives no reading from it."
)
_covered(
    "section 4",
    "The theoretical field, by vector potential with a TEM current",
    "SCAN-069",
    "SCAN-074",
    "SCAN-077",
    "SCAN-116",
)
_covered("section 4", "H is measured within 3 dB where it is above -10 dB", "SCAN-123")
_covered("section 4", "Pickup of E and cross-axis response spoil a weak H", "SCAN-083", "SCAN-094")
_covered("section 4", "Errors in the phase of H show as noise in E", "SCAN-013", "SCAN-100")
_covered("section 4", "S_y is within 5 dB, and S_x and S_z are worse", "SCAN-124")
_not_covered(
    "figs. 5 to 7",
    "The measured curves",
    "The paper prints no table of them. The report redraws the plots from a simulation.",
)
_covered("section 5", "The probes cause the minor components' error", "SCAN-098", "SCAN-121")
_covered("section 5", "Calibration of the probes is left open", "SCAN-087", "SCAN-092", "SCAN-093")
