"""E and S over whole scans, with the components together or staggered."""

from collections.abc import Iterator
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from nearfield_conformance.declare.cases import Case, drawn, listed
from nearfield_conformance.declare.comparison import Comparison, apart, close, norm
from nearfield_conformance.declare.draw import Draw
from nearfield_conformance.declare.operation import Operation
from nearfield_conformance.declare.parameters import Arguments
from nearfield_conformance.declare.requirement import NUMERICAL, Limit, Subject, requirement
from nearfield_conformance.declare.standard import fresh_cases, frozen_cases, refusals

from ...free_space import ETA, wavenumber
from .. import closed_forms
from ..cases import CELL_SHAPE, PAPER_FIELD, lattice, on_grid, smooth_fields, wave_case
from ..closed_forms import Array
from ..experiments import GIVES_E, ORDER_OF_CONVERGENCE, SAMPLERS, error_on_cell, term_size
from ..operations import CELL_FIELD, GRID_FIELD, GRID_POYNTING, YEE_FIELD, YEE_POYNTING


def _random_scan(
    operation: Operation, draw: Draw, counts: Any, order: int, size: float = 1
) -> Arguments:
    noise = closed_forms.Field(lambda at: at, lambda at: draw.phasors(at.shape, size))
    return {"frequency": 3e9, **SAMPLERS[operation](noise, 0, 3e-3 * CELL_SHAPE, counts, order)}


def _whole_domain(operation: Operation, draw: Draw) -> Iterator[Case | Arguments]:
    scan = partial(_random_scan, operation, draw)
    for order in (2, 4):
        yield Case(scan((1, 1, 1), order), "the smallest scan refused")
        yield Case(scan((3, 2, 1), order), "x and y confused in a flat scan")
        yield Case(scan((1, 2, 3), order), "only the middle layer computed")
    yield Case(scan((2, 2, 2), 2), "axes confused in a cube, where the shape does not show it")
    for frequency, spacing in product(
        (9e3, 100e9), ([1e-6, 2e-6, 3e-6], [1, 0.5, 0.8], [1, 1e-6, 1e-3])
    ):
        corner = {"frequency": frequency, "spacing": spacing}
        yield Case(scan((1, 1, 1), 2) | corner, "a corner of the domain")
    for size in (1e-20, 1e20):
        yield Case(scan((1, 1, 1), 2, size), "a floor or a ceiling on size")
    for _ in range(4):
        yield draw.case(operation.sample)


def _too_thin(operation: Operation) -> Iterator[Arguments]:
    draw = Draw.seeded("thin")
    yield _random_scan(operation, draw, (3, 3, 3), 4) | {"order": 3}
    yield _random_scan(operation, draw, (3, 3, 1), 2) | {"order": 4}


def _waves(draw: Draw) -> Arguments:
    counts = [draw.integer(1, 3), draw.integer(1, 3), draw.integer(1, 2)]
    return wave_case(draw) | {"counts": np.array(counts), "order": draw.choice((2, 4))}


def _long_scans(operation: Operation) -> Iterator[Arguments]:
    wave = {"heading": np.array([2, -3, 6]) / 7, "polarisation": np.array([1, 2j, -1.5])}
    scans = [((70, 2, 1), 2), ((2, 70, 1), 2), ((17, 1, 1), 4), ((1, 2, 18), 2)]
    if operation is YEE_FIELD:
        # A whole board, for the seams between blocks. It is megabytes, so one operation gets it.
        scans.append(((130, 127, 1), 2))
    for counts, order in scans:
        scan = {"counts": np.array(counts), "order": order}
        yield {"frequency": 3e9, "spacing": 2e-3 * CELL_SHAPE, **wave, **scan}


def _seen_by_the_grid(operation: Operation, phase: Array, order: int) -> tuple[Array, Array]:
    """What interpolation and differencing along each axis make of exp(-j phase n)."""
    if SAMPLERS[operation] is on_grid:
        slope = np.sin(phase) if order == 2 else (8 * np.sin(phase) - np.sin(2 * phase)) / 6
        return np.ones(3), slope
    half = phase / 2
    if order == 2:
        return np.cos(half), 2 * np.sin(half)
    return (9 * np.cos(half) - np.cos(3 * half)) / 8, (27 * np.sin(half) - np.sin(3 * half)) / 12


def _dispersion(
    operation: Operation,
    subject: Subject,
    frequency: float,
    spacing: Array,
    heading: Array,
    polarisation: Array,
    counts: Array,
    order: int,
) -> Comparison:
    k = wavenumber(frequency)
    field = closed_forms.wave(k, heading, polarisation)
    kept, slope = _seen_by_the_grid(operation, k * heading * spacing, order)
    h = field.h(lattice(0, spacing, counts))
    # Each term of E_i is differenced along one axis, and interpolated along axis i.
    e = ETA * kept * np.cross(h, slope / (k * spacing))
    size = ETA * norm(polarisation) * np.sqrt(h.size)
    got = subject(
        operation, frequency=frequency, **SAMPLERS[operation](field, 0, spacing, counts, order)
    )
    if operation in GIVES_E:
        return close(got, e, scale=max(size, norm(e)))
    s = closed_forms.poynting(e, h * np.roll(kept, 1) * np.roll(kept, 2))
    return close(got, s, scale=max(size * norm(polarisation), norm(s)))


