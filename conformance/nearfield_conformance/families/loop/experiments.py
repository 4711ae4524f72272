"""Simulated measurements, limits and checks that several requirements or figures share."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from ...declare.draw import Draw
from ...declare.operation import Operation
from ...declare.parameters import Arguments
from ...declare.requirement import Limit, Subject
from ...declare.standard import Part, fresh_cases, frozen_cases, refusals
from ..free_space import wavenumber
from .cases import ORDINARY, Hard, recipe, sample
from .closed_forms import dipole, moments, ring, standing_wave
from .operations import sensor as op

# Enough that a plane wave's harmonics do not alias at kb = 1 and up to eight modes.
SAMPLES = 32
CONDUCTANCE = Part("conductance", np.real)

THREE_LOOPS_SOURCE = "Kanda, sections I and IV"
QUASI_STATIC = Limit(
    1e-6,
    "The closed form leaves out about 0.54 (n a/b)^2 + (kb)^2. That is below 6e-7 for n up to 2, "
    "a/b up to 5e-4 and kb up to 1e-4.",
)

STATIC = Limit(
    0.03,
    "A polygon of 24 sides or more is within 1 % of the circle. The thin-wire models leave out "
    "terms in (a/b)^2, which is 1.6 % for the thickest wire here.",
)


def tangential(field: Callable[[Any], Any], radius: float, normal: int = 2) -> Any:
    """E_phi round one loop, of a field that is given as a function of points [M][3]."""
    points, tangents = ring(radius, SAMPLES, normal)
    return (field(points) * tangents).sum(axis=-1)


def read_field(subject: Subject, field: Callable[[Any], Any], loop: Arguments) -> Any:
    """[E, H] as three loops read them in the true field round each."""
    currents = [
        subject(
            op.SAMPLED_CURRENTS,
            **loop | {"loads": loop["loads"][normal]},
            tangential_field=tangential(field, loop["loop_radius"], normal),
        )
        for normal in range(3)
    ]
    return subject(op.FIELD_VECTORS, **loop, currents=currents, calibration="uniform")


def read_dipole(
    subject: Subject, kind: str, position: Any, moment: Any, loop: Arguments
) -> tuple[Any, Any]:
    """[E, H] as three loops read them near an "electric" or "magnetic" dipole, and the truth."""
    electric, magnetic = moments(kind, moment)
    source = {"position": position, "electric_moment": electric, "magnetic_moment": magnetic}
    currents = subject(op.DIPOLE_CURRENTS, **loop, **source)
    true = np.array(dipole(wavenumber(loop["frequency"]), -position, electric, magnetic))
    if not np.isfinite(currents).all():  # a figure's call was declined
        return true * math.nan, true
    return subject(op.FIELD_VECTORS, **loop, currents=currents, calibration="uniform"), true


def read_standing_wave(subject: Subject, wave: Arguments, shift: float, loop: Arguments) -> Any:
    k = wavenumber(loop["frequency"])
    return read_field(subject, lambda at: standing_wave(k, wave, shift, at)[0], loop)


def standard(
    first: int, operation: Operation, count: int, *hard: Hard, bad: tuple[Arguments, ...] = ()
) -> None:
    """The three standard requirements, numbered from `first`. `bad` spoils a valid case."""
    frozen_cases(f"LOOP-{first}", operation, recipe(operation, count, *hard))
    fresh_cases(f"LOOP-{first + 1}", operation, count=2)
    valid = sample(Draw.seeded(operation.name), operation, {}) if bad else {}
    refusals(f"LOOP-{first + 2}", operation, [valid | spoilt for spoilt in bad])


def h_is_right(id: str, operation: Operation) -> None:
    frozen_cases(
        id,
        operation,
        recipe(operation, 0, *ORDINARY),
        statement=f"The H of {operation.name}, in numbers far below E, is right to its own size",
        part=Part("H", lambda fields: fields[1]),
    )
