"""Requirements on the projection K and the computed calibration (eqs. 1, 2 and 5 to 7)."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...declare import (
    NUMERICAL,
    Arguments,
    Case,
    Comparison,
    Draw,
    Limit,
    Part,
    Subject,
    apart,
    close,
    drawn,
    fresh_cases,
    frozen_cases,
    published,
    refusals,
    requirement,
)
from ..free_space import MU_0
from .circuit import REAL_WIRE
from .geometry import reactance, short
from .operations import COMPUTED_CALIBRATION, LOOP_POSITIONS, MUTUAL_INDUCTANCE, PROJECTION
from .prototype import RESPONSES, SPHERE_RADIUS, WIRE_RADIUS, ideal_flux, loops, self_inductance
from .records import nec2c_runs


def _spheres(draw: Draw) -> Iterator[Arguments]:
    radii = [1e-4, SPHERE_RADIUS, 1, 1.7, 10, *short(np.geomspace(1.3e-4, 9, 20))]
    return ({"sphere_radius": radius} for radius in radii)


frozen_cases("MULTIPOLE-070", LOOP_POSITIONS, _spheres)
fresh_cases("MULTIPOLE-071", LOOP_POSITIONS, count=3)
refusals("MULTIPOLE-072", LOOP_POSITIONS)

_QUADRUPOLE_ROW = Part("quadrupole row", lambda matrix: matrix[1])

frozen_cases("MULTIPOLE-073", PROJECTION, _spheres)
frozen_cases(
    "MULTIPOLE-074",
    PROJECTION,
    _spheres,
    part=_QUADRUPOLE_ROW,
    statement="The quadrupole's row of K, which is small on a small sphere, matches the reference",
)
fresh_cases("MULTIPOLE-075", PROJECTION)
refusals("MULTIPOLE-076", PROJECTION)


@requirement(
    "MULTIPOLE-077",
    "K reads orders 1 and 2 exactly, rejects 3 and 4, and lets through -9/25 of 5 and -11/21 of 6",
    operation=PROJECTION,
    evidence="closed-form",
    source="Sartori, eq. 1",
    limit=Limit(3e-8, "K is within 1e-8 of its norm, and on these spheres its rows are alike."),
    cases=drawn(lambda draw: {"sphere_radius": draw.uniform(0.5, 2)}, 4),
)
def spatial_filter(subject: Subject, sphere_radius: float) -> Iterator[Comparison]:
    r = sphere_radius
    k = subject(PROJECTION, sphere_radius=r)
    for order, response in RESPONSES.items():
        yield apart(k @ ideal_flux(order, *loops(r)) * r**order / [r, r**2], response)


@requirement(
    "MULTIPOLE-078",
    "e1 is the printed 1e8 r / (32 pi), and e2 is sqrt(3) times the printed value",
    operation=PROJECTION,
    evidence="published",
    source="Sartori, eq. 2",
    limit=NUMERICAL,
)
def printed_weights(subject: Subject) -> Iterator[Comparison]:
    r = SPHERE_RADIUS
    k = subject(PROJECTION, sphere_radius=r)
    e1, e2 = 1e8 * r / (32 * math.pi), 6125e4 * r**2 / (9 * math.pi * math.sqrt(7))
    yield published(
        close(k[0, 1], 1.25 * r / MU_0),
        quantity="e1 at r = 0.225 m",
        printed=f"1e8 r / (32 pi) = {e1:.5g}",
        agrees=(e1 * (1 - 1e-7), e1 * (1 + 1e-7)),
        unit="A m^2/Wb",
        reading="The text does not place the loops. Those that reject order 3 give this value.",
        under_reading=True,
    )
    yield published(
        close(k[1, 0], 7 * math.sqrt(7 / 3) * r**2 / (6 * MU_0)),
        quantity="e2 at r = 0.225 m",
        printed=f"6125e4 r^2 / (9 pi sqrt(7)) = {e2:.5g}",
        agrees=(e2 * (1 - 1e-7), e2 * (1 + 1e-7)),
        unit="A m^3/Wb",
        reading="Exactly sqrt(3) times the printed value: a misprint or another normalisation.",
    )


def sensor(
    frequency: float,
    resistance: Any,
    sphere_radius: float = SPHERE_RADIUS,
    wire_radius: float = WIRE_RADIUS,
) -> Arguments:
    """The arguments that describe a sensor, by default the prototype."""
    return {
        "frequency": frequency,
        "sphere_radius": sphere_radius,
        "wire_radius": wire_radius,
        "resistance": resistance,
    }


def lossy_sensor(draw: Draw, loss: tuple[float, float] = (1e-3, 30), **given: Any) -> Arguments:
    """A sensor whose unequal resistances are about `loss` times its reactance."""
    case = COMPUTED_CALIBRATION.sample(draw, **given)
    size = reactance(case["frequency"], case["sphere_radius"]) * draw.log_uniform(*loss)
    return {**case, "resistance": short(size * draw.reals((4,), 0.2, 1))}


def _sensor_cases(draw: Draw) -> Iterator[Case | Arguments]:
    yield Case(sensor(1e5, [0] * 4), "a division by the resistance, or a floor under it")
    yield Case(sensor(9e3, [0.01, 0.02, 0.05, 0.1]), "the symmetry of eq. 7 assumed")
    yield Case(sensor(9e3, [0.01, 0.02, 0.02, 0.01]), "one resistance used for all the loops")
    for loop in range(4):
        yield Case(sensor(6e4, 0.3 * np.eye(4)[loop]), "the loops numbered from the wrong end")
    yield Case(
        sensor(3e7, [1, 2, 3, 4], 10, 0.1999),
        "a refusal or a correction beyond the quasi-static limit",
    )
    yield Case(sensor(1e6, [1e-3] * 4, 1.4e-4, 2.799e-6), "a floor on a length")
    yield Case(sensor(1e5, [0.01] * 4, 1, 1e-4), "a floor on the wire's radius")
    yield Case(sensor(1e5, [1e3, 1e6, 50, 1e4]), "a ceiling on the resistance")
    yield from (lossy_sensor(draw, frequency=f) for f in short(np.geomspace(1, 1e10, 21)))
    yield from (lossy_sensor(draw) for _ in range(40))


def _prototype_cases(draw: Draw) -> Iterator[Arguments]:
    return (sensor(f, [0.01] * 4) for f in (9e3, 6e4, 1e5, 1.8e5, 1e6, 1e7, 3e7))


frozen_cases("MULTIPOLE-080", COMPUTED_CALIBRATION, _sensor_cases)
frozen_cases(
    "MULTIPOLE-081",
    COMPUTED_CALIBRATION,
    _prototype_cases,
    physical=REAL_WIRE,
    statement="The prototype's computed calibration matches the reference from 9 kHz to 30 MHz",
)
frozen_cases(
    "MULTIPOLE-082",
    COMPUTED_CALIBRATION,
    lambda draw: (lossy_sensor(draw, sphere_radius=(1.4e-4, 0.05)) for _ in range(12)),
    part=_QUADRUPOLE_ROW,
    statement="The quadrupole's row of Z^A, which is small on a small sphere, matches the "
    "reference",
)
frozen_cases(
    "MULTIPOLE-083",
    COMPUTED_CALIBRATION,
    lambda draw: (lossy_sensor(draw, (1e-5, 1e-3), frequency=(1e6, 1e9)) for _ in range(12)),
    part=Part("imaginary part", np.imag),
    statement="The small resistive part of Z^A for nearly lossless loops matches the reference",
)
frozen_cases(
    "MULTIPOLE-084",
    COMPUTED_CALIBRATION,
    lambda draw: (lossy_sensor(draw, (1e2, 1e5), frequency=(1, 1e5)) for _ in range(12)),
    part=Part("real part", np.real),
    statement="The small inductive part of Z^A for very lossy loops matches the reference",
)
fresh_cases("MULTIPOLE-085", COMPUTED_CALIBRATION, lossy_sensor, count=8)
refusals("MULTIPOLE-086", COMPUTED_CALIBRATION, [sensor(1e5, [0.01] * 4, wire_radius=0)])


@requirement(
    "MULTIPOLE-087",
    "With mirror-symmetric resistances, Z^A has only four distinct terms",
    operation=COMPUTED_CALIBRATION,
    evidence="property",
    source="Sartori, eq. 7",
    limit=NUMERICAL,
    physical=REAL_WIRE,
    cases=drawn(lambda draw: lossy_sensor(draw, frequency=(9e3, 1e6), sphere_radius=(0.05, 2)), 10),
)
def four_terms(subject: Subject, resistance: Any, **case: Any) -> Comparison:
    z = subject(COMPUTED_CALIBRATION, **case, resistance=resistance[[0, 1, 1, 0]])
    return close(z[:, ::-1] * [[1], [-1]], z)


def loaded_inductances(subject: Subject, case: Arguments) -> Any:
    """Z / (j omega) of eq. 5 for a sensor, built from the subject's mutual inductances."""
    radii, heights = loops(case["sphere_radius"])
    series = np.asarray(case["resistance"]) / (2j * math.pi * case["frequency"])
    m = np.diag(self_inductance(radii, case["wire_radius"]) + series)
    for i, j in zip(*np.triu_indices(4, 1), strict=True):
        pair = {"radius_1": radii[i], "radius_2": radii[j], "distance": heights[i] - heights[j]}
        m[i, j] = m[j, i] = subject(MUTUAL_INDUCTANCE, **pair)
    return m


