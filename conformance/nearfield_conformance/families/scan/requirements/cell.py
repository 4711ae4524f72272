"""E from the curl of H on one cell. Every requirement here calls `scan.cell_field` alone."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

from nearfield_conformance.declare.cases import Case, drawn, listed
from nearfield_conformance.declare.comparison import Comparison, apart, close, norm
from nearfield_conformance.declare.draw import Draw
from nearfield_conformance.declare.neighbours import neighbours
from nearfield_conformance.declare.parameters import Arguments
from nearfield_conformance.declare.requirement import NUMERICAL, Limit, Subject, requirement
from nearfield_conformance.declare.standard import (
    Part,
    fresh_cases,
    frozen_cases,
    near_misses,
    refusals,
)

from ...free_space import ETA, wavenumber
from .. import closed_forms
from ..cases import CELL_SHAPE, PAPER_CELL, PAPER_SPACING, on_cell, smooth_fields, wave_case
from ..closed_forms import Array
from ..domains import short
from ..experiments import ORDER_OF_CONVERGENCE, e_on_cells, term_size
from ..operations import CELL_FIELD

_SOURCE = "Hirayama, eq. 2"


def _whole_domain(draw: Draw) -> Iterator[Case | Arguments]:
    def case(**given: Any) -> Arguments:
        return CELL_FIELD.sample(draw, **{"frequency": 3e9, "spacing": 3e-3 * CELL_SHAPE} | given)

    for frequency, *spacing in product((9e3, 100e9), *[(1e-6, 1.0)] * 3):
        yield Case(case(frequency=frequency, spacing=spacing), "a corner of the domain")
    for millimetres in ([3, 3, 3], [3, 3, 1], [3, 1, 3], [1, 3, 3], [3, 3.0001, 2.9999]):
        yield Case(case(spacing=np.multiply(millimetres, 1e-3)), "a shortcut for equal sides")
    for side, axis, component in product(("h_plus", "h_minus"), range(3), range(3)):
        samples = {name: np.zeros((3, 3), complex) for name in ("h_plus", "h_minus")}
        samples[side][axis, component] = 2 - 1j
        if axis != component:
            yield Case(case(**samples), "one sample in the wrong place or with the wrong sign")
    plus, minus = draw.phasors((3, 3)), draw.phasors((3, 3))
    for h_plus, h_minus, exposes in (
        (plus.real, minus.real, "real samples giving a real answer"),
        (1j * plus.imag, 1j * minus.imag, "imaginary parts dropped"),
        (plus, -plus, "odd samples taken for no field"),
        (plus, plus.T, "rows and columns confused"),
        (plus, plus, "a uniform field giving a curl"),
        (0 * plus, 0 * plus, "division by the size of the field"),
        (plus + 1e6 * np.eye(3), minus, "normal components leaking into the curl"),
        (plus * 1e-30, minus * 1e-30, "weak fields rounded to zero"),
        (plus * 1e30, minus * 1e30, "strong fields clipped"),
    ):
        yield Case(case(h_plus=h_plus, h_minus=h_minus), exposes)
    for offset in (1e2, 1e4, 1e6, 1e9):
        uniform = offset * draw.phasors((3,))
        exposes = "small differences on a large uniform field lost"
        yield Case(case(h_plus=plus + uniform, h_minus=minus + uniform), exposes)
    for _ in range(100):
        yield draw.case(CELL_FIELD.sample)


def _weak_along_the_line(draw: Draw) -> Iterator[Case]:
    for weakness in (1e-2, 1e-3, 1e-4, 1e-5) * 2:
        case = CELL_FIELD.sample(draw, spacing=3e-3 * CELL_SHAPE)
        for name in ("h_plus", "h_minus"):
            case[name][[0, 2], [2, 0]] = short(case[name][[0, 2], [2, 0]] * weakness)
        yield Case(case, "a weak component dropped, as if the field were TEM")


def _near_misses() -> Iterator[Case]:
    draw = Draw.seeded("cell")
    cell = {"frequency": 3e9, "h_plus": draw.phasors((3, 3)), "h_minus": draw.phasors((3, 3))}
    yield from neighbours(CELL_FIELD, {**cell, "spacing": [3e-3] * 3})
    yield Case({**cell, "spacing": [1e-6, 1.005e-6, 1.009e-6]}, "nearly equal spacings equated")


frozen_cases("SCAN-001", CELL_FIELD, _whole_domain)
fresh_cases("SCAN-002", CELL_FIELD, count=25)
refusals("SCAN-003", CELL_FIELD)
frozen_cases(
    "SCAN-004",
    CELL_FIELD,
    _weak_along_the_line,
    statement="A weak E_y beside strong E_x and E_z is right in its own size",
    part=Part("E_y", lambda e: e[1]),
)
near_misses("SCAN-301", CELL_FIELD, _near_misses)


def _size(case: Arguments) -> float:
    return term_size(case["frequency"], case["spacing"], case["h_plus"], case["h_minus"])


def _cell(draw: Draw, **more: Any) -> Arguments:
    """A case whose sides are of like size and leave room to be scaled."""
    spacing = short(draw.log_uniform(1e-4, 1e-2) * draw.reals((3,), 0.5, 2))
    return CELL_FIELD.sample(draw, frequency=(1e6, 1e9), spacing=spacing) | more


def _quadratic(draw: Draw) -> Arguments:
    case = _cell(draw)
    terms = {"uniform": (3,), "gradient": (3, 3), "curvature": (3, 3)}
    shapes = {name: draw.phasors(shape) for name, shape in terms.items()}
    return {"frequency": case["frequency"], "spacing": case["spacing"], **shapes}


@requirement(
    "SCAN-005",
    "For H quadratic in position, E is exactly curl H/(j w eps0)",
    operation=CELL_FIELD,
    evidence="closed-form",
    source=_SOURCE,
    limit=NUMERICAL,
    cases=drawn(_quadratic, 10),
)
def exact_for_quadratics(
    subject: Subject,
    frequency: float,
    spacing: Array,
    uniform: Array,
    gradient: Array,
    curvature: Array,
) -> Comparison:
    slopes = gradient / spacing.max()  # [axis][component]
    field = closed_forms.Field(
        lambda at: at, lambda at: uniform + at @ slopes + (at / spacing) ** 2 @ curvature
    )
    samples = on_cell(field, np.zeros(3), spacing)
    expected = ETA * closed_forms.curl(slopes) / (1j * wavenumber(frequency))
    got = subject(CELL_FIELD, frequency=frequency, **samples)
    return close(got, expected, scale=term_size(frequency, spacing, gradient))


@requirement(
    "SCAN-006",
    "A plane or evanescent wave gives its own E, with each k_i turned into sin(k_i d_i/2)/(d_i/2)",
    operation=CELL_FIELD,
    evidence="closed-form",
    source=_SOURCE,
    limit=NUMERICAL,
    cases=drawn(wave_case, 15),
)
def dispersion(
    subject: Subject, frequency: float, spacing: Array, heading: Array, polarisation: Array
) -> Comparison:
    k, centre = wavenumber(frequency), np.zeros(3)
    field = closed_forms.wave(k, heading, polarisation)
    seen = np.sin(k * heading * spacing / 2) / (k * spacing / 2)
    got = subject(CELL_FIELD, frequency=frequency, **on_cell(field, centre, spacing))
    return close(got, ETA * np.cross(field.h(centre), seen), scale=ETA * norm(polarisation))


@requirement(
    "SCAN-007",
    "A wave along any axis has E = +eta H x direction: the sign of eq. 2, not of eqs. 3 to 5",
    operation=CELL_FIELD,
    evidence="closed-form",
    source="Hirayama, eqs. 1 to 5",
    limit=Limit(1e-5, "On cells of 0.01 rad the differences fall short by 0.01^2/24 = 4.2e-6."),
    cases=listed(
        {"heading": sign * np.eye(3)[axis], "polarisation": np.eye(3)[(axis + turn) % 3]}
        for axis, sign, turn in product(range(3), (1, -1), (1, 2))
    ),
)
def sign_of_the_curl(subject: Subject, heading: Array, polarisation: Array) -> Comparison:
    k, centre = wavenumber(3e9), np.zeros(3)
    field = closed_forms.wave(k, heading, polarisation)
    got = subject(CELL_FIELD, frequency=3e9, **on_cell(field, centre, CELL_SHAPE / 130 / k))
    return close(got, field.e(centre))


@requirement(
    "SCAN-008",
    "The error of E falls with the square of the cell",
    operation=CELL_FIELD,
    evidence="closed-form",
    source="Hirayama, section 2",
    limit=ORDER_OF_CONVERGENCE,
    cases=listed(smooth_fields),
)
def second_order(
    subject: Subject, source: str, centre: Array, field: closed_forms.Field
) -> Comparison:
    coarse, fine = (
        subject(CELL_FIELD, frequency=3e9, **on_cell(field, centre, side * CELL_SHAPE))
        for side in (2e-3, 1e-3)
    )
    return apart(np.log2(norm(coarse - field.e(centre)) / norm(fine - field.e(centre))), 2.0)


@requirement(
    "SCAN-009",
    "E is linear in the samples",
    operation=CELL_FIELD,
    evidence="property",
    source=_SOURCE,
    limit=NUMERICAL,
    cases=drawn(lambda draw: _cell(draw, other=draw.phasors((2, 3, 3)), weight=draw.phasor()), 10),
)
def linear(subject: Subject, other: Array, weight: complex, **case: Any) -> Comparison:
    plus, minus = other * norm(case["h_plus"])
    both = case | {
        "h_plus": case["h_plus"] + weight * plus,
        "h_minus": case["h_minus"] + weight * minus,
    }
    second = subject(CELL_FIELD, **case | {"h_plus": plus, "h_minus": minus})
    expected = subject(CELL_FIELD, **case) + weight * second
    return close(subject(CELL_FIELD, **both), expected, scale=_size(both))


@requirement(
    "SCAN-010",
    "E is inversely proportional to the frequency and to the cell's size",
    operation=CELL_FIELD,
    evidence="property",
    source=_SOURCE,
    limit=NUMERICAL,
    cases=drawn(lambda draw: _cell(draw, factor=draw.log_uniform(0.03, 30)), 10),
)
def scaling(subject: Subject, factor: float, **case: Any) -> Iterator[Comparison]:
    expected = subject(CELL_FIELD, **case)
    for name in ("frequency", "spacing"):
        scaled = subject(CELL_FIELD, **case | {name: case[name] * factor})
        yield close(scaled * factor, expected, scale=_size(case))


@requirement(
    "SCAN-011",
    "Turning the cell so that x, y and z trade places turns E with it",
    operation=CELL_FIELD,
    evidence="property",
    source="Hirayama, eqs. 3 to 5",
    limit=NUMERICAL,
    cases=drawn(_cell, 10),
)
def rotation(subject: Subject, **case: Any) -> Comparison:
    turned = {name: np.roll(case[name], (1, 1), (0, 1)) for name in ("h_plus", "h_minus")}
    got = subject(CELL_FIELD, **case | turned | {"spacing": np.roll(case["spacing"], 1)})
    return close(got, np.roll(subject(CELL_FIELD, **case), 1), scale=_size(case))


@requirement(
    "SCAN-012",
    "A uniform field, and the component normal to each face, add nothing to E",
    operation=CELL_FIELD,
    evidence="property",
    source=_SOURCE,
    limit=NUMERICAL,
    cases=drawn(lambda draw: _cell(draw, added=draw.phasors((3, 3), 10)), 10),
)
def no_part_in_the_curl(subject: Subject, added: Array, **case: Any) -> Comparison:
    uniform, on_plus, on_minus = added * norm(case["h_plus"])
    plus = case["h_plus"] + uniform + np.diag(on_plus)
    minus = case["h_minus"] + uniform + np.diag(on_minus)
    got = subject(CELL_FIELD, **case | {"h_plus": plus, "h_minus": minus})
    return close(got, subject(CELL_FIELD, **case), scale=_size(case))


@requirement(
    "SCAN-013",
    "Independent noise s on each sample gives 2 s/(w eps0 cell) on each component of E: "
    "10.6 eta s on the paper's cell",
    operation=CELL_FIELD,
    evidence="closed-form",
    source="Hirayama, section 4",
    limit=NUMERICAL,
)
def noise_gain(subject: Subject) -> Comparison:
    # E is linear, so its variance is the sum of the squared responses to each sample alone.
    samples = np.eye(18).reshape(18, 2, 3, 3)
    responses = e_on_cells(subject, PAPER_SPACING, samples[:, 0], samples[:, 1])
    expected = np.full(3, 2 * ETA / (wavenumber(3e9) * PAPER_CELL))
    return close(np.linalg.norm(responses, axis=0), expected)
