"""Requirements on the mutual inductance of two filaments."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from nearfield_conformance.declare.cases import Case, drawn, listed
from nearfield_conformance.declare.comparison import Comparison, apart, close
from nearfield_conformance.declare.draw import Draw
from nearfield_conformance.declare.neighbours import neighbours
from nearfield_conformance.declare.parameters import Arguments
from nearfield_conformance.declare.requirement import NUMERICAL, Limit, Subject, requirement
from nearfield_conformance.declare.standard import fresh_cases, frozen_cases, near_misses, refusals

from ...free_space import MU_0
from ..cases import direction
from ..closed_forms import RESPONSES
from ..domains import filament_gap, short
from ..experiments import POLYGON, placed_flux
from ..operations import MUTUAL_INDUCTANCE, OFFSET_MUTUAL_INDUCTANCE, PROJECTION


def _pair(radius_1: float, radius_2: float, distance: float) -> Arguments:
    return {"radius_1": radius_1, "radius_2": radius_2, "distance": distance}


def _either_way(draw: Draw, a: float, b: float, d: float) -> Arguments:
    a, b = draw.choice([(a, b), (b, a)])
    return _pair(*short([a, b, d * draw.choice((1, -1))]).tolist())


def _ordinary(draw: Draw) -> Arguments:
    large = draw.log_uniform(1e-3, 10)
    small = large * draw.choice([1, draw.log_uniform(0.1, 1), draw.log_uniform(0.1, 1)])
    return _either_way(draw, large, small, large * draw.log_uniform(0.1, 4))


def _near(draw: Draw, gap: float) -> Arguments:
    large = draw.log_uniform(2e-4, 10)
    return _either_way(draw, large, large * (1 - gap * draw.choice([0, 0, 0.3, 1])), large * gap)


def _far(draw: Draw, radii: float) -> Arguments:
    small = draw.log_uniform(1e-4, 2)
    return _either_way(draw, small * draw.choice([1, draw.uniform(1, 5)]), small, small * radii)


def _unlike(draw: Draw, ratio: float) -> Arguments:
    large = draw.log_uniform(1e-4 * ratio, 10)
    distance = large * draw.choice([0, draw.log_uniform(1e-3, 1), draw.log_uniform(1, 9)])
    return _either_way(draw, large, large / ratio, distance)


def _ordinary_cases(draw: Draw) -> Iterator[Case | Arguments]:
    yield Case(_pair(0.2, 0.05, 0.1), "the modulus k passed where the parameter k^2 is wanted")
    yield Case(_pair(0.2, 0.05, -0.1), "a negative distance mishandled")
    yield Case(_pair(1e-4, 1e-4, 1e-4), "an absolute tolerance, or a floor on a length")
    yield Case(_pair(10, 10, 10), "a ceiling on a length")
    yield Case(_pair(1, 0.5, 1e-8), "a small distance taken to mean that the filaments touch")
    for ratio in (0.1, 0.25, 0.5, 0.7, 0.9, 1.25, 4):
        yield Case(_pair(2, 2 * ratio, 0), "filaments in one plane refused, or taken as one")
    yield from (_ordinary(draw) for _ in range(70))


def _near_cases(draw: Draw) -> Iterator[Case | Arguments]:
    for radius in (1e-4, 1, 10):
        yield Case(
            _pair(radius, radius, radius * 1.0000001e-8), "1 - k^2 rounds to 0, so K is infinite"
        )
    for gap in (1e-2, 1e-3, 1e-4, 1e-5, 1e-6):
        yield Case(_pair(1, 1 - gap, 0), "nearly equal radii taken as equal")
    yield from (_near(draw, gap) for gap in np.geomspace(1.1e-8, 0.1, 85))


def _far_cases(draw: Draw) -> Iterator[Case | Arguments]:
    yield Case(_pair(1, 1, 1e4), "the terms in K and E cancel, which leaves 0 or noise")
    yield Case(_pair(10, 10, -1e7), "a negative distance in the far formula")
    yield Case(_pair(1e-4, 1e-4, 100), "a tiny result flushed to 0")
    yield from (_far(draw, radii) for radii in np.geomspace(5, 9e5, 85))


def _unlike_cases(draw: Draw) -> Iterator[Case | Arguments]:
    yield Case(_pair(10, 1e-4, 0), "the terms in K and E cancel when one loop is tiny")
    yield Case(_pair(1e-4, 10, 90), "cancellation, or the first loop assumed to be the larger")
    yield from (_unlike(draw, ratio) for ratio in np.geomspace(10, 9e4, 45))


def _anywhere(draw: Draw) -> Arguments:
    near, far = draw.log_uniform(1.1e-8, 0.1), draw.log_uniform(5, 9e5)
    unlike = _unlike(draw, draw.log_uniform(10, 9e4))
    return draw.choice([_ordinary(draw), _near(draw, near), _far(draw, far), unlike])


frozen_cases(
    "MULTIPOLE-001",
    MUTUAL_INDUCTANCE,
    _ordinary_cases,
    physical=POLYGON,
    statement="Mutual inductance matches the reference for loops of like size, 0.1 to 4 radii "
    "apart",
)
frozen_cases(
    "MULTIPOLE-002",
    MUTUAL_INDUCTANCE,
    _near_cases,
    statement="Mutual inductance matches the reference near the wire, from 1e-8 to 0.1 radii",
)
frozen_cases(
    "MULTIPOLE-003",
    MUTUAL_INDUCTANCE,
    _far_cases,
    physical=POLYGON,
    statement="Mutual inductance matches the reference far away, from 5 to 1e6 radii",
)
frozen_cases(
    "MULTIPOLE-004",
    MUTUAL_INDUCTANCE,
    _unlike_cases,
    physical=POLYGON,
    statement="Mutual inductance matches the reference near the axis, for radii 10 to 1e5 to 1",
)
fresh_cases("MULTIPOLE-005", MUTUAL_INDUCTANCE, _anywhere, count=24)
refusals(
    "MULTIPOLE-006", MUTUAL_INDUCTANCE, [_pair(1, 1, 0), _pair(1, 1, 1e-10), _pair(0.01, 0.02, 1e5)]
)


def _pairs() -> Iterator[Case]:
    yield from neighbours(MUTUAL_INDUCTANCE, _pair(0.2, 0.05, 0.1))
    touching = {"radius_1": 1, "radius_2": 1, "distance": 2e-8}
    yield Case(touching)
    yield Case(touching | {"distance": 1e-7}, "a cache that rounds the distance")
    yield Case(touching | {"radius_2": 1 - 9e-10}, "nearly equal radii taken as equal")
    yield Case({"radius_1": 1, "radius_2": 1e-4, "distance": 0.5}, "0/0 in a near-axis form")


near_misses("MULTIPOLE-301", MUTUAL_INDUCTANCE, _pairs)


@requirement(
    "MULTIPOLE-007",
    "Far apart, M = mu0 pi a^2 b^2 / (2 s^3) (1 + 15 a^2 b^2 / (8 s^4)), with s^2 = a^2 + b^2 + "
    "d^2",
    operation=MUTUAL_INDUCTANCE,
    evidence="closed-form",
    source="Neumann's formula, expanded in ab / s^2",
    limit=Limit(1e-8, "The next term is 5 (ab / s^2)^4, under 2e-11 here. The rest is for mu0."),
    physical=POLYGON,
    cases=listed(_pair(0.3, b, d) for b in (0.3, 0.02) for d in (9, -100, 3000)),
)
def far_limit(subject: Subject, radius_1: float, radius_2: float, distance: float) -> Comparison:
    product, s = radius_1 * radius_2, math.hypot(radius_1, radius_2, distance)
    expected = MU_0 * math.pi * product**2 / (2 * s**3) * (1 + 15 * product**2 / (8 * s**4))
    return close(subject(MUTUAL_INDUCTANCE, **_pair(radius_1, radius_2, distance)), expected)


@requirement(
    "MULTIPOLE-008",
    "Close together, equal loops have M = mu0 b ((1 + 3 e^2/16) ln(8/e) - 2 - e^2/16), e = d / b",
    operation=MUTUAL_INDUCTANCE,
    evidence="closed-form",
    source="Maxwell's formula, expanded in d / b",
    limit=Limit(1e-8, "The next term is of order e^4 / 50, under 1e-9 here. The rest is for mu0."),
    cases=listed({"radius": b, "gap": gap} for b in (0.01, 2.0) for gap in (1e-2, 1e-3)),
)
def near_limit(subject: Subject, radius: float, gap: float) -> Comparison:
    expected = MU_0 * radius * ((1 + 3 * gap**2 / 16) * math.log(8 / gap) - 2 - gap**2 / 16)
    return close(subject(MUTUAL_INDUCTANCE, **_pair(radius, radius, gap * radius)), expected)


@requirement(
    "MULTIPOLE-009",
    "Mutual inductance is reciprocal, even in the distance, and proportional to the pair's size",
    operation=MUTUAL_INDUCTANCE,
    evidence="property",
    source="Neumann's formula",
    limit=NUMERICAL,
    physical=POLYGON,
    cases=drawn(_ordinary, 15),
)
def symmetry(
    subject: Subject, radius_1: float, radius_2: float, distance: float
) -> Iterator[Comparison]:
    a, b, d = radius_1, radius_2, distance
    m, scale = subject(MUTUAL_INDUCTANCE, **_pair(a, b, d)), 0.37 if a > 0.1 else 7.3
    yield close(subject(MUTUAL_INDUCTANCE, **_pair(b, a, d)), m)
    yield close(subject(MUTUAL_INDUCTANCE, **_pair(a, b, -d)), m)
    yield close(subject(MUTUAL_INDUCTANCE, **_pair(scale * a, scale * b, scale * d)), scale * m)


def _placed(radius_1: float, radius_2: float, centre: Any, axis: Any) -> Arguments:
    return {"radius_1": radius_1, "radius_2": radius_2, "centre": centre, "axis": axis}


def _well_apart(draw: Draw) -> Arguments:
    # Hypothesis favours right angles, at which M vanishes, so this is for seeded draws only.
    case = OFFSET_MUTUAL_INDUCTANCE.sample(draw)
    draw.assume(filament_gap(case) > 1)
    return case


def _offset_cases(draw: Draw) -> Iterator[Case | Arguments]:
    up = [0, 0, 1]
    yield Case(_placed(0.2, 0.05, [0, 0, 0.1], up), "a frame built by crossing the axis with z")
    yield Case(_placed(0.2, 0.05, [0, 0, 0.1], [0, 0, -7]), "the axis's sign or length mishandled")
    yield Case(_placed(0.2, 0.1, [0, 0, 0], [1, 2, 2]), "concentric loops refused")
    yield Case(_placed(0.2, 0.05, [0.5, 0, 0], up), "the sign lost for loops side by side")
    yield Case(
        _placed(1, 0.3, [0.3, 0, 0.2], [1, 0, 0]), "loops at right angles taken as uncoupled"
    )
    yield Case(_placed(1, 0.5, [0.4, 0.1, 0.3], [0, 1, 0.2]), "a tilt ignored")
    yield Case(_placed(1, 1, [1, 0, 0], [0, 1, 0.5]), "linked loops")
    yield Case(_placed(1, 1, [0.5, 0, 0.03], up), "too few points where the filaments pass closely")
    yield Case(_placed(1, 1, [500, -600, 300], [1, 0, 1]), "cancellation far away")
    yield Case(_placed(1e-4, 10, [0.01, 0.02, 0.05], [0, 1, 1]), "integration along the large loop")
    yield Case(_placed(10, 0.02, [10.01, 0, 0.04], [1, 1, 1]), "a small loop taken as a dipole")
    yield from (draw.case(_well_apart) for _ in range(20))
    yield Case(_placed(1, 0.5, [0.4, 0.1, 0.3], [0, 1e-100, 2e-100]), "a short axis taken for none")


frozen_cases("MULTIPOLE-011", OFFSET_MUTUAL_INDUCTANCE, _offset_cases)
fresh_cases("MULTIPOLE-012", OFFSET_MUTUAL_INDUCTANCE, _well_apart, count=3)
refusals(
    "MULTIPOLE-013",
    OFFSET_MUTUAL_INDUCTANCE,
    [
        _placed(1, 1, [0, 0, 0], [1, 0, 0]),
        _placed(1, 1, [0.5, 0, 0], [0, 0, 1]),
        _placed(1, 0.5, [0, 0, 0], [0, 0, 0]),
        _placed(1, 0.01, [0, 0, 20], [0, 0, 1]),
    ],
)


@requirement(
    "MULTIPOLE-014",
    "A loop at the centre of a much larger one couples as the cosine of its tilt",
    operation=OFFSET_MUTUAL_INDUCTANCE,
    evidence="closed-form",
    source="M = mu0 pi b^2 cos(tilt) / (2 a) for b much less than a",
    limit=Limit(1e-7, "The next term is at most 3 (b/a)^2 / 8, which is 4e-9 here."),
    physical=POLYGON,
    cases=drawn(lambda draw: {"axis": direction(draw)}, 8),
)
def tilt(subject: Subject, axis: Any) -> Comparison:
    aligned = MU_0 * math.pi * 1e-6 / 20
    got = subject(OFFSET_MUTUAL_INDUCTANCE, **_placed(10, 1e-3, [0, 0, 0], axis))
    return close(got, aligned * axis[2], scale=aligned)


@requirement(
    "MULTIPOLE-134",
    "A dipole moved by d reads A_10 (1 - 1.8 (d/r)^4 P_4), and a false A_20 of 2 A_10 d_z",
    operation=OFFSET_MUTUAL_INDUCTANCE,
    also=[PROJECTION],
    evidence="closed-form",
    source="Sartori, eq. 1; a moved dipole has A_n0 = n A_10 d^(n-1) P_(n-1)(cos theta)",
    limit=Limit(
        1e-5, "Orders 8 and up, left out of the closed form, add under 2e-6 for d <= 0.15 r."
    ),
    cases=drawn(lambda draw: {"offset": draw.uniform(0.08, 0.15), "toward": direction(draw)}, 5),
)
def misplaced_source(subject: Subject, offset: float, toward: Any) -> Comparison:
    flux = placed_flux(subject, 1.0, 1e-3, offset * toward, [0, 0, 1])
    expected = sum(
        n * offset ** (n - 1) * np.polynomial.Legendre.basis(n - 1)(toward[2]) * np.array(response)
        for n, response in RESPONSES.items()
    )
    return apart(subject(PROJECTION, sphere_radius=1.0) @ flux, expected)
