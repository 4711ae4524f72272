"""What must hold between a subject's own answers: scaling, symmetry and how operations combine."""

import math
from collections.abc import Iterator
from itertools import product
from typing import Any

from ...declare import (
    NUMERICAL,
    Arguments,
    Comparison,
    Draw,
    Limit,
    Subject,
    below,
    between,
    close,
    drawn,
    listed,
    norm,
    requirement,
)
from ..free_space import ETA
from .operations import (
    ADMITTANCE,
    CRITICAL_LOAD,
    GAP_ADMITTANCE,
    KERNEL,
    LOAD_CURRENTS,
    MODE_ADMITTANCE,
    WAVE_COEFFICIENT,
)
from .shared import EDGE_ON, OBLIQUE, electrical_size, halves, loop_at, loop_of, pick, well_posed


def _scaled_loop(draw: Draw) -> Arguments:
    case = LOAD_CURRENTS.sample(draw, loop_radius=(0.01, 0.1), max_mode=(1, 8), **well_posed(draw))
    # A power of two leaves kb and a/b the same to the last bit.
    return {**case, "factor": 2.0 ** draw.choice((-6, -3, 2, 6))}


def _typical_size(subject: Subject, case: Arguments) -> float:
    """The size of the currents in a wave with no symmetry. The case's own may be zero."""
    return norm(subject(LOAD_CURRENTS, **{**case, **OBLIQUE}))


@requirement(
    "LOOP-065",
    "A loop scaled with the wavelength carries currents in proportion to its size",
    operation=LOAD_CURRENTS,
    evidence="property",
    source="Kanda, eqs. 15 and 42 to 45",
    limit=NUMERICAL,
    cases=drawn(_scaled_loop, 15),
)
def scaling(subject: Subject, factor: float, **case: Any) -> Comparison:
    scaled = {
        "frequency": case["frequency"] / factor,
        "loop_radius": case["loop_radius"] * factor,
        "wire_radius": case["wire_radius"] * factor,
    }
    got = subject(LOAD_CURRENTS, **{**case, **scaled}) / factor
    expected = subject(LOAD_CURRENTS, **case)
    return close(got, expected, scale=norm(expected) + _typical_size(subject, case))


@requirement(
    "LOOP-066",
    "Turning the wave half a turn swaps the load currents, mirroring it in the loop's plane or "
    "in the gaps' line keeps them, and they are linear in its polarisation",
    operation=LOAD_CURRENTS,
    evidence="property",
    source="Kanda, eqs. 12 and 42 to 45",
    limit=NUMERICAL,
    cases=drawn(lambda draw: LOAD_CURRENTS.sample(draw, max_mode=(1, 8), **well_posed(draw)), 15),
)
def symmetry(subject: Subject, **case: Any) -> Iterator[Comparison]:
    def currents(**changed: float) -> Any:
        return subject(LOAD_CURRENTS, **{**case, **changed})

    theta, phi, psi = case["theta"], case["phi"], case["psi"]
    expected = currents()
    scale = norm(expected) + _typical_size(subject, case)
    yield close(currents(phi=phi + math.pi)[::-1], expected, scale=scale)
    yield close(currents(theta=math.pi - theta, psi=-psi), expected, scale=scale)
    yield close(currents(phi=-phi, psi=-psi), expected, scale=scale)
    combined = math.cos(psi) * currents(psi=0.0) + math.sin(psi) * currents(psi=math.pi / 2)
    yield close(combined, expected, scale=scale)


def _small_sensor(draw: Draw) -> Arguments:
    return LOAD_CURRENTS.sample(
        draw,
        loop_radius=(0.02, 1),
        a_over_b=(1e-3, 0.03),
        kb=(0.006, 0.02),
        load=draw.log_uniform(50, 1000),
        max_mode=(1, 8),
        theta=(0, math.pi),
    )


@requirement(
    "LOOP-067",
    "On a small loop the half sum follows the magnetic field through the loop, and the half "
    "difference the electric field across the gaps, from whichever side the wave comes",
    operation=LOAD_CURRENTS,
    evidence="property",
    source="Kanda, eqs. 44 and 45",
    limit=Limit(
        2e-3,
        "Of the largest response. Higher modes and the wave's phase across the loop add about "
        "3 (kb)^2, and kb is at most 0.02.",
    ),
    physical=Limit(
        0.01, "A mesh is not quite the same from every side, and solvers print few digits."
    ),
    cases=drawn(_small_sensor, 15),
)
def fields_are_separated(subject: Subject, **case: Any) -> Iterator[Comparison]:
    theta, phi, psi = case["theta"], case["phi"], case["psi"]
    h_z = math.sin(theta) * math.cos(psi)
    e_y = math.cos(psi) * math.cos(phi) + math.sin(psi) * math.cos(theta) * math.sin(phi)
    largest = halves(subject(LOAD_CURRENTS, **{**case, **EDGE_ON}))
    got = halves(subject(LOAD_CURRENTS, **case))
    for half, full, share in zip(got, largest, (h_z, e_y), strict=True):
        yield close(half, full * share, scale=full)


