"""Where each equation and claim of Hirayama and others is tested."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from ...declare.comparison import Comparison, apart, below, between, close, norm, published
from ...declare.paper import covered, not_covered
from ...declare.requirement import NUMERICAL, Limit, Subject, requirement
from ..free_space import ETA, wavenumber
from . import experiments
from .cases import (
    PAPER_CELL,
    PAPER_FIELD,
    PAPER_LINE,
    PAPER_SCAN_HEIGHT,
    PAPER_SPACING,
    across_the_line,
    on_cell,
)
from .closed_forms import Array
from .experiments import e_on_cells
from .operations import CELL_FIELD, ERROR_BUDGET, LINE_IMPEDANCE, PROBE_READINGS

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


_POINTS = across_the_line(0.014, 9)
_SIMULATION = Limit(
    1e-6, "The suite runs the same simulation itself. Decibels of a ratio keep most of its digits."
)


def _errors_in_percent(subject: Subject, samples: dict[str, Array]) -> Array:
    """The largest error of each component of E across the line, in percent of the peak."""
    true = PAPER_FIELD.e(_POINTS)
    return np.asarray(
        100 * np.abs(e_on_cells(subject, **samples) - true).max(0) / np.abs(true).max()
    )


@requirement(
    "SCAN-118",
    "E is minus what eqs. 3 to 5 give as printed",
    operation=CELL_FIELD,
    evidence="published",
    source="Hirayama, eqs. 2 to 5",
    limit=NUMERICAL,
)
def printed_sign(subject: Subject) -> Iterator[Comparison]:
    cell = on_cell(PAPER_FIELD, _POINTS[2], PAPER_SPACING)
    x, y, z = (cell["h_plus"] - cell["h_minus"]) / PAPER_CELL
    printed = ETA * np.array([z[1] - y[2], x[2] - z[0], y[0] - x[1]]) / (1j * wavenumber(3e9))
    got = subject(CELL_FIELD, frequency=3e9, **cell)
    yield close(got, -printed)
    yield published(
        close(float(np.vdot(printed, got).real) / norm(printed) ** 2, -1.0),
        quantity="E by eq. 2 over E by eqs. 3 to 5",
        printed="1",
        agrees=(0.99, 1.01),
        reading="Eqs. 3 to 5 are minus the curl, and would send the power backwards.",
    )


@requirement(
    "SCAN-119",
    "A 2.1 mm wire with its axis 1.437 mm above ground is a 50 ohm line",
    operation=LINE_IMPEDANCE,
    evidence="published",
    source="Hirayama, section 3",
    limit=Limit(0.03, "Ohms. Half a unit in the last digit of the height moves Z0 by this much."),
    physical=Limit(1.0, "Ohms: 2 %, for a mesh that must resolve a gap of 0.39 mm."),
)
def fifty_ohms(subject: Subject) -> Comparison:
    return published(
        apart(subject(LINE_IMPEDANCE, wire_radius=1.05e-3, height=1.437e-3), 50.0),
        quantity="Impedance of the test line",
        printed="50 ohm",
        agrees=(49.5, 50.5),
        unit="ohm",
        reading="The paper gives no height. 1.437 mm is the one that makes 50 ohm.",
        under_reading=True,
    )


@requirement(
    "SCAN-120",
    "With perfect samples over the line, the 3 mm cell gives E_x and E_z within 0.15 % of the peak",
    operation=CELL_FIELD,
    evidence="closed-form",
    source="Hirayama, sections 3 and 4",
    limit=Limit(0.15, "Percent. Along y the differences fall short by (k cell)^2/24 = 0.148 %."),
)
def main_components(subject: Subject) -> Comparison:
    return below(
        _errors_in_percent(subject, on_cell(PAPER_FIELD, _POINTS, PAPER_SPACING))[::2].max()
    )


def _false_e_y(side: float) -> float:
    """The cell's false E_y straight above the line, in percent of E_z there, in closed form."""
    focus = np.sqrt(PAPER_LINE["height"] ** 2 - PAPER_LINE["wire_radius"] ** 2)
    z, d = PAPER_SCAN_HEIGHT, side / 2

    def squares(x: float, z: float) -> float:
        return float((x * x + (z - focus) ** 2) * (x * x + (z + focus) ** 2))

    slope_of_h_x = (squares(0, z + d) ** -0.5 - squares(0, z - d) ** -0.5) / side
    slope_of_h_z = -2 * z / squares(d, z)
    return float(100 * abs(slope_of_h_x - slope_of_h_z) * squares(0, z) ** 0.5 / wavenumber(3e9))


