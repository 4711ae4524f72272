"""The error budget of a scan over the line: the error of S, split by its causes."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from nearfield_conformance.declare.cases import Case, drawn, listed
from nearfield_conformance.declare.comparison import Comparison, close
from nearfield_conformance.declare.draw import Draw
from nearfield_conformance.declare.parameters import Arguments
from nearfield_conformance.declare.requirement import NUMERICAL, Limit, Subject, requirement
from nearfield_conformance.declare.standard import Part, fresh_cases, frozen_cases, refusals

from .. import closed_forms
from ..cases import (
    FREQUENCY_EXTREMES,
    NEXT_COMPONENT_RESPONSE,
    OWN_AXIS_PICKUP,
    PAPER_FIELD,
    PAPER_LINE,
    PAPER_SCAN_HEIGHT,
    PAPER_WAVENUMBER,
    UNEQUAL_SPACING,
    sample_cell,
)
from ..closed_forms import Array
from ..domains import IDEAL_RESPONSE, random_response, six_digits
from ..experiments import BudgetRow, as_read_by_probes
from ..operations import ERROR_BUDGET

_CENTRE = np.array([0.004, 0.01, PAPER_SCAN_HEIGHT])
_SPACING = six_digits(UNEQUAL_SPACING)
# One cell over the paper's line, scanned with perfect probes. Most cases change one thing in it.
_PERFECT_SCAN: Arguments = PAPER_LINE | {
    "spacing": _SPACING,
    "points": np.array([_CENTRE]),
    "response": IDEAL_RESPONSE,
    "offsets": np.zeros((3, 3)),
    "noise": 0.0,
}


def _whole_domain(draw: Draw) -> Iterator[Case | Arguments]:
    def case(exposes: str, **change: Any) -> Case:
        return Case(_PERFECT_SCAN | change, exposes)

    yield case("the grid's error laid on the probes")
    yield case("gain counted as phase", response=IDEAL_RESPONSE * [[1.1], [0.9], [1.05]])
    yield case("a small phase error assumed", response=IDEAL_RESPONSE * [[1j], [-1], [0.6 - 0.8j]])
    yield case("the response transposed", response=IDEAL_RESPONSE + 0.1 * NEXT_COMPONENT_RESPONSE)
    yield case("pickup counted as cross-axis", response=IDEAL_RESPONSE + 0.1j * OWN_AXIS_PICKUP)
    offsets = draw.reals((3, 3), -5e-4, 5e-4)
    yield case("offsets transposed, or taken to first order", offsets=offsets)
    yield case("the product of two noises left out", noise=3.0)
    for frequency in FREQUENCY_EXTREMES:
        yield case("a corner of the domain", frequency=frequency, response=random_response(draw))
    for _ in range(8):
        yield draw.case(ERROR_BUDGET.sample)


def _good_probes(draw: Draw) -> Iterator[Case]:
    for size in (1e-2, 1e-3):
        head = {
            "response": random_response(draw, h_error=size, pickup=size),
            "offsets": six_digits(draw.reals((3, 3)) * size / 100),  # that share of 10 mm
        }
        yield Case(_PERFECT_SCAN | head, "the interaction left out for good probes")


_CELL_REACHES_INTO_THE_WIRE = _PERFECT_SCAN | {"points": [[0, 0, 0.004]]}
_PROBES_WITHOUT_GAIN = _PERFECT_SCAN | {"response": NEXT_COMPONENT_RESPONSE}

frozen_cases("SCAN-094", ERROR_BUDGET, _whole_domain)
frozen_cases(
    "SCAN-097",
    ERROR_BUDGET,
    _good_probes,
    statement="The small errors that good probes cause match the reference relative to their own "
    "size",
    part=Part("the probes' rows", lambda budgets: budgets[:, BudgetRow.PROBE_ERRORS]),
)
fresh_cases("SCAN-095", ERROR_BUDGET, count=3)
refusals("SCAN-096", ERROR_BUDGET, [_CELL_REACHES_INTO_THE_WIRE, _PROBES_WITHOUT_GAIN])


def _budget_with(subject: Subject, **change: Any) -> Array:
    """The subject's budget [9][3] for the perfect scan with some arguments changed."""
    [rows] = subject(ERROR_BUDGET, **_PERFECT_SCAN | change)
    return np.asarray(rows)


def _imperfect_probes(draw: Draw) -> Arguments:
    return {"response": random_response(draw), "offsets": 3e-4 * draw.reals((3, 3))}


@requirement(
    "SCAN-098",
    "The exact S and the seven errors add up to the S that is estimated from the readings of the "
    "imperfect probes",
    operation=ERROR_BUDGET,
    evidence="closed-form",
    source="Hirayama, section 4",
    limit=NUMERICAL,
    cases=drawn(_imperfect_probes, 5),
)
def rows_add_up(subject: Subject, response: Array, offsets: Array) -> Comparison:
    rows = _budget_with(subject, response=response, offsets=offsets)
    readings = sample_cell(as_read_by_probes(PAPER_FIELD, response, offsets), _CENTRE, _SPACING)
    expected = closed_forms.poynting_on_cell(PAPER_WAVENUMBER, **readings)
    return close(rows[BudgetRow.ALL_BUT_NOISE].sum(axis=0), expected, scale=rows)


@requirement(
    "SCAN-099",
    "A complex gain g common to all probes scales the estimate of S by |g|^2. The gain row holds "
    "that change, and the phase row and the probes' other rows are zero",
    operation=ERROR_BUDGET,
    evidence="property",
    source="Hirayama, section 4",
    limit=NUMERICAL,
    cases=drawn(lambda draw: {"gain": draw.phasor(0.5, 2)}, 5),
)
def common_gain(subject: Subject, gain: complex) -> Comparison:
    rows = _budget_with(subject, response=gain * IDEAL_RESPONSE)
    with_perfect_probes = rows[BudgetRow.EXACT] + rows[BudgetRow.GRID]
    expected = np.zeros_like(rows)
    expected[BudgetRow.GAIN] = (abs(gain) ** 2 - 1) * with_perfect_probes
    return close(rows[BudgetRow.GAIN :], expected[BudgetRow.GAIN :], scale=rows)


@requirement(
    "SCAN-100",
    "Simulated: the noise row equals the RMS scatter of S over 20000 scans with Gaussian noise",
    operation=ERROR_BUDGET,
    evidence="simulated",
    source="Hirayama, section 4",
    limit=Limit(0.02, "The RMS of 20000 samples is good to about 0.5 %; this is four times that."),
    cases=listed({"noise": noise} for noise in (0.01, 3.0)),
)
def scatter_from_noise(subject: Subject, noise: float) -> Comparison:
    # [face][scan][axis][component][real or imaginary part]. Each part has half of the variance.
    parts = np.random.default_rng(0).normal(0, noise / np.sqrt(2), (2, 20000, 3, 3, 2))
    real, imaginary = np.moveaxis(parts, -1, 0)
    noise_on_plus, noise_on_minus = real + 1j * imaginary
    cell = sample_cell(PAPER_FIELD.h, _CENTRE, _SPACING)
    estimates = closed_forms.poynting_on_cell(
        PAPER_WAVENUMBER, _SPACING, cell["h_plus"] + noise_on_plus, cell["h_minus"] + noise_on_minus
    )
    rows = _budget_with(subject, noise=noise)
    return close(rows[BudgetRow.NOISE], estimates.std(axis=0))
