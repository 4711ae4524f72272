"""The error budget of a scan over the line."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from nearfield_conformance.declare.cases import Case, drawn, listed
from nearfield_conformance.declare.comparison import Comparison, close
from nearfield_conformance.declare.draw import Draw
from nearfield_conformance.declare.parameters import Arguments
from nearfield_conformance.declare.requirement import NUMERICAL, Limit, Subject, requirement
from nearfield_conformance.declare.standard import Part, fresh_cases, frozen_cases, refusals

from .. import experiments
from ..cases import CELL_SHAPE, PAPER_FIELD, PAPER_LINE, PAPER_SCAN_HEIGHT, on_cell
from ..domains import IDEAL_PROBES, probes, short
from ..operations import ERROR_BUDGET

_CENTRE = np.array([0.004, 0.01, PAPER_SCAN_HEIGHT])
_PERFECT: Arguments = PAPER_LINE | {
    "spacing": short(3e-3 * CELL_SHAPE),
    "points": _CENTRE[None],
    "response": IDEAL_PROBES,
    "offsets": np.zeros((3, 3)),
    "noise": 0.0,
}


def _budgets(draw: Draw) -> Iterator[Case | Arguments]:
    for change, exposes in (
        ({}, "the grid's error laid on the probes"),
        ({"response": IDEAL_PROBES * [[1.1], [0.9], [1.05]]}, "gain counted as phase"),
        ({"response": IDEAL_PROBES * [[1j], [-1], [0.6 - 0.8j]]}, "a small phase error assumed"),
        ({"response": IDEAL_PROBES + 0.1 * np.eye(3, 6, 1)}, "the response transposed"),
        ({"response": IDEAL_PROBES + 0.1j * np.eye(3, 6, 3)}, "pickup counted as cross-axis"),
        (
            {"offsets": draw.reals((3, 3), -5e-4, 5e-4)},
            "offsets transposed, or taken to first order",
        ),
        ({"noise": 3.0}, "the product of two noises left out"),
        ({"frequency": 9e3, "response": probes(draw)}, "a corner of the domain"),
        ({"frequency": 100e9, "response": probes(draw)}, "a corner of the domain"),
    ):
        yield Case(_PERFECT | change, exposes)
    for _ in range(8):
        yield draw.case(ERROR_BUDGET.sample)


def _good_probes(draw: Draw) -> Iterator[Case]:
    for size in (1e-2, 1e-3):
        errors = {
            "response": probes(draw, size, size),
            "offsets": short(draw.reals((3, 3)) * size / 100),
        }
        yield Case(_PERFECT | errors, "the interaction left out for good probes")


frozen_cases("SCAN-094", ERROR_BUDGET, _budgets)
fresh_cases("SCAN-095", ERROR_BUDGET, count=3)
refusals(
    "SCAN-096",
    ERROR_BUDGET,
    [_PERFECT | {"points": [[0, 0, 0.004]]}, _PERFECT | {"response": np.eye(3, 6, 1)}],
)
frozen_cases(
    "SCAN-097",
    ERROR_BUDGET,
    _good_probes,
    statement="The small errors of good probes are right in their own size",
    part=Part("the probes' rows", lambda rows: rows[:, 2:8]),
)


@requirement(
    "SCAN-098",
    "The exact S and the seven errors add up to what the imperfect probes give",
    operation=ERROR_BUDGET,
    evidence="closed-form",
    source=ERROR_BUDGET.source,
    limit=NUMERICAL,
    cases=drawn(lambda draw: {"response": probes(draw), "offsets": 3e-4 * draw.reals((3, 3))}, 5),
)
def adds_up(subject: Subject, **head: Any) -> Comparison:
    expected = experiments.estimate(
        **on_cell(experiments.as_read(PAPER_FIELD, **head), _CENTRE, _PERFECT["spacing"])
    )
    rows = subject(ERROR_BUDGET, **_PERFECT | head)[0]
    return close(rows[:8].sum(axis=0), expected, scale=rows)


@requirement(
    "SCAN-099",
    "A gain g common to all probes scales S by |g|^2, and a common phase does nothing",
    operation=ERROR_BUDGET,
    evidence="property",
    source=ERROR_BUDGET.source,
    limit=NUMERICAL,
    cases=drawn(lambda draw: {"gain": draw.phasor(0.5, 2)}, 5),
)
def common_gain(subject: Subject, gain: complex) -> Comparison:
    rows = subject(ERROR_BUDGET, **_PERFECT | {"response": gain * IDEAL_PROBES})[0]
    expected = np.outer([abs(gain) ** 2 - 1, 0, 0, 0, 0, 0, 0], rows[0] + rows[1])
    return close(rows[2:], expected, scale=rows)


@requirement(
    "SCAN-100",
    "Simulated: the noise row is the scatter of S over 20000 noisy scans",
    operation=ERROR_BUDGET,
    evidence="simulated",
    source=ERROR_BUDGET.source,
    limit=Limit(0.02, "The RMS of 20000 samples is good to about 0.5 %; this is four times that."),
    cases=listed({"noise": noise} for noise in (0.01, 3.0)),
)
def scatter(subject: Subject, noise: float) -> Comparison:
    cell = on_cell(PAPER_FIELD, _CENTRE, _PERFECT["spacing"])
    parts = np.random.default_rng(0).normal(0, noise / np.sqrt(2), (2, 20000, 3, 6))
    on_plus, on_minus = parts.view(complex)
    scans = experiments.estimate(
        cell["spacing"], cell["h_plus"] + on_plus, cell["h_minus"] + on_minus
    )
    return close(subject(ERROR_BUDGET, **_PERFECT | {"noise": noise})[0, 8], scans.std(axis=0))