@requirement(
    "SCAN-121",
    "With perfect samples, the 3 mm cell gives a false E_y of 14.8 % of the peak, and half the "
    "cell a quarter of that",
    operation=CELL_FIELD,
    evidence="published",
    source="Hirayama, sections 4 and 5",
    limit=NUMERICAL,
)
def false_component(subject: Subject) -> Iterator[Comparison]:
    whole, half = (
        _errors_in_percent(subject, on_cell(PAPER_FIELD, _POINTS, PAPER_SPACING / n))[1]
        for n in (1, 2)
    )
    yield close(half, _false_e_y(PAPER_CELL / 2))
    yield published(
        close(whole, _false_e_y(PAPER_CELL)),
        quantity="False E_y with perfect probes, over the peak of E",
        printed="none: the minor components' error is laid on the probes",
        agrees=(0, 1),
        unit="%",
        reading="The grid causes part of that error.",
    )


@requirement(
    "SCAN-122",
    "A middle layer at the printed 15.55 mm, not 12.55 mm, takes a third off E_z",
    operation=CELL_FIELD,
    evidence="published",
    source="Hirayama, section 3",
    limit=Limit(1, "E_z falls as 1/height^2, and 1 - (12.55/15.55)^2 is 35 %, give or take one."),
)
def printed_heights(subject: Subject) -> Comparison:
    cells, raised = (
        on_cell(PAPER_FIELD, _POINTS + np.array([0, 0, dz]), PAPER_SPACING) for dz in (0, 3e-3)
    )
    for name in ("h_plus", "h_minus"):
        cells[name][:, :2] = raised[name][:, :2]
    return published(
        between(_errors_in_percent(subject, cells)[2], 34, 36),
        quantity="Error of E_z with the layers at the printed heights",
        printed="11.05, 15.55 and 14.05 mm, as a 3 mm cell",
        agrees=(0, 1),
        unit="%",
        reading="The heights fit the cell only if the middle one is 12.55 mm.",
    )


def _h_error(readings: Array) -> float:
    """The worst error in dB of any component of H that is within 10 dB of the peak."""
    true = np.abs(PAPER_FIELD.h(_POINTS))
    strong = true > true.max() * 10**-0.5
    return float(np.abs(20 * np.log10(np.abs(readings[strong]) / true[strong])).max())


@requirement(
    "SCAN-123",
    "Simulated: the assumed probes read H within 3 dB where it is above -10 dB",
    operation=PROBE_READINGS,
    evidence="simulated",
    source="Hirayama, section 4 and fig. 5",
    limit=_SIMULATION,
)
def three_decibels(subject: Subject) -> Comparison:
    got, expected = [], []
    for head in map(experiments.probe_head, range(12)):
        got.append(_h_error(experiments.readings_over_line(subject, head, _POINTS)))
        expected.append(_h_error(experiments.as_read(PAPER_FIELD, **head).h(_POINTS)))
    return published(
        close(float(np.median(got)), float(np.median(expected))),
        quantity="Worst error of H above -10 dB, median of 12 simulated probe heads",
        printed="within 3 dB",
        agrees=(0, 3),
        unit="dB",
        reading=f"The paper gives no figures for its probes. Chosen to fit: {experiments.ASSUMED}.",
        under_reading=True,
    )


def _s_findings(estimates: list[Array]) -> tuple[float, float]:
    """The worst error of S_y in dB, and the median of the minor components' error over its."""
    true = PAPER_FIELD.s(_POINTS)
    strong = true[:, 1].real > true.real.max() / 10
    levels = 10 * np.log10(np.abs(estimates)[:, strong, 1] / true[strong, 1].real)
    errors = np.abs(estimates - true).max(axis=1)
    return float(np.abs(levels).max()), float(np.median(errors[:, ::2].max(axis=1) / errors[:, 1]))


@requirement(
    "SCAN-124",
    "Simulated: probes that read H within 3 dB give S_y within 5 dB, and S_x and S_z worse",
    operation=ERROR_BUDGET,
    evidence="simulated",
    source="Hirayama, section 4 and fig. 7",
    limit=_SIMULATION,
)
def five_decibels(subject: Subject) -> Iterator[Comparison]:
    got, expected = [], []
    for head in map(experiments.probe_head, range(12)):
        read = experiments.as_read(PAPER_FIELD, **head)
        if _h_error(read.h(_POINTS)) <= 3:
            rows = subject(
                ERROR_BUDGET, **PAPER_LINE, **head, spacing=PAPER_SPACING, points=_POINTS, noise=0.0
            )
            got.append(rows[:, :8].sum(axis=1))
            expected.append(experiments.estimate(**on_cell(read, _POINTS, PAPER_SPACING)))
    main, minor = map(close, _s_findings(got), _s_findings(expected))
    reading = f"Of 12 heads of {experiments.ASSUMED}, those that read H within 3 dB."
    show = partial(published, reading=reading, under_reading=True)
    yield show(
        main,
        quantity="Worst error of S_y above -10 dB",
        printed="up to 5 dB",
        agrees=(0, 5),
        unit="dB",
    )
    yield show(
        minor,
        quantity="Error of S_x and S_z over that of S_y, median",
        printed="larger",
        agrees=(1, np.inf),
    )