@requirement(
    "MULTIPOLE-088",
    "From the coupled loops' currents, Z^A identifies A_10 and A_20 and rejects orders 3 and 4",
    operation=COMPUTED_CALIBRATION,
    also=[MUTUAL_INDUCTANCE],
    evidence="simulated",
    source="Sartori, eqs. 3 to 6",
    limit=Limit(1e-7, "Answers within 1e-8 pass through a circuit whose condition is under 10."),
    cases=drawn(lambda draw: lossy_sensor(draw, sphere_radius=(0.3, 3)), 6),
)
def identification(subject: Subject, **case: Any) -> Iterator[Comparison]:
    r = case["sphere_radius"]
    z, loaded = subject(COMPUTED_CALIBRATION, **case), loaded_inductances(subject, case)
    for order in (1, 2, 3, 4):
        current = np.linalg.solve(loaded, -ideal_flux(order, *loops(r)) * r**order)
        yield apart(z @ current / [r, r**2], RESPONSES[order])


def full_wave_reading(subject: Subject, run: Arguments) -> Any:
    """A_10 and A_20 / r that Z^A makes of nec2c's currents, over the source's true moment."""
    r = run["sphere_radius"]
    case = sensor(run["frequency"], [run["resistance"]] * 4, r, run["wire_radius"])
    moments = subject(COMPUTED_CALIBRATION, **case) @ run["currents"]
    return moments / [1, r] / (math.pi * run["source_radius"] ** 2)


