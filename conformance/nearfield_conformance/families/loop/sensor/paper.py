"""Kanda's experimental chain and envisaged uses, mapped to requirements."""

from nearfield_conformance.declare import covered, not_covered

covered(
    "Kanda",
    "section I",
    "One sensor measures E and H at once, whatever their ratio and phase",
    "LOOP-164",
    "LOOP-166",
    "LOOP-168",
    "LOOP-169",
)
covered(
    "Kanda",
    "section I",
    "The sensor serves in reactive near fields and standing waves",
    "LOOP-173",
    "LOOP-175",
    "LOOP-176",
    "LOOP-177",
    "LOOP-178",
    "LOOP-181",
)
covered("Kanda", "section I", "The wave impedance's size and phase", "LOOP-179", "LOOP-186")
covered("Kanda", "section I", "The electric and magnetic energy densities", "LOOP-174", "LOOP-187")
not_covered(
    "Kanda",
    "section I",
    "Heating of tissue follows the mean square of the field",
    "It motivates the sensor. The suite works in free space, and models no material.",
)
covered(
    "Kanda",
    "section II-3",
    "The two loads are equal",
    "LOOP-159",
    "LOOP-163",
    "LOOP-164",
    "LOOP-180",
)
covered("Kanda", "section III", "4:1 baluns and 50 ohm make loads of 200 ohm", "LOOP-191")
covered(
    "Kanda",
    "section III",
    "A 0/180 degree hybrid gives the sum and the difference",
    "LOOP-194",
    "LOOP-195",
    "LOOP-196",
)
covered(
    "Kanda",
    "section III",
    "Zero-bias Schottky diodes detect both, corrected for their efficiency",
    "LOOP-197",
    "LOOP-198",
    "LOOP-199",
)
not_covered(
    "Kanda",
    "section III",
    "High-resistance lines lead to the voltmeter",
    "They enter only as part of the detector's DC load. Their scattering is not modelled.",
)
covered("Kanda", "section III", "A TEM cell gives the known field", "LOOP-167", "LOOP-190")
covered(
    "Kanda",
    "section III",
    "The baluns' impedances may explain the gap between theory and experiment",
    "LOOP-196",
)
not_covered(
    "Kanda",
    "section III",
    "The measured currents for 1 V/m, and how far they lie from the theory",
    "The paper gives them only as points in figure 7, and no public recording of such a loop was "
    "found.",
)
covered("Kanda", "section IV", "A quadrature 90 degree hybrid gave sum and difference", "LOOP-195")
covered(
    "Kanda",
    "section IV",
    "Envisaged: both field vectors and their polarisation ellipses",
    "LOOP-172",
    "LOOP-179",
    "LOOP-182",
    "LOOP-183",
    "LOOP-184",
)
covered(
    "Kanda",
    "section IV",
    "Envisaged: the time-dependent Poynting vector and the energy flow",
    "LOOP-174",
    "LOOP-179",
    "LOOP-188",
    "LOOP-189",
)