@requirement(
    "LOOP-068",
    "A mode's impedance is that of eq. 3 with the subject's own kernel",
    operation=MODE_ADMITTANCE,
    also=[KERNEL],
    evidence="property",
    source="Kanda, eqs. 3, 17 and 18",
    limit=NUMERICAL,
    cases=drawn(lambda draw: MODE_ADMITTANCE.sample(draw, n=(0, 30), kb=(1e-3, 10)), 15),
)
def modes_follow_from_kernel(subject: Subject, n: int, **loop: float) -> Comparison:
    kb, a_over_b = electrical_size(loop), loop["wire_radius"] / loop["loop_radius"]
    lower, own, upper = (subject(KERNEL, n=m, kb=kb, a_over_b=a_over_b) for m in (n - 1, n, n + 1))
    unit = 1j * math.pi * ETA / (2 if n else 1)
    terms = [unit * kb / 2 * lower, unit * kb / 2 * upper, -unit * n**2 / kb * own]
    unity = subject(MODE_ADMITTANCE, n=n, **loop) * sum(terms)
    # The subject's own kb may differ in the tenth digit, and the terms may nearly cancel.
    cancellation = sum(map(abs, terms)) / max(abs(sum(terms)), 1e-300)
    return close(unity, 1.0, widen=(1 + kb) * min(cancellation, 1e4))


@requirement(
    "LOOP-069",
    "The admittance is the sum of the subject's own mode admittances",
    operation=ADMITTANCE,
    also=[MODE_ADMITTANCE],
    evidence="property",
    source="Kanda, eq. 16",
    limit=NUMERICAL,
    cases=drawn(lambda draw: ADMITTANCE.sample(draw, max_mode=(1, 8), kb=(0.01, 10)), 12),
)
def admittance_sums_modes(subject: Subject, max_mode: int, **loop: float) -> Comparison:
    modes = [subject(MODE_ADMITTANCE, n=n, **loop) for n in range(max_mode + 1)]
    got = subject(ADMITTANCE, **loop, max_mode=max_mode)
    return close(got, sum(modes), scale=sum(map(abs, modes)))


@requirement(
    "LOOP-070",
    "The load currents are eqs. 44 and 45 of the subject's own modes and wave coefficients",
    operation=LOAD_CURRENTS,
    also=[MODE_ADMITTANCE, WAVE_COEFFICIENT],
    evidence="property",
    source="Kanda, eqs. 42 to 45",
    limit=NUMERICAL,
    cases=drawn(lambda draw: LOAD_CURRENTS.sample(draw, max_mode=(1, 4), **well_posed(draw)), 10),
)
def currents_follow_from_modes(subject: Subject, **case: Any) -> Comparison:
    kb, wave = electrical_size(case), pick(case, "theta", "phi", "psi")
    drives, totals, sizes = [0j, 0j], [0j, 0j], [0.0, 0.0]
    for n in range(case["max_mode"] + 1):
        y = subject(MODE_ADMITTANCE, n=n, **loop_of(case))
        f = sum(subject(WAVE_COEFFICIENT, n=m, kb=kb, **wave) for m in (n, -n)) / 2
        drives[n % 2] += 2 * math.pi * case["loop_radius"] * y * f
        totals[n % 2] += y
        # |f_n| is at most 1, and at most kb for an even mode.
        sizes[n % 2] += 2 * math.pi * case["loop_radius"] * abs(y) * (1 if n % 2 else min(kb, 1))
    even, odd = (1 / (1 + 2 * case["load"] * total) for total in totals)
    expected = [drives[0] * even + sign * drives[1] * odd for sign in (1, -1)]
    scale = sizes[0] * abs(even) + sizes[1] * abs(odd)
    return close(subject(LOAD_CURRENTS, **case), expected, scale=scale)


@requirement(
    "LOOP-071",
    "At the critical load the two responses are equal. The magnetic one leads below it and the "
    "electric one above it",
    operation=CRITICAL_LOAD,
    also=[LOAD_CURRENTS],
    evidence="property",
    source="Kanda, section III",
    limit=Limit(4e-8, "The ratio of the responses goes with the load's cube at most."),
    cases=drawn(lambda draw: CRITICAL_LOAD.sample(draw, kb=(0.01, 0.34)), 12),
)
def critical_load_balances(subject: Subject, criterion: str, **loop: float) -> Iterator[Comparison]:
    def responses(load: float) -> list[float]:
        currents = halves(subject(LOAD_CURRENTS, **loop, load=load, **EDGE_ON, max_mode=1))
        return [abs(half.real if criterion == "real" else half) for half in currents]

    critical = subject(CRITICAL_LOAD, **loop, criterion=criterion)
    if not 0 < critical < 1e6:
        yield Comparison(critical, "a resistance of some hundreds of ohms", math.inf)
        return
    magnetic, electric = responses(critical)
    yield close(electric, magnetic)
    for load, leader in ((critical / 2, 0), (critical * 2, 1)):
        sizes = responses(load)
        yield close(sizes[leader], max(sizes))


@requirement(
    "LOOP-072",
    "Doubling max_mode adds a quarter as much to a finite gap's susceptance as the doubling "
    "before it, and as much again to an ideal gap's",
    operation=GAP_ADMITTANCE,
    evidence="property",
    source="Kanda, eqs. 3, 7 and 16",
    limit=Limit(
        1,
        "Once n a/b is large, Y_n falls as 1/n, and the gap adds 1/n^2. The ratio is held within "
        "10 %, which covers the next order and the ripple of the gap's spectrum.",
    ),
    cases=listed(
        {**loop_at(kb, 0.125), "gap_width": gap_width}
        for kb, gap_width in product((0.335, 2.0), (0.0, 0.08, 0.15))
    ),
)
def finite_gap_converges(subject: Subject, **case: float) -> Comparison:
    coarse, fine, finest = (subject(GAP_ADMITTANCE, **case, max_mode=m) for m in (50, 100, 200))
    if fine.imag == coarse.imag:
        return below(math.inf)
    expected = 1 / 4 if case["gap_width"] else 1
    return between((finest - fine).imag / (fine - coarse).imag, 0.9 * expected, 1.1 * expected)