def _convergence(
    operation: Operation, subject: Subject, source: str, centre: Array, field: closed_forms.Field
) -> Iterator[Comparison]:
    # In the far field a finer cell would leave an error as small as the spread of mu0.
    side = 5e-4 if norm(centre) < 0.1 else 3e-3
    for order in (2, 4):
        coarse, fine = (
            error_on_cell(operation, subject, field, centre, side / n, order) for n in (1, 2)
        )
        yield apart(np.log2(coarse / fine), float(order))


def _flux_cases() -> Iterator[Case]:
    k, moment = wavenumber(3e9), np.array([1, 2j, -1.5])
    wire = {"wire_radius": 1.05e-3, "height": 1.437e-3}
    for source, field, surface, side, power in (
        (
            "a dipole",
            closed_forms.hertzian_dipole(k, moment),
            closed_forms.sphere(0.02),
            1e-4,
            closed_forms.dipole_power(k, moment),
        ),
        (
            "the paper's line",
            PAPER_FIELD,
            closed_forms.cross_section(**wire),
            2e-6,
            closed_forms.line_power(**wire),
        ),
    ):
        yield Case(
            {"source": source, "side": side},
            known={"field": field, "surface": surface, "power": power},
        )


def _flux(
    operation: Operation,
    subject: Subject,
    source: str,
    side: float,
    field: closed_forms.Field,
    surface: closed_forms.Surface,
    power: float,
) -> Comparison:
    scans = (
        SAMPLERS[operation](field, at, side * CELL_SHAPE, (1, 1, 1), 2) for at in surface.points
    )
    return close(
        surface.flux([subject(operation, frequency=3e9, **scan) for scan in scans]).real, power
    )


def _state(
    operation: Operation,
    frozen: str,
    fresh: str,
    refusing: str,
    waves: str,
    long: str,
    converging: str,
) -> None:
    """The six requirements that all four operations share."""
    frozen_cases(frozen, operation, partial(_whole_domain, operation))
    fresh_cases(fresh, operation, count=4)
    refusals(refusing, operation, _too_thin(operation))
    closed_form = partial(
        requirement, operation=operation, evidence="closed-form", source=operation.source
    )
    closed_form(
        waves,
        f"{operation.name} gives a plane or evanescent wave the grid's own dispersion",
        limit=NUMERICAL,
        cases=drawn(_waves, 6),
    )(partial(_dispersion, operation))
    closed_form(
        long,
        f"{operation.name} is right at every point of a scan that is long in x, y or z",
        limit=NUMERICAL,
        cases=listed(partial(_long_scans, operation)),
    )(partial(_dispersion, operation))
    closed_form(
        converging,
        f"The error of {operation.name} falls with the cell to the power of its order",
        limit=ORDER_OF_CONVERGENCE,
        cases=listed(smooth_fields),
    )(partial(_convergence, operation))


_state(GRID_FIELD, "SCAN-027", "SCAN-028", "SCAN-029", "SCAN-030", "SCAN-031", "SCAN-032")
_state(GRID_POYNTING, "SCAN-033", "SCAN-034", "SCAN-035", "SCAN-036", "SCAN-037", "SCAN-038")
_state(YEE_FIELD, "SCAN-039", "SCAN-040", "SCAN-041", "SCAN-042", "SCAN-043", "SCAN-044")
_state(YEE_POYNTING, "SCAN-045", "SCAN-046", "SCAN-047", "SCAN-048", "SCAN-049", "SCAN-050")

for _id, _operation in (("SCAN-051", GRID_POYNTING), ("SCAN-052", YEE_POYNTING)):
    requirement(
        _id,
        f"The flux of {_operation.name} is the power that a dipole radiates or the line carries",
        operation=_operation,
        evidence="closed-form",
        source="Hirayama, eq. 6",
        limit=Limit(
            1e-4,
            "The quadrature is exact. Cells of under 1/150 of the distance to the source leave "
            "an error of about the square of that, 4e-5.",
        ),
        cases=listed(_flux_cases),
    )(partial(_flux, _operation))


@requirement(
    "SCAN-053",
    "At order 2, a point of a scan has the E of the cell that its six neighbours span",
    operation=GRID_FIELD,
    also=[CELL_FIELD],
    evidence="property",
    source="Hirayama, eq. 2",
    limit=NUMERICAL,
    cases=drawn(lambda draw: {"h": draw.phasors((3, 3, 3, 3))}, 5),
)
def agrees_with_one_cell(subject: Subject, h: Array) -> Comparison:
    spacing = 1e-3 * CELL_SHAPE
    plus, minus = (h[tuple(1 + side * np.eye(3, dtype=int))] for side in (1, -1))
    expected = subject(CELL_FIELD, frequency=3e9, spacing=2 * spacing, h_plus=plus, h_minus=minus)
    got = subject(GRID_FIELD, frequency=3e9, spacing=spacing, h=h, order=2)
    return close(got[0, 0, 0], expected, scale=term_size(3e9, spacing, plus))