@requirement(
    "MULTIPOLE-089",
    "From nec2c's currents, Z^A identifies a source loop's A_10 and A_20",
    operation=COMPUTED_CALIBRATION,
    evidence="solver",
    source="nec2c 1.3 at 10 MHz, 48 segments to a loop",
    limit=Limit(
        0.01,
        "Retardation and nec2c's polygons add 0.2 %, and orders 5 and 6 of the 5 cm source up to "
        "0.5 %. The coupling under test is 20 % or more.",
    ),
    physical=REAL_WIRE,
)
def nec2c_moments(subject: Subject) -> Iterator[Comparison]:
    for run in nec2c_runs("small"):
        if len(run["radii"]) == 4:
            yield close(
                full_wave_reading(subject, run),
                [1, 2 * run["source_height"] / run["sphere_radius"]],
            )


@requirement(
    "MULTIPOLE-090",
    "At the paper's quasi-static limit, Z^A reads nec2c's currents 2.08 dB high",
    operation=COMPUTED_CALIBRATION,
    evidence="published",
    source="Sartori, section II; nec2c 1.3",
    limit=Limit(0.005, "The expected value, in dB, has two decimals."),
)
def quasi_static_limit(subject: Subject) -> Comparison:
    reading = full_wave_reading(subject, nec2c_runs("growing")[-1])[0]
    return published(
        apart(20 * np.log10(abs(reading) or math.nan), 2.08),
        quantity="Error of A_10 for r = 1.7 m at 30 MHz",
        printed="the quasi-static model is valid",
        agrees=(-1, 1),
        unit="dB",
        reading="The paper names no accuracy; valid is taken as within 1 dB, which holds to r = 1 "
        "m.",
    )
